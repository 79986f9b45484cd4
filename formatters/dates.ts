import { addMonths, calendarDay, DAY, dayStart, monthsBetween, WEEK, weekStart } from './dates/calendar.js';
import { DateValue } from './dates/date-value.js';
import { isAmbiguous, readDate, readIso } from './dates/read.js';
import { compileReader } from './dates/read-pattern.js';
import { A_UNIT, type Unit, unitOf } from './dates/units.js';
import { createDateWords, type DateWords, expandPattern } from './dates/words.js';
import { compileWriter } from './dates/write.js';
import { createZone, type Zone } from './dates/zone.js';
import { type Formatter, type FormatterContext, type Formatters, type Locale, withTraits } from './formatter.js';
import { badArgument, isBlank, unreadable } from './input.js';
import { memo } from './memo.js';
import { toNumber, toText } from './values.js';

const ISO_PATTERN = 'YYYY-MM-DDTHH:mm:ssZ';

interface Dates {
  zone: Zone;
  words: DateWords;
  writer(pattern: string): (date: DateValue) => string;
  reader(pattern: string): (text: string) => DateValue | undefined;
}

function createDates(locale: Locale): Dates {
  const zone = createZone(locale);
  const words = createDateWords(locale);
  return {
    zone,
    words,
    writer: memo((pattern) => compileWriter(pattern, words, zone)),
    reader: memo((pattern) => compileReader(pattern, words)),
  };
}

/**
 * A date as the wall clock of the render's zone shows it, in milliseconds as if that zone were UTC.
 * It reads ISO 8601 text, a `Date` and what the date formatters return. Numbers and other text give undefined.
 */
export function wallClockTime(context: Pick<FormatterContext, 'shared'>, value: unknown): number | undefined {
  const date = typeof value === 'string' && !/^\s*\d{4}-\d\d-\d\d/.test(value) ? undefined : readStrictly(value);
  return date?.wallClock(context.shared(createDates).zone);
}

function readStrictly(value: unknown): DateValue | undefined {
  if (typeof value === 'string') return readIso(value);
  return typeof value === 'object' ? readDate(value) : undefined;
}

function read(context: FormatterContext, value: unknown, pattern: unknown): DateValue | undefined {
  if (!isBlank(pattern) && typeof value !== 'object')
    return context.shared(createDates).reader(toText(pattern))(toText(value));
  const date = readDate(value);
  if (date && typeof value === 'string' && isAmbiguous(value)) {
    context.warn(
      'ambiguous-date',
      "A date such as 03/05/2024 was read with its month first. Give its pattern, as in formatD(LL, 'DD/MM/YYYY').",
    );
  }
  return date;
}

function notADate(context: FormatterContext, value: unknown, name: string, pattern: unknown): unknown {
  const needs = isBlank(pattern) ? 'a date such as 2024-03-05, or its pattern' : `a date written as ${toText(pattern)}`;
  return unreadable(context, value, name, needs);
}

/** The pattern meant by `formatD(MMM D, YYYY)`, whose comma made two arguments of it. */
function mendPattern(context: FormatterContext, value: unknown, pieces: string[]): string {
  const [first = '', second = ''] = pieces;
  const { words } = context.shared(createDates);
  const bothHaveAYear = [first, second].every((piece) => expandPattern(piece, words).includes('YY'));
  if (!bothHaveAYear && !/^[xX]$|^YYYY-?MM-?DD/.test(second)) {
    const joined = pieces.join(', ');
    context.warn('unquoted-pattern', `A pattern with a comma needs quotes. Write formatD('${joined}').`);
    return joined;
  }
  if (typeof value === 'string')
    context.warn('bad-argument', `A date is not written as ${second}, so it was read as ISO 8601.`);
  return first;
}

function formatD(
  this: FormatterContext,
  value: unknown,
  patternOut: unknown,
  patternIn?: unknown,
  ...more: unknown[]
): unknown {
  let pattern = toText(patternOut) || ISO_PATTERN;
  let date = isBlank(patternIn) || typeof value !== 'object' ? read(this, value, patternIn) : undefined;
  // Four digits are a year in ISO 8601, but beside a pattern they are more likely a time that it cannot read.
  if (!date && !isBlank(patternIn) && toText(value).length > 4) {
    date = readStrictly(value);
    if (date) pattern = mendPattern(this, value, [pattern, patternIn, ...more].map(toText));
  }
  return date ? this.shared(createDates).writer(pattern)(date) : notADate(this, value, 'formatD', patternIn);
}

function convDate(this: FormatterContext, value: unknown, patternIn: unknown, patternOut: unknown): unknown {
  const date = read(this, value, patternIn) ?? readStrictly(value);
  if (!date) return notADate(this, value, 'convDate', patternIn);
  return this.shared(createDates).writer(toText(patternOut) || ISO_PATTERN)(date);
}

/** As in Carbone, an instant keeps its offset through a change of clocks. Months are those of the zone's calendar. */
function move(date: DateValue, amount: number, unit: Unit, zone: Zone): DateValue | undefined {
  const count = unit.length < DAY ? amount : Math.trunc(amount);
  const wall = date.wallClock(zone);
  const distance = unit.months ? addMonths(wall, count * unit.months) - wall : Math.round(count * unit.length);
  return DateValue.of(date.time + distance, date.isWallClock);
}

function shift(name: string, direction: 1 | -1): Formatter {
  return withTraits({ reads: 'date', sampleArguments: [30, 'day'] }, function (value, by, unitName, patternIn) {
    const date = read(this, value, patternIn);
    if (!date) return notADate(this, value, name, patternIn);
    const [amount, unit] = [toNumber(by), unitOf(unitName, 'day')];
    if (amount === undefined || !unit) return badArgument(this, value, name, `an amount and ${A_UNIT}`);
    const moved = move(date, amount * direction, unit, this.shared(createDates).zone);
    return moved ?? badArgument(this, value, name, 'an amount that stays within the years 0 to 9999');
  });
}

function startOf(wall: number, unit: Unit): number {
  // As in Carbone, a week starts on Sunday in every language.
  if (unit.length === WEEK) return weekStart(wall, unit.name === 'isoweek' ? 1 : 0);
  if (!unit.months) return Math.floor(wall / unit.length) * unit.length;
  const { year, month } = calendarDay(wall);
  return dayStart(year, month - ((month - 1) % unit.months), 1);
}

function edge(name: string, isEnd: boolean): Formatter {
  return withTraits({ reads: 'date', sampleArguments: ['month'] }, function (value, unitName, patternIn) {
    const date = read(this, value, patternIn);
    if (!date) return notADate(this, value, name, patternIn);
    const unit = unitOf(unitName);
    if (!unit) return badArgument(this, value, name, A_UNIT);
    const start = startOf(date.wallClock(this.shared(createDates).zone), unit);
    const next = unit.months ? addMonths(start, unit.months) : start + unit.length;
    return DateValue.of(isEnd ? next - 1 : start, true) ?? value;
  });
}

function difference(from: DateValue, to: DateValue, unit: Unit, zone: Zone): number {
  const start = from.wallClock(zone);
  const distance = from.isWallClock === to.isWallClock ? to.time - from.time : to.wallClock(zone) - start;
  return Math.trunc(unit.months ? monthsBetween(start, start + distance) / unit.months : distance / unit.length) + 0;
}

export const dateFormatters: Formatters = {
  formatD: withTraits({ reads: 'date', sampleArguments: ['LL', 'YYYY-MM-DD'] }, formatD),
  convDate: withTraits({ reads: 'date' }, convDate),
  convert: convDate,
  addD: shift('addD', 1),
  subD: shift('subD', -1),
  startOfD: edge('startOfD', false),
  endOfD: edge('endOfD', true),

  diffD: withTraits(
    { reads: 'date', sampleArguments: ['2024-04-05', 'day'] },
    function (value, toDate, unitName, patternFrom, patternTo) {
      const from = read(this, value, patternFrom);
      if (!from) return notADate(this, value, 'diffD', patternFrom);
      const [to, unit] = [read(this, toDate, patternTo), unitOf(unitName, 'ms')];
      if (!to || !unit) return badArgument(this, value, 'diffD', `a second date and ${A_UNIT}`);
      return difference(from, to, unit, this.shared(createDates).zone);
    },
  ),
};
