import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import JSZip from 'jszip';

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Writes a file in the temporary folder of the row, which is removed after it, and returns its path. */
export function save(name, content) {
  const path = join(mkdtempSync(join(tmpdir(), 'bench-')), name);
  writeFileSync(path, content);
  return path;
}

let round = 0;

/**
 * Times each contender on data that no call has had before, and returns their medians in milliseconds.
 * `check(output, data, name)` throws if an output is wrong. It sees the first and the last of each, outside the timing.
 * A contender runs `warm` untimed calls, then until `seconds` have passed, within `least` and `most` calls.
 */
export async function race(contenders, { data, check, warm = 3, seconds = 2, least = 5, most = 2000 }) {
  const medians = {};
  for (const [name, run] of Object.entries(contenders)) {
    const times = [];
    const warmUntil = performance.now() + seconds * 250;
    for (let call = 0; call < warm || (warm > 0 && performance.now() < warmUntil); call++) await run(data(++round));
    const until = performance.now() + seconds * 1000;
    for (let last = false; !last; ) {
      const input = data(++round);
      const start = performance.now();
      const output = await run(input);
      times.push(performance.now() - start);
      last = times.length >= most || (times.length >= least && performance.now() > until);
      if (times.length === 1 || last) await check(output, input, name);
    }
    medians[name] = median(times);
  }
  return medians;
}

/** Runs a script of this folder in a new process, and returns the JSON of its last line. */
export function inNewProcess(script, args, nodeOptions = []) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawnSync(process.execPath, [...nodeOptions, path, ...args.map(String)], { encoding: 'utf8' });
  if (child.status !== 0) throw new Error(`${script} failed: ${child.stderr}`);
  return JSON.parse(child.stdout.trim().split('\n').at(-1));
}

export const atLeast = (what, value, target, unit = '×') => ({
  what,
  value,
  unit,
  goal: `at least ${target}`,
  met: value >= target,
});
export const atMost = (what, value, target, unit = '×') => ({
  what,
  value,
  unit,
  goal: `at most ${target}`,
  met: value <= target,
});

/** The text of some WordprocessingML, with a mark after each paragraph. */
export const wordsOfXml = (xml) =>
  xml
    .replaceAll('</w:p>', '¶')
    .replace(/<[^>]*>|\s/g, '')
    .replaceAll('&amp;', '&');

export async function wordsOfDocx(bytes) {
  return wordsOfXml(await (await JSZip.loadAsync(bytes)).file('word/document.xml').async('string'));
}

export function wordsOfPdf(bytes) {
  const { stdout, error } = spawnSync('pdftotext', ['-raw', '-', '-'], { input: bytes, encoding: 'utf8' });
  if (error) throw new Error('The benchmark reads PDFs with pdftotext. Install poppler-utils.');
  return stdout.replace(/\s/g, '');
}

export function assertSame(name, actual, expected) {
  if (actual === expected) return;
  let at = 0;
  while (actual[at] === expected[at]) at++;
  const around = (text) => text.slice(Math.max(0, at - 30), at + 40);
  throw new Error(`${name} says "${around(actual)}" where "${around(expected)}" is due.`);
}
