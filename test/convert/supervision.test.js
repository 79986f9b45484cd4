import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findLibreOffice } from '../../lib/convert/programs.js';
import { converter, docx, format, infoOf, p, textOf } from './documents.js';

const root = mkdtempSync(join(tmpdir(), 'sv-'));
afterAll(() => rmSync(root, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

/** A temporary folder for one test. The programs that the test starts are those that name it in their arguments. */
function ownFolder() {
  const own = mkdtempSync(join(root, 't'));
  const folder = mkdtempSync(join(own, 'a long name, with spaces and é '.repeat(3)));
  vi.stubEnv('TMPDIR', folder);
  const processes = (pattern = /./) =>
    execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' })
      .split('\n')
      .filter((line) => line.includes(own) && pattern.test(line))
      .map((line) => Number.parseInt(line, 10));
  return { folder, processes, leftovers: () => [...processes(), ...readdirSync(folder)] };
}

const OFFICE = /soffice/;
const BROWSER = /remote-debugging-pipe(?!.*--type=)/;
const until = (condition) => vi.waitFor(condition, { timeout: 30_000, interval: 50 });

test('a killed or frozen LibreOffice or Chromium costs a retry, and a call can give up', async () => {
  const { processes, leftovers } = ownFolder();
  const { convert, close } = converter({ processes: 1 });
  const say = async (words, extension, options) => textOf(await convert(words, extension, 'pdf', options));

  async function disturb(extension, pattern) {
    const signalIt = (signal) => process.kill(processes(pattern)[0], signal);
    expect(await say('first', extension)).toBe('first');
    signalIt('SIGSTOP');
    const [frozen, queued] = [say('frozen', extension), say('queued', extension)];
    const controller = new AbortController();
    const dropped = say('dropped', extension, { signal: controller.signal });
    setTimeout(() => controller.abort(new Error('no longer needed')), 100);
    await expect(dropped).rejects.toThrow('no longer needed');
    expect(await Promise.all([frozen, queued])).toEqual(['frozen', 'queued']);

    signalIt('SIGSTOP');
    const killed = say('killed', extension);
    setTimeout(() => signalIt('SIGKILL'), 100);
    expect(await killed).toBe('killed');

    signalIt('SIGSTOP');
    await expect(say('late', extension, { timeout: 200 })).rejects.toMatchObject({ code: 'timeout' });
  }

  try {
    await Promise.all([disturb('txt', OFFICE), disturb('html', BROWSER)]);
    const unfinished = expect(say('unfinished', 'txt')).rejects.toMatchObject({ code: 'engine-closed' });
    await close();
    await unfinished;
  } finally {
    await close();
  }
  expect(leftovers()).toEqual([]);
});

describe('a script', () => {
  const start = (last) => {
    const script = `import { convert } from ${JSON.stringify(new URL('../../dist/lib/index.js', import.meta.url).href)};
      await Promise.all(['txt', 'html'].map((extension) => convert(Buffer.from('x'), { extension, convertTo: 'pdf' })));
      console.log('done'); ${last}`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => child.kill('SIGKILL'));
    return child;
  };

  test('exits by itself, and leaves nothing', async () => {
    const { leftovers } = ownFolder();
    expect(await once(start(''), 'exit')).toEqual([0, null]);
    await until(() => expect(leftovers()).toEqual([]));
  });

  test('leaves nothing after SIGKILL, even with LibreOffice frozen', async () => {
    const { folder, processes, leftovers } = ownFolder();
    const child = start('setInterval(() => {}, 1000);');
    expect(String(await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]))).toBe('done\n');
    const sockets = readdirSync(folder).map((name) => `/tmp/OSL_PIPE_${process.getuid()}_${name}`);
    process.kill(processes(OFFICE)[0], 'SIGSTOP');
    child.kill('SIGKILL');
    await until(() => expect(leftovers()).toEqual([]));
    expect(sockets.filter(existsSync)).toEqual([]);
  });
});

test('without the Python bridge, libreoffice-convert does the job', async () => {
  const { leftovers } = ownFolder();
  // Any program that cannot run the bridge.
  vi.stubEnv('PLATEN_PYTHON', process.execPath);
  const { convert, close } = converter({ processes: 1 });
  try {
    const pdf = await convert(docx(p('Plan B')), 'docx', format('pdf', { SelectPdfVersion: 2 }));
    expect([textOf(pdf), infoOf(pdf, '-meta')]).toEqual(['Plan B', expect.stringContaining('pdfaid')]);
    expect(String(await convert('é;2\n', 'csv', format('csv', { fieldSeparator: '|' })))).toBe('é|2\n');
    await expect(convert('only words', 'docx', 'pdf')).rejects.toMatchObject({ code: 'unreadable-document' });
  } finally {
    await close();
  }
  expect(leftovers()).toEqual([]);
});

test.each([
  [{ libreOffice: '/nowhere/soffice' }, 'L', 'libreoffice-missing', /Install it with ".*[Ll]ibre[Oo]ffice/],
  [{ chromium: '/nowhere/chromium' }, 'C', 'chromium-missing', /PLATEN_CHROMIUM/],
  [{ libreOffice: process.execPath }, 'L', 'converter-failed', /in 2 attempts: it ended/],
  [{ chromium: process.execPath }, 'C', 'converter-failed', /in 2 attempts: it ended/],
])('a converter that is missing or does not start says so (%#)', async (options, name, code, message) => {
  const { convert, close } = converter(options);
  await expect(convert('x', 'html', 'pdf', { converter: name }).finally(close)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('TMPDIR may be a relative path, and one that is missing is named', async () => {
  const { folder } = ownFolder();
  const { convert, close } = converter({ processes: 1 });
  onTestFinished(close);
  vi.stubEnv('TMPDIR', join(folder, 'missing'));
  for (const extension of ['txt', 'html'])
    await expect(convert('x', extension, 'pdf')).rejects.toThrow(/missing, is missing .* Point TMPDIR/);
  vi.stubEnv('TMPDIR', relative('.', folder));
  for (const extension of ['txt', 'html']) expect(textOf(await convert('x', extension, 'pdf'))).toBe('x');
});

test('a file that LibreOffice cannot open for lack of Calc is not called damaged', async () => {
  // An installation that lists Writer alone, in front of the real one.
  const home = mkdtempSync(join(root, 'office'));
  for (const folder of ['program', 'share/registry']) mkdirSync(join(home, folder), { recursive: true });
  for (const name of ['main', 'writer']) writeFileSync(join(home, `share/registry/${name}.xcd`), '');
  writeFileSync(join(home, 'program/soffice'), `#!/bin/sh\nexec "${findLibreOffice().launcher}" "$@"\n`, {
    mode: 0o755,
  });
  const { convert, close } = converter({ processes: 1, libreOffice: home });
  onTestFinished(close);
  await expect(convert('\0\x01', 'xlsx', 'pdf')).rejects.toThrow(/needs LibreOffice Calc.* libreoffice-calc/);
  await expect(convert('only words', 'docx', 'pdf')).rejects.toMatchObject({ code: 'unreadable-document' });
});
