import { POINTS_PER_INCH, POINTS_PER_PIXEL } from '../scene/geometry.js';

export type Units = ReadonlyMap<string, number>;

/** Points in one of each unit. */
export const UNITS: Units = new Map([
  ['in', POINTS_PER_INCH],
  ['mm', POINTS_PER_INCH / 25.4],
  ['cm', POINTS_PER_INCH / 2.54],
  ['pt', 1],
  ['px', POINTS_PER_PIXEL],
]);

/** CSS measures relative sizes from 16 pixels. */
const MEDIUM = 16 * POINTS_PER_PIXEL;

export const FONT_UNITS: Units = new Map([...UNITS, ['pc', 12], ['em', MEDIUM], ['rem', MEDIUM], ['%', MEDIUM / 100]]);

/** In pixels, as browsers have them. */
export const FONT_SIZE_NAMES: Units = new Map([
  ['xx-small', 9],
  ['x-small', 10],
  ['small', 13],
  ['smaller', 13.333],
  ['medium', 16],
  ['large', 18],
  ['larger', 19.2],
  ['x-large', 24],
  ['xx-large', 32],
  ['xxx-large', 48],
]);

/** `bareUnit` is the unit of a plain number. Without one, only zero may be plain. */
export function parseLength(value: unknown, bareUnit: string | undefined, units: Units = UNITS): number | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-z%]*)$/.exec(String(value).trim().toLowerCase());
  if (!match) return undefined;
  const amount = Number(match[1]);
  const factor = units.get(match[2] || bareUnit || (amount === 0 ? 'pt' : ''));
  return factor === undefined ? undefined : amount * factor;
}
