// How the language sees a value: as text, as a number, as empty, and beside another.

/** A value that one formatter hands to the next, and that knows its own text. */
export abstract class Printable {
  abstract toString(): string;

  toJSON(): string {
    return this.toString();
  }
}

const DEEPEST_LIST = 100;

/** The text of a value, or undefined for an object, which has none. */
export function printed(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : undefined;
  if (value === null || value === undefined) return '';
  if (typeof value === 'boolean' || typeof value === 'bigint' || value instanceof Printable) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return Array.isArray(value) ? printedList(value, 0) : undefined;
}

/** A list from code may hold itself. */
function printedList(list: readonly unknown[], depth: number): string | undefined {
  if (depth > DEEPEST_LIST) return undefined;
  const texts: string[] = [];
  for (const item of list) {
    const text = Array.isArray(item) ? printedList(item, depth + 1) : printed(item);
    if (text === undefined) return undefined;
    texts.push(text);
  }
  return texts.join(',');
}

export function toText(value: unknown): string {
  return printed(value) ?? '';
}

const NUMERIC = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/** A number, or text that is wholly one. Anything else gives undefined. */
export function toNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'bigint') return Number(value);
  const text = value instanceof Printable ? value.toString() : value;
  return typeof text === 'string' && NUMERIC.test(text) ? toNumber(Number(text)) : undefined;
}

export function isNothing(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isEmpty(value: unknown): boolean {
  if (isNothing(value) || value === '' || Number.isNaN(value)) return true;
  if (typeof value !== 'object' || value instanceof Date || value instanceof Printable) return false;
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length === 0;
  if (value instanceof Map || value instanceof Set) return value.size === 0;
  return Object.keys(value).length === 0;
}

/** Two values are equal when their keys are. Null and absent equal only each other. */
export function equalityKey(value: unknown): unknown {
  return isNothing(value) ? null : (printed(value) ?? value);
}

export function areEqual(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  // The usual test, of a number against a tag's argument, mostly ends before the number is printed.
  if (typeof left === 'number' && typeof right === 'string') return left === Number(right) && String(left) === right;
  return equalityKey(left) === equalityKey(right);
}

const ISO_DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)\s*(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;

/** Milliseconds of an ISO 8601 date, with no zone read as UTC. NaN for other text. */
export function isoTime(text: string): number {
  const match = text[4] === '-' ? ISO_DATE.exec(text) : null;
  if (!match) return Number.NaN;
  const [, month, day = '-01', time = '00:00', hoursAhead = '+00', minutesAhead = '00'] = match;
  return Date.parse(`${month}${day}T${time}${hoursAhead}:${minutesAhead}`);
}

/** Below, at or above zero. NaN when either side is null or has no text, so that every test of order fails. */
export function order(left: unknown, right: unknown): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  if (isNothing(left) || isNothing(right)) return Number.NaN;
  const apart = typeof left === 'number' && typeof right === 'string' ? left - Number.parseFloat(right) : Number.NaN;
  if (!Number.isNaN(apart)) return apart;
  const a = printed(left);
  const b = printed(right);
  if (a === undefined || b === undefined) return Number.NaN;
  const asDates = isoTime(a) - isoTime(b);
  if (!Number.isNaN(asDates)) return asDates;
  const asNumbers = Number.parseFloat(a) - Number.parseFloat(b);
  if (!Number.isNaN(asNumbers)) return asNumbers;
  return a === b ? 0 : a < b ? -1 : 1;
}
