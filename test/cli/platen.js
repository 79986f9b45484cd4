import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const PLATEN = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));

/** A temporary folder with these files, and the built command to run in it. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'platen-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return {
    folder,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    /** `call` is the arguments: a list, or text to split at its spaces. */
    platen: (call, { input = '', env } = {}) =>
      new Promise((resolve) => {
        const args = Array.isArray(call) ? call : call.split(' ');
        const options = { cwd: folder, env: { ...process.env, ...env } };
        const child = execFile(process.execPath, [PLATEN, ...args], options, (error, stdout, stderr) =>
          resolve({ code: error?.code ?? 0, stdout, stderr }),
        );
        child.stdin.end(input);
      }),
  };
}
