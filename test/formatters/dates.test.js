import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wallClockTime } from '../../formatters/dates.js';
import { formatterCaller } from './context.js';

const require = createRequire(import.meta.url);
const dayjs = require('dayjs');
for (const plugin of 'utc advancedFormat localizedFormat isoWeek weekOfYear weekYear quarterOfYear'.split(' ')) {
  dayjs.extend(require(`dayjs/plugin/${plugin}`));
}

const SEEDED = { seed: 20_240_305, numRuns: 1000 };
const LOCALES = readdirSync(dirname(require.resolve('dayjs/locale/en.js')))
  .filter((name) => name.endsWith('.js'))
  .map((name) => name.slice(0, -3));
const instants = fc.date({ min: new Date('1900-01-01Z'), max: new Date('2100-01-01Z'), noInvalidDate: true });
const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'];

test("using a language leaves the host's dayjs as it was", () => {
  expect(formatterCaller({ lang: 'fi' })('formatD', '2024-03-05', 'dddd')).toBe('tiistai');
  expect(Object.keys(dayjs.Ls)).toEqual(['en']);
  require('dayjs/locale/fi.js');
  expect(dayjs('2024-03-05').locale('fi').format('dddd')).toBe('tiistai');
});

test.each([
  ['2024-03-05T10:00:00+01:00[Europe/Paris]', '', '2024-03-05 09:00'],
  ['2024-03-05 10:00:00 +0100 CET', '', '2024-03-05 09:00'],
  ['/Date(1709632800000+0100)/', '', '2024-03-05 10:00'],
  ['2024-03-05+09:00', '', '2024-03-05 00:00'],
  ['2024-03-05 10:30 PM', '', '2024-03-05 22:30'],
  ['05-MAR-24', '', '2024-03-05 00:00'],
  ['3/25/24', '', '2024-03-25 00:00'],
  ['March 5th, 2024', '', '2024-03-05 00:00'],
  ['05/03/2024', 'DD/MM/YY', '2024-03-05 00:00'],
  ['2403', 'YYMM', '2024-03-01 00:00'],
])('formatD reads %s', (value, pattern, expected) => {
  const call = formatterCaller();
  expect(call('formatD', value, 'YYYY-MM-DD HH:mm', pattern)).toBe(expected);
  expect(call.warnings).toEqual([]);
});

test('a time may have more than its pattern reads, and one that does not fit is no year', () => {
  const call = formatterCaller();
  expect(call('formatD', '14:30:15', 'LT', 'HH:mm')).toBe('2:30 PM');
  expect(call('formatD', '1430', 'LT', 'HH:mm')).toBe('1430');
  expect(call.warnings).toEqual(['unreadable-value']);
});

test.each([
  ['2024-03-05 10:00:00+01', '2024-03-05'],
  ['2024-03-05 10:00:00+00', '2024-03-05T10:30:00+0100'],
  ['2024-11', '2024-03'],
])('%s is later than %s', (later, earlier) => {
  const call = formatterCaller();
  call('ifGT', later, earlier);
  expect(call.context.isConditionTrue).toBe(true);
});

test('formatD prints what dayjs prints, in every locale', () => {
  const patterns = [
    'L LT',
    'LL LTS',
    'LLLL',
    'l ll',
    'llll',
    'MMMM',
    'dd ddd d YY [a M] Q kk h A a SSS',
    'Do',
    'WW GGGG',
  ];
  const dates = fc.sample(instants, { ...SEEDED, numRuns: 6 });
  for (const lang of LOCALES) {
    require(`dayjs/locale/${lang}.js`);
    const locale = dayjs.Ls[lang];
    const call = formatterCaller({ lang });
    for (const date of dates) {
      const expected = dayjs.utc(date).locale(lang);
      // dayjs reads the letters of an ordinal, such as the "a" of "1:a", as further tokens.
      const ordinal = String(locale.ordinal?.(expected.date()) ?? expected.date()).replace(/[[\]]/g, '');
      for (const pattern of patterns) {
        expect(call('formatD', date.toISOString(), pattern), `${lang} ${pattern}`).toBe(
          pattern === 'Do' ? ordinal : expected.format(pattern),
        );
      }
    }
  }
});

test('weeks are numbered as dayjs numbers them', () => {
  const call = formatterCaller();
  fc.assert(
    fc.property(instants, (date) => {
      expect(call('formatD', date, 'w gggg W GGGG')).toBe(dayjs.utc(date).format('w gggg W GGGG'));
    }),
    SEEDED,
  );
});

test.each([
  'Europe/Oslo',
  'America/Sao_Paulo',
  'Australia/Lord_Howe',
  'Africa/Casablanca',
  'Asia/Kathmandu',
  'Pacific/Apia',
])('the wall clock in %s is the one that Intl shows', (timezone) => {
  const call = formatterCaller({ timezone });
  const intl = new Intl.DateTimeFormat('sv', { timeZone: timezone, dateStyle: 'short', timeStyle: 'medium' });
  fc.assert(
    fc.property(instants, (date) => {
      expect(call('formatD', date.toISOString(), 'YYYY-MM-DD HH:mm:ss')).toBe(intl.format(date));
    }),
    SEEDED,
  );
});

test('clocks change on the very second', () => {
  const call = formatterCaller({ timezone: 'Europe/Oslo' });
  expect(call('formatD', '2024-03-31T00:59:59.999Z', 'HH:mm Z')).toBe('01:59 +01:00');
  expect(call('formatD', '2024-03-31T01:00:00Z', 'HH:mm Z')).toBe('03:00 +02:00');
  const midnight = '2024-10-01T00:00:00+02:00';
  expect(call('formatD', call('addD', midnight, 1, 'month'), 'LLL')).toBe('October 31, 2024 11:00 PM');
  expect(call('diffD', midnight, call('addD', midnight, 1, 'month'), 'days')).toBe(31);
  expect(call('formatD', call('addD', call('startOfD', midnight, 'day'), 1, 'month'), 'LL')).toBe('November 1, 2024');
  expect(wallClockTime(call.context, '2024-07-01T10:00:00Z')).toBe(Date.UTC(2024, 6, 1, 12));
  expect(wallClockTime(call.context, '2024')).toBeUndefined();
});

test('addD, startOfD, endOfD and diffD agree with dayjs in UTC', () => {
  const call = formatterCaller();
  fc.assert(
    fc.property(instants, instants, fc.integer({ min: -99, max: 99 }), fc.constantFrom(...UNITS), (a, b, by, unit) => {
      const date = dayjs.utc(a);
      expect(String(call('addD', a, by, unit))).toBe(date.add(by, unit).toISOString());
      expect(String(call('startOfD', a, unit))).toBe(date.startOf(unit).toISOString());
      expect(String(call('endOfD', a, unit))).toBe(date.endOf(unit).toISOString());
      expect(call('diffD', a, b, unit)).toBe(dayjs.utc(b).diff(date, unit) + 0);
    }),
    SEEDED,
  );
});

test('a pattern reads what it wrote', () => {
  for (const lang of ['en', 'fr', 'de', 'ru', 'ja']) {
    const call = formatterCaller({ lang });
    fc.assert(
      fc.property(instants, fc.constantFrom('L LT', 'LLL', 'YYYYMMDDHHmm', 'Do MMM YYYY HH:mm Z'), (date, pattern) => {
        const written = call('formatD', date, pattern);
        expect(call('formatD', written, 'YYYY-MM-DDTHH:mm', pattern)).toBe(date.toISOString().slice(0, 16));
      }),
      { ...SEEDED, numRuns: 200 },
    );
  }
});

test.each([
  [20240305, '2024-03-05 00:00'],
  ['1709630100000', '2024-03-05 18:15'],
  ['2024/3/5 9:05', '2024-03-05 09:05'],
  ['20240305T091500Z', '2024-03-05 18:15'],
  ['2024-03-05 12:15:00.769561+03', '2024-03-05 18:15'],
  ['March 5, 2024', '2024-03-05 00:00'],
  ['Tue, 05 Mar 2024 09:15:00 GMT', '2024-03-05 18:15'],
  ['03/25/2024', '2024-03-25 00:00'],
])('%s is read without a pattern', (value, expected) => {
  const call = formatterCaller({ timezone: 'Asia/Tokyo' });
  expect([call('formatD', value, 'YYYY-MM-DD HH:mm'), call.warnings]).toEqual([expected, []]);
});

test.each([
  'Room 5',
  'Market report 2024',
  '25/03/2024',
  '05.03.2024',
  'February 30, 2024',
  '2024-13-01',
  '2024-03-05T25:00:00',
  true,
])('%s is no date', (value) => {
  const call = formatterCaller();
  expect([call('formatD', value, 'LL'), call.warnings]).toEqual([value, ['unreadable-value']]);
});

test('a date that could be read two ways warns', () => {
  const call = formatterCaller();
  expect([call('formatD', '03/05/2024', 'LL'), call.warnings]).toEqual(['March 5, 2024', ['ambiguous-date']]);
});
