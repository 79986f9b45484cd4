// Dates as people type them, read into ISO 8601.
import type { Reading } from './conventions.js';
import { loose } from './fields.js';

const LANGUAGES = ['en', 'fr', 'de', 'es', 'it', 'pt', 'nl'];
const TIME = /(?:T|,?\s+(?:at\s+)?)(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年]\s?(\d\d?)[-/.月]\s?(\d\d?)[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)[-/.]\s?(\d\d?)[-/.]\s?(\d{4}|\d\d)$/;

export class DateReader {
  #months: Map<string, number> | undefined;

  /** What the text means in each order of day and month that can read it. */
  readings(text: string): Reading[] {
    const time = TIME.exec(text);
    const clock = time ? isoClock(time) : '';
    if (clock === undefined) return [];
    const date = text.slice(0, time?.index);
    const read = (convention: string, year = '', month: unknown = '', day = ''): Reading[] => {
      const iso = isoDay(year, Number(month), Number(day));
      return iso ? [{ convention, value: iso + clock }] : [];
    };
    const plain = (...parts: [string?, unknown?, string?]): Reading[] => [
      ...read('dmy', ...parts),
      ...read('mdy', ...parts),
    ];

    const first = YEAR_FIRST.exec(date);
    if (first) return plain(first[1], first[2] ?? first[4], first[3] ?? first[5]);
    const last = YEAR_LAST.exec(date);
    if (last) return [...read('dmy', last[3], last[2], last[1]), ...read('mdy', last[3], last[1], last[2])];

    // The last name wins, since a weekday such as "mar." may come first.
    const month = date
      .match(/\p{L}{3,}/gu)
      ?.map((word) => this.#month(word))
      .findLast(Boolean);
    const [a, b, ...more] = date.match(/\d+/g) ?? [];
    if (!month || a === undefined || b === undefined || more.length > 0) return [];
    return a.length === 4 ? plain(a, month, b) : plain(b, month, a);
  }

  #month(word: string): number | undefined {
    this.#months ??= monthNames();
    return this.#months.get(loose(word));
  }
}

function monthNames(): Map<string, number> {
  const names = new Map([['sept', 9]]);
  for (const language of LANGUAGES) {
    for (const length of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { month: length, timeZone: 'UTC' });
      for (let month = 1; month <= 12; month++) names.set(loose(format.format(Date.UTC(2000, month - 1))), month);
    }
  }
  return names;
}

function isoDay(yearText: string, month: number, day: number): string | undefined {
  if (yearText.length !== 2 && yearText.length !== 4) return undefined;
  // Two digits mean 1950 to 2049, as on current Windows.
  const year = Number(yearText) + (yearText.length === 4 ? 0 : Number(yearText) < 50 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

function isoClock([, hours, minutes, seconds = '00', fraction = '', half, zone = '']: string[]): string | undefined {
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const offset = /^[zu]/i.test(zone) ? 'Z' : zone;
  return `T${String(hour).padStart(2, '0')}:${minutes}:${seconds}${fraction}${offset}`;
}
