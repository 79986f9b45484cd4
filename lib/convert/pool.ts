import { messageOf, PlatenError } from '../problems/problem.js';

/** One running converter. It does one job at a time. */
export interface Worker {
  /** Resolves when it can take a job. */
  readonly ready: Promise<void>;
  /** Rejects when its process is gone. */
  readonly lost: Promise<never>;
  /** Whether it has done enough jobs, or grown enough, to be replaced. */
  worn(): boolean;
  /** A number that changes as long as it works, or undefined where the system cannot tell. */
  pulse(): number | undefined;
  stop(): Promise<void>;
}

export interface PoolSettings {
  /** The program, for messages. */
  name: string;
  processes: number;
  attempts: number;
  jobTimeout: number;
}

/** How long work may take, and how many pulses it may miss in a row. */
interface Patience {
  time: number;
  pulses: number;
}

interface Waiter<W> {
  resolve(worker: W): void;
  reject(error: unknown): void;
}

const PULSE_INTERVAL = 1000;
const MISSED_PULSES = 8;
/** A first start may wait long for the disk. */
const START: Patience = { time: 90_000, pulses: 30 };

/**
 * Supervises the processes of one converter: starts them as jobs wait, and replaces those that die, freeze or wear.
 * A job that throws a `PlatenError` has failed by its own fault. Any other failure costs the process, and is retried.
 */
export class Pool<W extends Worker> {
  private readonly workers = new Set<W>();
  private readonly idle: W[] = [];
  private readonly waiting: Waiter<W>[] = [];
  private readonly stopping = new Set<Promise<void>>();
  /** Racing each job against `lost` would keep every result in memory for as long as the worker lives. */
  private readonly onLoss = new Map<W, (error: unknown) => void>();
  private starting = 0;
  private closed = false;

  constructor(
    private readonly create: () => W,
    private readonly settings: PoolSettings,
  ) {}

  /** Starts processes ahead of the jobs, until `count` run. */
  warmUp(count = 1): void {
    const missing = Math.min(count, this.settings.processes) - this.workers.size;
    for (let started = 0; started < missing && !this.closed; started++) void this.start();
  }

  async run<T>(job: (worker: W) => Promise<T>, signal?: AbortSignal): Promise<T> {
    // The processes do not keep Node alive, so a job must.
    const keepAlive = setInterval(() => {}, 2 ** 30);
    try {
      for (let attempt = 1; ; attempt++) {
        try {
          return await this.attempt(job, attempt > 1, signal);
        } catch (error) {
          signal?.throwIfAborted();
          if (this.closed) throw closedError();
          if (error instanceof PlatenError) throw error;
          if (attempt >= this.settings.attempts) throw this.failure(error, attempt);
        }
      }
    } finally {
      clearInterval(keepAlive);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const waiter of this.waiting.splice(0)) waiter.reject(closedError());
    for (const worker of this.workers) this.retire(worker);
    await Promise.all(this.stopping);
  }

  private async attempt<T>(job: (worker: W) => Promise<T>, urgent: boolean, signal?: AbortSignal): Promise<T> {
    const worker = await this.acquire(urgent, signal);
    let sound = false;
    try {
      const result = await this.watch(
        worker,
        job(worker),
        { time: this.settings.jobTimeout, pulses: MISSED_PULSES },
        signal,
      );
      sound = true;
      return result;
    } catch (error) {
      sound = error instanceof PlatenError && !signal?.aborted;
      throw error;
    } finally {
      if (sound && !worker.worn()) this.release(worker);
      else this.retire(worker);
      // Others that were idle may have been killed or frozen along with this one.
      if (!sound && !signal?.aborted) for (const other of [...this.idle]) this.retire(other);
    }
  }

  /** Settles as `work` does, unless the worker dies or freezes first, or the caller gives up. */
  private watch<T>(worker: W, work: Promise<T>, patience: Patience, signal?: AbortSignal): Promise<T> {
    let unwatch = (): void => {};
    return new Promise<T>((resolve, reject) => {
      let last: number | undefined;
      let missed = 0;
      const pulses = setInterval(() => {
        const pulse = worker.pulse();
        missed = pulse !== undefined && pulse === last ? missed + 1 : 0;
        last = pulse;
        if (missed >= patience.pulses) reject(new Error('it froze'));
      }, PULSE_INTERVAL).unref();
      const overdue = (): void => reject(new Error(`it gave no answer in ${patience.time} ms (converters.jobTimeout)`));
      const deadline = setTimeout(overdue, Math.min(patience.time, 2 ** 31 - 1)).unref();
      const abort = (): void => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      this.onLoss.set(worker, reject);
      unwatch = () => {
        clearInterval(pulses);
        clearTimeout(deadline);
        signal?.removeEventListener('abort', abort);
        this.onLoss.delete(worker);
      };
      work.then(resolve, reject);
      if (signal?.aborted) abort();
    }).finally(() => unwatch());
  }

  private acquire(urgent: boolean, signal?: AbortSignal): Promise<W> {
    signal?.throwIfAborted();
    if (this.closed) throw closedError();
    const worker = this.idle.pop();
    if (worker) return Promise.resolve(worker);
    let abort = (): void => {};
    return new Promise<W>((resolve, reject) => {
      const waiter = { resolve, reject };
      abort = () => {
        const place = this.waiting.indexOf(waiter);
        if (place >= 0) this.waiting.splice(place, 1);
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', abort);
      if (urgent) this.waiting.unshift(waiter);
      else this.waiting.push(waiter);
      this.grow();
    }).finally(() => signal?.removeEventListener('abort', abort));
  }

  private release(worker: W): void {
    if (!this.workers.has(worker)) return;
    const waiter = this.waiting.shift();
    if (waiter) waiter.resolve(worker);
    else this.idle.push(worker);
  }

  private grow(): void {
    while (!this.closed && this.waiting.length > this.starting && this.workers.size < this.settings.processes) {
      void this.start();
    }
  }

  private async start(): Promise<void> {
    let worker: W | undefined;
    this.starting++;
    try {
      const created = this.create();
      worker = created;
      this.workers.add(created);
      created.lost.catch((error) => {
        this.onLoss.get(created)?.(error);
        this.retire(created);
      });
      await this.watch(created, created.ready, START);
      this.starting--;
      this.release(created);
    } catch (error) {
      this.starting--;
      // Each failed start uses up an attempt of one job, so a program that never starts cannot loop for ever.
      this.waiting.shift()?.reject(error);
      if (worker) this.retire(worker);
      this.grow();
    }
  }

  private retire(worker: W): void {
    if (!this.workers.delete(worker)) return;
    if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
    this.onLoss.get(worker)?.(new Error('it was stopped'));
    const stopped: Promise<void> = worker.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
    this.grow();
  }

  private failure(cause: unknown, attempts: number): PlatenError {
    const code = (cause as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ENOSPC' || code === 'EDQUOT') return diskFullError(cause);
    const tries = attempts === 1 ? '' : ` in ${attempts} attempts`;
    const message = `${this.settings.name} could not convert the document${tries}: ${messageOf(cause)}.`;
    return new PlatenError({ code: 'converter-failed', message }, { cause });
  }
}

export function diskFullError(cause?: unknown): PlatenError {
  const message = 'The disk that holds temporary files is full. Free some space, or point TMPDIR to another disk.';
  return new PlatenError({ code: 'disk-full', message }, { cause });
}

function closedError(): PlatenError {
  return new PlatenError({ code: 'engine-closed', message: 'The engine was closed before the conversion ended.' });
}
