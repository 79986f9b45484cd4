import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { HttpError } from './errors.js';

const DEPARTURE = Symbol('departure');

/** Aborts when the client leaves. A signal is slow to make, so the requests of one connection share it. */
export function departureOf(request: FastifyRequest): AbortSignal {
  const socket: Socket & { [DEPARTURE]?: AbortSignal } = request.socket;
  socket[DEPARTURE] ??= signalOf(socket);
  return socket[DEPARTURE];
}

function signalOf(socket: Socket): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const left = (): void => controller.abort(new HttpError(499, 'client-left', 'The client closed the connection.'));
  if (socket.destroyed) left();
  else socket.once('close', left);
  return controller.signal;
}
