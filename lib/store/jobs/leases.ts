// Who works on which documents. A worker holds them for a time, and its results count only while it still does:
// so a document outlives any worker, and is finished once.
import { randomBytes } from 'node:crypto';
import type { Problem } from '../../problems/problem.js';
import type { Database, Transaction } from '../database/database.js';
import { type Cause, isOpen, type Job, lockJob, tally } from './job.js';

export interface Lease {
  id: string;
  jobId: string;
  total: number;
  documents: { position: number; data: unknown }[];
}

export interface Success {
  position: number;
  file: string;
  mediaType: string;
  size: number;
  sha256: string;
  recordId?: string;
  /** Ever further choices of a name, each with the key by which names collide. */
  names(): Iterable<{ filename: string; key: string }>;
  /** More to store, if and only if the document counts. */
  alsoStore?(transaction: Transaction): Promise<void>;
}

export interface Outcomes {
  successes: Success[];
  /** `isShared` says that the whole lease failed, through any one of its documents. */
  failures: { position: number; cause: Cause; isShared: boolean }[];
  warnings: Problem[];
}

export const TRIES = 3;
/** Milliseconds before the second and the third try. */
const PAUSES = [1000, 3000];
/** A row that kills its process takes its neighbours along, so each further try has less company. */
const COMPANY = [Number.POSITIVE_INFINITY, 10, 1];
const MOST_WARNINGS = 20;
const WORKER_LOST = JSON.stringify({ code: 'worker-lost', message: 'The worker stopped while it made this document.' });

const marks = (values: unknown[]): string => values.map(() => '?').join(', ');

export class Leases {
  constructor(
    private readonly database: Database,
    private readonly duration: number,
  ) {}

  /** Takes documents of the most urgent job. Jobs of one priority take turns. */
  async take(sizeFor: (jobId: string) => number): Promise<Lease | undefined> {
    for (;;) {
      const next = await this.database.get<{ id: string }>(
        `SELECT id FROM jobs WHERE status IN ('queued', 'running')
           AND EXISTS (SELECT 1 FROM job_documents WHERE job_id = jobs.id AND due_at <= ?)
         ORDER BY priority DESC, served_at, created_at LIMIT 1`,
        [Date.now()],
      );
      if (!next) return undefined;
      const lease = await this.database.transaction((transaction) =>
        this.#takeOf(transaction, next.id, sizeFor(next.id)),
      );
      if (lease) return lease;
    }
  }

  /** Gives false if the lease holds nothing any more: the job was cancelled, or another worker has taken over. */
  renew({ id, jobId }: Lease): Promise<boolean> {
    return this.database.transaction(async (transaction) => {
      if (!(await lockJob(transaction, jobId))) return false;
      const sql = 'UPDATE job_documents SET due_at = ? WHERE lease = ?';
      return (await transaction.run(sql, [Date.now() + this.duration, id])) > 0;
    });
  }

  /** Hands the documents back for a cause that is not theirs, so the try does not count. */
  release({ id, jobId }: Lease, pause: number): Promise<void> {
    return this.database.transaction(async (transaction) => {
      await lockJob(transaction, jobId);
      await transaction.run(
        "UPDATE job_documents SET status = 'queued', lease = NULL, tries = tries - 1, crashes = crashes - 1, due_at = ? WHERE lease = ?",
        [pause > 0 ? Date.now() + pause : 0, id],
      );
    });
  }

  /** Gives the successes that came too late, whose files nothing points to. */
  settle(lease: Lease, { successes, failures, warnings }: Outcomes): Promise<Success[]> {
    return this.database.transaction(async (transaction) => {
      const job = await lockJob(transaction, lease.jobId);
      if (!job || !isOpen(job)) return successes;
      const sql = 'SELECT position, tries FROM job_documents WHERE lease = ?';
      const rows = await transaction.all<{ position: number; tries: number }>(sql, [lease.id]);
      const held = new Map(rows.map(({ position, tries }) => [position, tries]));

      const counted = successes.filter(({ position }) => held.has(position));
      for (const success of counted) await storeSuccess(transaction, job.id, success);
      let failed = 0;
      for (const { position, cause, isShared } of failures.filter((failure) => held.has(failure.position))) {
        const pause = PAUSES[(held.get(position) ?? TRIES) - 1];
        if (pause === undefined) failed++;
        await transaction.run(
          `UPDATE job_documents SET status = ?, due_at = ?, error = ?, lease = NULL, crashes = crashes - ${isShared ? 0 : 1}
           WHERE job_id = ? AND position = ?`,
          [pause ? 'queued' : 'failed', pause ? Date.now() + pause : null, JSON.stringify(cause), job.id, position],
        );
      }
      await tally(transaction, withWarnings(job, warnings), counted.length, failed);
      return successes.filter(({ position }) => !held.has(position));
    });
  }

  async #takeOf(transaction: Transaction, jobId: string, size: number): Promise<Lease | undefined> {
    const job = await lockJob(transaction, jobId);
    if (!job || !isOpen(job)) return undefined;
    const now = Date.now();
    const due = await transaction.all<{ position: number; tries: number; crashes: number }>(
      'SELECT position, tries, crashes FROM job_documents WHERE job_id = ? AND due_at <= ? ORDER BY due_at, position LIMIT ?',
      [jobId, now, size],
    );
    if (!due[0]) return undefined;
    const { tries, crashes } = due[0];
    const alike = due.filter((document) => document.tries === tries && document.crashes === crashes);
    const positions = alike.slice(0, crashes > 0 ? COMPANY[tries] : size).map(({ position }) => position);
    const chosen = `WHERE job_id = ? AND position IN (${marks(positions)})`;
    if (tries >= TRIES) {
      const sql = `UPDATE job_documents SET status = 'failed', due_at = NULL, lease = NULL, error = ? ${chosen}`;
      await tally(transaction, job, 0, await transaction.run(sql, [WORKER_LOST, jobId, ...positions]));
      return undefined;
    }
    const id = randomBytes(8).toString('hex');
    await transaction.run("UPDATE jobs SET status = 'running', served_at = ? WHERE id = ?", [now, jobId]);
    const rows = await transaction.all<{ position: number; data: string }>(
      `UPDATE job_documents SET status = 'running', tries = tries + 1, crashes = crashes + 1, lease = ?, due_at = ? ${chosen} RETURNING position, data`,
      [id, now + this.duration, jobId, ...positions],
    );
    const documents = rows.map(({ position, data }) => ({ position, data: JSON.parse(data) }));
    return { id, jobId, total: job.total, documents: documents.sort((a, b) => a.position - b.position) };
  }
}

async function storeSuccess(transaction: Transaction, jobId: string, success: Success): Promise<void> {
  const { position, file, mediaType, size, sha256, recordId = null } = success;
  for (const { filename, key } of success.names()) {
    const stored = await transaction.run(
      `UPDATE job_documents SET status = 'succeeded', due_at = NULL, lease = NULL, error = NULL,
         file = ?, filename = ?, name_key = ?, media_type = ?, size = ?, sha256 = ?, record_id = ?
       WHERE job_id = ? AND position = ?
         AND NOT EXISTS (SELECT 1 FROM job_documents WHERE job_id = ? AND name_key = ?)`,
      [file, filename, key, mediaType, size, sha256, recordId, jobId, position, jobId, key],
    );
    if (stored) break;
  }
  await success.alsoStore?.(transaction);
}

function withWarnings(job: Job, warnings: Problem[]): Job {
  const byKind = new Map<string, Problem>();
  for (const warning of [...job.warnings, ...warnings]) {
    const key = `${warning.code} ${warning.tag ?? warning.message}`;
    if (!byKind.has(key) && byKind.size < MOST_WARNINGS) byKind.set(key, warning);
  }
  return { ...job, warnings: [...byKind.values()] };
}
