import { randomUUID } from 'node:crypto';
import { chmod, mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf, PlatenError } from '../../lib/problems/problem.js';
import { isDiskFull } from '../../lib/store/disk-full.js';
import { UsageError } from './messages.js';

export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EBUSY: 'another program has it open',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a part of its path is a file',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of its path is a file',
  EPERM: 'permission is denied, or another program has it open',
  EROFS: 'the disk is read-only',
};

/** Writes all of `content`, or leaves the path as it was. `-` is standard output. Missing folders are made. */
export async function writeWhole(path: string, content: Content): Promise<void> {
  try {
    if (path !== '-') return await replaceFile(path, content);
    const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    await pipeline(chunks, process.stdout, { end: false });
  } catch (cause) {
    const { code = '', syscall } = cause as NodeJS.ErrnoException;
    // The reader has all that it wants, as `head` does.
    if (code === 'EPIPE') return;
    if (!syscall) throw cause;
    const message = `${path === '-' ? 'The output' : path} cannot be written: ${CAUSES[code] ?? messageOf(cause)}.`;
    const problem = isDiskFull(cause) ? { code: 'disk-full', message } : { code: 'unwritable-file', message };
    throw new PlatenError(problem, { cause });
  }
}

async function replaceFile(path: string, content: Content): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe cannot be replaced, only written to.
  if (existing && !existing.isFile()) return writeFile(path, content);
  const target = existing ? await realpath(path) : path;
  await mkdir(dirname(target), { recursive: true });
  const draft = join(dirname(target), `.platen-${randomUUID()}.tmp`);
  try {
    const file = await open(draft, 'wx', existing?.mode);
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

export interface Destination {
  /** The format that its extension asks for. */
  format: string | undefined;
  /** Writes the result. A folder takes it under its own name. */
  save(result: { content: Uint8Array; filename: string }): Promise<void>;
}

/** Reads `-o`: a file, a folder or `-`. It may not be one of the command's `inputs`. */
export async function destinationOf(output: string, inputs: (string | undefined)[]): Promise<Destination> {
  if (output === '') throw new UsageError('-o needs a file name, a folder, or - for standard output.');
  const isFolder = /[/\\]$/.test(output) || (await stat(output).catch(() => undefined))?.isDirectory();
  if (!isFolder) await refuseToOverwrite(output, inputs);
  return {
    format: (!isFolder && extname(output).slice(1).toLowerCase()) || undefined,
    async save({ content, filename }) {
      const path = isFolder ? join(output, basename(filename)) : output;
      if (isFolder) await refuseToOverwrite(path, inputs);
      await writeWhole(path, content);
    },
  };
}

async function refuseToOverwrite(output: string, inputs: (string | undefined)[]): Promise<void> {
  const identity = async (path: string | undefined): Promise<string | undefined> => {
    const stats = path && path !== '-' ? await stat(path, { bigint: true }).catch(() => undefined) : undefined;
    return stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  };
  const target = await identity(output);
  if (target && (await Promise.all(inputs.map(identity))).includes(target)) {
    throw new UsageError(`The result would overwrite ${output}, which the command reads. Choose another name.`);
  }
}
