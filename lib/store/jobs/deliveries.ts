import type { Database } from '../database/database.js';
import type { Job } from './job.js';

export interface Delivery {
  id: string;
  /** As it was when it ended. */
  job: Job;
  /** With this one. */
  tries: number;
}

export interface DeliveryState {
  status: 'pending' | 'delivered' | 'failed';
  tries: number;
  dueAt: number | null;
  error: string | null;
}

/** Longer than a request may take. If its sender dies, another takes the delivery after this time. */
const HOLD = 60_000;

/** The webhooks that jobs owe. */
export class Deliveries {
  constructor(private readonly database: Database) {}

  async take(): Promise<Delivery | undefined> {
    const now = Date.now();
    const sql = 'SELECT id FROM job_webhooks WHERE due_at <= ? ORDER BY due_at LIMIT 10';
    for (const { id } of await this.database.all<{ id: string }>(sql, [now])) {
      const taken = await this.database.get<{ job: string; tries: number }>(
        'UPDATE job_webhooks SET due_at = ?, tries = tries + 1 WHERE id = ? AND due_at <= ? RETURNING job, tries',
        [now + HOLD, id, now],
      );
      if (taken) return { id, job: JSON.parse(taken.job), tries: taken.tries };
    }
    return undefined;
  }

  async settle(id: string, { status, dueAt, error }: Omit<DeliveryState, 'tries'>): Promise<void> {
    const sql = 'UPDATE job_webhooks SET status = ?, due_at = ?, error = ? WHERE id = ?';
    await this.database.run(sql, [status, dueAt, error, id]);
  }

  latestOf(jobId: string): Promise<DeliveryState | undefined> {
    return this.database.get(
      'SELECT status, tries, due_at AS "dueAt", error FROM job_webhooks WHERE job_id = ? ORDER BY created_at DESC LIMIT 1',
      [jobId],
    );
  }
}
