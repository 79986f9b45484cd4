import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { validationErrors } from '../support/validator.js';

const engine = createEngine({ defaults: { strict: true } });
afterAll(() => engine.close());

const example = (path) => new URL(`../../examples/${path}`, import.meta.url);
const wordsOf = (input) =>
  execFileSync('pdftotext', ['-layout', '-', '-'], { input, encoding: 'utf8' }).replace(/\s+/g, ' ');

test.each([
  [
    'invoice',
    'docx',
    ['Wall bench 7.5 290.00 € 2,175.00 €', 'VAT 23% 3,080.28 € Total 16,472.78 €', 'by April 4, 2026'],
  ],
  ['letter', 'odt', ['Tuesday 5 May 2026', 'Total for a year 95,940 €', 'by 19 March 2026']],
  [
    'report',
    'xlsx',
    ['1 January to 31 March 2026', 'Total 1,091 €419,050 €413,000 101.5%', 'Storage 107 €109,510 €115,000'],
  ],
])('the %s renders with its data, and with its sample', async (name, extension, phrases) => {
  const template = await engine.compile(example(`${name}/${name}.${extension}`));
  const data = JSON.parse(readFileSync(example(`${name}/${name}.json`), 'utf8'));
  const words = wordsOf((await template.render(data, { convertTo: 'pdf' })).content);
  for (const phrase of phrases) expect(words).toContain(phrase);
  expect(words).not.toContain('{');
  if (extension !== 'odt') expect(await validationErrors((await template.render(data)).content, extension)).toEqual([]);
  expect((await template.render(template.inspect().sample, { strict: false })).warnings).toEqual([]);
});

test('the demo writes the invoice', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'platen-demo-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  execFileSync(process.execPath, [fileURLToPath(example('demo.mjs'))], { cwd });
  expect(wordsOf(readFileSync(join(cwd, 'out/invoice.pdf')))).toContain('Total 16,472.78 €');
});
