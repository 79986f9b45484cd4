import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { deflate } from '../../lib/archive/entry.js';
import { writeZip } from '../../lib/archive/zip-writer.js';
import { createEngine } from '../../lib/index.js';
import { doc, p } from '../support/docx.js';
import { unzip } from '../support/zip.js';

const folder = mkdtempSync(join(tmpdir(), 'limits-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('each limit has a setting, which its error names', () => {
  it.each([
    ['unpackedSize', 1500, () => doc(p('x'.repeat(2000)))],
    ['entries', 3, () => doc(p('x'))],
    ['nodes', 30, () => doc(p('x').repeat(9))],
    ['nesting', 4, () => doc(p('x'))],
    ['tags', 2, () => Buffer.from('{d.a}{d.a}{d.a}')],
    ['repetitions', 2, () => Buffer.from('{d.l[i]}\n{d.l[i+1]}')],
    ['outputSize', 5, () => Buffer.from('{d.l}{d.l}')],
  ])('%s', async (name, limit, template) => {
    const data = { a: 1, l: [1, 2, 3] };
    await expect(createEngine().render(await template(), data)).resolves.toBeDefined();
    await expect(createEngine({ limits: { [name]: limit } }).render(await template(), data)).rejects.toThrow(
      `limits.${name}`,
    );
  });
});

it('counts each place where a picture is written against the size of the result', async () => {
  const picture = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>';
  const engine = createEngine({ limits: { outputSize: 20_000 } });
  const fill = (count) => engine.render(Buffer.from('<p>{%picture}</p>'.repeat(count)), { picture });
  await expect(fill(1)).resolves.toBeDefined();
  await expect(fill(200)).rejects.toThrow('limits.outputSize');
});

describe('input past the default limits is refused in a process with little memory and time', () => {
  const packageOf = (files) =>
    writeZip(Object.entries(files).map(([name, content]) => ({ name, packed: deflate(content) })));
  const bomb = async () =>
    packageOf({ ...(await unzip(await doc(p('x')))), 'word/big.xml': Buffer.alloc(210 * 1024 * 1024, ' ') });
  const understated = async () => {
    const bytes = await doc(p('x'.repeat(2e6)));
    bytes.writeUInt32LE(1000, bytes.lastIndexOf('word/document.xml') - 22);
    return bytes;
  };
  const doubling = Array.from({ length: 40 }, (_, at) => `{#a${at} = $a${at + 1} $a${at + 1}}`).join('');

  it.each([
    ['a package that unpacks to too much', 'limit-exceeded', bomb],
    ['a part that is larger than it says', 'damaged-file', understated],
    ['millions of small elements', 'limit-exceeded', () => doc('<w:p/>'.repeat(6e6))],
    ['millions of fields', 'limit-exceeded', () => `{d.a}${','.repeat(6e6)}`, 'csv'],
    ['deep elements', 'limit-exceeded', () => '<a>'.repeat(1e6)],
    ['many tags', 'limit-exceeded', () => '{d.a}'.repeat(150_000)],
    ['a huge count', 'limit-exceeded', () => '{d.l[i]}\n{d.l[i+1*1e12]}'],
    ['loops that multiply', 'limit-exceeded', () => `${'{#l}'.repeat(30)}${'{/l}'.repeat(30)}`],
    ['deep blocks', 'limit-exceeded', () => `${'{d.l:showBegin}'.repeat(20_000)}x${'{d.l:showEnd}'.repeat(20_000)}`],
    ['deep sections', 'limit-exceeded', () => `${'{#l}'.repeat(20_000)}x${'{/l}'.repeat(20_000)}`],
    ['aliases that double', 'alias-cycle', () => `${doubling}{$a0}`],
  ])('%s', async (_, code, template, extension) => {
    const path = join(folder, extension ? `template.${extension}` : 'template');
    writeFileSync(path, await template());
    const script = `require('platen').render(process.argv[1], { l: [1, 2] }).then(() => console.log('rendered'), (error) => console.log(error.code))`;
    const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=300', '-e', script, path], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect(stdout.trim()).toBe(code);
  });
});
