// Runs the built command line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import JSZip from 'jszip';
import { onTestFinished } from 'vitest';

const PROGRAM = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));

/** The developer's own PLATEN_ settings are left out, so that no test reaches a real store or mail server. */
export function startPlaten(args, { cwd, env } = {}) {
  const plain = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PLATEN_')));
  const child = spawn(process.execPath, [PROGRAM, ...args], { cwd, env: { ...plain, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  return { child, output, ended, stop };
}

/** A folder with these files, which is removed after the test. */
export function workspace(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'platen-batch-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const path = (...names) => join(cwd, ...names);
  const write = (name, content) => writeFileSync(path(name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);
  const start = (...args) => {
    const started = startPlaten(args, { cwd });
    onTestFinished(() => started.stop('SIGKILL'));
    return started;
  };
  return { path, write, start, run: (...args) => start(...args).ended };
}

/** Resolves to the first value of `look` that is true. */
export async function until(look) {
  for (const end = Date.now() + 150_000; Date.now() < end; await sleep(20)) {
    const value = await look();
    if (value) return value;
  }
  throw new Error(`This never came true: ${look}`);
}

export async function unzip(bytes, as = 'string') {
  const { files } = await JSZip.loadAsync(bytes, { checkCRC32: true });
  return Object.fromEntries(await Promise.all(Object.values(files).map(async (f) => [f.name, await f.async(as)])));
}
