// All lengths are points, from the top left corner, with y growing downward.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {}

/** As in PDF and SVG: x' = ax + cy + e, y' = bx + dy + f. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const POINTS_PER_INCH = 72;
export const POINTS_PER_PIXEL = POINTS_PER_INCH / 96;

/** Puts a shape's origin at `origin`, then turns it clockwise about `pivot`, which is in the shape's own space. */
export function placement(origin: Point, degrees: number, pivot: Point): Matrix {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  const cos = exact(Math.cos((degrees * Math.PI) / 180));
  const sin = exact(Math.sin((degrees * Math.PI) / 180));
  const e = origin.x + pivot.x - cos * pivot.x + sin * pivot.y;
  const f = origin.y + pivot.y - sin * pivot.x - cos * pivot.y;
  return [cos, sin, -sin, cos, e, f];
}

export function transform([a, b, c, d, e, f]: Matrix, x: number, y: number): Point {
  return { x: a * x + c * y + e, y: b * x + d * y + f };
}

/** A space that starts at (x, y) of `matrix`, and is scaled. */
export function within(matrix: Matrix, x: number, y: number, scaleX = 1, scaleY = scaleX): Matrix {
  const [a, b, c, d] = matrix;
  const origin = transform(matrix, x, y);
  return [a * scaleX, b * scaleX, c * scaleY, d * scaleY, origin.x, origin.y];
}

export function invert([a, b, c, d, e, f]: Matrix): Matrix {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

/** Whether `box`, once transformed, lies at least `inset` inside the page. */
export function isInside(matrix: Matrix, box: Box, page: Size, inset: number): boolean {
  const least = inset - 0.5;
  return [box.x, box.x + box.width].every((x) =>
    [box.y, box.y + box.height].every((y) => {
      const corner = transform(matrix, x, y);
      return Math.min(corner.x, corner.y, page.width - corner.x, page.height - corner.y) >= least;
    }),
  );
}

/** A number as PDF and SVG take it: short, and with no exponent. */
export function decimal(value: number, scale = 1000): string {
  return String(Math.round(value * scale) / scale);
}

export function matrixText(matrix: Matrix): string {
  return matrix.map((value) => decimal(value, 1_000_000)).join(' ');
}
