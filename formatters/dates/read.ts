// Reads a date that comes with no pattern.
import { dayStart, HOUR, isRealDay, MINUTE, SECOND } from './calendar.js';
import { DateValue } from './date-value.js';

const OFFSET = String.raw`\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?`;
const USUAL_ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d{3})?(?:Z|[+-]\d\d:\d\d)?)?$/;
const ANY_ISO = new RegExp(
  String.raw`^(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?)(?:(?:T|\s+)(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?)?${OFFSET})?)?)?$`,
  'i',
);
const COMPACT_ISO = new RegExp(
  String.raw`^(\d{4})(\d\d)(?:(\d\d)(?:T?(\d\d)(\d\d)(?:(\d\d)(?:\.(\d+))?)?${OFFSET})?)?$`,
);
/** Java and Go name the zone behind its offset, and XML Schema gives a day an offset, which does not change the day. */
const REDUNDANT = /(?<=Z|[+-]\d\d:?\d\d)(?:\[[\w/+-]+\]| [A-Z]{3,5})$|(?<=^\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$/;
/** Unix milliseconds, bare or as .NET and OData write them. */
const MILLISECONDS = /^(?:(-?\d{9,})|\/Date\((-?\d+)(?:[+-]\d{4})?\)\/)$/;
const MONTH_FIRST = /^(\d\d?)[/-](\d\d?)(?:[/-]\d{4}|\/\d\d)(?!\d)/;
const TWELVE_HOURS = /^\d{4}-\d\d-(\d\d) \d\d?:\d\d(?::\d\d)? [AP]M$/i;
/** Four digits, or the two of `05-MAR-24`. */
const YEAR = /\b\d{4}\b|^\d\d?-[a-z]{3}-\d\d\b/i;
const ENGLISH_MONTH =
  /\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b/i;
const NAMES_A_ZONE = /\b(?:GMT|UTC?|[ECMP][SD]T)\b|\d\s*Z$|:\d\d\s*[+-]\d\d:?\d\d/i;

export interface DateFields {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
  /** As written, such as `Z` or `+01:00`. Without one, the time is on the wall clock. */
  offset: string | undefined;
}

export function fromFields(fields: DateFields): DateValue | undefined {
  const { year, month, day, hour, minute, second, millisecond, offset } = fields;
  const time = hour * HOUR + minute * MINUTE + second * SECOND + millisecond;
  if (!isRealDay(year, month, day) || minute > 59 || second > 60 || time > 24 * HOUR) return undefined;
  return DateValue.of(dayStart(year, month, day) + time - (offset ? offsetSize(offset) : 0), !offset);
}

function offsetSize(offset: string): number {
  const sign = offset[0];
  if (sign !== '+' && sign !== '-') return 0;
  const size = twoDigits(offset, 1) * HOUR + (offset.length > 3 ? twoDigits(offset, offset.length - 2) * MINUTE : 0);
  return sign === '+' ? size : -size;
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

export function milliseconds(fraction: string): number {
  return Number(fraction.slice(0, 3).padEnd(3, '0'));
}

/** The forms that nearly all data has, read by position. */
function readUsualIso(text: string): DateValue | undefined {
  const hasTime = text.length > 10;
  const hasFraction = text[19] === '.';
  return fromFields({
    year: twoDigits(text, 0) * 100 + twoDigits(text, 2),
    month: twoDigits(text, 5),
    day: twoDigits(text, 8),
    hour: hasTime ? twoDigits(text, 11) : 0,
    minute: hasTime ? twoDigits(text, 14) : 0,
    second: hasTime ? twoDigits(text, 17) : 0,
    millisecond: hasFraction ? twoDigits(text, 20) * 10 + text.charCodeAt(22) - 48 : 0,
    offset: text.slice(hasFraction ? 23 : 19),
  });
}

export function readIso(text: string): DateValue | undefined {
  if (USUAL_ISO.test(text)) return readUsualIso(text);
  const trimmed = text.trim().replace(REDUNDANT, '');
  const found = ANY_ISO.exec(trimmed) ?? COMPACT_ISO.exec(trimmed);
  if (!found) return undefined;
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = '', offset] = found;
  return fromFields({
    year: Number(year),
    month: Number(month),
    day: Number(day),
    hour: Number(hour),
    minute: Number(minute),
    second: Number(second),
    millisecond: milliseconds(fraction),
    offset,
  });
}

/** `March 5, 2024`, `03/05/2024` and the dates of mail and HTTP. `Date.parse` alone would find a date in `Room 5`. */
function readEnglish(text: string): DateValue | undefined {
  const numericDay = MONTH_FIRST.exec(text)?.[2] ?? TWELVE_HOURS.exec(text)?.[1];
  if (text.length > 80 || !(numericDay || (ENGLISH_MONTH.test(text) && YEAR.test(text)))) return undefined;
  const hasZone = NAMES_A_ZONE.test(text);
  const time = Date.parse(hasZone ? text : `${text} UTC`);
  // `Date.parse` lets 30 February run over into March.
  const day = Number(numericDay ?? /(?<![\d:])\d\d?(?![\d:])/.exec(text)?.[0] ?? 1);
  return hasZone || new Date(time).getUTCDate() === day ? DateValue.of(time, !hasZone) : undefined;
}

/** Whether text such as `03/05/2024` names another day to those who put the day first. */
export function isAmbiguous(text: string): boolean {
  const found = text.charCodeAt(4) === 45 && text.charCodeAt(7) === 45 ? null : MONTH_FIRST.exec(text);
  return found !== null && Number(found[2]) <= 12 && Number(found[1]) !== Number(found[2]);
}

function readMilliseconds(text: string): DateValue | undefined {
  const found = MILLISECONDS.exec(text);
  return found ? DateValue.of(Number(found[1] ?? found[2]), false) : undefined;
}

export function readDate(value: unknown): DateValue | undefined {
  if (typeof value === 'string') {
    // Nine digits or more are Unix milliseconds, unless they spell a date and a time.
    return (
      readIso(value) ?? readMilliseconds(value) ?? readEnglish(value.trim().replace(/(?<=\d)(?:st|nd|rd|th)\b/, ''))
    );
  }
  if (value instanceof DateValue) return value;
  if (value instanceof Date) return DateValue.of(value.getTime(), false);
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const number = Number(value);
  return Number.isInteger(number) && number >= 1e7 && number < 1e8
    ? readIso(String(number))
    : DateValue.of(number, false);
}
