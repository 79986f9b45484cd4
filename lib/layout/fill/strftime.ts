import { calendarDay, DAY, dayStart, weekday, weekOfYear } from '../../../formatters/dates/calendar.js';
import type { DateValue } from '../../../formatters/dates/date-value.js';
import { createDateWords, type DateWords, monthNames } from '../../../formatters/dates/words.js';
import { compileWriter } from '../../../formatters/dates/write.js';
import { createZone, type Zone } from '../../../formatters/dates/zone.js';
import type { Locale } from '../../../formatters/formatter.js';
import { memo } from '../../../formatters/memo.js';

const DIRECTIVE = /%([-_0^]?)[EO]?(:z|.?)/gs;

/** Directives that stand for others. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%a %e %b %Y %X',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  v: '%e-%b-%Y',
};

/** Directives that are a pattern of `formatD`, and so follow the language in the same way. */
const PATTERNS: Readonly<Record<string, string>> = {
  a: 'ddd',
  A: 'dddd',
  o: 'Do',
  p: 'A',
  P: 'a',
  s: 'X',
  x: 'L',
  X: 'LTS',
  z: 'ZZ',
  ':z': 'Z',
  Z: 'z',
};

const LITERALS: Readonly<Record<string, string>> = { '%': '%', n: '\n', t: '\t' };

const hourOf = (wall: number): number => new Date(wall).getUTCHours();
const dayOfYear = (wall: number): number => Math.floor((wall - dayStart(calendarDay(wall).year, 1, 1)) / DAY);
const weeksSince = (wall: number, firstWeekday: number): number =>
  Math.floor((dayOfYear(wall) + 7 - ((weekday(wall) + 7 - firstWeekday) % 7)) / 7);

const NUMBERS: Readonly<Record<string, [read: (wall: number) => number, digits: number, padding?: string]>> = {
  C: [(wall) => Math.floor(calendarDay(wall).year / 100), 2],
  d: [(wall) => calendarDay(wall).day, 2],
  e: [(wall) => calendarDay(wall).day, 2, ' '],
  g: [(wall) => weekOfYear(wall, 1, 4).year % 100, 2],
  G: [(wall) => weekOfYear(wall, 1, 4).year, 4],
  H: [hourOf, 2],
  I: [(wall) => hourOf(wall) % 12 || 12, 2],
  j: [(wall) => dayOfYear(wall) + 1, 3],
  k: [hourOf, 2, ' '],
  l: [(wall) => hourOf(wall) % 12 || 12, 2, ' '],
  L: [(wall) => new Date(wall).getUTCMilliseconds(), 3],
  m: [(wall) => calendarDay(wall).month, 2],
  M: [(wall) => new Date(wall).getUTCMinutes(), 2],
  S: [(wall) => new Date(wall).getUTCSeconds(), 2],
  u: [(wall) => weekday(wall) || 7, 1],
  U: [(wall) => weeksSince(wall, 0), 2],
  V: [(wall) => weekOfYear(wall, 1, 4).week, 2],
  w: [weekday, 1],
  W: [(wall) => weeksSince(wall, 1), 2],
  y: [(wall) => calendarDay(wall).year % 100, 2],
  Y: [(wall) => calendarDay(wall).year, 4],
};

const PADDINGS: Readonly<Record<string, string>> = { '-': '', _: ' ', 0: '0' };

/** The first directive in a format that means nothing. */
export function unknownDirective(format: string): string | undefined {
  const isKnown = (letter: string): boolean =>
    /^[bB]$/.test(letter) || [SHORTHANDS, PATTERNS, LITERALS, NUMBERS].some((table) => Object.hasOwn(table, letter));
  return [...format.matchAll(DIRECTIVE)].find(([, , letter = '']) => !isKnown(letter))?.[0];
}

export const createStrftime = (locale: Locale): Strftime => new Strftime(locale);

/** Writes dates in one language and zone. */
class Strftime {
  private readonly zone: Zone;
  private readonly words: DateWords;
  private readonly writerOf = memo((pattern: string) => compileWriter(pattern, this.words, this.zone));

  constructor(locale: Locale) {
    this.zone = createZone(locale);
    this.words = createDateWords(locale);
  }

  write(format: string, date: DateValue): string {
    const wall = date.wallClock(this.zone);
    const text = (flag: string, letter: string): string => {
      const number = NUMBERS[letter];
      if (number) return String(number[0](wall)).padStart(number[1], PADDINGS[flag] ?? number[2] ?? '0');
      if (SHORTHANDS[letter]) return this.write(SHORTHANDS[letter], date);
      if (PATTERNS[letter]) return this.writerOf(PATTERNS[letter])(date);
      if (LITERALS[letter]) return LITERALS[letter];
      // Some languages decline a month that stands with its day.
      const context = `${/%[-_0]?[deo]/.test(format) ? 'D ' : ''}${letter === 'B' ? 'MMMM' : 'MMM'}`;
      return monthNames(this.words, letter === 'B' ? 'long' : 'short', context)[calendarDay(wall).month - 1] ?? '';
    };
    return format.replace(DIRECTIVE, (_, flag: string, letter: string) =>
      flag === '^' ? text(flag, letter).toUpperCase() : text(flag, letter),
    );
  }
}
