import { PlatenError } from '../../problems/problem.js';
import type { Database } from './database.js';

/** The statements that lead from one version to the next. A released migration is never edited. */
export type Migration = readonly string[];

/** Brings one component's tables to the version that is the length of its list. Any number of processes may race. */
export async function migrate(database: Database, component: string, migrations: readonly Migration[]): Promise<void> {
  await database.transaction(async (transaction) => {
    await transaction.lock('migrations');
    await transaction.run(
      'CREATE TABLE IF NOT EXISTS schema_versions (component TEXT PRIMARY KEY, version INTEGER NOT NULL)',
    );
    const stored = await transaction.get<{ version: number }>(
      'SELECT version FROM schema_versions WHERE component = ?',
      [component],
    );
    const version = stored?.version ?? 0;
    if (version === migrations.length) return;
    if (version > migrations.length) {
      throw new PlatenError({
        code: 'store-too-new',
        message: `A newer Platen wrote this database: its ${component} tables have version ${version}, and this Platen knows version ${migrations.length}. Upgrade Platen.`,
      });
    }
    for (const statement of migrations.slice(version).flat()) await transaction.run(statement);
    await transaction.run(
      `INSERT INTO schema_versions (component, version) VALUES (?, ?)
       ON CONFLICT (component) DO UPDATE SET version = excluded.version`,
      [component, migrations.length],
    );
  });
}
