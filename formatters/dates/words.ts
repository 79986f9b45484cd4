// A language's month names, date patterns and phrases, from dayjs's locale files.
import { createRequire } from 'node:module';
import type { Locale } from '../formatter.js';
import { fallbackTags } from '../locale.js';

/** Some languages decline a month by what stands before it in the pattern. */
type Names = string[] | ((date: { month(): number }, pattern: string) => string);
type Phrase = string | ((count: number, withoutSuffix: boolean, key: string, isFuture: boolean) => string);
type Frame = string | ((phrase: string) => string);

export interface DateWords {
  months: Names;
  monthsShort?: Names;
  weekdays: string[];
  weekdaysShort?: string[];
  weekdaysMin?: string[];
  weekStart?: number;
  yearStart?: number;
  formats: Record<string, string>;
  relativeTime: Record<string, Phrase | undefined> & { future: Frame; past: Frame };
  ordinal(count: number, period?: string): string | number;
  meridiem(hour: number, minute: number, isLowerCase: boolean): string;
}

/** dayjs keeps the English ones in its plugins. */
const ENGLISH = {
  formats: {
    LT: 'h:mm A',
    LTS: 'h:mm:ss A',
    L: 'MM/DD/YYYY',
    LL: 'MMMM D, YYYY',
    LLL: 'MMMM D, YYYY h:mm A',
    LLLL: 'dddd, MMMM D, YYYY h:mm A',
  },
  relativeTime: {
    future: 'in %s',
    past: '%s ago',
    s: 'a few seconds',
    m: 'a minute',
    mm: '%d minutes',
    h: 'an hour',
    hh: '%d hours',
    d: 'a day',
    dd: '%d days',
    M: 'a month',
    MM: '%d months',
    y: 'a year',
    yy: '%d years',
  },
  ordinal: (count: number): number => count,
  meridiem: (hour: number, _minute: number, isLowerCase: boolean): string =>
    hour < 12 ? (isLowerCase ? 'am' : 'AM') : isLowerCase ? 'pm' : 'PM',
};

/** Languages whose file dayjs names otherwise. */
const FILE_NAMES: ReadonlyMap<string, string> = new Map([
  ['fil', 'tl-ph'],
  ['hy', 'hy-am'],
  ['no', 'nb'],
  ['oc', 'oc-lnc'],
  ['pa', 'pa-in'],
  ['tl', 'tl-ph'],
  ['ug', 'ug-cn'],
  ['zh-hant', 'zh-tw'],
  ['zh-hant-hk', 'zh-hk'],
  ['zh-mo', 'zh-hk'],
]);

/** A locale file registers itself with dayjs, which the host may use too: load a private copy, and undo that. */
function loadLocale(name: string): Partial<DateWords> | undefined {
  const require = createRequire(import.meta.url);
  let path: string;
  try {
    path = require.resolve(`dayjs/locale/${name}.js`);
  } catch {
    return undefined;
  }
  const registry: Record<string, unknown> = name === 'en' ? {} : require('dayjs').Ls;
  const [registered, cached] = [registry[name], require.cache[path]];
  delete require.cache[path];
  const words = require(path);
  if (registered) registry[name] = registered;
  else delete registry[name];
  if (cached) require.cache[path] = cached;
  else delete require.cache[path];
  return words.default ?? words;
}

export function createDateWords({ lang }: Pick<Locale, 'lang'>): DateWords {
  let words: Partial<DateWords> | undefined;
  for (const tag of [...fallbackTags(lang), 'en']) {
    if (/^[a-z-]{2,20}$/.test(tag)) words ??= loadLocale(FILE_NAMES.get(tag) ?? tag);
  }
  return { ...ENGLISH, ...words, formats: { ...ENGLISH.formats, ...words?.formats } } as DateWords;
}

/** Replaces `L`, `LT` and the like with the language's own pattern. */
export function expandPattern(pattern: string, { formats }: DateWords): string {
  const shorten = (long: string): string =>
    long.replace(/\[[^\]]+]|MMMM|MM|DD|dddd/g, (token) => (token.startsWith('[') ? token : token.slice(1)));
  return pattern.replace(/\[[^\]]+]|LTS?|l{1,4}|L{1,4}/g, (token) =>
    token.startsWith('[') ? token : (formats[token] ?? shorten(formats[token.toUpperCase()] ?? '')),
  );
}

/** The twelve names, in the form that `pattern` asks for. */
export function monthNames(words: DateWords, length: 'long' | 'short', pattern: string): string[] {
  const names = length === 'long' ? words.months : words.monthsShort;
  if (!names) return monthNames(words, 'long', pattern).map((name) => name.slice(0, 3));
  return Array.isArray(names)
    ? names
    : Array.from({ length: 12 }, (_, month) => names({ month: () => month }, pattern));
}
