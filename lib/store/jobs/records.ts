import type { Database, Queries, Value } from '../database/database.js';
import { migrate } from '../database/migrate.js';

/** What the public page says of a document. Times are milliseconds since 1970. */
export interface IssuedRecord {
  id: string;
  series: string;
  issuer: string | null;
  fields: Record<string, string>;
  expiresAt: number | null;
  issuedAt: number;
  revokedAt: number | null;
  /** For the issuer alone. */
  reason: string | null;
}

export const RECORD_STATUSES = ['valid', 'expired', 'revoked'] as const;
export type RecordStatus = (typeof RECORD_STATUSES)[number];
type NewRecord = Pick<IssuedRecord, 'id' | 'series' | 'issuer' | 'fields' | 'expiresAt'>;
type Stored = Omit<IssuedRecord, 'fields'> & { fields: string };

export interface RecordFilter {
  series?: string;
  status?: RecordStatus;
  /** Text that a public field holds, in any case. */
  search?: string;
  /** The id of the last record of the page before. */
  after?: string;
  limit: number;
}

const MIGRATIONS = [
  [
    `CREATE TABLE records (
      id TEXT PRIMARY KEY,
      series TEXT NOT NULL,
      issuer TEXT,
      fields TEXT NOT NULL,
      search TEXT NOT NULL,
      version_id TEXT,
      issued_at BIGINT NOT NULL,
      expires_at BIGINT,
      revoked_at BIGINT,
      reason TEXT
    )`,
    'CREATE INDEX records_by_issue ON records (issued_at, id)',
    'CREATE INDEX records_by_version ON records (version_id)',
    // A PDF holds the time of its making, so a row that is issued again has a second true file.
    'CREATE TABLE record_files (record_id TEXT NOT NULL, sha256 TEXT NOT NULL, PRIMARY KEY (record_id, sha256))',
  ],
];

const COLUMNS = `id, series, issuer, fields, reason,
  issued_at AS "issuedAt", expires_at AS "expiresAt", revoked_at AS "revokedAt"`;

const parsed = (row: Stored): IssuedRecord => {
  const { id, series, issuer, fields, issuedAt, expiresAt, revokedAt, reason } = row;
  return { id, series, issuer, fields: JSON.parse(fields), issuedAt, expiresAt, revokedAt, reason };
};

export function statusOf({ revokedAt, expiresAt }: IssuedRecord): RecordStatus {
  if (revokedAt !== null) return 'revoked';
  return expiresAt !== null && expiresAt < Date.now() ? 'expired' : 'valid';
}

export class Records {
  private constructor(private readonly database: Database) {}

  static async open(database: Database): Promise<Records> {
    await migrate(database, 'records', MIGRATIONS);
    return new Records(database);
  }

  /** Issuing again keeps the first date, and never lifts a revocation. */
  async issue(record: NewRecord, sha256: string, versionId?: string, queries: Queries = this.database): Promise<void> {
    const { id, series, issuer, fields, expiresAt } = record;
    const search = Object.values(fields).join('\n').toLowerCase();
    await queries.run(
      `INSERT INTO records (id, series, issuer, fields, search, version_id, issued_at, expires_at)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (id) DO UPDATE SET issuer = excluded.issuer, fields = excluded.fields, search = excluded.search,
         expires_at = excluded.expires_at`,
      [id, series, issuer, JSON.stringify(fields), search, versionId ?? null, Date.now(), expiresAt],
    );
    await queries.run('INSERT INTO record_files VALUES (?, ?) ON CONFLICT DO NOTHING', [id, sha256]);
  }

  async find(id: string): Promise<IssuedRecord | undefined> {
    const row = await this.database.get<Stored>(`SELECT ${COLUMNS} FROM records WHERE id = ?`, [id]);
    return row && parsed(row);
  }

  async hashesOf(id: string): Promise<string[]> {
    const sql = 'SELECT sha256 FROM record_files WHERE record_id = ? ORDER BY sha256';
    return (await this.database.all<{ sha256: string }>(sql, [id])).map((row) => row.sha256);
  }

  /** Newest first. */
  async list({ series, status, search, after, limit }: RecordFilter): Promise<IssuedRecord[]> {
    const tests: [string, ...Value[]][] = [['1 = 1']];
    if (series !== undefined) tests.push(['series = ?', series]);
    if (status) tests.push([`revoked_at IS ${status === 'revoked' ? 'NOT' : ''} NULL`]);
    if (status === 'valid') tests.push(['(expires_at IS NULL OR expires_at >= ?)', Date.now()]);
    if (status === 'expired') tests.push(['expires_at < ?', Date.now()]);
    if (search) tests.push(["search LIKE ? ESCAPE '!'", `%${search.toLowerCase().replace(/[!%_]/g, '!$&')}%`]);
    if (after) tests.push(['(issued_at, id) < (SELECT issued_at, id FROM records WHERE id = ?)', after]);
    const rows = await this.database.all<Stored>(
      `SELECT ${COLUMNS} FROM records WHERE ${tests.map(([test]) => test).join(' AND ')}
       ORDER BY issued_at DESC, id DESC LIMIT ?`,
      [...tests.flatMap(([, ...values]) => values), limit],
    );
    return rows.map(parsed);
  }

  async revoke(id: string, reason?: string): Promise<IssuedRecord | undefined> {
    const sql = 'UPDATE records SET revoked_at = ?, reason = ? WHERE id = ? AND revoked_at IS NULL';
    await this.database.run(sql, [Date.now(), reason ?? null, id]);
    return this.find(id);
  }

  async countIssuedBy(versionIds: string[]): Promise<number> {
    const sql = `SELECT count(*) AS count FROM records WHERE version_id IN (${versionIds.map(() => '?').join(', ')})`;
    return (await this.database.get<{ count: number }>(sql, versionIds))?.count ?? 0;
  }
}
