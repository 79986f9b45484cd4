import { createRequire } from 'node:module';
import type { FastifyInstance } from 'fastify';
import { PlatenError } from '../problems/problem.js';
import { openStore } from '../store/store.js';
import { guardRoutes, isLoopback } from './http/access.js';
import { limitBodiesUnderWay } from './http/admission.js';
import { createApp } from './http/app.js';
import { observeRequests } from './http/observe.js';
import { registerJobs } from './jobs/index.js';
import { Metrics } from './metrics.js';
import { registerOpenApi } from './openapi.js';
import { Renderer } from './rendering/renderer.js';
import { registerRenders } from './rendering/routes.js';
import type { Services } from './services.js';
import { readSettings, type ServerOptions } from './settings.js';
import { registerStatus } from './status.js';
import { registerStudio } from './studio/assets.js';
import { keepSweeping } from './sweeping.js';
import { registerLayouts } from './templates/layouts.js';
import { registerLists } from './templates/list.js';
import { registerManagement } from './templates/manage.js';
import { registerPreviews } from './templates/preview.js';
import { registerUpload } from './templates/upload.js';

/** `host` is where the caller means to listen, if it knows. */
export async function buildServer(options: ServerOptions, host?: string): Promise<FastifyInstance> {
  const settings = readSettings(options);
  const { version } = createRequire(import.meta.url)('platen/package.json');
  const app = await createApp(settings);
  const store = await openStore(settings);
  const renderer = new Renderer(settings);
  const services: Services = { settings, store, renderer, metrics: new Metrics(), hooks: {} };
  // These hooks run last to first, so whatever uses the store has stopped by now.
  app.addHook('onClose', async () => {
    await renderer.close();
    await store.close();
  });
  try {
    if (host !== undefined && !isLoopback(host) && !settings.apiKey && !(await store.keys.anyIssued())) {
      throw new PlatenError({
        code: 'key-required',
        message: `Without an API key the server listens on loopback only, not on ${host}. Set PLATEN_API_KEY, or run "platen keys add".`,
      });
    }
    await renderer.start();
    observeRequests(app, services.metrics);
    guardRoutes(app, services);
    limitBodiesUnderWay(app, settings.requestSize);
    registerOpenApi(app, version);
    registerStatus(app, services, version);
    registerUpload(app, services);
    registerManagement(app, services);
    registerLists(app, services);
    registerPreviews(app, services);
    registerLayouts(app, services);
    registerRenders(app, services);
    registerStudio(app);
    await registerJobs(app, services);
    keepSweeping(app, store);
    return app;
  } catch (error) {
    await app.close();
    throw error;
  }
}
