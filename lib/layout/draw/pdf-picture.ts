import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Picture } from '../../media/pictures/picture.js';
import type { Size } from '../scene/geometry.js';

/** A picture as a PDF holds it. Its size is in pixels. */
export interface PdfPicture extends Size {
  isJpeg: boolean;
  /** A JPEG file, or deflated RGB. */
  colour: Uint8Array;
  /** Deflated. */
  alpha?: Uint8Array;
}

export async function pdfPicture({ bytes, type }: Picture): Promise<PdfPicture> {
  const { default: sharp } = await import('sharp');
  const image = sharp(bytes, { limitInputPixels: false, failOn: 'error' }).toColourspace('srgb');
  const { width, height, space, hasAlpha } = await image.metadata();
  if (type === 'jpeg') {
    return {
      width,
      height,
      isJpeg: true,
      colour: space === 'srgb' ? bytes : await image.jpeg({ quality: 92 }).toBuffer(),
    };
  }
  const compress = promisify(deflate);
  const colour = await compress(await image.clone().removeAlpha().raw().toBuffer());
  const alpha = hasAlpha ? await image.extractChannel('alpha').raw().toBuffer() : undefined;
  return {
    width,
    height,
    isJpeg: false,
    colour,
    ...(alpha?.some((value) => value < 255) && { alpha: await compress(alpha) }),
  };
}
