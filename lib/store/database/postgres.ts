import type { Pool, PoolClient, QueryResult } from 'pg';
import { importPeer } from '../peer.js';
import { type Database, type Queries, storable, type Value } from './database.js';

export async function openPostgres(url: string): Promise<Database> {
  const { default: pg } = await importPeer('pg', 'A PostgreSQL database', () => import('pg'));
  // Times, counts and sums fit a double, and SQLite gives them as numbers too.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({ connectionString: url, types, connectionTimeoutMillis: 10_000 });
  // A lost connection is dropped from the pool, and the query that was using it rejects.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));

  return {
    dialect: 'postgres',
    ...queriesOn(pool),
    async transaction(work) {
      const client = await pool.connect();
      const queries = queriesOn(client);
      let broken = false;
      try {
        await client.query('BEGIN');
        const result = await work({
          ...queries,
          lock: async (name) => void (await queries.run('SELECT pg_advisory_xact_lock(hashtext(?))', [name])),
        });
        await client.query('COMMIT');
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
    client.query(numberPlaceholders(sql), storable(values));
  return {
    all: async (sql, values) => (await query(sql, values)).rows,
    get: async (sql, values) => (await query(sql, values)).rows[0],
    run: async (sql, values) => (await query(sql, values)).rowCount ?? 0,
  };
}

function numberPlaceholders(sql: string): string {
  let count = 0;
  return sql.replace(/'[^']*'|\?/g, (match) => (match === '?' ? `$${++count}` : match));
}
