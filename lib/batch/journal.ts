// What a batch has done so far. It is on disk so that it outlives a kill, and so that memory does not grow with the rows.
import { join } from 'node:path';
import type Libsql from 'libsql';
import { PlatenError } from '../problems/problem.js';

const VERSION = 1;

const LASTING = `
  CREATE TABLE IF NOT EXISTS files (
    name TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, sha256 TEXT NOT NULL,
    zip_offset INTEGER, zip_length INTEGER, zip_deflated INTEGER
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS mails (key TEXT PRIMARY KEY, state TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY) WITHOUT ROWID;
  PRAGMA user_version = ${VERSION};`;

/** Lists that last for one run. SQLite keeps them in a nameless file. */
const PASSING = {
  counts: '(key TEXT PRIMARY KEY, uses INTEGER NOT NULL) WITHOUT ROWID',
  contents: '(name TEXT NOT NULL, position INTEGER PRIMARY KEY)',
  failures: '(failure TEXT NOT NULL, position INTEGER PRIMARY KEY)',
  outbox: '(letter TEXT NOT NULL, position INTEGER PRIMARY KEY)',
};
const PAGE = 500;

type Value = string | number | null;

export class Journal {
  readonly #statements = new Map<string, Libsql.Statement>();

  private constructor(
    private readonly database: Libsql.Database,
    private readonly lock: Libsql.Database,
  ) {}

  /** `output` names the batch in messages. */
  static async open(folder: string, output: string): Promise<Journal> {
    const { default: Database } = await import('libsql');
    // The system releases this lock however the process ends.
    const lock = new Database(join(folder, 'lock'));
    let database: Libsql.Database | undefined;
    try {
      lock.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
      database = new Database(join(folder, 'journal.db'));
      const [version] = database.prepare('PRAGMA user_version').raw().get() as [number];
      if (version > VERSION) {
        const message = `A newer Platen wrote the journal in ${folder}. Upgrade Platen, or delete that folder to start afresh.`;
        throw new PlatenError({ code: 'store-too-new', message });
      }
      database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA temp_store = FILE; ${LASTING}`);
      for (const [table, columns] of Object.entries(PASSING)) {
        database.exec(`CREATE TEMP TABLE ${table} ${columns}`);
      }
      return new Journal(database, lock);
    } catch (error) {
      database?.close();
      lock.close();
      throw explained(error, folder, output);
    }
  }

  run(sql: string, ...values: Value[]): void {
    this.#prepared(sql).run(values);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.#prepared(sql).get(values) as Row | undefined;
  }

  /** Counts one more use of a key in this run, and gives the total. */
  count(key: string): number {
    this.run('INSERT INTO counts VALUES (?, 1) ON CONFLICT (key) DO UPDATE SET uses = uses + 1', key);
    return this.get<{ uses: number }>('SELECT uses FROM counts WHERE key = ?', key)?.uses ?? 1;
  }

  /** The rows of one of this run's lists, in order, a page at a time. */
  async *list<Row>(table: 'contents' | 'failures' | 'outbox'): AsyncIterable<Row & { position: number }> {
    const page = this.#prepared(`SELECT * FROM ${table} WHERE position > ? ORDER BY position LIMIT ${PAGE}`);
    for (let after: number | undefined = -1; after !== undefined; ) {
      const rows = page.all([after]) as (Row & { position: number })[];
      yield* rows;
      after = rows.at(-1)?.position;
      await new Promise(setImmediate);
    }
  }

  close(): void {
    try {
      this.database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // On a full disk the log stays as it is, and the next run reads it.
    }
    this.database.close();
    this.lock.exec('COMMIT');
    this.lock.close();
  }

  #prepared(sql: string): Libsql.Statement {
    const statement = this.#statements.get(sql) ?? this.database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}

function explained(cause: unknown, folder: string, output: string): unknown {
  const { code } = cause as { code?: string };
  if (code === 'SQLITE_BUSY') {
    return new PlatenError({ code: 'batch-running', message: `Another batch is writing ${output}. Let it end first.` });
  }
  if (code !== 'SQLITE_NOTADB' && code !== 'SQLITE_CORRUPT') return cause;
  const message = `The journal in ${folder} is damaged. Delete that folder to start afresh; mail is then sent again.`;
  return new PlatenError({ code: 'damaged-file', message }, { cause });
}
