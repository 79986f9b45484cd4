import { Bitmap } from './bitmap.js';
import type { Picture } from './picture.js';

const SIDE = 48;

/** A crossed box, shown where a picture could not be had. */
export function drawPlaceholder(): Picture {
  const isEdge = (at: number): boolean => at === 0 || at === SIDE - 1;
  const grid = Array.from({ length: SIDE }, (_, y) =>
    Array.from({ length: SIDE }, (_, x) => isEdge(x) || isEdge(y) || x === y || x + y === SIDE - 1),
  );
  return { ...Bitmap.ofGrid(grid).png('B3261E', 'F3F3F3'), width: 96, height: 96 };
}
