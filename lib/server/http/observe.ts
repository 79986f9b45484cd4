import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { Metrics } from '../metrics.js';

/** The caller's own id when it is fit for a log, so that a request can be followed across services. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:-]{1,100}$/.test(given) ? given : randomUUID();
}

/** Counts and logs each request. The route's pattern stands for its address, which may hold names and secret ids. */
export function observeRequests(app: FastifyInstance, metrics: Metrics): void {
  const requests = metrics.counter('platen_http_requests_total', 'Requests, by route and status.');
  const durations = metrics.histogram('platen_http_request_duration_seconds', 'Time to answer, by route.');

  app.decorateRequest('problemCode');
  app.addHook('onRequest', (request, reply, done) => {
    const start = performance.now();
    reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    reply.raw.once('close', () => {
      const { method, routeOptions, access, problemCode: code } = request;
      const route = routeOptions.url ?? 'unknown';
      const status = reply.raw.writableEnded ? reply.statusCode : 499;
      const ms = Math.round((performance.now() - start) * 10) / 10;
      requests.add({ method, route, status });
      durations.observe({ method, route }, ms / 1000);
      request.log.info({ method, route, status, ms, key: access?.keyId, code }, 'request');
    });
    done();
  });
}
