import { createHash, randomBytes } from 'node:crypto';
import type { Database } from './database/database.js';

/** From the fewest rights to the most. */
export const ROLES = ['sandbox', 'render', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface ApiKey {
  id: string;
  name: string;
  role: Role;
  createdAt: number;
  revokedAt: number | null;
}

const COLUMNS = 'id, name, role, created_at AS "createdAt", revoked_at AS "revokedAt"';

/** A key is 256 random bits, so a fast hash protects it as well as a slow one would. */
export function hashKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

export class Keys {
  constructor(private readonly database: Database) {}

  /** Only the hash is stored: `key` cannot be read again. */
  async add(name: string, role: Role): Promise<{ id: string; key: string }> {
    const id = randomBytes(6).toString('hex');
    const key = `platen_${randomBytes(32).toString('base64url')}`;
    await this.database.run('INSERT INTO api_keys (id, hash, name, role, created_at) VALUES (?, ?, ?, ?, ?)', [
      id,
      hashKey(key),
      name,
      role,
      Date.now(),
    ]);
    return { id, key };
  }

  list(): Promise<ApiKey[]> {
    return this.database.all(`SELECT ${COLUMNS} FROM api_keys ORDER BY created_at, id`);
  }

  async revoke(id: string): Promise<boolean> {
    const sql = 'UPDATE api_keys SET revoked_at = COALESCE(revoked_at, ?) WHERE id = ?';
    return (await this.database.run(sql, [Date.now(), id])) > 0;
  }

  findActive(hash: string): Promise<ApiKey | undefined> {
    return this.database.get(`SELECT ${COLUMNS} FROM api_keys WHERE hash = ? AND revoked_at IS NULL`, [hash]);
  }

  /** Revoked keys count, so that revoking the last key does not open the server. */
  async anyIssued(): Promise<boolean> {
    return (await this.database.get('SELECT id FROM api_keys LIMIT 1')) !== undefined;
  }
}
