import type { Sharp, SharpOptions } from 'sharp';
import type { Limits } from '../../problems/limits.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import { decodeBmp } from './bmp.js';
import { checkPixels, readHeader, typeOf } from './header.js';
import { type Accept, createPicture, type Picture, type PictureType, pictureError } from './picture.js';

/** The longer side of an SVG's PNG, in pixels: enough to print a page wide. */
const RASTER_SIDE = { least: 600, most: 2400 };
const RASTER_SCALE = 3;

/** The picture as it is, if the format can hold it so. This never loads sharp. */
export function usableAsIs(bytes: Buffer, accept: Accept, limits: Limits): Picture | undefined {
  const type = typeOf(bytes);
  const header = readHeader(bytes, type);
  if (header === undefined) return undefined;
  checkPixels(header, limits);
  return header.plain && (type !== 'gif' || accept !== 'raster') ? createPicture(bytes, type, header) : undefined;
}

export async function convertPicture(bytes: Buffer, accept: Accept, limits: Limits): Promise<Picture> {
  const type = typeOf(bytes);
  if (type === 'svg') {
    const { cleanSvg } = await import('../svg/clean.js');
    return adaptSvg(cleanSvg(bytes, limits), accept, limits);
  }
  if (type === 'bmp') {
    const { pixels, width, height } = decodeBmp(bytes, (size) => checkPixels(size, limits));
    return withSharp(type, pixels, { raw: { width, height, channels: 3 } }, (image) => encode(image, 'png'));
  }
  return withSharp(type, bytes, { autoOrient: true }, async (image) => {
    const { width, height, hasAlpha, orientation = 1 } = await image.metadata();
    checkPixels({ width, height }, limits);
    if (accept === 'web' && type === 'webp' && orientation === 1) return createPicture(bytes, type, { width, height });
    // A large photograph would be ten times the size as PNG.
    const photo = type === 'jpeg' || (type !== 'png' && type !== 'tiff' && !hasAlpha && width * height > 1_000_000);
    return encode(image, photo ? 'jpeg' : 'png');
  });
}

/** Gives an SVG that is already clean in the form that a format accepts. */
export async function adaptSvg(svg: Picture, accept: Accept, limits: Limits, scale?: number): Promise<Picture> {
  if (accept === 'web') return svg;
  const fallback = svg.fallback ?? (await rasterize(svg, limits, scale));
  return accept === 'office' ? { ...svg, fallback } : { ...fallback, width: svg.width, height: svg.height };
}

function rasterize(svg: Picture, limits: Limits, wanted?: number): Promise<Picture> {
  const side = Math.max(svg.width, svg.height);
  const usual = Math.max(RASTER_SCALE, RASTER_SIDE.least / side);
  const most = Math.min(
    (RASTER_SIDE.most * (wanted ? 2 : 1)) / side,
    Math.sqrt(limits.pixels / svg.width / svg.height),
  );
  const density = Math.min(100_000, Math.max(1, 72 * Math.min(wanted ?? usual, most)));
  return withSharp('svg', svg.bytes, { density, limitInputPixels: Math.ceil(limits.pixels * 1.1) }, async (image) => {
    const { data, info } = await image
      .timeout({ seconds: 20 })
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    // PDF viewers scale colour and opacity apart, so black under the clear pixels would darken every thin line.
    for (let at = 0; at < data.length; at += 4) if (data[at + 3] === 0) data[at] = data[at + 1] = data[at + 2] = 255;
    const raw = { width: info.width, height: info.height, channels: 4 } as const;
    return withSharp('svg', data, { raw }, (pixels) => encode(pixels, 'png'));
  });
}

async function encode(image: Sharp, type: 'png' | 'jpeg'): Promise<Picture> {
  const encoder = type === 'png' ? image.png() : image.jpeg({ quality: 90 });
  const { data, info } = await encoder.toBuffer({ resolveWithObject: true });
  return createPicture(data, type, info);
}

async function withSharp(
  type: PictureType,
  bytes: Buffer,
  options: SharpOptions,
  work: (image: Sharp) => Promise<Picture>,
): Promise<Picture> {
  const { default: sharp } = await import('sharp');
  try {
    return await work(sharp(bytes, { limitInputPixels: false, failOn: 'error', ...options }));
  } catch (error) {
    if (error instanceof PlatenError) throw error;
    throw pictureError(`The ${type.toUpperCase()} picture cannot be read: ${messageOf(error).split('\n')[0]}`);
  }
}
