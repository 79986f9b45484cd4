import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { importLayout } from '../../lib/layout/edit/bundle.js';
import { extendLayout, patchLayout } from '../../lib/layout/edit/patch.js';
import { canvas, file, label, linesOf, pixelsOf, text } from './support.js';

const seal = { name: 'seal', fixed: true, value: 'x' };
const stored = canvas([{ name: 'who', textFormat: { fontSize: 9, align: 'centre' } }, { name: 'spare' }, seal], {
  name: 'award',
  title: 'Award',
});
const patch = (layout, changes) => JSON.parse(patchLayout(layout, changes));

describe('changing a layout', () => {
  it('merges, deletes and adds fields, and dates the result', () => {
    const fields = [
      { name: 'who', textFormat: { fontSize: 20, align: null } },
      { name: 'spare', delete: true },
      { name: 'day', position: { x: 1, y: 2 } },
    ];
    const patched = patch(stored, { dimensions: { x: 500 }, fields });
    expect(patched).toMatchObject({
      title: 'Award',
      dimensions: { x: 500, y: 200 },
      date: expect.stringMatching(/^\d{4}-/),
    });
    expect(patched.fields.map(({ name }) => name)).toEqual(['who', 'seal', 'day']);
    expect(patched.fields[0].textFormat).toEqual({ fontSize: 20 });
  });

  it('changes a fixed field only when forced', () => {
    expect(() => patch(stored, { fields: [{ name: 'seal', value: 'y' }] })).toThrow('The field "seal" is fixed');
    expect(() => extendLayout(stored, { fields: [{ name: 'seal', delete: true }] })).toThrow('is fixed');
    expect(patch(stored, { fields: [seal] }).fields).toEqual(JSON.parse(stored).fields);
    const forced = patch(stored, { fields: [{ name: 'seal', value: 'y', force: true }] }).fields[2];
    expect(forced).toEqual({ ...JSON.parse(stored).fields[2], value: 'y' });
  });

  it("patches a label's elements by id", () => {
    const elements = [{ id: 'text', content: { expression: 'data.a' } }];
    expect(patch(label([text('old')]), { elements }).elements).toEqual([
      text('', { content: { expression: 'data.a' } }),
    ]);
  });

  it('extends under a new name', () => {
    expect(JSON.parse(extendLayout(stored, { name: 'prize' })).name).toBe('prize');
    expect(JSON.parse(extendLayout(stored, {})).name).toMatch(/^award-\w{8}$/);
    expect(JSON.parse(extendLayout(label([]), { name: 'Return' })).meta.name).toBe('Return');
  });

  it.each([
    [[], 'must be a JSON object'],
    [{ elements: [] }, 'under "fields"'],
    [{ fields: [{ value: 1 }] }, 'Add "name"'],
    [{ fields: [{ name: 'spar', delete: true }] }, 'Did you mean "spare"?'],
    [{ fields: [{ name: 'new' }] }, 'Field "new", position: it is missing'],
  ])('refuses %j', (changes, message) => {
    expect(() => patchLayout(stored, changes)).toThrow(message);
  });

  it('keeps a key named __proto__ as data', () => {
    expect(patchLayout(stored, JSON.parse('{"__proto__": {"polluted": 1}}')).toString()).toContain('polluted');
    expect({}.polluted).toBeUndefined();
  });

  it('imports a bundle of version 1, and no later one', () => {
    const bundle = (bundleVersion) => file({ bundleVersion, ...JSON.parse(label([text('a')])) });
    expect(JSON.parse(importLayout(bundle(1)))).toEqual(JSON.parse(label([text('a')])));
    expect(() => importLayout(bundle(2))).toThrow('a later release');
    expect(() => importLayout(file({ a: 1 }))).toThrow('no layout');
  });
});

it('an export of version 1 is imported, and drawn with its picture', async () => {
  const layout = importLayout(readFileSync(new URL('fixtures/bundle-1.json', import.meta.url)));
  const data = { student: 'Ada' };
  expect(linesOf((await render(layout, data)).content)).toEqual(['Ada', 'Example Academy']);
  expect((await pixelsOf((await render(layout, data, { convertTo: 'png' })).content)).at(5, 5)).toEqual([255, 0, 0]);
});
