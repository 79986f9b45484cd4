import type { FastifyInstance } from 'fastify';
import type { Store } from '../store/store.js';
import { loggable } from './http/errors.js';

const INTERVAL = 60_000;

/** Removes expired results and templates from the disk. Until then they are only hidden. */
export function keepSweeping(app: FastifyInstance, store: Store): void {
  let sweep: Promise<unknown> | undefined;
  const start = (): void => {
    sweep ??= store.results
      .sweep()
      .then(() => store.templates.sweep())
      .catch((error) => app.log.error({ failure: loggable(error) }, 'sweep failed'))
      .finally(() => {
        sweep = undefined;
      });
  };
  const timer = setInterval(start, INTERVAL).unref();
  start();
  app.addHook('onClose', async () => {
    clearInterval(timer);
    await sweep;
  });
}
