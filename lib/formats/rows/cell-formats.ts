// The value that a cell's number stands for: a date, a time, a code with leading zeros, or an amount.

import { DAY } from '../../../formatters/dates/calendar.js';
import type { Element } from '../../markup/tree.js';
import { shownBy } from '../xlsx/number-formats.js';
import { childrenNamed } from './elements.js';

export type NumberReader = (value: number) => string | number;

/** Excel keeps 15 digits; the rest is noise from binary fractions. */
export const plainNumber: NumberReader = (value) => Number(value.toPrecision(15));

/** One reader for each cell style, in the order that cells refer to them. */
export function numberReaders(styles: Element | undefined, from1904: boolean): NumberReader[] {
  const custom = childrenNamed(childrenNamed(styles, 'numFmts')[0], 'numFmt');
  const codes = new Map(custom.map((format) => [Number(format.get('numFmtId')), format.get('formatCode') ?? '']));
  return childrenNamed(childrenNamed(styles, 'cellXfs')[0], 'xf').map((style) => {
    const id = Number(style.get('numFmtId'));
    const shows = shownBy(id, codes.get(id));
    if (shows) return shows === 'date' ? (value) => isoDate(value, from1904) : clockTime;
    const mask = codes.get(id)?.replace(/["\\]/g, '') ?? '';
    return /^0[0 -]*0$/.test(mask) ? (value) => padded(value, mask) : plainNumber;
  });
}

function isoDate(serial: number, from1904: boolean): string | number {
  // The 1900 system counts a 29 February 1900 that never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const date = new Date(epoch + Math.round((serial * DAY) / 1000) * 1000);
  return date.getUTCFullYear() <= 9999 ? date.toISOString().replace(/(T00:00:00)?\.000Z$/, '') : serial;
}

function clockTime(days: number): string {
  const seconds = Math.round(Math.abs(days) * 86_400);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (days < 0 ? '-' : '') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

/** A format such as `00000` or `000-000` shows zeros that the number does not have. */
function padded(value: number, mask: string): string | number {
  const places = mask.replace(/\D/g, '').length;
  const digits = String(value).padStart(places, '0');
  if (!/^\d+$/.test(digits) || digits.length > places) return plainNumber(value);
  let next = 0;
  return mask.replace(/0/g, () => digits[next++] ?? '');
}
