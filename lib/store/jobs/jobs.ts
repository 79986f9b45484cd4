import { randomBytes } from 'node:crypto';
import { PlatenError, type Problem } from '../../problems/problem.js';
import type { Database, Value } from '../database/database.js';
import { migrate } from '../database/migrate.js';
import type { FileStore } from '../files/file-store.js';
import { type Cause, endJob, isOpen, type Job, type JobDocument, lockJob, selectJobs, tally } from './job.js';
import { JOB_MIGRATIONS } from './tables.js';

export interface NewJob {
  tag?: string;
  priority: number;
  /** How its documents are made. The store only looks whether it has a `webhook`. */
  recipe: object;
  template: Uint8Array;
  warnings: Problem[];
  idempotency?: Idempotency;
  rows: AsyncIterable<NewRow> | NewRow[];
}

interface NewRow {
  line: number;
  data: unknown;
  problem?: Cause;
}

interface Idempotency {
  key: string;
  requestHash: string;
}

const ROWS_AT_ONCE = 200;
/** After this long, a job that is still being stored was left by a server that died. */
const STORING_TIME = 60 * 60 * 1000;

export class Jobs {
  private constructor(
    private readonly database: Database,
    private readonly files: FileStore,
  ) {}

  static async open(database: Database, files: FileStore): Promise<Jobs> {
    await migrate(database, 'jobs', JOB_MIGRATIONS);
    return new Jobs(database, files);
  }

  /** No worker sees the job until all its rows are in. It keeps a copy of its template. */
  async create(job: NewJob): Promise<{ job: Job; isNew: boolean }> {
    const id = randomBytes(12).toString('hex');
    const now = Date.now();
    await this.database.run(
      `INSERT INTO jobs (id, status, tag, priority, recipe, warnings, created_at, expire_at)
       VALUES (?, 'storing', ?, ?, ?, ?, ?, ?)`,
      [
        id,
        job.tag ?? null,
        job.priority,
        JSON.stringify(job.recipe),
        JSON.stringify(job.warnings),
        now,
        now + STORING_TIME,
      ],
    );
    await this.files.put(`jobs/${id}/template`, job.template);
    const { total, failed } = await this.#insertRows(id, job.rows);
    const { key = null, requestHash = null } = job.idempotency ?? {};
    const created = await this.database.transaction(async (transaction) => {
      if (key) await transaction.lock(`idempotency ${key}`);
      if (key && (await transaction.get('SELECT id FROM jobs WHERE idempotency_key = ?', [key]))) return undefined;
      await transaction.run(
        "UPDATE jobs SET status = 'queued', total = ?, idempotency_key = ?, request_hash = ?, expire_at = NULL WHERE id = ?",
        [total, key, requestHash, id],
      );
      return tally(transaction, (await lockJob(transaction, id)) as Job, 0, failed);
    });
    if (created) return { job: created, isNew: true };
    await this.#erase(id);
    return { job: (await this.findRepeated(job.idempotency as Idempotency)) as Job, isNew: false };
  }

  /** The job that an earlier request with this key made. */
  async findRepeated({ key, requestHash }: Idempotency): Promise<Job | undefined> {
    const sql = 'SELECT id, request_hash AS hash FROM jobs WHERE idempotency_key = ?';
    const earlier = await this.database.get<{ id: string; hash: string }>(sql, [key]);
    if (!earlier || earlier.hash === requestHash) return earlier && this.find(earlier.id);
    const message = `This idempotency key made the job ${earlier.id} from another request. Use a new key for a new job.`;
    throw new PlatenError({ code: 'idempotency-conflict', message });
  }

  async find(id: string): Promise<Job | undefined> {
    return (await selectJobs(this.database, 'AND id = ?', [id]))[0];
  }

  async recipeOf<Recipe>(id: string): Promise<Recipe | undefined> {
    const row = await this.database.get<{ recipe: string }>('SELECT recipe FROM jobs WHERE id = ?', [id]);
    return row && JSON.parse(row.recipe);
  }

  templateOf(id: string): Promise<Buffer | undefined> {
    return this.files.get(`jobs/${id}/template`);
  }

  /** Newest first. `after` is the id of the last job of the page before. */
  list(filter: { tag?: string; status?: string; after?: string; limit: number }): Promise<Job[]> {
    const tests = [
      ['AND tag = ?', filter.tag],
      ['AND status = ?', filter.status],
      ['AND (created_at, id) < (SELECT created_at, id FROM jobs WHERE id = ?)', filter.after],
    ].filter((test): test is string[] => test[1] !== undefined);
    const rest = `${tests.map(([test]) => test).join(' ')} ORDER BY created_at DESC, id DESC LIMIT ?`;
    return selectJobs(this.database, rest, [...tests.map(([, value]) => value as string), filter.limit]);
  }

  /** In the order of the rows, from the position `from` on. */
  async documents(id: string, filter: { status?: string; from: number; limit: number }): Promise<JobDocument[]> {
    const { status, from, limit } = filter;
    const rows = await this.database.all<Omit<JobDocument, 'error'> & { error: string | null }>(
      `SELECT position, line, status, tries, error, file, filename, media_type AS "mediaType", size, sha256,
         record_id AS "recordId"
       FROM job_documents WHERE job_id = ? AND position >= ? ${status ? 'AND status = ?' : ''} ORDER BY position LIMIT ?`,
      status ? [id, from, status, limit] : [id, from, limit],
    );
    return rows.map((row) => ({ ...row, error: row.error && JSON.parse(row.error) }));
  }

  async countWaiting(): Promise<number> {
    const sql = "SELECT sum(total - succeeded - failed) AS count FROM jobs WHERE status IN ('queued', 'running')";
    return (await this.database.get<{ count: number | null }>(sql))?.count ?? 0;
  }

  /** Finished documents stay. Those under way are dropped when their worker reports them. */
  cancel(id: string): Promise<Job | undefined> {
    return this.database.transaction(async (transaction) => {
      const job = await lockJob(transaction, id);
      if (!job || !isOpen(job)) return job;
      await transaction.run(
        "UPDATE job_documents SET status = 'cancelled', due_at = NULL, lease = NULL WHERE job_id = ? AND due_at IS NOT NULL",
        [id],
      );
      return endJob(transaction, job, 'cancelled');
    });
  }

  /** Gives failed and cancelled documents their tries anew. A row that could not be read has nothing to try. */
  retry(id: string): Promise<{ job: Job; retried: number } | undefined> {
    return this.database.transaction(async (transaction) => {
      const job = await lockJob(transaction, id);
      if (!job) return undefined;
      const requeue = (test: string): Promise<number> =>
        transaction.run(
          `UPDATE job_documents SET status = 'queued', due_at = 0, tries = 0, crashes = 0, error = NULL WHERE job_id = ? AND ${test}`,
          [id],
        );
      const failed = await requeue("status = 'failed' AND tries > 0");
      const retried = failed + (await requeue("status = 'cancelled'"));
      if (retried === 0) return { job, retried };
      await transaction.run("UPDATE jobs SET status = 'running', finished_at = NULL WHERE id = ?", [id]);
      return { job: await tally(transaction, { ...job, status: 'running', finishedAt: null }, 0, -failed), retried };
    });
  }

  /** Hides the job at once. Its files go with a later sweep, when no worker can be adding to them. */
  remove(id: string, delay: number): Promise<boolean> {
    return this.database.transaction(async (transaction) => {
      if (!(await lockJob(transaction, id))) return false;
      const sql = "UPDATE jobs SET status = 'removed', idempotency_key = NULL, expire_at = ? WHERE id = ?";
      await transaction.run(sql, [Date.now() + delay, id]);
      await transaction.run('UPDATE job_webhooks SET due_at = NULL WHERE job_id = ?', [id]);
      return true;
    });
  }

  /** Erases what was removed, and the jobs that finished before `before`. */
  async sweep(before: number): Promise<void> {
    await this.database.run(
      "UPDATE jobs SET status = 'removed', idempotency_key = NULL, expire_at = 0 WHERE finished_at < ? AND expire_at IS NULL",
      [before],
    );
    const sql = 'SELECT id FROM jobs WHERE expire_at <= ? LIMIT 5000';
    for (const { id } of await this.database.all<{ id: string }>(sql, [Date.now()])) await this.#erase(id);
  }

  async #erase(id: string): Promise<void> {
    await this.files.deleteFolder(`jobs/${id}`);
    await this.database.run('DELETE FROM job_documents WHERE job_id = ?', [id]);
    await this.database.run('DELETE FROM job_webhooks WHERE job_id = ?', [id]);
    await this.database.run('DELETE FROM jobs WHERE id = ?', [id]);
  }

  async #insertRows(id: string, rows: NewJob['rows']): Promise<{ total: number; failed: number }> {
    const counts = { total: 0, failed: 0 };
    let waiting: Value[][] = [];
    const flush = async (): Promise<void> => {
      await this.database.run(
        `INSERT INTO job_documents (job_id, position, line, data, status, due_at, error)
         VALUES ${waiting.map(() => '(?, ?, ?, ?, ?, ?, ?)').join(', ')}`,
        waiting.flat(),
      );
      waiting = [];
      // SQLite answers at once, and other requests need their turn.
      await new Promise(setImmediate);
    };
    for await (const { line, data, problem } of rows) {
      const state = problem ? ['failed', null, JSON.stringify(problem)] : ['queued', 0, null];
      if (problem) counts.failed++;
      if (waiting.push([id, counts.total++, line, JSON.stringify(data), ...state]) === ROWS_AT_ONCE) await flush();
    }
    if (waiting.length > 0) await flush();
    return counts;
  }
}
