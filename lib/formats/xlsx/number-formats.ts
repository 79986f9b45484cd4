// A cell stores a bare number. Only its format tells a date or a time from an amount.
import type { Shows } from '../sheets/values.js';

/** Formats that a file names by number alone. Those from 27 on are East Asian, and those from 71 on Thai. */
const DATES = [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81];
const TIMES = [18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47, 75, 76, 78, 79, 80];

/** `code` is the one that the file gives for this id, if any. */
export function shownBy(id: number, code: string | undefined): Shows {
  if (code === undefined) return DATES.includes(id) ? 'date' : TIMES.includes(id) ? 'time' : undefined;
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  if (/[dy]|mmm/i.test(letters)) return 'date';
  if (/[hs]|\[m/i.test(letters)) return 'time';
  return /m/i.test(letters) ? 'date' : undefined;
}
