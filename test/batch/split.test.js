import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderSplit } from '../../lib/batch/split.js';
import { compile } from '../../lib/index.js';
import { unzip } from './command.js';

const text = (source) => compile(Buffer.from(source), { extension: 'txt' });

test('each document reads its item, the whole request, and the list of that item alone', async () => {
  const template = await text('{d.name} {d.firm} {d.team.staff[0].name} {d.team.staff:len}');
  const data = { firm: 'A', team: { staff: [{ name: 'Ann' }, { name: 'Bo', firm: 'B' }] } };
  const before = structuredClone(data);
  const result = await renderSplit(template, data, { reportName: 'all' }, { batchSplitBy: 'd.team.staff' });
  expect(result).toMatchObject({ filename: 'all.zip', mediaType: 'application/zip' });
  expect(await unzip(result.content)).toEqual({ '1.txt': 'Ann A Ann 1', '2.txt': 'Bo B Bo 1' });
  expect(data).toEqual(before);
});

test('batchOutput pdf joins the documents', async () => {
  const badge = (name) => new URL(`../../examples/badge/${name}`, import.meta.url);
  const data = JSON.parse(readFileSync(badge('data.json')));
  const split = { batchSplitBy: 'd', batchOutput: 'pdf' };
  const { content } = await renderSplit(await compile(badge('template.json')), [data, data, data], {}, split);
  expect(execFileSync('pdfinfo', ['-'], { input: content }).toString()).toMatch(/Pages: +3\n/);
});

test.each([
  [{ batchSplitBy: 'd.none' }, /"d.none" is not a list/],
  [{ batchSplitBy: 'd.items', batchOutput: 'tar' }, /"zip" or "pdf"/],
  [{ batchSplitBy: 'd.items' }, /^Item 2 of d.items: .*d.name/],
])('%j names its mistake', async (split, message) => {
  const rendering = renderSplit(await text('{d.name}'), { items: [{ name: 'Ann' }, {}] }, { strict: true }, split);
  await expect(rendering).rejects.toThrow(message);
});
