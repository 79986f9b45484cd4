import { randomBytes } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, PlatenError } from '../problems/problem.js';
import type { Database } from './database/database.js';
import { migrate } from './database/migrate.js';
import { openPostgres } from './database/postgres.js';
import { openSqlite } from './database/sqlite.js';
import { explainFullDisk, isDiskFull } from './disk-full.js';
import type { FileStore } from './files/file-store.js';
import { openFolder } from './files/folder.js';
import { openS3 } from './files/s3.js';
import { Keys } from './keys.js';
import { CORE_MIGRATIONS } from './migrations.js';
import { Results } from './results.js';
import { Catalog } from './templates/catalog.js';
import { Templates } from './templates/templates.js';

export interface StoreOptions {
  /** The folder for SQLite and files. Default: `PLATEN_DATA`, or `platen-data`. */
  data?: string | undefined;
  /** `postgres://…`. Default: `PLATEN_DATABASE_URL`, or SQLite in the data folder. */
  databaseUrl?: string | undefined;
  /** `s3://…` or `file://…`. Default: `PLATEN_FILES_URL`, or the data folder. */
  filesUrl?: string | undefined;
}

export interface Store {
  database: Database;
  files: FileStore;
  templates: Templates;
  catalog: Catalog;
  keys: Keys;
  results: Results;
  /** 32 random bytes, made on first use and the same for every process on this database. */
  secret(name: string): Promise<Buffer>;
  close(): Promise<void>;
}

export async function openStore(options: StoreOptions = {}): Promise<Store> {
  const folder = resolve(options.data ?? (process.env.PLATEN_DATA || 'platen-data'));
  const files = await openFiles(options.filesUrl ?? process.env.PLATEN_FILES_URL, folder);
  const database = await openDatabase(options.databaseUrl ?? process.env.PLATEN_DATABASE_URL, folder);
  return {
    database,
    files,
    templates: new Templates(database, files),
    catalog: new Catalog(database),
    keys: new Keys(database),
    results: new Results(database, files),
    async secret(name) {
      // It is read first, so that a server can start on a full disk.
      const known = await database.get<{ value: string }>('SELECT value FROM secrets WHERE name = ?', [name]);
      if (known) return Buffer.from(known.value, 'hex');
      const row = await database.get<{ value: string }>(
        `INSERT INTO secrets (name, value) VALUES (?, ?)
         ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING value`,
        [name, randomBytes(32).toString('hex')],
      );
      return Buffer.from((row as { value: string }).value, 'hex');
    },
    async close() {
      files.close();
      await database.close();
    },
  };
}

async function openDatabase(url: string | undefined, folder: string): Promise<Database> {
  if (url && !/^postgres(ql)?:\/\//.test(url)) {
    throw badSetting('PLATEN_DATABASE_URL', 'postgres://user:password@host/database');
  }
  let database: Database | undefined;
  try {
    if (!url) await mkdir(folder, { recursive: true, mode: 0o700 });
    database = url ? await openPostgres(url) : await openSqlite(join(folder, 'platen.db'));
    await migrate(database, 'core', CORE_MIGRATIONS);
    return database;
  } catch (cause) {
    await database?.close();
    if (cause instanceof PlatenError || isDiskFull(cause)) throw explainFullDisk(cause);
    // The address may hold a password, so it is not repeated.
    const where = url ? 'The PostgreSQL database of PLATEN_DATABASE_URL' : `The database in ${folder}`;
    const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    throw new PlatenError({ code: 'store-unavailable', message: `${where} cannot be opened: ${reason}` }, { cause });
  }
}

async function openFiles(address: string | undefined, folder: string): Promise<FileStore> {
  if (!address) return openFolder(join(folder, 'files'));
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol === 's3:' && url.hostname) return openS3(url);
  if (url?.protocol === 'file:' && !url.hostname) return openFolder(fileURLToPath(url));
  throw badSetting('PLATEN_FILES_URL', 's3://key:secret@bucket/prefix?region=eu-west-1 or file:///folder');
}

function badSetting(name: string, example: string): PlatenError {
  return new PlatenError({
    code: 'invalid-setting',
    message: `${name} must look like ${example}, with special characters percent-encoded.`,
  });
}
