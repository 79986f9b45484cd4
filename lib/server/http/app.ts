import Fastify, { type FastifyInstance, LogController } from 'fastify';
import type { Settings } from '../settings.js';
import { acceptBodies } from './bodies.js';
import { drainOnClose } from './drain.js';
import { answerError, HttpError } from './errors.js';
import { requestId } from './observe.js';

/** An app with no routes yet, which reads bodies, answers errors and drains as Platen does. */
export async function createApp({ log, requestSize }: Settings): Promise<FastifyInstance> {
  const app = Fastify({
    logger: log ? { stream: log, base: null, formatters: { level: (level) => ({ level }) } } : false,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
    genReqId: requestId,
    bodyLimit: requestSize,
    // The time to receive a request, not to answer it.
    requestTimeout: 300_000,
    // A request that has arrived is answered, even while the server drains.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true, ignoreDuplicateSlashes: true, maxParamLength: 1000 },
    frameworkErrors: answerError,
  });
  app.setErrorHandler(answerError);
  app.setNotFoundHandler(({ method }) => {
    throw new HttpError(404, 'route-not-found', `There is no such ${method} route. /openapi.json lists the routes.`);
  });
  await acceptBodies(app, requestSize);
  drainOnClose(app);
  return app;
}
