import { describe, expect, it } from 'vitest';
import { evaluate } from '../../lib/expression/evaluate.js';
import { parseExpression } from '../../lib/expression/parse.js';
import { readsOf } from '../../lib/expression/reads.js';

const data = {
  name: 'Ada',
  zip: 501,
  weight: '2.5',
  none: null,
  items: [
    { name: 'pen', qty: 2 },
    { name: 'ink', qty: 3 },
  ],
  method: () => 'secret',
};

function run(source) {
  const absent = [];
  const value = evaluate(parseExpression(source), {
    lookup: (name) => (name === 'data' ? data : undefined),
    read: (owner, key) => (Object.hasOwn(owner, key) ? owner[key] : undefined),
    absent: (path) => absent.push(path),
  });
  return { value, absent };
}

describe('expressions', () => {
  it.each([
    ["data.items[0].qty + ' x ' + data.items[0].name", '2 x pen'],
    ['1 + 2 * 3 ** 2 - -1', 20],
    ["data.zip > 500 && data.name === 'Ada' ? 'yes' : 'no'", 'yes'],
    ["data.zip == '501'", true],
    ['data.items[0] == null', false],
    ["data.nothing?.deep ?? data.other || 'fallback'", 'fallback'],
    ["'a' + data.none", 'a'],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the expression's own template
    ['`${data.name.toUpperCase()} (${data.name.length})`', 'ADA (3)'],
    ["data.zip.padStart(5, '0')", '00501'],
    ['data.weight.toFixed(2)', '2.50'],
    ["data.items.filter(item => item.qty > 2).map(item => item.name).join(', ')", 'ink'],
    ['data.items.reduce((sum, item) => sum + item.qty, 0)', 5],
    ["[data.name, data.middle, 'Byron'].filter(Boolean).join(' ')", 'Ada Byron'],
    ['Math.max(1, Math.round(data.weight))', 3],
    ["'cost X'.replace('X', '$&')", 'cost $&'],
    ["typeof data.nothing === 'undefined'", true],
  ])('%s', (source, value) => {
    expect(run(source)).toEqual({ value, absent: [] });
  });

  it('reports an absent key, and never prints undefined', () => {
    expect(run("'to ' + data.to.city")).toEqual({ value: 'to ', absent: ['data.to.city'] });
  });

  it.each(['data.constructor', "data['__pro' + 'to__']", 'data.name.constructor', 'data.method', 'process'])(
    'reaches nothing through %s',
    (source) => expect(run(source).value).toBeUndefined(),
  );

  it.each([
    ['data.name.toUppercase()', 'Did you mean "toUpperCase"?'],
    ["data.name.constructor('x')", 'There is no function "constructor"'],
    ["data.name = 'x'", 'write ==='],
    ['new Date()', 'one expression'],
    ['data.name +', 'Expected expression'],
    ['data.items.trim()', 'A list has no method trim'],
    ["'x'.repeat(1e9)", 'ten million'],
    ["'x'.repeat(99).split('').reduce(text => text + text, 'x')", 'ten million'],
    ["'x'.repeat(9999).split('').map((a, i, all) => all.map(b => 1).length)", 'a million steps'],
  ])('refuses %s', (source, message) => {
    expect(() => run(source)).toThrow(message);
  });

  it('tells what it reads', () => {
    expect(readsOf(parseExpression('data.items.map(item => item.qty * 2).join() + String(data.to.city)'))).toEqual([
      { path: ['data', 'items'], kind: 'array' },
      { path: ['data', 'items', '[]', 'qty'], kind: 'number' },
      { path: ['data', 'to', 'city'], kind: undefined },
    ]);
  });
});
