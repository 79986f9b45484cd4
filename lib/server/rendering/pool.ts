import { PlatenError } from '../../problems/problem.js';
import { HELD_REQUEST_SIZES, type Settings } from '../settings.js';
import type { Task } from './messages.js';
import { type Assignment, Worker } from './worker.js';

export interface Order extends Pick<Assignment, 'task' | 'load' | 'timeout'> {
  /** Bytes that it holds while it waits. */
  weight: number;
  signal: AbortSignal | undefined;
}

type Waiting = Order & Assignment;

/**
 * Render processes, started as they are needed, behind a bounded queue. Templates take turns, and there
 * is one process more than a single template may use, so a heavy template leaves room for the others.
 */
export class Pool {
  waiting = 0;
  private weight = 0;
  private readonly queues = new Map<string, Set<Waiting>>();
  private readonly workers = new Set<Worker>();
  private closed = false;

  constructor(private readonly settings: Settings) {}

  get running(): number {
    return [...this.workers].filter((worker) => worker.assignment).length;
  }

  get size(): number {
    return this.workers.size;
  }

  async run(order: Order): Promise<unknown> {
    const { signal, task } = order;
    signal?.throwIfAborted();
    if (this.closed) throw stopping();
    let withdraw = (): void => {};
    try {
      return await new Promise((resolve, reject) => {
        const entry = { ...order, resolve, reject };
        withdraw = () => this.withdraw(entry, signal?.reason);
        signal?.addEventListener('abort', withdraw);
        const queue = this.queues.get(task.key) ?? new Set();
        this.queues.set(task.key, queue.add(entry));
        this.waiting++;
        this.weight += order.weight;
        if (this.isFull()) this.shed();
        this.dispatch();
      });
    } finally {
      signal?.removeEventListener('abort', withdraw);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.failWaiting(stopping());
    for (const worker of this.workers) worker.cancel(stopping());
    await Promise.all([...this.workers].map((worker) => worker.close()));
  }

  private isFull(): boolean {
    const { queueLength, requestSize, workers } = this.settings;
    const room = Math.max(0, workers - this.running);
    return this.waiting > queueLength + room || (this.waiting > 1 && this.weight > requestSize * HELD_REQUEST_SIZES);
  }

  /** Refuses the newest request of the template that has the most waiting, so a flood hurts only its sender. */
  private shed(): void {
    const longest = [...this.queues.values()].reduce((most, queue) => (queue.size >= most.size ? queue : most));
    const message = 'The server has more renders waiting than its queue holds. Try again in a moment.';
    this.withdraw([...longest].at(-1) as Waiting, new PlatenError({ code: 'queue-full', message }));
  }

  private dispatch(): void {
    while (this.waiting > 0) {
      const workers = [...this.workers];
      const entry = this.next(workers);
      if (!entry) return;
      const idle = workers.find((worker) => worker.idle);
      if (!idle) {
        this.grow(workers);
        return;
      }
      this.dequeue(entry);
      // Its template goes to the back of the line.
      const rest = this.queues.get(entry.task.key);
      if (rest && this.queues.delete(entry.task.key)) this.queues.set(entry.task.key, rest);
      idle.start(entry);
    }
  }

  private next(workers: Worker[]): Waiting | undefined {
    const runs = (key: Task['key']): number => workers.filter((worker) => worker.assignment?.task.key === key).length;
    for (const [key, queue] of this.queues) {
      if (runs(key) < this.settings.workers) return queue.values().next().value;
    }
    return undefined;
  }

  /** One process starts at a time: by then the queue may be empty. */
  private grow(workers: Worker[]): void {
    if (workers.length > this.settings.workers || workers.some((worker) => !worker.ready)) return;
    try {
      const worker: Worker = new Worker(this.settings, {
        free: () => this.dispatch(),
        gone: (startError) => {
          this.workers.delete(worker);
          if (startError) this.failToStart(startError);
          else this.dispatch();
        },
      });
      this.workers.add(worker);
    } catch (error) {
      this.failToStart(error);
    }
  }

  /** While another process lives, it will get to the queue. */
  private failToStart(error: unknown): void {
    if (this.workers.size === 0) this.failWaiting(error);
  }

  private failWaiting(error: unknown): void {
    for (const queue of this.queues.values()) for (const entry of queue) this.withdraw(entry, error);
  }

  private withdraw(entry: Waiting, reason: unknown): void {
    if (this.dequeue(entry)) entry.reject(reason);
    for (const worker of this.workers) if (worker.assignment === entry) worker.cancel(reason);
  }

  private dequeue(entry: Waiting): boolean {
    const queue = this.queues.get(entry.task.key);
    if (!queue?.delete(entry)) return false;
    if (queue.size === 0) this.queues.delete(entry.task.key);
    this.waiting--;
    this.weight -= entry.weight;
    return true;
  }
}

function stopping(): PlatenError {
  return new PlatenError({ code: 'server-stopping', message: 'The server is stopping. Try again.' });
}
