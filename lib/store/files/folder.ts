import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explainFullDisk } from '../disk-full.js';
import { checkedKey, type FileStore } from './file-store.js';

export function openFolder(root: string): FileStore {
  const pathOf = (key: string): string => join(root, checkedKey(key));
  return {
    async put(key, content) {
      const path = pathOf(key);
      const partial = `${path}.${randomUUID()}.partial`;
      try {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(partial, content, { flush: true });
        await rename(partial, path);
      } catch (error) {
        await rm(partial, { force: true });
        throw explainFullDisk(error);
      }
    },
    get: async (key) => readFile(pathOf(key)).catch(ifMissing),
    stream: async (key) => (await open(pathOf(key)).catch(ifMissing))?.createReadStream(),
    delete: async (key) => rm(pathOf(key), { force: true }),
    deleteFolder: async (folder) => rm(pathOf(folder), { force: true, recursive: true }),
    close() {},
  };
}

function ifMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}
