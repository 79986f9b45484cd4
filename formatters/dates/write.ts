// Compiles a dayjs pattern once. dayjs itself reads the pattern anew for every date, and takes 11 µs over it.
import { type CalendarDay, calendarDay, HOUR, MINUTE, SECOND, timeOfDay, weekday, weekOfYear } from './calendar.js';
import type { DateValue } from './date-value.js';
import { type DateWords, expandPattern, monthNames } from './words.js';
import type { Zone } from './zone.js';

type Field = (day: CalendarDay, wall: number, date: DateValue) => string | undefined;

const TOKEN =
  /\[[^\]]+]|YYYY|YY|M{1,4}|Do|DD?|d{1,4}|HH?|hh?|kk?|[aAQXx]|mm?|ss?|SSS|ZZ?|zzz|z|wo|ww?|WW?|gggg|GGGG|[\s\S]/g;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

const hour = (wall: number): number => (timeOfDay(wall) / HOUR) | 0;
const minute = (wall: number): number => ((timeOfDay(wall) / MINUTE) | 0) % 60;

/** The tokens that print a number: as it is when single, and with two digits when doubled. */
function numberOf(letter: string | undefined, words: DateWords): ((day: CalendarDay, wall: number) => number) | null {
  switch (letter) {
    case 'M':
      return (day) => day.month;
    case 'D':
      return (day) => day.day;
    case 'Q':
      return (day) => Math.ceil(day.month / 3);
    case 'd':
      return (_, wall) => weekday(wall);
    case 'H':
      return (_, wall) => hour(wall);
    case 'h':
      return (_, wall) => hour(wall) % 12 || 12;
    case 'k':
      return (_, wall) => hour(wall) || 24;
    case 'm':
      return (_, wall) => minute(wall);
    case 's':
      return (_, wall) => ((timeOfDay(wall) / SECOND) | 0) % 60;
    case 'w':
      return (_, wall) => localWeek(wall, words).week;
    case 'W':
      return (_, wall) => weekOfYear(wall, 1, 4).week;
    default:
      return null;
  }
}

function localWeek(wall: number, words: DateWords): { year: number; week: number } {
  return weekOfYear(wall, words.weekStart ?? 0, words.yearStart ?? 1);
}

function ordinals(words: DateWords, period?: string): string[] {
  return Array.from({ length: 54 }, (_, count) => String(words.ordinal(count, period)).replace(/[[\]]/g, ''));
}

function offsetText(offset: number, separator: string): string {
  const minutes = Math.round(Math.abs(offset) / MINUTE);
  return `${offset < 0 ? '-' : '+'}${TWO_DIGITS[Math.floor(minutes / 60)]}${separator}${TWO_DIGITS[minutes % 60]}`;
}

function named(names: string[], index: (day: CalendarDay, wall: number) => number): Field {
  return (day, wall) => names[index(day, wall)];
}

function compileToken(token: string, pattern: string, words: DateWords, zone: Zone): Field | string {
  const dayName = (names: string[] | undefined, letters?: number): Field =>
    named(names ?? words.weekdays.map((name) => name.slice(0, letters)), (_, wall) => weekday(wall));
  switch (token) {
    case 'YYYY':
      return ({ year }) => (year > 999 ? String(year) : String(year).padStart(4, '0'));
    case 'YY':
      return ({ year }) => TWO_DIGITS[year % 100];
    case 'MMMM':
    case 'MMM':
      return named(monthNames(words, token === 'MMM' ? 'short' : 'long', pattern), (day) => day.month - 1);
    case 'Do':
      return named(ordinals(words), (day) => day.day);
    case 'wo':
      return named(ordinals(words, 'W'), (_, wall) => localWeek(wall, words).week);
    case 'dddd':
      return dayName(words.weekdays);
    case 'ddd':
      return dayName(words.weekdaysShort, 3);
    case 'dd':
      return dayName(words.weekdaysMin, 2);
    case 'A':
    case 'a':
      return (_, wall) => words.meridiem(hour(wall), minute(wall), token === 'a');
    case 'SSS':
      return (_, wall) => String(timeOfDay(wall) % SECOND).padStart(3, '0');
    case 'gggg':
      return (_, wall) => String(localWeek(wall, words).year);
    case 'GGGG':
      return (_, wall) => String(weekOfYear(wall, 1, 4).year);
    case 'Z':
    case 'ZZ':
      return (_, wall, date) => offsetText(wall - date.instant(zone), token === 'Z' ? ':' : '');
    case 'z':
    case 'zzz':
      return (_, _wall, date) => zone.name(date.instant(zone), token === 'z' ? 'short' : 'long');
    case 'X':
    case 'x':
      return (_, _wall, date) => String(Math.floor(date.instant(zone) / (token === 'X' ? SECOND : 1)));
  }
  const number = numberOf(token[0], words);
  if (!number) return token.length > 1 ? token.slice(1, -1) : token;
  return token.length > 1 ? named(TWO_DIGITS, number) : (day, wall) => String(number(day, wall));
}

export function compileWriter(pattern: string, words: DateWords, zone: Zone): (date: DateValue) => string {
  const expanded = expandPattern(pattern, words);
  const steps: { before: string; field: Field }[] = [];
  let rest = '';
  for (const token of expanded.match(TOKEN) ?? []) {
    const field = compileToken(token, expanded, words, zone);
    if (typeof field === 'string') rest += field;
    else {
      steps.push({ before: rest, field });
      rest = '';
    }
  }
  return (date) => {
    const wall = date.wallClock(zone);
    const day = calendarDay(wall);
    let text = '';
    for (const { before, field } of steps) text += before + (field(day, wall, date) ?? '');
    return text + rest;
  };
}
