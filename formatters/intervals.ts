import { DAY, HOUR, MINUTE, SECOND } from './dates/calendar.js';
import { A_UNIT, unitOf } from './dates/units.js';
import { createDateWords, type DateWords } from './dates/words.js';
import { type Formatters, withTraits } from './formatter.js';
import { badArgument, unreadable } from './input.js';
import { significant } from './numbers/decimal.js';
import { toNumber } from './values.js';

const part = (letter: string): string => String.raw`(?:([+-]?\d{1,15}(?:[.,]\d{1,15})?)${letter})?`;
const ISO_DURATION = new RegExp(
  `^([+-])?P(?=.*\\d)${[...'YMWD'].map(part).join('')}(?:T${[...'HMS'].map(part).join('')})?$`,
);
const MONTH = 30.4375 * DAY;

/** The thresholds of dayjs: the first step whose count is not exceeded names the interval. */
const STEPS = [
  { key: 's', unit: SECOND, most: 44 },
  { key: 'm', unit: SECOND, most: 89 },
  { key: 'mm', unit: MINUTE, most: 44 },
  { key: 'h', unit: MINUTE, most: 89 },
  { key: 'hh', unit: HOUR, most: 21 },
  { key: 'd', unit: HOUR, most: 35 },
  { key: 'dd', unit: DAY, most: 25 },
  { key: 'M', unit: DAY, most: 45 },
  { key: 'MM', unit: MONTH, most: 10 },
  { key: 'y', unit: MONTH, most: 17 },
] as const;
const YEARS = { key: 'yy', unit: 12 * MONTH } as const;

function readDuration(value: unknown): number | undefined {
  const found = typeof value === 'string' ? ISO_DURATION.exec(value.trim()) : null;
  if (!found) return undefined;
  const parts = [...'yMwdhms'].map(
    (unit, index) => Number(found[index + 2]?.replace(',', '.') ?? 0) * (unitOf(unit)?.length ?? 0),
  );
  return parts.reduce((sum, length) => sum + length) * (found[1] === '-' ? -1 : 1);
}

function inWords(length: number, withDirection: boolean, { relativeTime }: DateWords): string {
  const countOf = (unit: number): number => Math.round(Math.abs(length) / unit);
  const step = STEPS.find(({ unit, most }) => countOf(unit) <= most) ?? YEARS;
  const count = countOf(step.unit);
  const key = count <= 1 ? step.key.charAt(0) : step.key;
  const phrase = relativeTime[key] ?? '%d';
  const text =
    typeof phrase === 'string' ? phrase.replace('%d', String(count)) : phrase(count, !withDirection, key, length > 0);
  if (!withDirection) return text;
  const frame = length > 0 ? relativeTime.future : relativeTime.past;
  return typeof frame === 'string' ? frame.replace('%s', text) : frame(text);
}

export const intervalFormatters: Formatters = {
  formatI: withTraits(
    { reads: 'number', sampleArguments: ['hours', 'minutes'] },
    function (value, patternOut, patternIn) {
      const [number, from] = [toNumber(value), unitOf(patternIn, 'ms')];
      if (!from) return badArgument(this, value, 'formatI', `${A_UNIT} as its second argument`);
      const length = number === undefined ? readDuration(value) : toNumber(number * from.length);
      if (length === undefined) return unreadable(this, value, 'formatI', 'a number, or a duration such as PT1H30M');
      if (patternOut === 'human' || patternOut === 'human+') {
        return inWords(length, patternOut === 'human+', this.shared(createDateWords));
      }
      const to = unitOf(patternOut, 'ms');
      return to ? significant(length / to.length) : badArgument(this, value, 'formatI', `human, human+ or ${A_UNIT}`);
    },
  ),
};
