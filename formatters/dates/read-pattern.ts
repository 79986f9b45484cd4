// Reads a date by a dayjs pattern. dayjs's own plugin changes dayjs for the whole process and uses the host's zone.
import { toNumber } from '../values.js';
import { calendarDay, SECOND } from './calendar.js';
import { DateValue } from './date-value.js';
import { type DateFields, fromFields, milliseconds } from './read.js';
import { createDateWords, type DateWords, expandPattern, monthNames } from './words.js';

type Found = Partial<DateFields> & { isAfternoon?: boolean };
type Step = readonly [source: string, store: (found: Found, text: string) => void];

const TOKEN = /\[[^\]]+\]|YYYY|YY?|M{1,4}|Do|DD?|d{2,4}|HH?|hh?|[aAQ]|mm?|ss?|S{1,9}|ZZ?|[^\p{L}\d[]+|[\s\S]/gu;
const NUMBER_FIELDS = { M: 'month', D: 'day', H: 'hour', h: 'hour', m: 'minute', s: 'second' } as const;
/** As in dayjs, one separator stands for any other. */
const SEPARATOR = String.raw`[^\p{L}\d]{1,8}?`;
/** No date is longer, and no pattern: the bound keeps a failing match short. */
const LONGEST = 80;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function oneOf(meanings: Map<string, number>, store: (found: Found, meaning: number) => void): Step {
  const longestFirst = [...meanings.keys()].sort((a, b) => b.length - a.length);
  return [longestFirst.map(literal).join('|'), (found, text) => store(found, meanings.get(text.toLowerCase()) ?? 0)];
}

/** Data is as likely to name its months in English as in the document's language. */
function monthStep(words: DateWords): Step {
  const months = new Map<string, number>();
  for (const language of [createDateWords({ lang: 'en' }), words]) {
    for (const pattern of ['MMMM', 'D MMMM']) {
      const names = [...monthNames(language, 'short', pattern), ...monthNames(language, 'long', pattern)];
      for (const [index, name] of names.entries()) months.set(name.toLowerCase(), (index % 12) + 1);
    }
  }
  return oneOf(months, (found, month) => Object.assign(found, { month }));
}

function meridiemStep(words: DateWords): Step {
  const hours = new Map([
    ['am', 0],
    ['pm', 12],
  ]);
  for (let hour = 23; hour >= 0; hour--) hours.set(words.meridiem(hour, 0, true).toLowerCase(), hour);
  return oneOf(hours, (found, hour) => Object.assign(found, { isAfternoon: hour >= 12 }));
}

function field(source: string, name: keyof Found, read: (text: string) => unknown = Number): Step {
  return [source, (found, text) => Object.assign(found, { [name]: read(text) })];
}

/** As in dayjs, two digits are a year from 1969 to 2068. */
const fullYear = (text: string): number => Number(text) + (text.length > 2 ? 0 : Number(text) > 68 ? 1900 : 2000);

function compileToken(token: string, words: DateWords): Step | string {
  if (token === 'YYYY' || token === 'Y') return field(String.raw`\d{4}`, 'year');
  if (token === 'YY') return field(String.raw`\d{4}(?!\d)|\d\d`, 'year', fullYear);
  if (token.startsWith('MMM')) return monthStep(words);
  if (token === 'Do') return field(String.raw`\d\d?[\p{L}.º]{0,4}`, 'day', (text) => Number.parseInt(text, 10));
  if (token === 'Q') return field('[1-4]', 'month', (text) => Number(text) * 3 - 2);
  if (token === 'a' || token === 'A') return meridiemStep(words);
  if (token.startsWith('dd')) return String.raw`[\p{L}\p{M}.-]{1,20}`;
  if (token.startsWith('S')) return field(String.raw`\d{1,9}`, 'millisecond', milliseconds);
  if (token.startsWith('Z')) return field(String.raw`Z|[+-]\d\d(?::?\d\d)?`, 'offset', String);
  const name = NUMBER_FIELDS[token[0] as keyof typeof NUMBER_FIELDS];
  if (name) return field(String.raw`\d\d|\d(?!\d)`, name);
  if (token.length > 2 && token.startsWith('[')) return literal(token.slice(1, -1));
  return /^[\p{L}\d]/u.test(token) ? literal(token) : SEPARATOR;
}

function complete(found: Found): DateValue | undefined {
  const today = calendarDay(Date.now());
  const hasDate = found.year !== undefined || found.month !== undefined;
  const hour = found.hour ?? 0;
  return fromFields({
    year: found.year ?? today.year,
    month: found.month ?? (hasDate ? 1 : today.month),
    day: found.day ?? (hasDate ? 1 : today.day),
    hour: found.isAfternoon === undefined || hour > 12 ? hour : (hour % 12) + (found.isAfternoon ? 12 : 0),
    minute: found.minute ?? 0,
    second: found.second ?? 0,
    millisecond: found.millisecond ?? 0,
    offset: found.offset,
  });
}

export function compileReader(pattern: string, words: DateWords): (text: string) => DateValue | undefined {
  if (pattern === 'X' || pattern === 'x') {
    return (text) => DateValue.of((toNumber(text) ?? Number.NaN) * (pattern === 'X' ? SECOND : 1), false);
  }
  const tokens = expandPattern(pattern.slice(0, LONGEST), words).match(TOKEN) ?? [];
  const pieces = tokens.map((token) => compileToken(token, words));
  const steps = pieces.filter((piece) => typeof piece !== 'string');
  const source = pieces.map((piece) => (typeof piece === 'string' ? piece : `(${piece[0]})`)).join('');
  const expression = new RegExp(`^${source}`, 'iu');
  return (text) => {
    const trimmed = text.trim().slice(0, LONGEST);
    const match = steps.length > 0 ? expression.exec(trimmed) : null;
    if (!match) return undefined;
    const found: Found = {};
    for (const [index, [, store]] of steps.entries()) store(found, match[index + 1] ?? '');
    // A pattern may leave the rest of a date unread, but one as short as `YYYY` must account for all of it.
    const { year, month, hour, minute } = found;
    const readsEnough =
      match[0].length === trimmed.length ||
      (year !== undefined && month !== undefined) ||
      (hour !== undefined && minute !== undefined && trimmed[match[0].length] === ':');
    return readsEnough ? complete(found) : undefined;
  };
}
