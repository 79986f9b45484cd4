import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtInFormatters } from '../../formatters/index.js';
import { toText } from '../../formatters/values.js';
import { formatterCaller } from './context.js';

const TELLING = [
  '',
  '0',
  '-1',
  '2',
  '1e308',
  '1e-999999',
  'day',
  'month',
  'LL',
  'X',
  'YYYY',
  '[',
  '(',
  'true',
  'last',
  'human+',
  'EUR',
  'P1Y',
  '2024-03-05',
  '9999-12-31T23:59:59Z',
  '__proto__',
  'length',
  '👩‍🔬',
  '1'.repeat(40),
];
const anything = fc.oneof(
  { arbitrary: fc.constantFrom(...TELLING, null, undefined), weight: 4 },
  fc.jsonValue({ maxDepth: 1 }),
  fc.double(),
  fc.date(),
  fc.bigInt(),
);

test.each(Object.keys(builtInFormatters))('%s takes any value and any arguments', (name) => {
  const call = formatterCaller({ lang: 'de-de', timezone: 'Europe/Berlin' });
  const { aggregation } = builtInFormatters[name];
  const run = (value, args) => {
    if (!aggregation) return call(name, value, ...args);
    const accumulator = aggregation.start.call(call.context, args[0]);
    for (const each of [value, ...args]) accumulator.add(each);
    return accumulator.result();
  };
  fc.assert(
    fc.property(anything, fc.array(anything, { maxLength: 3 }), (value, args) => {
      let text;
      try {
        text = toText(run(value, args));
      } catch (error) {
        text = error.message;
        expect(['limit-exceeded', 'missing-rate']).toContain(text);
      }
      expect(text).not.toMatch(/NaN|Invalid Date|undefined|Infinity|\[object/);
    }),
    { seed: 20_240_305, numRuns: 400 },
  );
});

test('long text is counted by whole characters', () => {
  const call = formatterCaller();
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('a', 'e\u0301', '👩‍🔬', '🇳🇴', '한'), { minLength: 200, maxLength: 400 }),
      (all) => {
        expect(call('split', all.join(''), '')).toEqual(all);
      },
    ),
    { seed: 20_240_305, numRuns: 30 },
  );
});
