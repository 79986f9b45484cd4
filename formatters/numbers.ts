import { type Formatter, type FormatterContext, type Formatters, type Locale, withTraits } from './formatter.js';
import { badArgument, unreadable, wholeArgument } from './input.js';
import { intlLocale } from './locale.js';
import { toDecimal } from './numbers/decimal.js';
import { layOut, learnLayout, type NumberLayout } from './numbers/layout.js';

const UNGROUPED: NumberLayout = {
  positive: ['', ''],
  negative: ['-', ''],
  point: '.',
  separator: '',
  lastGroup: 3,
  otherGroups: 3,
  groupsFrom: Number.POSITIVE_INFINITY,
  numerals: undefined,
};

export const createNumberLayout = (locale: Locale): NumberLayout => learnLayout(intlLocale(locale));

/** A count of decimals to print, or undefined if the argument is not one. */
export function placesArgument(argument: unknown, fallback: number): number | undefined {
  const places = wholeArgument(argument, fallback);
  return places !== undefined && places >= 0 && places <= 100 ? places : undefined;
}

function fixed(name: string, usualPlaces: number, layoutOf: (context: FormatterContext) => NumberLayout): Formatter {
  return function (value, precision) {
    const number = toDecimal(value);
    if (number === undefined) return unreadable(this, value, name, 'a number');
    const places = placesArgument(precision, usualPlaces);
    if (places === undefined) return badArgument(this, value, name, 'a number of decimals from 0 to 100');
    return layOut(this, layoutOf(this), number, places);
  };
}

function withPoint(name: string, point: string): Formatter {
  return withTraits({ reads: 'number' }, function (value) {
    // toEN is there to turn a decimal comma into a point.
    const text = typeof value === 'string' ? value.replace(',', '.') : value;
    if (toDecimal(text) === undefined) return unreadable(this, value, name, 'a number');
    return String(text).replace('.', point);
  });
}

export const numberFormatters: Formatters = {
  formatN: withTraits(
    { reads: 'number', dressesNumber: true, sampleArguments: [2] },
    fixed('formatN', 3, (context) => context.shared(createNumberLayout)),
  ),
  toFixed: withTraits(
    { reads: 'number', sampleArguments: [2] },
    fixed('toFixed', 0, () => UNGROUPED),
  ),
  toEN: withPoint('toEN', '.'),
  toFR: withPoint('toFR', ','),
};
