import { decimal, type Size } from '../scene/geometry.js';

const numbers = (...values: number[]): string => values.map((value) => decimal(value)).join(' ');

/** The border lies inside the box, so the path is inset by half of its width. */
export function rectanglePath({ width, height }: Size, radius: number, borderWidth: number): string {
  const inset = Math.min(borderWidth, width, height) / 2;
  const [left, top, right, bottom] = [inset, inset, width - inset, height - inset];
  const r = Math.max(0, Math.min(radius, width / 2, height / 2) - inset);
  const corner = (x: number, y: number): string => (r > 0 ? `A${numbers(r, r)} 0 0 1 ${numbers(x, y)}` : '');
  return [
    `M${numbers(left + r, top)}`,
    `H${numbers(right - r)}${corner(right, top + r)}`,
    `V${numbers(bottom - r)}${corner(right - r, bottom)}`,
    `H${numbers(left + r)}${corner(left, bottom - r)}`,
    `V${numbers(top + r)}${corner(left + r, top)}Z`,
  ].join('');
}

/** Along the middle of the box's longer side. */
export function linePath({ width, height }: Size): string {
  return width >= height
    ? `M0 ${numbers(height / 2)}H${numbers(width)}`
    : `M${numbers(width / 2)} 0V${numbers(height)}`;
}
