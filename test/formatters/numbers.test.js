import Big from 'big.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtInFormatters } from '../../formatters/index.js';
import { formatterCaller } from './context.js';

const SEEDED = { seed: 20_240_305, numRuns: 300 };
const LANGUAGES =
  'en-us en-in en-za de-de de-ch de-at fr-fr fr-ch es-es es-mx pt-pt pt-br pl nl sv fi nb ru uk tr ar-eg ar-ma fa he hi bn mr my ne ja zh ko th it hu bg et'.split(
    ' ',
  );

const decimal = (most, places) =>
  fc
    .tuple(fc.integer({ min: -most, max: most }), fc.integer({ min: 0, max: places }))
    .map(([n, e]) => Number(`${n}e-${e}`));
const amounts = fc.oneof(decimal(2e9, 6), decimal(20_000, 3), fc.double({ min: -1e22, max: 1e22, noNaN: true }));
const widened = (text) => text.replaceAll('\u202f', '\u00a0');

describe.each(LANGUAGES)('in %s', (lang) => {
  test('formatN and formatC print what Intl prints', () => {
    const call = formatterCaller({ lang });
    const oracles = [0, 2, 5].flatMap((places) =>
      [undefined, 'EUR', 'CHF', 'INR'].map((currency) => {
        const digits = { minimumFractionDigits: places, maximumFractionDigits: places, signDisplay: 'negative' };
        return {
          places,
          currency,
          intl: new Intl.NumberFormat(lang, {
            ...digits,
            ...(currency && { style: 'currency', currency, currencyDisplay: 'narrowSymbol' }),
          }),
        };
      }),
    );
    fc.assert(
      fc.property(amounts, fc.constantFrom(...oracles), (amount, { places, currency, intl }) => {
        expect(call(currency ? 'formatC' : 'formatN', amount, String(places), currency)).toBe(
          widened(intl.format(amount)),
        );
      }),
      SEEDED,
    );
  });
});

test.each([
  ['add', 'plus'],
  ['sub', 'minus'],
  ['mul', 'times'],
  ['mod', 'mod'],
])('%s of short decimals is exact', (name, method) => {
  const call = formatterCaller();
  fc.assert(
    fc.property(decimal(9_999_999, 4), decimal(99_999, 4).filter(Boolean), (a, b) => {
      expect(Number(call(name, a, b))).toBe(Big(a)[method](b).toNumber() + 0);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test('round takes halves away from zero', () => {
  const call = formatterCaller();
  fc.assert(
    fc.property(decimal(999_999_999, 5), fc.integer({ min: -2, max: 4 }), (value, places) => {
      expect(call('round', value, places)).toBe(Big(value).round(places).toNumber() + 0);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test('a division is undone by its multiplication', () => {
  const call = formatterCaller();
  fc.assert(
    fc.property(decimal(999_999, 2), fc.integer({ min: 1, max: 400 }), (value, by) => {
      expect(call('mul', call('div', value, by), by)).toBe(value + 0);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test('a sum of cents is exact', () => {
  const { context } = formatterCaller();
  fc.assert(
    fc.property(fc.array(decimal(99_999_999, 2), { maxLength: 300, size: 'max' }), (values) => {
      const sum = builtInFormatters.aggSum.aggregation.start.call(context);
      for (const value of values) sum.add(value);
      expect(sum.result()).toBe(values.reduce((total, value) => total.plus(value), Big(0)).toNumber() + 0);
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

test('long decimals and BigInts keep every digit', () => {
  const call = formatterCaller();
  expect(call('add', '12345678901234567890.1', '0.2')).toBe('12345678901234567890.3');
  expect(call('mul', 9007199254740993n, 2)).toBe('18014398509481986');
  expect(call('floor', '-12345678901234567890.1')).toBe('-12345678901234567891');
  expect(formatterCaller({ useHighPrecisionArithmetic: true })('div', 1, 3)).toBe('0.33333333333333333333');
});

test('a language that Intl does not know prints as English', () => {
  for (const lang of ['xx', 'not a tag', 'x-pseudo'])
    expect(formatterCaller({ lang })('formatN', 1234.5)).toBe('1,234.500');
});

test.each([
  ['fr-fr', 'USD', '1\u00a0$'],
  ['en-gb', 'USD', '$1'],
  ['en-us', 'CAD', 'CA$1'],
  ['sv-se', 'DKK', '1\u00a0Dkr'],
])("in %s, %s has its short symbol unless that is the region's own", (lang, currency, expected) => {
  expect(formatterCaller({ lang })('formatC', 1, '0', currency)).toBe(expected);
});
