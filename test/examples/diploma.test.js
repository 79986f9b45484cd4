import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { scanPdf, scanPicture } from '../support/scan.js';

const engine = createEngine();
afterAll(() => engine.close());

const example = (name) => new URL(`../../examples/diploma/${name}`, import.meta.url);
const data = JSON.parse(readFileSync(example('diploma.json')));

it.each([
  ['pdf', scanPdf],
  ['png', scanPicture],
])('the HTML certificate has a code that decodes from its %s', async (convertTo, scan) => {
  const { content } = await engine.render(example('diploma.html'), data, { convertTo, strict: true });
  expect(JSON.stringify(await scan(content))).toContain('"https://example.com/verify/7K2M-94QD"');
});
