import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { box, cell, deck, faultsOf, group, p, row, shape, table, title } from '../support/pptx.js';
import { unzip } from '../support/zip.js';

const PAIRS = [
  ['{d.a[i].x}', '{d.a[i+1].x}'],
  ['{d.b[i].x}', '{d.b[i+1]}'],
  ['{d.p:showBegin}', '{d.p:showEnd}'],
  ['{d.q:hideBegin}', '{d.q:hideEnd}'],
];
const SECTIONS = [
  ['{#a}{x}', '{/a}'],
  ['{^b}', '{/b}'],
  ['{#p}', '{/p}'],
];
const SINGLES = [
  ...'p row col table shape slide item'.split(' ').map((name) => `{d.p:drop(${name})}`),
  '{d.html:html}',
  '{d.html:convCRLF}',
  '{d.color:color(row, background)}',
];
const PLACES = 24;

function build(texts) {
  const next = () => texts.shift();
  const merged = row(cell(next(), { gridSpan: 2, rowSpan: 2 }), cell('', { hMerge: 1, rowSpan: 2 }), next());
  const under = row(cell('', { vMerge: 1 }), cell('', { hMerge: 1, vMerge: 1 }), next());
  return deck(
    table(merged, under, row(next(), next(), next()), row(next(), next(), next())) + box(next(), next()),
    {
      shapes: title(next()) + box(p(next(), next()), next()) + group({}, shape({ alt: next() }, next()), box(next())),
      notes: next(),
    },
    table(row(next(), next())) + box(next()),
    box(next(), next()),
  );
}

const place = fc.nat(PLACES - 1);
const list = fc.array(fc.record({ x: fc.constant('x') }), { maxLength: 3 });

it('any loops, blocks and data give a sound presentation, or a message', async () => {
  let filled = 0;
  const pairs = fc.array(fc.tuple(fc.nat(11), place, fc.nat(7)), { minLength: 1, maxLength: 3 });
  const singles = fc.array(fc.tuple(fc.constantFrom(...SINGLES), place), { maxLength: 3 });
  const data = fc.record({ a: list, b: list, p: fc.boolean(), q: fc.boolean() });
  const property = fc.asyncProperty(fc.nat(2), pairs, singles, data, async (syntax, chosen, others, given) => {
    const [texts, kinds] = [Array(PLACES).fill(''), syntax === 0 ? SECTIONS : PAIRS];
    for (const [kind, from, length] of chosen) {
      texts[from] += kinds[kind % kinds.length][0];
      texts[Math.min(PLACES - 1, from + length)] += kinds[kind % kinds.length][1];
    }
    for (const [tag, at] of syntax === 0 ? [] : others) texts[at] += tag;
    const more = { html: '<p>a</p>\n<table><tr><td>b</td></tr></table>', color: 'red' };
    const result = await render(await build(texts), { ...given, ...more }).catch((error) => error);
    if (result instanceof Error) {
      expect(result.name, result.stack).toBe('TemplateError');
      return;
    }
    filled++;
    const files = await unzip(result.content);
    expect(faultsOf(files)).toEqual([]);
    for (const [name, xml] of Object.entries(files).filter(([each]) =>
      /lides\/\w+\.xml$|presentation\.xml$/.test(each),
    )) {
      expect(XMLValidator.validate(xml), name).toBe(true);
      expect(xml).not.toMatch(/<a:lstStyle\/><\/\w:txBody>|<a:tc[^>]*><a:tcPr|<\/a:t><a:t>/);
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 80 });
  expect(filled).toBeGreaterThan(40);
}, 120_000);
