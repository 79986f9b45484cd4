import type { FastifyInstance } from 'fastify';
import { HttpError, loggable } from './http/errors.js';
import type { Services } from './services.js';

export function registerStatus(app: FastifyInstance, { store, renderer, metrics }: Services, version: string): void {
  const status = { access: 'public' as const, summary: 'Whether the server and its database answer' };
  app.get('/status', { config: status }, async (request) => {
    await store.database.get('SELECT 1 AS up').catch((error) => {
      request.log.error({ failure: loggable(error) }, 'database unavailable');
      throw new HttpError(503, 'store-unavailable', 'The database does not answer.');
    });
    return { success: true, code: 200, message: 'OK', version };
  });

  metrics.gauge('platen_renders_waiting', 'Renders in the queue.', () => renderer.count('waiting'));
  metrics.gauge('platen_renders_running', 'Renders under way.', () => renderer.count('running'));
  metrics.gauge('platen_render_processes', 'Render processes alive.', () => renderer.count('size'));
  metrics.gauge('process_resident_memory_bytes', 'Resident memory of the main process.', process.memoryUsage.rss);
  const figures = { access: 'sandbox' as const, summary: 'Metrics for Prometheus', produces: ['text/plain'] };
  app.get('/metrics', { config: figures }, async (_request, reply) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await metrics.text()),
  );
}
