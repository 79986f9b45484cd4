// Whole files: small ones of kinds that break other engines, and the examples.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { outline, p } from '../support/docx.js';
import { scanPdf } from '../support/scan.js';
import { newValidationErrors } from '../support/validator.js';
import { all, picture, wordFile } from '../support/word-features.js';
import { unzip } from '../support/zip.js';

const engine = createEngine({ defaults: { strict: true } });
afterAll(() => engine.close());
const read = (path) => readFileSync(new URL(path, import.meta.url));
const render = (stem, options) => engine.render(read(`${stem}.docx`), JSON.parse(read(`${stem}.json`)), options);
const filesOf = async (stem) => unzip((await render(stem)).content);

test('links in a loop each lead to their own address, in the PDF too', async () => {
  const { content } = await render('reports/links-in-a-loop', { convertTo: 'pdf', strict: false });
  const links = String(execFileSync('pdfinfo', ['-url', '-'], { input: content }));
  expect(all(links, '(https:\\S+)').sort()).toEqual(['https://example.com/a?x=1&y=2', 'https://example.com/b']);
}, 60_000);

test('pictures in a loop are 4 by 2 cm, and the equal ones share a file', async () => {
  const files = await filesOf('reports/pictures-in-a-loop');
  expect(all(files['word/document.xml'], '<wp:extent ([^/]*)')).toEqual(Array(3).fill('cx="1440000" cy="720000"'));
  expect(Object.keys(files).filter((name) => name.startsWith('word/media/'))).toHaveLength(2);
});

test('a column loop gives four columns and four definitions', async () => {
  const xml = (await filesOf('reports/columns'))['word/document.xml'];
  expect(outline(xml).trim()).toBe('[a|b|c|d|]');
  expect(all(xml, '<w:(?:gridCol|tcW w:type="dxa") w:w="(\\d+)"')).toEqual(Array(8).fill('2160'));
});

test.each([
  'reports/links-in-a-loop',
  'reports/columns',
  '../../examples/catalogue/catalogue',
  '../../examples/charts/charts',
])(
  'the validator finds nothing new in %s',
  async (stem) =>
    expect(await newValidationErrors(read(`${stem}.docx`), (await render(stem)).content, 'docx')).toEqual([]),
  60_000,
);

test("every code in the catalogue's PDF scans", async () => {
  const stem = '../../examples/catalogue/catalogue';
  const numbers = all(String(read(`${stem}.json`)), '"ean": "(\\d+)"');
  const { content } = await render(stem, { convertTo: 'pdf', strict: false });
  expect(await scanPdf(content)).toEqual([...numbers, 'MECARD:N:Sample Homeware;EMAIL:shop@example.com;;']);
}, 60_000);

test('each PDF of a batch has its own code', async () => {
  const template = await engine.compile(await wordFile({ body: p('{d.id}', picture('{d.id:barcode(qrcode)}')) }));
  const rows = ['a', 'b', 'c', 'd', 'e'].map((id) => ({ id }));
  const found = [];
  for await (const { result } of template.renderMany(rows, { convertTo: 'pdf', strict: false }))
    found.push(await scanPdf(result.content));
  expect(found).toEqual(rows.map(({ id }) => [id]));
}, 60_000);

test("Mustache's QR code scans from Word and from HTML", async () => {
  const tag = '{{qr:https://example.com/v/{{id}}}}';
  for (const template of [await wordFile({ body: p(tag) }), Buffer.from(`<p>${tag}</p>`)]) {
    const { content } = await engine.render(template, { id: 'A-7' }, { convertTo: 'pdf', strict: false });
    expect(await scanPdf(content)).toEqual(['https://example.com/v/A-7']);
  }
}, 60_000);
