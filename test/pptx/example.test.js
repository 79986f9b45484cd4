import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { faultsOf } from '../support/pptx.js';
import { scanPdf } from '../support/scan.js';
import { validationErrors } from '../support/validator.js';
import { unzip } from '../support/zip.js';

const engine = createEngine({ defaults: { strict: true } });
afterAll(() => engine.close());

const example = (name) => new URL(`../../examples/deck/${name}`, import.meta.url);

it('the deck renders with its data, and gives the same bytes each time', async () => {
  const [template, data] = [
    await engine.compile(example('deck.pptx')),
    JSON.parse(readFileSync(example('deck.json'), 'utf8')),
  ];
  const [one, other] = await Promise.all([template.render(data), template.render(data)]);
  expect(one.content.equals(other.content)).toBe(true);
  expect(faultsOf(await unzip(one.content))).toEqual([]);
  expect(await validationErrors(one.content, 'pptx')).toEqual([]);
  const { content: pdf } = await template.render(data, { convertTo: 'pdf' });
  const pages = execFileSync('pdftotext', ['-', '-'], { input: pdf }).toString().split('\f').slice(0, -1);
  expect(pages).toHaveLength(9);
  expect(pages.join('')).not.toContain('{');
  expect(pages[6]).toMatch(/South by month.*€290k below target/s);
  expect(await scanPdf(pdf, 9)).toEqual([data.report]);
}, 120_000);
