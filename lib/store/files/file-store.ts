import type { Readable } from 'node:stream';

/** Files by key. A key is names of letters, digits, `_`, `-` and `.`, joined by `/`, and never holds a user's text. */
export interface FileStore {
  /** Whole or nothing: a reader never sees a part of the file. */
  put(key: string, content: Uint8Array): Promise<void>;
  get(key: string): Promise<Buffer | undefined>;
  stream(key: string): Promise<Readable | undefined>;
  /** A missing file is no error. */
  delete(key: string): Promise<void>;
  /** Deletes each file whose key starts with `folder/`. */
  deleteFolder(folder: string): Promise<void>;
  close(): void;
}

export function checkedKey(key: string): string {
  if (!/^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/.test(key)) throw new TypeError(`"${key}" is not a valid file key.`);
  return key;
}
