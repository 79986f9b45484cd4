import type { FastifyInstance } from 'fastify';
import { loggable } from '../http/errors.js';
import type { Services } from '../services.js';
import { openJobContext } from './context.js';
import { registerDownloads } from './downloads.js';
import { registerRecordRoutes } from './record-routes.js';
import { registerJobRoutes } from './routes.js';
import { Runner } from './runner.js';
import { deferRender } from './submit.js';

export async function registerJobs(app: FastifyInstance, services: Services): Promise<void> {
  const context = await openJobContext(services, (what, error) => app.log.error({ failure: loggable(error) }, what));
  const runner = await Runner.start(context);
  app.addHook('onClose', () => runner.stop());

  registerJobRoutes(app, context, runner);
  registerDownloads(app, context);
  registerRecordRoutes(app, context);
  services.metrics.gauge('platen_job_documents_waiting', 'Documents that jobs have yet to make.', () =>
    context.jobs.countWaiting(),
  );
  services.hooks.issuedRecords = (versionIds) => context.records.countIssuedBy(versionIds);
  services.hooks.webhook = async (request, order) => {
    const job = await deferRender(context, request, order);
    runner.announce(job);
    const message = 'The render is queued. Its webhook gets the outcome.';
    return { success: true, message, data: { renderId: '', jobId: job.id } };
  };
}
