import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { Progress } from '../../bin/batch/progress.js';
import { until, unzip, workspace } from './command.js';

const LETTER = 'Dear {d.fullName}, see you on {d.day:formatD(YYYY-MM-DD)}.';
const PEOPLE = 'Guests\n\nID;Full Name;Day\n007;Ann;25/12/2026\n008;Bo;soon\n007;Cy;01/02/2026\n';
const BATCH = ['batch', 'letter.txt', 'people.csv', '--name', '{d.id}'];
const visible = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));

test('a bad row is listed, the rest go on, and the next run does only what has changed', async () => {
  const { run, path, write } = workspace({ 'letter.txt': LETTER, 'people.csv': PEOPLE });
  const zip = () => unzip(readFileSync(path('out.zip')));
  const first = await run(...BATCH, '-o', 'out.zip');
  expect(first.code).toBe(1);
  expect(first.stderr).toMatch(/^error: Line 5: "soon" in column day is not a date/);
  expect(await zip()).toEqual({
    '007.txt': 'Dear Ann, see you on 2026-12-25.',
    '007-2.txt': 'Dear Cy, see you on 2026-02-01.',
  });
  expect(JSON.parse(readFileSync(path('failed.json')))).toMatchObject([
    { line: 5, code: 'invalid-date', row: { fullName: 'Bo' } },
  ]);

  write('people.csv', PEOPLE.replace('soon', '2026-03-04').replace('Cy', 'Di'));
  expect(await run(...BATCH, '-o', 'out.zip')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^3 .* 1 of them/),
  });
  expect(Object.values(await zip()).map((text) => text.slice(5, 8))).toEqual(['Ann', 'Bo,', 'Di,']);
  expect(existsSync(path('failed.json'))).toBe(false);
  expect(existsSync(path('.out.zip.platen/documents'))).toBe(false);

  write('letter.txt', 'Hello {d.fullName}');
  expect((await run(...BATCH, '-o', 'out.zip')).stdout).not.toMatch(/earlier/);
  expect((await zip())['008.txt']).toBe('Hello Bo');
});

test('after a kill the same command finishes what is left, and no file is half written', async () => {
  const count = 1500;
  const rows = Array.from({ length: count }, (_, id) => `${id},${'x'.repeat(id % 100)}`);
  const { run, start, path, write } = workspace({
    'letter.txt': '{d.text}.',
    'people.csv': `id,text\n${rows.join('\n')}`,
  });
  const wrongFiles = () =>
    visible(path('out')).filter(
      (name) => readFileSync(path('out', name), 'utf8') !== `${'x'.repeat(Number.parseInt(name, 10) % 100)}.`,
    );
  const killed = start(...BATCH, '-o', 'out/');
  await until(() => existsSync(path('out/20.txt')));
  killed.child.kill('SIGSTOP');
  expect((await run(...BATCH, '-o', 'out/')).stderr).toMatch(/Another batch is writing out\//);
  await killed.stop('SIGKILL');
  expect(visible(path('out')).length).toBeLessThan(count);
  expect(wrongFiles()).toEqual([]);

  const before = statSync(path('out/3.txt')).mtimeMs;
  write('out/4.txt', 'damaged');
  expect((await run(...BATCH, '-o', 'out/')).code).toBe(0);
  expect(visible(path('out')).length).toBe(count);
  expect(wrongFiles()).toEqual([]);
  expect(statSync(path('out/3.txt')).mtimeMs).toBe(before);
});

test('a dry run shows the columns and every bad row, and writes only a sample', async () => {
  const { run, path } = workspace({ 'letter.txt': `${LETTER} {d.town}`, 'people.csv': PEOPLE });
  const { code, stdout, stderr } = await run(...BATCH, '-o', 'out.zip', '--dry-run', '--verify');
  expect(code).toBe(1);
  expect(stdout).toContain('3 rows: CSV in utf-8, separated by ";", header on line 3');
  expect(stdout).toMatch(/Full Name +→ +d.fullName\n +Day +→ +d.day \(date, day first as "25\/12\/2026" shows\)/);
  expect(stdout).toMatch(/\(no column\) +→ +d.town/);
  expect(stderr).toContain('Line 5');
  expect(readdirSync(path()).sort()).toEqual(['letter.sample.txt', 'letter.txt', 'people.csv']);
  expect(readFileSync(path('letter.sample.txt'), 'utf8')).toContain('Dear Ann');
});

test.runIf(existsSync('/dev/full'))('a full disk is named, and leaves the last archive whole', async () => {
  const { run, path, write } = workspace({ 'letter.txt': 'Old {d.id}', 'people.csv': 'id\n1' });
  await run(...BATCH, '-o', 'out.zip');
  write('letter.txt', 'New {d.id}');
  symlinkSync('/dev/full', path('.out.zip.platen/output.part'));
  expect((await run(...BATCH, '-o', 'out.zip')).stderr).toMatch(/^error: The disk of out.zip is full.*\n$/);
  expect(await unzip(readFileSync(path('out.zip')))).toEqual({ '1.txt': 'Old 1' });
  expect((await run(...BATCH, '-o', 'out.zip')).stdout).toContain('1 of them from an earlier run');
  expect(await unzip(readFileSync(path('out.zip')))).toEqual({ '1.txt': 'New 1' });
});

test('a layout gives PDFs, and a second run keeps them', async () => {
  const badge = (name) => readFileSync(new URL(`../../examples/badge/${name}`, import.meta.url));
  const { run, path } = workspace({ 'badge.json': badge('template.json'), 'rows.json': `[${badge('data.json')}]` });
  await run('batch', 'badge.json', 'rows.json', '-o', 'out');
  expect((await run('batch', 'badge.json', 'rows.json', '-o', 'out')).stdout).toContain(
    '1 of them from an earlier run',
  );
  expect(readFileSync(path('out/1.pdf'), 'latin1')).toMatch(/^%PDF/);
});

test('names are translated too, and a changed translation is rendered again', async () => {
  const { run, path, write } = workspace({ 'letter.txt': '{t(Hello)} {d.id}', 'people.csv': 'id\n1' });
  mkdirSync(path('lang'));
  for (const Hello of ['Hallo', 'Servus']) {
    write('lang/de.json', JSON.stringify({ Hello, Letter: 'Brief' }));
    await run(...BATCH, '-o', 'out.zip', '--lang', 'de-AT', '--name', '{t(Letter)} {d.id}');
    expect(await unzip(readFileSync(path('out.zip')))).toEqual({ 'Brief 1.txt': `${Hello} 1` });
  }
});

test('no document replaces the template', async () => {
  const { run, path } = workspace({ 'letter.txt': '{d.id}!', 'people.csv': 'id\nLetter' });
  await run(...BATCH, '-o', './');
  expect(visible(path()).sort()).toEqual(['Letter-2.txt', 'letter.txt', 'people.csv']);
});

test.each([
  [['-o', 'out.docx'], 2, /must be a .zip file/],
  [['-o', 'out.zip', '--mail-subject', 'Yours'], 2, /--mail-subject needs .* --mail-to/],
  [['-o', 'out.zip', '--to', 'pfd'], 1, /pfd/],
  [['-o', 'out.zip', '--verify', '--data', '.store', '--public', 'fullNane'], 1, /no such column/],
  [['-o', 'out.zip', '--name', '{d.id:nope}'], 1, /The file name: .*nope/],
])('the call %j is refused as a whole', async (args, code, message) => {
  const { run, path } = workspace({ 'letter.txt': LETTER, 'people.csv': PEOPLE.replace('soon', '2026-01-01') });
  expect(await run(...BATCH, ...args)).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(visible(path()).sort()).toEqual(['letter.txt', 'people.csv']);
});

test('a journal of a later version is refused', async () => {
  const { run, path } = workspace({ 'letter.txt': '{d.id}', 'people.csv': 'id\n1' });
  await run(...BATCH, '-o', 'out/');
  new Database(path('out/.platen/journal.db')).exec('PRAGMA user_version = 2');
  expect((await run(...BATCH, '-o', 'out/')).stderr).toContain('[store-too-new]');
});

test('the progress bar shows the rate and the time left', async () => {
  let shown = '';
  const progress = new Progress({ isTTY: true, columns: 100, write: (text) => (shown = text) }, 0);
  progress.stage('Rendering', 10_000);
  await until(() => {
    progress.step();
    return shown.includes('left');
  });
  expect(shown).toMatch(/^Rendering ░{24} \d+\/10,000 {2}[\d.]+\/s {2}\d+ (min|h) \d+ (s|min) left$/);
});
