// Redis tells idle workers at once that there is work. What the work is stands in the database alone,
// so a Redis that is down or has forgotten everything only delays it.
import { setTimeout as sleep } from 'node:timers/promises';
import { PlatenError } from '../../problems/problem.js';
import { importPeer } from '../peer.js';

export interface WorkQueue {
  /** Calls up to this many workers. It neither waits nor fails. */
  call(workers: number, priority: number): void;
  /** Runs `answer` for each call that this process takes. It takes no other until `answer` resolves. */
  listen(answer: () => Promise<void>): void;
  close(): Promise<void>;
}

const NAME = 'platen';
const MOST_CALLS = 200;
/** BullMQ serves the smallest number first. */
const FIRST_PLACE = 10;

export async function openQueue(url: string, report: (error: Error) => void): Promise<WorkQueue> {
  if (!/^rediss?:\/\/[^/]/.test(url) || !URL.canParse(url)) {
    const message = 'PLATEN_QUEUE_URL must look like redis://:password@host:6379, or rediss:// for TLS.';
    throw new PlatenError({ code: 'invalid-setting', message });
  }
  const { Redis } = await importPeer('ioredis', 'A Redis queue', () => import('ioredis'));
  const { Queue, Worker } = await importPeer('bullmq', 'A Redis queue', () => import('bullmq'));

  // An outage is reported once, not at each attempt to reconnect.
  let isDown = false;
  const onError = (error: Error): void => {
    if (!isDown) report(error);
    isDown = true;
  };
  const connection = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 1000 });
  connection.on('error', onError).on('ready', () => {
    isDown = false;
  });
  const queue = new Queue(NAME, { connection }).on('error', onError);
  let worker: { close(force: boolean): Promise<void> } | undefined;

  return {
    call(workers, priority) {
      if (connection.status !== 'ready') return;
      const opts = { priority: FIRST_PLACE - priority, removeOnComplete: true, removeOnFail: true };
      const calls = Array.from({ length: Math.min(workers, MOST_CALLS) }, () => ({ name: 'work', data: {}, opts }));
      queue.addBulk(calls).catch(onError);
    },
    listen(answer) {
      worker = new Worker(NAME, answer, { connection }).on('error', onError);
    },
    async close() {
      isDown = true;
      // Closing waits for Redis, which may be away.
      const closed = Promise.allSettled([worker?.close(true), queue.close()]);
      await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
      connection.disconnect();
    },
  };
}
