import { randomUUID } from 'node:crypto';
import type { Problem } from '../../problems/problem.js';
import type { Queries, Transaction } from '../database/database.js';

export const JOB_STATUSES = ['queued', 'running', 'completed', 'failed', 'cancelled'] as const;
export const DOCUMENT_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;

export type Cause = Pick<Problem, 'code' | 'message'>;

export interface Job {
  id: string;
  status: (typeof JOB_STATUSES)[number];
  tag: string | null;
  /** A larger one goes first. */
  priority: number;
  total: number;
  succeeded: number;
  failed: number;
  warnings: Problem[];
  createdAt: number;
  finishedAt: number | null;
}

export interface JobDocument {
  position: number;
  line: number;
  status: (typeof DOCUMENT_STATUSES)[number];
  tries: number;
  error: Cause | null;
  /** These are null until it has succeeded. */
  file: string | null;
  filename: string | null;
  mediaType: string | null;
  size: number | null;
  sha256: string | null;
  recordId: string | null;
}

export const isOpen = ({ status }: Job): boolean => status === 'queued' || status === 'running';

/** A job that is still being stored, or that waits to be swept, is not there. */
export async function selectJobs(queries: Queries, rest: string, values: (string | number)[]): Promise<Job[]> {
  const rows = await queries.all<Omit<Job, 'warnings'> & { warnings: string }>(
    `SELECT id, status, tag, priority, total, succeeded, failed, warnings,
       created_at AS "createdAt", finished_at AS "finishedAt"
     FROM jobs WHERE expire_at IS NULL ${rest}`,
    values,
  );
  return rows.map((row) => ({ ...row, warnings: JSON.parse(row.warnings) }));
}

/** Every change to a job or its documents starts here, so that no two overlap. */
export async function lockJob(transaction: Transaction, id: string): Promise<Job | undefined> {
  await transaction.lock(`job ${id}`);
  return (await selectJobs(transaction, 'AND id = ?', [id]))[0];
}

/** Ends the job and queues its webhook in the same transaction, so that neither happens without the other. */
export async function endJob(transaction: Transaction, job: Job, status: Job['status']): Promise<Job> {
  const ended = { ...job, status, finishedAt: Date.now() };
  const stored = await transaction.get<{ recipe: string }>(
    'UPDATE jobs SET status = ?, finished_at = ? WHERE id = ? RETURNING recipe',
    [status, ended.finishedAt, job.id],
  );
  if (JSON.parse(stored?.recipe ?? '{}').webhook) {
    await transaction.run(
      "INSERT INTO job_webhooks (id, job_id, job, status, created_at, due_at) VALUES (?, ?, ?, 'pending', ?, 0)",
      [`msg_${randomUUID().replaceAll('-', '')}`, job.id, JSON.stringify(ended), ended.finishedAt],
    );
  }
  return ended;
}

/** Adds to a locked job's counts, and ends it if they are complete. */
export async function tally(transaction: Transaction, job: Job, succeeded: number, failed: number): Promise<Job> {
  const counted = { ...job, succeeded: job.succeeded + succeeded, failed: job.failed + failed };
  await transaction.run('UPDATE jobs SET succeeded = ?, failed = ?, warnings = ? WHERE id = ?', [
    counted.succeeded,
    counted.failed,
    JSON.stringify(job.warnings),
    job.id,
  ]);
  if (counted.succeeded + counted.failed < job.total) return counted;
  return endJob(transaction, counted, counted.succeeded > 0 ? 'completed' : 'failed');
}
