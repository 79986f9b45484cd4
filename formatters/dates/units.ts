import { toText } from '../values.js';
import { DAY, HOUR, MINUTE, SECOND, WEEK } from './calendar.js';

export interface Unit {
  name: string;
  /** In milliseconds. As an interval, a year is 365 days, and a month a twelfth of that. */
  length: number;
  /** For the units that the calendar counts in months. */
  months?: number;
}

const YEAR = 365 * DAY;

const UNITS: readonly (Unit & { short: string })[] = [
  { name: 'millisecond', short: 'ms', length: 1 },
  { name: 'second', short: 's', length: SECOND },
  { name: 'minute', short: 'm', length: MINUTE },
  { name: 'hour', short: 'h', length: HOUR },
  { name: 'day', short: 'd', length: DAY },
  { name: 'date', short: 'D', length: DAY },
  { name: 'week', short: 'w', length: WEEK },
  { name: 'isoweek', short: 'W', length: WEEK },
  { name: 'month', short: 'M', length: YEAR / 12, months: 1 },
  { name: 'quarter', short: 'q', length: YEAR / 4, months: 3 },
  { name: 'year', short: 'y', length: YEAR, months: 12 },
];

const BY_NAME: ReadonlyMap<string, Unit> = new Map(
  UNITS.flatMap((unit) => [unit.name, `${unit.name}s`, unit.short].map((name) => [name, unit] as const)),
);

export const A_UNIT = 'a unit (year, quarter, month, week, day, hour, minute, second or millisecond)';

/** Case matters only between `M` and `m`, and `W` and `w`. */
export function unitOf(argument: unknown, fallback = ''): Unit | undefined {
  const name = toText(argument) || fallback;
  return BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase());
}
