// A layout with its data filled in and its text measured: all that a drawer needs.
import type { Picture } from '../../media/pictures/picture.js';
import type { GlyphRun } from '../text/face.js';
import type { Box, Matrix, Point, Size } from './geometry.js';

/** Channels from 0 to 255, and `a` from 0 to 1. */
export interface Colour {
  r: number;
  g: number;
  b: number;
  a: number;
}

/** Its points are on the page, wherever the shape that it fills may be. */
export interface Gradient {
  start: Point;
  end: Point;
  stops: { fraction: number; colour: Colour }[];
}

export type Paint = Colour | Gradient;

export interface Stroke {
  colour: Colour;
  width: number;
  /** Lengths of dashes and gaps, in turn. */
  dash?: number[] | undefined;
}

/** It starts on the baseline, at its left end. */
export interface PlacedRun extends GlyphRun, Point {}

export interface TextShape {
  kind: 'text';
  matrix: Matrix;
  text: string;
  runs: PlacedRun[];
  size: number;
  fill: Paint;
  stroke: Stroke | undefined;
  selectable: boolean;
  clip: Box | undefined;
}

export interface PathShape {
  kind: 'path';
  matrix: Matrix;
  /** In SVG's notation. */
  path: string;
  fill: Paint | undefined;
  stroke: Stroke | undefined;
}

/** The dark parts of a barcode. One unit of its space is one module. */
export interface BarsShape {
  kind: 'bars';
  matrix: Matrix;
  rects: readonly (readonly [x: number, y: number, width: number, height: number])[];
  fill: Colour;
}

export interface PictureShape {
  kind: 'picture';
  matrix: Matrix;
  /** A PNG or a JPEG. */
  picture: Picture;
  box: Box;
  clip: Box | undefined;
}

export type Shape = TextShape | PathShape | BarsShape | PictureShape;

export interface Scene extends Size {
  title: string | undefined;
  /** From back to front. */
  shapes: Shape[];
}

export const BLACK: Readonly<Colour> = { r: 0, g: 0, b: 0, a: 1 };
export const WHITE: Readonly<Colour> = { r: 255, g: 255, b: 255, a: 1 };

/** Without its opacity. */
export function hexOf({ r, g, b }: Colour): string {
  return `#${Buffer.from([r, g, b]).toString('hex')}`;
}
