// The Gregorian calendar on a wall clock. A wall-clock time is counted in milliseconds, as if its zone were UTC.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

/** Days from 1 March of year 0 to 1 January 1970. Years counted from March have their leap day last. */
const EPOCH = 719_468;
const DAYS_IN_400_YEARS = 146_097;

export interface CalendarDay {
  year: number;
  /** From 1. */
  month: number;
  day: number;
}

/** The start of a day. A month or a day out of range runs over, as in `Date.UTC`. */
export function dayStart(year: number, month: number, day: number): number {
  const months = year * 12 + month - 3;
  const years = Math.floor(months / 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return (years * 365 + leapDays + Math.floor((153 * (months - years * 12) + 2) / 5) + day - 1 - EPOCH) * DAY;
}

export function calendarDay(wall: number): CalendarDay {
  const days = Math.floor(wall / DAY) + EPOCH;
  const era = Math.floor(days / DAYS_IN_400_YEARS);
  const inEra = (days - era * DAYS_IN_400_YEARS) | 0;
  const years = ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const inYear = inEra - (365 * years + (years >> 2) - ((years / 100) | 0));
  const months = ((5 * inYear + 2) / 153) | 0;
  return {
    year: era * 400 + years + (months < 10 ? 0 : 1),
    month: months < 10 ? months + 3 : months - 9,
    day: inYear - (((153 * months + 2) / 5) | 0) + 1,
  };
}

function daysInMonth(year: number, month: number): number {
  return (dayStart(year, month + 1, 1) - dayStart(year, month, 1)) / DAY;
}

export function isRealDay(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
}

export function timeOfDay(wall: number): number {
  return wall - Math.floor(wall / DAY) * DAY;
}

/** Sunday is 0. */
export function weekday(wall: number): number {
  return (((Math.floor(wall / DAY) + 4) % 7) + 7) % 7;
}

export function weekStart(wall: number, firstWeekday: number): number {
  return wall - timeOfDay(wall) - ((weekday(wall) - firstWeekday + 7) % 7) * DAY;
}

/** Week 1 is the one that holds January's day number `anchor`: 4 in ISO 8601. */
export function weekOfYear(wall: number, firstWeekday: number, anchor: number): { year: number; week: number } {
  const deciding = weekStart(wall, firstWeekday) + (7 - anchor) * DAY;
  const { year } = calendarDay(deciding);
  return { year, week: Math.floor((deciding - dayStart(year, 1, 1)) / WEEK) + 1 };
}

/** A day that the new month lacks becomes its last. */
export function addMonths(wall: number, months: number): number {
  const { year, month, day } = calendarDay(wall);
  return dayStart(year, month + months, Math.min(day, daysInMonth(year, month + months))) + timeOfDay(wall);
}

/** Whole months from one time to another. */
export function monthsBetween(from: number, to: number): number {
  if (to < from) return 0 - monthsBetween(to, from);
  const [first, last] = [calendarDay(from), calendarDay(to)];
  const months = (last.year - first.year) * 12 + last.month - first.month;
  return addMonths(from, months) > to ? months - 1 : months;
}
