import type { FastifyInstance } from 'fastify';
import { HELD_REQUEST_SIZES } from '../settings.js';
import { HttpError } from './errors.js';

/** Refuses a body before reading it, when the bodies under way already take as much memory as they may. */
export function limitBodiesUnderWay(app: FastifyInstance, requestSize: number): void {
  let held = 0;
  app.addHook('onRequest', (request, reply, done) => {
    const size = Number(request.headers['content-length']);
    // Without a key, announcing large bodies must not shut others out. One that is too large gets its 413 later.
    if (!size || size > requestSize || request.access.role === 'public' || reply.raw.destroyed) return done();
    if (held + size > requestSize * HELD_REQUEST_SIZES) {
      return done(
        new HttpError(429, 'queue-full', 'The server holds as many requests as it can. Try again in a moment.'),
      );
    }
    held += size;
    reply.raw.once('close', () => {
      held -= size;
    });
    done();
  });
}
