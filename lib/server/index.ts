import type { FastifyInstance } from 'fastify';
import { buildServer } from './server.js';
import type { ServerOptions } from './settings.js';

export type { ServerOptions };

/** The app of `platen serve`, not yet listening. `close()` drains it and stops its processes. */
export function createServer(options: ServerOptions = {}): Promise<FastifyInstance> {
  return buildServer(options);
}
