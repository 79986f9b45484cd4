import type { Delivery } from '../../store/jobs/deliveries.js';
import type { Job } from '../../store/jobs/job.js';
import type { Lease } from '../../store/jobs/leases.js';
import { openQueue, type WorkQueue } from '../../store/jobs/queue.js';
import type { JobContext } from './context.js';
import { Lanes } from './lanes.js';
import { makeDocuments } from './make-documents.js';
import { WebhookSender } from './webhooks.js';

/** A lease starts small, then grows or shrinks to take about this long and to hold about this many bytes. */
const LEASE = { first: 20, most: 250, time: 5000, bytes: 64 * 1024 * 1024 };
const PARALLEL_WEBHOOKS = 8;
const LOOK_INTERVAL = 1000;
const SWEEP_INTERVAL = 60_000;
const PAUSE_AFTER_OUTAGE = 5000;

/** The work that a server or a worker does for jobs: documents, webhooks, and clearing up. */
export class Runner {
  readonly #documents: Lanes<Lease>;
  readonly #webhooks: Lanes<Delivery>;
  readonly #sizes = new Map<string, number>();
  readonly #stopping = new AbortController();
  readonly #timers: NodeJS.Timeout[];
  #sweeping: Promise<void> | undefined;

  static async start(context: JobContext): Promise<Runner> {
    const { queueUrl } = context.jobSettings;
    const report = (error: Error): void => context.report('the queue cannot be reached', error);
    return new Runner(context, queueUrl ? await openQueue(queueUrl, report) : undefined);
  }

  private constructor(
    private readonly context: JobContext,
    private readonly queue: WorkQueue | undefined,
  ) {
    const { jobSettings, leases, deliveries, report } = context;
    const sender = new WebhookSender(context);
    this.#documents = new Lanes(
      jobSettings.lanes,
      () => leases.take((jobId) => this.#sizes.get(jobId) ?? LEASE.first),
      (lease) => this.#workOn(lease),
      (error) => report('documents cannot be made', error),
    );
    this.#webhooks = new Lanes(
      PARALLEL_WEBHOOKS,
      () => deliveries.take(),
      (delivery) => sender.send(delivery),
      (error) => report('webhooks cannot be sent', error),
    );
    if (jobSettings.lanes > 0) {
      queue?.listen(() => {
        this.#documents.wake();
        return this.#documents.whenFree();
      });
    }
    // Nobody announces a lease that ran out, a pause that is over, or a call that Redis lost.
    this.#timers = [setInterval(() => this.#look(), LOOK_INTERVAL), setInterval(() => this.#sweep(), SWEEP_INTERVAL)];
    for (const timer of this.#timers) timer.unref();
    this.#look();
  }

  /** Tells this process and the others that the job has work. */
  announce({ total, succeeded, failed, priority }: Job): void {
    this.#look();
    this.queue?.call(Math.ceil((total - succeeded - failed) / LEASE.first), priority);
  }

  /** Documents under way are handed back for another worker, or for the next start. */
  async stop(): Promise<void> {
    for (const timer of this.#timers) clearInterval(timer);
    this.#stopping.abort();
    await Promise.all([this.#documents.stop(), this.#webhooks.stop(), this.#sweeping]);
    await this.queue?.close();
  }

  #look(): void {
    this.#documents.wake();
    this.#webhooks.wake();
  }

  #sweep(): void {
    const { jobs, jobSettings, report } = this.context;
    this.#sweeping ??= jobs
      .sweep(Date.now() - jobSettings.retention)
      .catch((error) => report('old jobs cannot be removed', error))
      .finally(() => {
        this.#sweeping = undefined;
      });
  }

  async #workOn(lease: Lease): Promise<void> {
    const { leases, store, jobSettings, report } = this.context;
    const ending = new AbortController();
    const end = (): void => ending.abort();
    const renew = (): Promise<unknown> => leases.renew(lease).then((isHeld) => isHeld || end());
    const heartbeat = setInterval(
      () => renew().catch((error) => report('a lease cannot be renewed', error)),
      Math.min(jobSettings.lease / 4, 2000),
    );
    this.#stopping.signal.addEventListener('abort', end);
    const started = performance.now();
    try {
      this.#stopping.signal.throwIfAborted();
      const outcomes = await makeDocuments(this.context, lease, ending.signal);
      const bytes = outcomes.successes.reduce((sum, { size }) => sum + size, 1);
      this.#resize(lease, Math.min(LEASE.time / (performance.now() - started), LEASE.bytes / bytes, 4));
      for (const { file } of await leases.settle(lease, outcomes)) await store.files.delete(file);
      this.#webhooks.wake();
    } catch (error) {
      const wasEnded = ending.signal.aborted || this.#stopping.signal.aborted;
      await leases.release(lease, wasEnded ? 0 : PAUSE_AFTER_OUTAGE);
      if (!wasEnded) throw error;
    } finally {
      clearInterval(heartbeat);
      this.#stopping.signal.removeEventListener('abort', end);
    }
  }

  #resize({ jobId, documents }: Lease, factor: number): void {
    if (this.#sizes.size > 1000) this.#sizes.clear();
    this.#sizes.set(jobId, Math.max(1, Math.min(LEASE.most, Math.ceil(documents.length * factor))));
  }
}
