import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PlatenError } from '../../problems/problem.js';

/** Where a batch puts things. */
export interface Destination {
  kind: 'folder' | 'zip' | 'pdf';
  path: string;
  /** The journal, and files on their way. It lies on the output's disk, so that they can be moved in one step. */
  state: string;
  /** Where each finished document goes: the output itself, or a place to wait for the others. */
  documents: string;
  failures: string;
}

export function destinationOf(output: string): Destination {
  const path = resolve(output);
  const existing = statSync(path, { throwIfNoEntry: false });
  const isFolder = /[/\\]$/.test(output) || existing?.isDirectory();
  const extension = isFolder ? undefined : /\.(zip|pdf)$/i.exec(path)?.[1]?.toLowerCase();
  if (extension) {
    const state = join(dirname(path), `.${basename(path)}.platen`);
    const failures = join(dirname(path), 'failed.json');
    return { kind: extension as 'zip' | 'pdf', path, state, documents: join(state, 'documents'), failures };
  }
  if (existing?.isFile() || (!isFolder && /\.[a-z]\w{1,3}$/i.test(path))) {
    const message = `The output must be a .zip file, a .pdf file or a folder, which "${output}" is not. End a folder's name with a slash.`;
    throw new PlatenError({ code: 'invalid-option', message });
  }
  return { kind: 'folder', path, state: join(path, '.platen'), documents: path, failures: join(path, 'failed.json') };
}
