import { createHash } from 'node:crypto';
import { PlatenError } from '../../problems/problem.js';

export type PictureType = 'png' | 'jpeg' | 'gif' | 'bmp' | 'svg' | 'webp' | 'tiff' | 'avif';

export interface Size {
  width: number;
  height: number;
}

/** An upright picture. Its size is in pixels at 96 to the inch. */
export interface Picture extends Size {
  bytes: Buffer;
  /** Also its file extension. */
  type: PictureType;
  mediaType: string;
  /** Equal for equal bytes, and fit for a file name. */
  hash: string;
  /** The same picture as PNG. An SVG has one when it was asked for with `accept: 'office'`. */
  fallback?: Picture;
}

/**
 * The types that a format can hold; others are converted.
 * `office`: PNG, JPEG, GIF, and SVG with a fallback. `web`: what a browser shows. `raster`: PNG and JPEG.
 */
export type Accept = 'office' | 'web' | 'raster';

export function createPicture(bytes: Buffer, type: PictureType, { width, height }: Size): Picture {
  const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 24);
  return { bytes, type, mediaType: type === 'svg' ? 'image/svg+xml' : `image/${type}`, width, height, hash };
}

export function toDataUri(picture: Picture): string {
  return `data:${picture.mediaType};base64,${picture.bytes.toString('base64')}`;
}

export function pictureError(message: string): PlatenError {
  return new PlatenError({ code: 'picture-invalid', message });
}
