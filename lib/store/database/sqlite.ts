import type Libsql from 'libsql';
import { explainFullDisk } from '../disk-full.js';
import { type Database, storable, type Transaction, type Value } from './database.js';

const CACHED_STATEMENTS = 500;
const READS = /^\s*SELECT\b/i;
const LOCK_WAIT = 30_000;

/** Opens or creates a database file. Several processes of one machine may share it. */
export async function openSqlite(path: string): Promise<Database> {
  const { default: Connection } = await import('libsql');
  const connection = new Connection(path);
  await whenUnlocked(async () => connection.exec('PRAGMA journal_mode = WAL'));
  // In WAL mode a commit has reached the operating system, so it outlives the process.
  connection.exec('PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');

  const direct = directQueries(connection);
  // There is one connection, so other work waits while a transaction is open on it.
  let open: Promise<unknown> | undefined;
  let closed = false;
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return whenUnlocked(async () => {
      while (open) await open;
      if (closed) throw new Error('The database is closed.');
      return work();
    });
  }

  async function transact<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    connection.exec('BEGIN IMMEDIATE');
    let release = (): void => {};
    open = new Promise<void>((resolve) => {
      release = resolve;
    });
    try {
      const result = await work(direct);
      connection.exec('COMMIT');
      return result;
    } catch (error) {
      // A full disk rolls the transaction back by itself.
      if (connection.inTransaction) connection.exec('ROLLBACK');
      throw explainFullDisk(error);
    } finally {
      open = undefined;
      release();
    }
  }

  // libsql cannot reset a statement. One that meets a lock stays active and holds back every later commit,
  // so each write takes the lock first, with BEGIN IMMEDIATE.
  const single = <Result>(sql: string, work: () => Promise<Result>): Promise<Result> =>
    inTurn(READS.test(sql) ? work : () => transact(work));

  return {
    dialect: 'sqlite',
    all: (sql, values) => single(sql, () => direct.all(sql, values)),
    get: (sql, values) => single(sql, () => direct.get(sql, values)),
    run: (sql, values) => single(sql, () => direct.run(sql, values)),
    transaction: (work) => inTurn(() => transact(work)),
    async close() {
      while (open) await open;
      if (closed) return;
      closed = true;
      try {
        // libsql does not do this on closing, and a copy of the file without its log would lack the last writes.
        connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
      } catch {
        // The log stays, and the next connection reads it.
      }
      connection.close();
    },
  };
}

/**
 * Tries again while another connection writes. SQLite's own busy timeout would stop the event loop meanwhile.
 * A transaction can be refused only at BEGIN IMMEDIATE, so its work never runs twice.
 */
async function whenUnlocked<Result>(attempt: () => Promise<Result>): Promise<Result> {
  const deadline = Date.now() + LOCK_WAIT;
  for (let pause = 1; ; pause = Math.min(pause * 2, 16)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline || !String((error as { code?: string }).code).startsWith('SQLITE_BUSY')) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}

function directQueries(connection: Libsql.Database): Transaction {
  const statements = new Map<string, Libsql.Statement>();

  function execute<Result>(sql: string, use: (statement: Libsql.Statement) => Result): Result {
    let statement = statements.get(sql);
    if (!statement) {
      if (statements.size === CACHED_STATEMENTS) statements.clear();
      statement = connection.prepare(sql);
      statements.set(sql, statement);
    }
    try {
      return use(statement);
    } catch (error) {
      // libsql leaves a failed statement unreset.
      statements.delete(sql);
      throw error;
    }
  }

  async function all<Row>(sql: string, values: Value[] = []): Promise<Row[]> {
    const rows = execute(sql, (statement) => statement.all(bindable(values))) as Record<string, unknown>[];
    for (const row of rows) {
      for (const column in row) {
        const value = row[column];
        if (value instanceof ArrayBuffer) row[column] = Buffer.from(value);
      }
    }
    return rows as Row[];
  }

  async function get<Row>(sql: string, values: Value[] = []): Promise<Row | undefined> {
    if (!READS.test(sql)) return (await all<Row>(sql, values))[0];
    // Each render looks up its key and its template, and this takes half the time of opening a cursor.
    const found = execute(sql, (statement) => statement.get(bindable(values))) as { _metadata: unknown } | undefined;
    if (!found) return undefined;
    const { _metadata, ...row } = found;
    return row as Row;
  }

  return {
    all,
    get,
    run: async (sql, values = []) => execute(sql, (statement) => statement.run(bindable(values))).changes,
    // BEGIN IMMEDIATE has already shut out every other writer.
    lock: async () => {},
  };
}

/** libsql ends the process on a value of a type that it does not know. */
function bindable(values: Value[]): Value[] {
  return storable(values).map((value) => {
    if (value === null || typeof value === 'string' || typeof value === 'number') return value;
    if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    throw new TypeError(`A value of type ${typeof value} cannot be stored.`);
  });
}
