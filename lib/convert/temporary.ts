import { accessSync, constants } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { PlatenError } from '../problems/problem.js';

/** The system's folder for temporary files, as a whole path, since the programs that get it run elsewhere. */
export function temporaryRoot(): string {
  const folder = resolve(tmpdir());
  try {
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (cause) {
    const message = `The folder for temporary files, ${folder}, is missing or cannot be written. Point TMPDIR to another.`;
    throw new PlatenError({ code: 'invalid-setting', message }, { cause });
  }
}
