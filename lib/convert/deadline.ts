import { PlatenError } from '../problems/problem.js';

/** Runs `work` with one signal that stands for both the caller's signal and its time limit. */
export async function withDeadline<T>(
  { signal, timeout }: { signal?: AbortSignal; timeout?: number },
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal?.reason);
  const expire = (): void =>
    controller.abort(
      new PlatenError({ code: 'timeout', message: `The conversion took longer than its timeout of ${timeout} ms.` }),
    );
  const timer = timeout ? setTimeout(expire, Math.min(timeout, 2 ** 31 - 1)) : undefined;
  signal?.addEventListener('abort', abort);
  try {
    const result = await work(controller.signal);
    controller.signal.throwIfAborted();
    return result;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}
