import type { Size } from './picture.js';

export const FIT_MODES = ['fillWidth', 'contain', 'fill', 'cover'] as const;
export type FitMode = (typeof FIT_MODES)[number];

export interface Fitted extends Size {
  /** With `cover`: the share of the picture to cut from the left and the right each, and from the top and bottom. */
  crop?: { x: number; y: number };
}

export function parseFitMode(name: unknown): FitMode | undefined {
  return FIT_MODES.find((mode) => mode.toLowerCase() === String(name).trim().toLowerCase());
}

/** The size of a picture in a placeholder's box, in the unit of the box. */
export function fitPicture(picture: Size, box: Size, mode: FitMode = 'fillWidth'): Fitted {
  const across = box.width / picture.width;
  const down = box.height / picture.height;
  if (mode === 'fill' || !(across > 0 && down > 0)) return { width: box.width, height: box.height };
  if (mode === 'cover') {
    const scale = Math.max(across, down);
    return { width: box.width, height: box.height, crop: { x: (1 - across / scale) / 2, y: (1 - down / scale) / 2 } };
  }
  const scale = mode === 'contain' ? Math.min(across, down) : across;
  return { width: picture.width * scale, height: picture.height * scale };
}

/** In pixels. */
export interface WantedSize {
  width?: number | undefined;
  height?: number | undefined;
  maxWidth?: number | undefined;
  maxHeight?: number | undefined;
  /** With both a width and a height, fit inside them in place of stretching. */
  keepRatio?: boolean | undefined;
}

/** The size of a picture that has no placeholder. It shrinks, in proportion, to the `available` width. */
export function sizePicture(picture: Size, wanted: WantedSize, available = Number.POSITIVE_INFINITY): Size {
  const ratio = picture.width / picture.height;
  const width = wanted.width ?? (wanted.height === undefined ? picture.width : wanted.height * ratio);
  const box = { width, height: wanted.height ?? width / ratio };
  const size = wanted.keepRatio ? fitPicture(picture, box, 'contain') : box;
  const widest = Math.min(available, wanted.maxWidth ?? available);
  const shrink = Math.min(1, widest / size.width, (wanted.maxHeight ?? size.height) / size.height);
  return { width: size.width * shrink, height: size.height * shrink };
}
