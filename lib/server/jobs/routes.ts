import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { DOCUMENT_STATUSES, isOpen, JOB_STATUSES, type Job } from '../../store/jobs/job.js';
import { HttpError, parse } from '../http/errors.js';
import type { ById } from '../templates/find.js';
import type { JobContext } from './context.js';
import { LINK_LIFETIME, type Link, linker } from './links.js';
import { jobBody } from './order.js';
import type { Runner } from './runner.js';
import { submitJob } from './submit.js';
import { baseUrlOf, documentView, jobView, pageOf } from './views.js';

const WATCH_INTERVAL = 200;
/** Proxies close a stream that is silent for long. */
const KEEP_ALIVE = 15_000;

const whole = z.coerce.number().int();
const linkQuery = z.object({
  expiresIn: whole.min(1).max(LINK_LIFETIME.longest).optional().describe('Seconds that the links work. Default: 7200.'),
});
const pageQuery = linkQuery.extend({ limit: whole.min(1).max(1000).default(100) });
const listQuery = pageQuery.extend({
  tag: z.string().optional(),
  status: z.enum(JOB_STATUSES).optional(),
  cursor: z.string().optional(),
});
const documentsQuery = pageQuery.extend({
  status: z.enum(DOCUMENT_STATUSES).optional(),
  cursor: whole
    .min(0)
    .max(2 ** 31 - 1)
    .default(0),
});
const jobQuery = linkQuery.extend({
  wait: whole.min(0).max(300).default(0).describe('Seconds to wait for the job to end, before answering.'),
});

export function found<Value>(value: Value | undefined | false): Value {
  if (value) return value;
  throw new HttpError(404, 'job-not-found', 'There is no such job. It may have been removed, or have grown too old.');
}

export function registerJobRoutes(app: FastifyInstance, context: JobContext, runner: Runner): void {
  const { jobs, deliveries, secrets, settings, jobSettings } = context;
  const route = (summary: string, more?: object): object => ({ config: { access: 'render', summary, ...more } });
  const linkFor = (request: FastifyRequest): Link =>
    linker(secrets.links, baseUrlOf(request, settings), parse(linkQuery, request.query).expiresIn);
  const answer = async (request: FastifyRequest, job: Job): Promise<object> => ({
    success: true,
    data: jobView(job, linkFor(request), await deliveries.latestOf(job.id)),
  });

  let isClosing = false;
  app.addHook('preClose', async () => {
    isClosing = true;
  });
  /** The job as it is now, again and again, until it has ended or nobody is left to tell. */
  async function* watch(first: Job, reply: FastifyReply): AsyncIterable<Job> {
    for (let job: Job | undefined = first; job; job = await jobs.find(first.id)) {
      yield job;
      if (isOpen(job)) await sleep(WATCH_INTERVAL);
      if (!isOpen(job) || isClosing || reply.raw.destroyed) return;
    }
  }

  app.post('/jobs', route('Start a job: one document for each row', { body: jobBody }), async (request, reply) => {
    const { job, isNew } = await submitJob(context, request);
    if (isNew) runner.announce(job);
    reply.code(isNew ? 202 : 200).header('location', `${baseUrlOf(request, settings)}/jobs/${job.id}`);
    return answer(request, job);
  });

  app.get('/jobs', route('List jobs, newest first', { query: listQuery }), async (request) => {
    const { tag, status, cursor: after, limit } = parse(listQuery, request.query);
    const link = linkFor(request);
    const list = await jobs.list({ tag, status, after, limit: limit + 1 });
    return pageOf(
      list,
      limit,
      (job) => jobView(job, link),
      (job) => job.id,
    );
  });

  app.get<ById>('/jobs/:id', route('Get a job, or wait for its end', { query: jobQuery }), async (request, reply) => {
    const until = Date.now() + parse(jobQuery, request.query).wait * 1000;
    let job = found(await jobs.find(request.params.id));
    for await (job of watch(job, reply)) if (Date.now() >= until) break;
    return answer(request, job);
  });

  const events = route('Watch a job as server-sent events', { produces: ['text/event-stream'] });
  app.get<ById>('/jobs/:id/events', events, async (request, reply) => {
    const first = found(await jobs.find(request.params.id));
    async function* changes(): AsyncIterable<string> {
      let told = { state: '', at: 0 };
      for await (const job of watch(first, reply)) {
        const state = `${job.status} ${job.succeeded} ${job.failed}`;
        if (state === told.state && Date.now() - told.at < KEEP_ALIVE) continue;
        told = { state, at: Date.now() };
        yield `data: ${JSON.stringify(jobView(job, linkFor(request)))}\n\n`;
      }
    }
    reply.type('text/event-stream').headers({ 'cache-control': 'no-store', 'x-accel-buffering': 'no' });
    return Readable.from(changes());
  });

  app.get<ById>('/jobs/:id/documents', route("List a job's documents", { query: documentsQuery }), async (request) => {
    const { status, cursor: from, limit } = parse(documentsQuery, request.query);
    const { id } = found(await jobs.find(request.params.id));
    const link = linkFor(request);
    const list = await jobs.documents(id, { status, from, limit: limit + 1 });
    return pageOf(
      list,
      limit,
      (document) => documentView(id, document, link),
      (last) => String(last.position + 1),
    );
  });

  app.post<ById>('/jobs/:id/cancel', route('Cancel what is left of a job'), async (request) =>
    answer(request, found(await jobs.cancel(request.params.id))),
  );

  app.post<ById>('/jobs/:id/retry', route("Try a job's failed and cancelled documents again"), async (request) => {
    const { job, retried } = found(await jobs.retry(request.params.id));
    if (retried > 0) runner.announce(job);
    return { ...(await answer(request, job)), retried };
  });

  app.delete<ById>('/jobs/:id', route('Remove a job and its files. Its verification records stay'), async (request) => {
    found(await jobs.remove(request.params.id, jobSettings.lease));
    return { success: true };
  });

  app.get(
    '/webhooks/secret',
    { config: { summary: 'Get the secret that signs webhooks' } },
    async (_request, reply) => {
      reply.header('cache-control', 'no-store');
      return { success: true, data: { secret: `whsec_${secrets.webhooks.toString('base64')}` } };
    },
  );
}
