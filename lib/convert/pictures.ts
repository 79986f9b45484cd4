// Pictures change format without a converter.
import type { Sharp } from 'sharp';
import { type Limits, limitError } from '../problems/limits.js';
import { messageOf, PlatenError } from '../problems/problem.js';
import type { FormatOptions } from './format-options.js';

export const RASTER_FORMATS: readonly string[] = ['png', 'jpg', 'webp', 'gif', 'tif', 'avif'];
const SHARP_NAMES = { jpg: 'jpeg', tif: 'tiff' } as const;
const SCREEN_DENSITY = 96;
const MAX_PAGES = 1000;

async function withPicture<T>(
  content: Buffer,
  limits: Limits,
  use: (picture: Sharp) => Promise<T>,
  page = 0,
): Promise<T> {
  const { default: sharp } = await import('sharp');
  try {
    return await use(sharp(content, { limitInputPixels: limits.pixels, page }).autoOrient());
  } catch (cause) {
    if (/pixel limit/.test(messageOf(cause))) throw limitError('pixels', limits, 'The size of the picture');
    throw new PlatenError({ code: 'damaged-file', message: 'The picture is cut off or damaged.' }, { cause });
  }
}

export function convertPicture(content: Buffer, id: string, options: FormatOptions, limits: Limits): Promise<Buffer> {
  const { PixelWidth: width, PixelHeight: height, Quality: quality = 90 } = options as Record<string, number>;
  return withPicture(content, limits, (picture) => {
    if (width || height) picture.resize({ width, height, fit: width && height ? 'fill' : 'cover' });
    if (id === 'jpg') picture.flatten({ background: 'white' });
    if (options.ColorMode === 1) picture.greyscale();
    const format = SHARP_NAMES[id as keyof typeof SHARP_NAMES] ?? (id as 'png');
    return picture.toFormat(format, id === 'png' ? {} : { quality }).toBuffer();
  });
}

/** A page of the picture's own size. A scanner's or a fax's TIFF gives one for each of its own. */
export async function pictureToPdf(content: Buffer, limits: Limits, signal: AbortSignal): Promise<Buffer> {
  const { pdfLib } = await import('./pdf/load.js');
  const document = await pdfLib.PDFDocument.create({ updateMetadata: false });
  const addPage = async (picture: Sharp): Promise<void> => {
    const { format, orientation = 1, density = 0, space } = await picture.metadata();
    const upright = orientation === 1 && space !== 'cmyk';
    // pdf-lib reads a JPEG from the start of its ArrayBuffer, which a Buffer may share.
    const image = await (format === 'jpeg'
      ? document.embedJpg(new Uint8Array(upright ? content : await picture.jpeg({ quality: 95 }).toBuffer()))
      : document.embedPng(await picture.png().toBuffer()));
    const { width, height } = image.scale(72 / Math.max(density, SCREEN_DENSITY));
    document.addPage([width, height]).drawImage(image, { width, height });
  };
  const { format, pages = 1 } = await withPicture(content, limits, (picture) => picture.metadata());
  const count = format === 'tiff' ? pages : 1;
  if (count > MAX_PAGES)
    throw new PlatenError({ code: 'limit-exceeded', message: `The TIFF file has over ${MAX_PAGES} pages.` });
  for (let page = 0; page < count; page++) {
    signal.throwIfAborted();
    await withPicture(content, limits, addPage, page);
    // Each page's pixels are held unpacked until they are written.
    await document.flush();
  }
  return Buffer.from(await document.save());
}
