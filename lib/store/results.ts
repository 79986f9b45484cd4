import { randomBytes } from 'node:crypto';
import type { Database } from './database/database.js';
import type { FileStore } from './files/file-store.js';

export interface StoredResult {
  content: Buffer;
  filename: string;
  mediaType: string;
}

const LIFETIME = 60 * 60 * 1000;
/** Up to this size a result is stored in its row, which is one write instead of two. */
const INLINE_SIZE = 256 * 1024;

/** Rendered documents that wait to be downloaded: once, and within an hour. */
export class Results {
  constructor(
    private readonly database: Database,
    private readonly files: FileStore,
  ) {}

  /** Gives an unguessable id that ends with the file's extension. */
  async put({ content, filename, mediaType }: StoredResult): Promise<string> {
    const id = randomBytes(20).toString('hex') + (/\.[a-z0-9]{1,10}$/i.exec(filename)?.[0] ?? '');
    const inline = content.length <= INLINE_SIZE;
    if (!inline) await this.files.put(`results/${id}`, content);
    await this.database.run(
      'INSERT INTO results (id, filename, media_type, expire_at, content) VALUES (?, ?, ?, ?, ?)',
      [id, filename, mediaType, Date.now() + LIFETIME, inline ? content : null],
    );
    return id;
  }

  /** Of several callers, on any servers, one gets the result. */
  async take(id: string): Promise<StoredResult | undefined> {
    const row = await this.database.get<Omit<StoredResult, 'content'> & { content: Buffer | null }>(
      'SELECT filename, media_type AS "mediaType", content FROM results WHERE id = ? AND expire_at > ?',
      [id, Date.now()],
    );
    // The file is read before the row goes, so a failing file store loses nothing.
    const content = row && (row.content ?? (await this.files.get(`results/${id}`)));
    if (!row || !content) return undefined;
    if (row.content) {
      const deleted = await this.database.run('DELETE FROM results WHERE id = ?', [id]);
      return deleted ? { ...row, content } : undefined;
    }
    const claimed = await this.database.run('UPDATE results SET expire_at = 0 WHERE id = ? AND expire_at > 0', [id]);
    if (!claimed) return undefined;
    // What cannot be removed now is left to the next sweep.
    await this.remove(id).catch(() => {});
    return { ...row, content };
  }

  async sweep(now = Date.now()): Promise<void> {
    await this.database.run('DELETE FROM results WHERE expire_at <= ? AND content IS NOT NULL', [now]);
    const expired = await this.database.all<{ id: string }>('SELECT id FROM results WHERE expire_at <= ?', [now]);
    for (const { id } of expired) await this.remove(id);
  }

  private async remove(id: string): Promise<void> {
    await this.files.delete(`results/${id}`);
    await this.database.run('DELETE FROM results WHERE id = ?', [id]);
  }
}
