import { readFileSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Limits, limitError } from '../problems/limits.js';
import { messageOf, PlatenError } from '../problems/problem.js';
import type { Source } from './api.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  ENAMETOOLONG: 'that is no path. To pass the template itself, pass a Buffer',
};

/** The absolute path, if the source is a path or a file URL. */
export function pathOf(source: Source): string | undefined {
  if (typeof source === 'string') return source.startsWith('file://') ? fileURLToPath(source) : resolve(source);
  if (!(source instanceof URL)) return undefined;
  if (source.protocol === 'file:') return fileURLToPath(source);
  throw new PlatenError({
    code: 'invalid-source',
    message: `Only a file: URL can be read, not ${source.href}. Pass its bytes.`,
  });
}

/** Throws unless it is a file that is within the limit. */
export function checkedStats(path: string, limits: Limits): Stats {
  const stats = reading(path, () => statSync(path));
  if (stats.isDirectory()) throw unreadable(path, 'it is a folder');
  checkSize(stats.size, limits);
  return stats;
}

/** Bytes that the caller passed are returned as they are, not copied. */
export async function readSource(source: Source, limits: Limits): Promise<Buffer> {
  const path = pathOf(source);
  if (path !== undefined) {
    checkedStats(path, limits);
    return reading(path, () => readFileSync(path));
  }
  if (source instanceof Uint8Array) {
    checkSize(source.length, limits);
    return Buffer.from(source.buffer, source.byteOffset, source.length);
  }
  if (typeof source !== 'object' || source === null || !(Symbol.asyncIterator in source)) {
    throw new PlatenError({
      code: 'invalid-source',
      message: 'Pass a path, a file URL, a Uint8Array or a readable stream.',
    });
  }
  return readStream(source, limits);
}

async function readStream(stream: AsyncIterable<Uint8Array | string>, limits: Limits): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(Buffer.from(chunk));
      size += chunk.length;
      checkSize(size, limits);
    }
  } catch (cause) {
    throw cause instanceof PlatenError ? cause : unreadable('the stream', messageOf(cause), cause);
  }
  return Buffer.concat(chunks);
}

function checkSize(size: number, limits: Limits): void {
  if (size > limits.unpackedSize) throw limitError('unpackedSize', limits, 'The size of the file, in bytes,');
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw unreadable(path, CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause), cause);
  }
}

function unreadable(what: string, why: string, cause?: unknown): PlatenError {
  return new PlatenError({ code: 'unreadable-file', message: `Cannot read ${what.slice(0, 300)}: ${why}.` }, { cause });
}
