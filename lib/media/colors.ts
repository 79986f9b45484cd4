import { createRequire } from 'node:module';
import type { AnyColor } from 'colord';

const require = createRequire(import.meta.url);

/** What a value that is no colour becomes. */
export const WRONG_COLOR = '888888';

/** The formats that `bindColor` takes as its second argument. `parseColor` reads each of them. */
export const COLOR_FORMATS: readonly string[] = ['#hexa', 'hexa', 'color', 'rgb', 'hsl'];

/**
 * Six hexadecimal digits in upper case, or `transparent`, or undefined for what is no colour.
 * Reads `RRGGBB`, any CSS colour, `{ r, g, b }` and `{ h, s, l }`.
 */
export function parseColor(value: unknown): string | undefined {
  if (typeof value === 'string' || typeof value === 'number') {
    const text = String(value).trim();
    if (/^#?[\da-f]{6}$/i.test(text)) return text.slice(-6).toUpperCase();
    if (text.length > 60) return undefined;
    // The one name in Word's palette that CSS lacks.
    return text.toLowerCase() === 'darkyellow' ? '808000' : digitsOf(text.toLowerCase());
  }
  if (typeof value !== 'object' || value === null) return undefined;
  const { r, g, b, h, s, l } = value as Record<string, unknown>;
  if ([r, g, b].every(isNumeric)) return digitsOf({ r: Number(r), g: Number(g), b: Number(b) });
  if (![h, s, l].every(isNumeric)) return undefined;
  const percent = Number(s) <= 1 && Number(l) <= 1 ? 100 : 1;
  return digitsOf({ h: Number(h), s: Number(s) * percent, l: Number(l) * percent });
}

function isNumeric(value: unknown): boolean {
  return (typeof value === 'number' || (typeof value === 'string' && value !== '')) && Number.isFinite(Number(value));
}

function digitsOf(input: AnyColor): string | undefined {
  // Most colours are six digits, and never need the library.
  const { colord, extend }: typeof import('colord') = require('colord');
  extend([require('colord/plugins/names')]);
  const color = colord(input);
  if (!color.isValid()) return undefined;
  return color.alpha() === 0 ? 'transparent' : color.toHex().slice(1, 7).toUpperCase();
}
