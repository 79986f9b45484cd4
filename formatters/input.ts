// What a formatter does with a value or an argument that it cannot read.
import type { FormatterContext } from './formatter.js';
import { isNothing, printed, toNumber, toText } from './values.js';

export function isBlank(value: unknown): value is null | undefined | '' {
  return value === null || value === undefined || value === '';
}

/** Warns and hands the value on. The message leaves the value out, so that 10,000 rows give one warning. */
export function unreadable<T>(context: FormatterContext, value: T, formatter: string, needs: string): T {
  if (!isBlank(value)) {
    context.warn('unreadable-value', `${formatter} needs ${needs}, but got ${kindOf(value)}, and left it unchanged.`);
  }
  return value;
}

/** Warns about an argument and hands the value on. */
export function badArgument<T>(context: FormatterContext, value: T, formatter: string, needs: string): T {
  context.warn('bad-argument', `${formatter} needs ${needs}, and left the value unchanged.`);
  return value;
}

/** A whole number, `fallback` when the argument is left out, or undefined when it is something else. */
export function wholeArgument(argument: unknown, fallback?: number): number | undefined {
  if (isBlank(argument)) return fallback;
  if (typeof argument === 'string' && argument.length === 1) {
    const digit = argument.charCodeAt(0) - 48;
    if (digit >= 0 && digit <= 9) return digit;
  }
  const number = toNumber(argument);
  return number === undefined ? undefined : Math.trunc(number);
}

/** A tag cannot hold a line break, so a separator spells it `\n`. */
export function separatorArgument(argument: unknown, fallback: string): string {
  return isNothing(argument) ? fallback : toText(argument).replace(/(?:\\r)?\\n/g, '\n');
}

export function isTrue(argument: unknown): boolean {
  return argument === true || argument === 'true';
}

function kindOf(value: unknown): string {
  if (typeof value === 'string') return 'other text';
  if (Array.isArray(value)) return 'an array';
  if (typeof value !== 'object') return Number.isNaN(value) ? 'NaN' : `a ${typeof value}`;
  return printed(value) === undefined ? 'an object' : 'a date';
}
