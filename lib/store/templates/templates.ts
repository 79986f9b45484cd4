import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { PlatenError } from '../../problems/problem.js';
import type { Database, Queries, Value } from '../database/database.js';
import type { FileStore } from '../files/file-store.js';
import {
  CURRENT_FIRST,
  columnsOf,
  IS_LIVE,
  isVersionId,
  type Metadata,
  type TemplateVersion,
  VERSION_COLUMNS,
  type VersionRow,
  versionFrom,
} from './version.js';

export interface Upload extends Metadata {
  content: Uint8Array;
  type: string;
  /** Hashed before the file, so that one file can have several ids. */
  payload?: string;
  /** Starts a template with versions. */
  versioning?: boolean;
  /** Adds a version to this template. */
  templateId?: string;
  /** Refuses the upload unless this is still the template's current version. */
  replaces?: string;
  origin?: number;
}

/** How long a deleted or expired version can be restored. */
const RETENTION = 24 * 60 * 60 * 1000;
const NO_METADATA = { name: '', comment: '', category: '', tags: [], samples: [], deployedAt: 0, expireAt: 0 };

/** Stores templates and their versions. Each `id` is a template's id or a version's id. */
export class Templates {
  private lastTime = 0;

  constructor(
    private readonly database: Database,
    private readonly files: FileStore,
  ) {}

  /** The version that an id stands for. It is a draft when `deployedAt` is 0. */
  find(id: string): Promise<TemplateVersion | undefined> {
    return find(this.database, id, Date.now());
  }

  /** As `find`, but a version that is deleted and not yet swept is found too. */
  async findRestorable(id: string): Promise<TemplateVersion | undefined> {
    return (await this.find(id)) ?? find(this.database, id, 0);
  }

  async content(version: Pick<TemplateVersion, 'file' | 'versionId'>): Promise<Buffer> {
    const content = await this.files.get(version.file);
    if (content) return content;
    throw new PlatenError({
      code: 'stored-file-missing',
      message: `The file of template ${version.versionId} is not in the file store. Delete it and upload it again, and check that all servers share one PLATEN_FILES_URL.`,
    });
  }

  samples(versionId: string): Promise<unknown[]> {
    return samplesOf(this.database, versionId);
  }

  /** Adding the same bytes again updates their metadata. */
  async add(upload: Upload): Promise<TemplateVersion> {
    // The file is whole before a row names it. Each upload has its own key, which no sweep can be deleting.
    const file = `templates/${randomUUID()}`;
    await this.files.put(file, upload.content);
    const hash = sha256(upload.payload ?? '', upload.content);
    const { version, unusedFile } = await this.database
      .transaction(async (transaction) => {
        await transaction.lock('templates');
        const current = upload.replaces && (await find(transaction, upload.templateId ?? '', Date.now()))?.versionId;
        if (current !== upload.replaces) return { version: undefined, unusedFile: file };
        return this.insert(transaction, upload, hash, file);
      })
      .catch(async (error) => {
        // After any other error the row may have been committed all the same.
        if (error instanceof PlatenError && error.code === 'disk-full') await this.files.delete(file);
        throw error;
      });
    if (unusedFile) await this.files.delete(unusedFile);
    if (version) return version;
    const message = 'The template was changed by another request meanwhile. Send the change again.';
    throw new PlatenError({ code: 'template-changed', message });
  }

  /** By a template's id, the name, category and expiry change on all its versions and the rest on the current one. */
  async update(id: string, metadata: Metadata): Promise<void> {
    const order = this.nextTime();
    await this.database.transaction(async (transaction) => {
      await transaction.lock('templates');
      const now = Date.now();
      const live = await find(transaction, id, now);
      const version = live ?? (await find(transaction, id, 0));
      if (!version) return;
      await set(transaction, columnsOf(metadata, order), 'version_id = ?', [version.versionId]);
      if (isVersionId(id)) return;
      const { name, category, expireAt } = metadata;
      const shared = columnsOf({ name, category, expireAt }, order);
      // A restored template gets back the versions that went with it, not those deleted earlier.
      if (live) await set(transaction, shared, `template_id = ? AND ${IS_LIVE}`, [id, now]);
      else await set(transaction, shared, 'template_id = ? AND expire_at = ?', [id, version.expireAt]);
    });
  }

  delete(id: string): Promise<void> {
    return this.update(id, { expireAt: Date.now() });
  }

  async sweep(now = Date.now()): Promise<void> {
    const gone = await this.database.all<{ file: string }>(
      'DELETE FROM template_versions WHERE expire_at > 0 AND expire_at <= ? RETURNING file',
      [now - RETENTION],
    );
    for (const { file } of gone) await this.files.delete(file);
  }

  private async insert(
    queries: Queries,
    upload: Upload,
    hash: string,
    file: string,
  ): Promise<{ version: TemplateVersion; unusedFile?: string }> {
    const now = Date.now();
    const order = this.nextTime();
    const versioned = upload.versioning === true || upload.templateId !== undefined;
    const templateId = versioned ? (upload.templateId ?? newTemplateId()) : hash;
    const versionId = versioned ? await versionIdFor(queries, templateId, hash, now) : hash;
    const earlier = await find(queries, versionId, 0);

    const isStored = earlier && (earlier.expireAt === 0 || earlier.expireAt > now);
    if (isStored) {
      // An upload without versions must not change a version of some template that has the same bytes.
      const metadata = earlier.templateId === templateId ? { ...upload, expireAt: upload.expireAt ?? 0 } : {};
      await set(queries, columnsOf(metadata, order), 'version_id = ?', [versionId]);
    } else {
      const columns = {
        ...columnsOf({ ...NO_METADATA, deployedAt: versioned ? 0 : now - (now % 1000) }, order),
        ...(versioned && (await inherited(queries, templateId, now))),
        ...columnsOf(upload, order),
        version_id: versionId,
        template_id: templateId,
        file,
        type: upload.type,
        size: upload.content.length,
        origin: upload.origin ?? 0,
        created_at: order,
      };
      const names = Object.keys(columns);
      await queries.run('DELETE FROM template_versions WHERE version_id = ?', [versionId]);
      await queries.run(
        `INSERT INTO template_versions (${names.join(', ')}) VALUES (${names.map(() => '?').join(', ')})`,
        Object.values(columns),
      );
    }
    const version = (await find(queries, versionId, 0)) as TemplateVersion;
    return { version, unusedFile: isStored ? file : earlier?.file };
  }

  /** The present time, but never the same twice, so that it gives an order. */
  private nextTime(): number {
    this.lastTime = Math.max(Date.now(), this.lastTime + 1);
    return this.lastTime;
  }
}

/** Finds among the versions that are live at `time`. At time 0 that is all of them, the last deleted first. */
async function find(queries: Queries, id: string, time: number): Promise<TemplateVersion | undefined> {
  const order = time ? CURRENT_FIRST : CURRENT_FIRST.replace('BY', 'BY expire_at DESC,');
  const row = await queries.get<VersionRow>(
    `SELECT ${VERSION_COLUMNS} FROM template_versions
     WHERE ${isVersionId(id) ? 'version_id' : 'template_id'} = ? AND ${IS_LIVE} ${order} LIMIT 1`,
    [id, time],
  );
  return row && versionFrom(row);
}

async function samplesOf(queries: Queries, versionId: string): Promise<unknown[]> {
  const sql = 'SELECT samples FROM template_versions WHERE version_id = ?';
  return JSON.parse((await queries.get<{ samples: string }>(sql, [versionId]))?.samples ?? '[]');
}

async function set(queries: Queries, columns: Record<string, Value>, where: string, values: Value[]): Promise<void> {
  const assignments = Object.keys(columns).map((name) => `${name} = ?`);
  if (assignments.length === 0) return;
  const sql = `UPDATE template_versions SET ${assignments.join(', ')} WHERE ${where}`;
  await queries.run(sql, [...Object.values(columns), ...values]);
}

/** The file's hash, unless another template has that already: deleting one must not delete the other. */
async function versionIdFor(queries: Queries, templateId: string, hash: string, now: number): Promise<string> {
  const own = sha256(templateId, hash);
  if (await find(queries, own, now)) return own;
  const holder = await find(queries, hash, now);
  return holder && holder.templateId !== templateId ? own : hash;
}

/** What a new version keeps from its template, unless it brings its own. */
async function inherited(queries: Queries, templateId: string, now: number): Promise<Record<string, Value>> {
  const row = await queries.get<Record<string, Value>>(
    `SELECT name, search_name, category, tags, data_schema, samples FROM template_versions
     WHERE template_id = ? AND ${IS_LIVE} ORDER BY created_at DESC LIMIT 1`,
    [templateId, now],
  );
  return row ?? {};
}

/** Fits a signed 64-bit integer, which is how some clients hold it. */
function newTemplateId(): string {
  return ((randomBytes(8).readBigUInt64BE() >> 2n) | (1n << 62n)).toString();
}

function sha256(prefix: string, content: string | Uint8Array): string {
  return createHash('sha256').update(prefix).update(content).digest('hex');
}
