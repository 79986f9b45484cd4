import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { render, TemplateError } from '../../lib/index.js';
import { bold, br, cell, doc, outline, outlineOf, p, row, run, table } from '../support/docx.js';
import { validationErrors } from '../support/validator.js';
import { unzip } from '../support/zip.js';

const seed = 20261221;

it('cutting tags into runs anywhere never changes the result', async () => {
  const lines = [
    'Dear {d.name:upperCase}, <d.l[n>1].n> {#first = d.l[0]}{$first.n}',
    'Teas ({d.l[i].n})({d.l[i+1].n})! {d.l[].n:aggSum}',
    "{d.name:ifEQ('x, y'):hideBegin}shown {d.name:hideEnd}{d.name:ifEM:showBegin}",
    'hidden{d.name:showEnd} {d.l[i].n}: {d.l[i].s[i]}, {d.l[i].s[i+1]}',
    '{d.l[i+1]}',
  ];
  const data = {
    name: 'Ada',
    l: [
      { n: 1, s: ['a', 'b'] },
      { n: 2, s: [] },
    ],
  };
  const expected = await outlineOf((await render(await doc(...lines.map((line) => p(line))), data)).content);
  expect(expected).toBe('Dear ADA, 2 1¶Teas (1)(2)! 3¶shown ¶ 1: a, b,¶ 2:¶');
  const cutsOf = (line) => fc.uniqueArray(fc.integer({ min: 1, max: line.length - 1 }), { maxLength: 25 });
  const cutAt = (line, cuts) =>
    [0, ...cuts.toSorted((a, b) => a - b)].map(
      (from, at, all) =>
        (at % 2 ? bold : run)(line.slice(from, all[at + 1])) + (at % 3 ? '' : '<w:proofErr w:type="gramEnd"/>'),
    );
  await fc.assert(
    fc.asyncProperty(fc.tuple(...lines.map(cutsOf)), async (cuts) => {
      const template = await doc(...lines.map((line, at) => p(...cutAt(line, cuts[at]))));
      expect(await outlineOf((await render(template, data)).content)).toBe(expected);
    }),
    { seed, numRuns: 150 },
  );
});

it('any data gives a well-formed document', async () => {
  const template = await doc(
    p('{d.a} {d.a.b:formatN} {d.a:convCRLF}'),
    table(row('{d.l[i]} {d.l[i].a:formatD(L)}', '{d.l[i].l[].a:aggSum}'), row('{d.l[i+1]}', '')),
  );
  const value = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      key: fc.constantFrom('a', 'b', 'l'),
    }),
  );
  await fc.assert(
    fc.asyncProperty(value, fc.oneof(value, fc.array(value)), async (a, l) => {
      const xml = (await unzip((await render(template, { a, l })).content))['word/document.xml'];
      expect(XMLValidator.validate(xml)).toBe(true);
      expect(xml).not.toMatch(/(?![\t\n\r\x7F-\x9F])\p{Cc}|[\uFFFE\uFFFF]/u);
    }),
    { seed, numRuns: 300 },
  );
});

it('tags in any arrangement give a valid document or a template error', async () => {
  const tag = fc.constantFrom(
    'x',
    '{d.a}',
    '{d.l[i].n}',
    '{d.l[i].n}',
    '{d.l[i+1]}',
    '{d.l[i].s[i]}',
    '{d.l[i].s[i+1]}',
    '{d.l[i+1].s[i+1]}',
    '{d.e[i]}',
    '{d.e[i+1]}',
    '{d.a:hideBegin}',
    '{d.l[i].n:showBegin}',
    '{d.a:hideEnd}',
    '{d.a:hideEnd}',
    '{d.a:drop(p)}',
    '{d.a:drop(row)}',
    br,
  );
  const paragraph = fc.array(tag, { maxLength: 3 }).map((tags) => p(...tags));
  const cells = fc.array(paragraph, { minLength: 1, maxLength: 2 }).map((each) => cell(...each));
  const grid = fc
    .array(fc.tuple(cells, cells), { minLength: 1, maxLength: 3 })
    .map((rows) => table(...rows.map((each) => row(...each))));
  const bodies = [];
  for (const blocks of fc.sample(fc.array(fc.oneof(paragraph, paragraph, grid), { minLength: 1, maxLength: 4 }), {
    seed,
    numRuns: 1500,
  })) {
    const result = await render(await doc(...blocks), {
      a: 1,
      e: [],
      l: [
        { n: 0, s: [1] },
        { n: 2, s: [] },
      ],
    }).catch((error) => error);
    if (result instanceof Error)
      expect(result instanceof TemplateError || result.stack, outline(blocks.join(''))).toBe(true);
    else bodies.push(/<w:body>(.*)<w:sectPr>/s.exec((await unzip(result.content))['word/document.xml'])[1]);
  }
  expect(bodies.length).toBeGreaterThan(300);
  expect(
    bodies.filter((body) => /(?<!<\/w:p>|<w:p\/>)<\/w:tc>|<\/w:tblGrid><\/w:tbl>|<w:tr><\/w:tr>/.test(body)),
  ).toEqual([]);
  expect(await validationErrors(await doc(bodies.join(p())), 'docx')).toEqual([]);
});
