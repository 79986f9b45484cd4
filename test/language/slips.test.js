// What authors and their editors write, beside what the manual says to.
import { describe, expect, it } from 'vitest';
import { compile, render } from '../../lib/index.js';

const data = {
  name: 'Ada',
  five: 5,
  teas: [
    { tea: 'Sencha', packs: 1, sizes: [{ g: 50 }, { g: 100 }] },
    { tea: 'Assam', packs: 2, sizes: [{ g: 250 }] },
  ],
};

async function outcome(template, options) {
  const { content, warnings } = await render(Buffer.from(template), data, { extension: 'txt', ...options });
  return [content.toString(), ...warnings.map((each) => each.code)];
}

describe('a template is read as it was meant', () => {
  it.each([
    ['{\u200Ed.na\u00ADme\u200F}', 'Ada'],
    ['{d.five:mul(.five – 2)} {d.five:add(–1)}', '15 4'],
    ['{d.teas[0].sizes[0].g:add(…five)}', '55'],
    ['{d.absent:ifEQ(undefined):show(none)} {d.name:ifNE(undefined):show(some)}', 'none some'],
    ['{d.teas[-i].packs}{d.teas[-i+1]}', '21'],
    ['{d.teas[i, tea].packs}{d.teas[i+1, tea+1]}', '12'],
    ['{d.teas[i].sizes[i].g}\n{d.teas[i+1].sizes[i].g}\n', '50\n100\n250\n'],
    ['- {d.teas[i].tea}\r{d.teas[i+1]} x\rend', '- Sencha\r- Assam\rend'],
    ['{d.teas[i].packs}\n{d.teas[i+1]}{d.five:set(c.n)}\n{c.n}', '1\n2\n5'],
    ['{d.teas[i].packs}{d.teas[i++]}', '12', 'tag-typo'],
    ['{d.teas[i.packs}{d.teas[i+1]}', '12', 'tag-typo'],
    ['{d.name::upperCase}', 'ADA', 'tag-typo'],
    ['{d.teas[j].packs}{d.teas[j+1]}', '1', 'missing-key'],
    ['{d.name:append($title)}', 'Ada$title', 'unknown-alias'],
    ['{d.name:append($5)}', 'Ada$5'],
  ])('%j', async (template, ...expected) => expect(await outcome(template)).toEqual(expected));

  it("converts from the region's currency when no source is named", async () => {
    const template = '{d.five:convCurr(USD)}';
    expect(await outcome(template, { lang: 'fr-fr', currencyRates: { EUR: 1, USD: 2 } })).toEqual(['10']);
    await expect(outcome(template, { lang: 'fr-fr' })).rejects.toMatchObject({ code: 'missing-rate' });
  });
});

it('takes a list that holds itself for an object', async () => {
  const list = [1];
  list.push(list, list);
  const { warnings } = await render(Buffer.from('{d.list}'), { list }, { extension: 'txt' });
  expect(warnings.map((each) => each.code)).toEqual(['unprintable-value']);
});

it.each([
  '{d.teas[]:set(c.kinds[id=.kind].teas[])}{c.kinds[i].id}{c.kinds[i].teas[].packs:aggSum}{c.kinds[i+1]}',
  '{d.price:set(c.kept)}{c.kept:formatN}',
  '{d.tea:print(.price):formatN}{d.day:ifEM:show(soon):formatD(L)}',
])('the sample of %s renders without a warning', async (source) => {
  const template = await compile(Buffer.from(source), { extension: 'txt' });
  const { sample, schema } = template.inspect();
  expect((await template.render(sample, { schema })).warnings).toEqual([]);
});

it.each([
  ['<section>{d.name}<br></section>', 'text/html'],
  ['<?xml version="1.0"?><header>{d.name}</header>', 'application/xml'],
])('a nameless %s is %s', async (source, type) => {
  expect((await render(Buffer.from(source), data)).mediaType).toContain(type);
});

describe('a message names the cause', () => {
  it("of a loop whose start went with another loop's end", async () => {
    await expect(outcome('{d.a[i]}\n{d.a[i+1]}{d.b[i]}\n{d.b[i+1]}')).rejects.toThrow(
      'its start, {d.b[i]}, is removed',
    );
  });

  it.each(['\n', '\r\n', '\r'])('and its line, where lines end in %j', async (end) => {
    const { warnings } = await render(Buffer.from(['{d.a}', '', '{d.b}', '{d.c}'].join(end)), {}, { extension: 'txt' });
    expect(warnings.map(({ message }) => /line \d/.exec(message)[0])).toEqual(['line 1', 'line 3', 'line 4']);
  });
});
