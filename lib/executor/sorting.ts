import type { Locale } from '../../formatters/formatter.js';
import { intlLocale } from '../../formatters/locale.js';
import { isNothing, toNumber, toText } from '../../formatters/values.js';
import type { Run } from './run.js';

type SortValue = number | string | undefined;

const collator = (locale: Locale): Intl.Collator => new Intl.Collator(intlLocale(locale));

export function sortValue(value: unknown): SortValue {
  if (value instanceof Date) return value.getTime();
  if (typeof value === 'number' || typeof value === 'bigint') return toNumber(value);
  return isNothing(value) ? undefined : toText(value);
}

/** Numbers come before text, which sorts by the language. What is missing goes last in either direction. */
export function compareForSort(run: Run, sign: number): (left: SortValue, right: SortValue) => number {
  return (left, right) => {
    if (left === right) return 0;
    if (left === undefined || right === undefined) return left === undefined ? 1 : -1;
    if (typeof left !== typeof right) return typeof left === 'number' ? -sign : sign;
    return (
      sign *
      (typeof left === 'number'
        ? left - (right as number)
        : run.context.shared(collator).compare(left, right as string))
    );
  };
}
