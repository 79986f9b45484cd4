import type { Pool, PoolClient, QueryResult } from 'pg';
import { explainFullDisk } from '../disk-full.js';
import { importPeer } from '../peer.js';
import { type Database, type Queries, storable, type Value } from './database.js';

/**
 * By itself PostgreSQL waits without end for a client that froze or lost its network in a transaction, and its locks
 * stop every other worker. SET LOCAL, unlike a setting of the connection, also passes through PgBouncer.
 */
const BEGIN = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '20s'";

export async function openPostgres(url: string): Promise<Database> {
  const { default: pg } = await importPeer('pg', 'A PostgreSQL database', () => import('pg'));
  // Times, counts and sums fit a double, and SQLite gives them as numbers too.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({ connectionString: url, types, connectionTimeoutMillis: 10_000, keepAlive: true });
  // A lost connection is dropped from the pool, and the query that was using it rejects.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));

  return {
    dialect: 'postgres',
    ...queriesOn(pool),
    async transaction(work) {
      const client = await pool.connect().catch(asDatabaseError);
      const queries = queriesOn(client);
      let broken = false;
      try {
        await queries.run(BEGIN);
        const result = await work({
          ...queries,
          lock: async (name) => void (await queries.run('SELECT pg_advisory_xact_lock(hashtext(?))', [name])),
        });
        await queries.run('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK').catch(() => {
          broken = true;
        });
        throw error;
      } finally {
        client.release(broken);
      }
    },
    async close() {
      if (!pool.ending) await pool.end();
    },
  };
}

function queriesOn(client: Pool | PoolClient): Queries {
  const query = (sql: string, values: Value[] = []): Promise<QueryResult> =>
    client.query(numberPlaceholders(sql), storable(values)).catch(asDatabaseError);
  return {
    all: async (sql, values) => (await query(sql, values)).rows,
    get: async (sql, values) => (await query(sql, values)).rows[0],
    run: async (sql, values) => (await query(sql, values)).rowCount ?? 0,
  };
}

/** PostgreSQL's own errors have a severity. A lost connection gets one too, so that both are known as the database's. */
function asDatabaseError(error: Error & { severity?: string }): never {
  error.severity ??= 'FATAL';
  throw explainFullDisk(error);
}

function numberPlaceholders(sql: string): string {
  let count = 0;
  return sql.replace(/'[^']*'|\?/g, (match) => (match === '?' ? `$${++count}` : match));
}
