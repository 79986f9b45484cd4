// With `renderPrefix`, a result is a file named <prefix><22 random characters><report name in base64url>.<extension>.
import { randomBytes, randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';

const RANDOM_LENGTH = 22;
const LONGEST_NAME = 255;

export function renderedFilePath(folder: string, prefix: string, reportName: string, extension: string): string {
  const start = prefix.replace(/[^\w-]/g, '') + randomBytes(16).toString('base64url');
  const room = Math.floor(((LONGEST_NAME - start.length - extension.length - 1) * 3) / 4);
  // `encodeInto` never cuts a character in two.
  const bytes = Buffer.alloc(Math.max(0, room));
  const { written } = new TextEncoder().encodeInto(reportName, bytes);
  return resolve(folder, `${start}${bytes.toString('base64url', 0, written)}.${extension}`);
}

export function decodeRenderedFilename(path: string, prefixLength = 0): { reportName: string; extension: string } {
  const { name, ext } = parse(path);
  return {
    reportName: Buffer.from(name.slice(prefixLength + RANDOM_LENGTH), 'base64url').toString(),
    extension: ext.slice(1),
  };
}

/** Another process that reads the path finds the old file or the new one, never a part. */
export async function storeFile(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    await writeFile(draft, content);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
