// Places on a slide are in EMU, the unit of PowerPoint, whatever the format.
import type { Size } from '../../media/pictures/picture.js';

export const EMU_PER_POINT = 12_700;
export const INCH = 914_400;

export interface Point {
  x: number;
  y: number;
}

/** In EMU. */
export interface Box extends Point, Size {}

/** How a paragraph looks. The size is in points, and lengths are in EMU. */
export interface Look {
  size: number;
  hasBullet: boolean;
  margin: number;
  lineHeight: number;
  /** Above and below it, together. */
  spacing: number;
  align: string;
}

export const sum = (lengths: readonly number[]): number => lengths.reduce((total, each) => total + each, 0);
