import { execFileSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { nameKey, safeStem, uniqueStem } from '../../lib/batch/names.js';
import { zipStream } from '../../lib/batch/zip-stream.js';

test.each([
  ['../../etc/passwd', '_.._etc_passwd'],
  ['C:\\temp\\a', 'C__temp_a'],
  ['con', '_con'],
  ['LPT1.backup', '_LPT1.backup'],
  ['Ann  Lee. ', 'Ann Lee'],
  ['.hidden', 'hidden'],
  ['a\u202Efdp.exe', 'afdp.exe'],
  ['report.PDF', 'report'],
  ['Zoe\u0308', 'Zoë'],
  ['???', '7'],
  ['', '7'],
  ['語'.repeat(200), '語'.repeat(66)],
])('the name %j is made safe', (text, expected) => {
  expect(safeStem(text, 'pdf', '7')).toBe(expected);
});

test('no two names collide, on any file system', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'A', '-2', '-3', 'é', 'e\u0301', '.', ' ', '/'), maxLength: 3 });
  const property = fc.property(fc.array(text, { maxLength: 40, size: 'max' }), (texts) => {
    const uses = new Map();
    const count = (key) => uses.set(key, (uses.get(key) ?? 0) + 1).get(key);
    const stems = texts.map((each) => uniqueStem(safeStem(each, 'pdf', '1'), count));
    expect(new Set(stems.map(nameKey)).size).toBe(texts.length);
    expect(stems.filter((stem) => /^[. ]|[. ]$|\//.test(stem))).toEqual([]);
  });
  fc.assert(property, { seed: 8 });
});

test('a zip of more than 65,535 files opens in another reader', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'platen-zip-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  function* files() {
    yield { name: 'Zoë.txt', content: Buffer.from('text '.repeat(100)) };
    for (let n = 0; n < 66_000; n++) yield { name: `${n}.pdf`, content: Buffer.from(`file ${n}`) };
  }
  await pipeline(zipStream(files()), createWriteStream(join(folder, 'a.zip'), { highWaterMark: 1 << 20 }));
  const script = `import sys, zipfile
z = zipfile.ZipFile(sys.argv[1])
print(len(z.namelist()), len(z.read('Zo\\xeb.txt')), z.read('65999.pdf').decode())`;
  expect(execFileSync('python3', ['-c', script, join(folder, 'a.zip')]).toString()).toBe('66001 500 file 65999\n');
});
