import type { FastifyReply } from 'fastify';
import { HttpError } from './errors.js';

/** Aborts when the client leaves before its answer. */
export function departureOf({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const left = (): void => {
    if (!raw.writableEnded) controller.abort(new HttpError(499, 'client-left', 'The client closed the connection.'));
  };
  if (raw.destroyed) left();
  else raw.once('close', left);
  return controller.signal;
}
