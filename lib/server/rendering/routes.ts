import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { TemplateVersion } from '../../store/templates/version.js';
import { flag, withoutBlanks } from '../http/bodies.js';
import { departureOf } from '../http/departure.js';
import { sendFile } from '../http/download.js';
import { HttpError, parse } from '../http/errors.js';
import type { Services } from '../services.js';
import { type ById, findTemplate } from '../templates/find.js';
import { fromBase64 } from '../templates/received.js';
import { optionsFor, renderOptions } from './options.js';
import { RequestData } from './renderer.js';
import { inlineSource, sourceOf, type TemplateSource } from './source.js';

const renderBody = renderOptions.extend({
  data: z.unknown().optional().describe('Without it, the file is only converted and no tag is read.'),
  batchSplitBy: z.string().optional().describe('The path of a list, such as d.items: one document for each item.'),
  batchOutput: z.string().optional().describe('zip or pdf.'),
  batchReportName: z.string().optional(),
});
/** Carbone's clients may send these, which have no meaning here. */
const IGNORED = ['isDebugActive', 'preReleaseFeatureIn', 'renderPrefix'];
const inlineBody = renderBody.extend({ template: z.string().describe('The file, as base64 or a data URI.') });
const renderQuery = z.object({ download: flag.optional().describe('Answer with the file itself.') });

export function registerRenders(app: FastifyInstance, services: Services): void {
  const { store, renderer, settings, hooks, metrics } = services;
  const rendered = metrics.counter('platen_renders_total', 'Documents rendered for a request.');

  async function answer(
    request: FastifyRequest,
    reply: FastifyReply,
    body: unknown,
    source: TemplateSource,
    version?: TemplateVersion,
  ): Promise<unknown> {
    const { download } = parse(renderQuery, request.query);
    const fields = withoutBlanks(body) as Record<string, unknown>;
    if (typeof fields === 'object') for (const name of IGNORED) delete fields[name];
    const { data, batchSplitBy, batchOutput, batchReportName, ...given } = parse(renderBody, fields);
    const options = optionsFor(request, settings, given, version);
    const split = batchSplitBy ? { batchSplitBy, batchOutput, batchReportName } : undefined;
    if (request.headers['carbone-webhook-url'] && hooks.webhook) {
      return hooks.webhook(request, { source, data, options, split });
    }
    const text = data === undefined ? undefined : new RequestData(request.bodyText as string);
    const result = await renderer.render(source, text, { ...options, split }, departureOf(reply));
    rendered.add();
    if (download) return sendFile(reply.header('platen-warnings', result.warnings.length), result);
    const warnings = result.warnings.length > 0 ? result.warnings : undefined;
    return { success: true, data: { renderId: await store.results.put(result), warnings } };
  }

  const shared = {
    access: 'sandbox' as const,
    query: renderQuery,
    answer: z.object({ renderId: z.string(), warnings: z.array(z.object()).optional() }),
    produces: ['application/octet-stream'],
  };

  const inline = { ...shared, summary: 'Render a template that comes with the request', body: inlineBody };
  app.post('/render/template', { config: inline }, async (request, reply) => {
    const { template, ...body } = parse(z.looseObject({}), jsonBodyOf(request));
    const { content, extension } = fromBase64(template);
    return answer(request, reply, body, inlineSource(content, extension));
  });

  const byId = { ...shared, summary: 'Render a stored template', body: renderBody };
  app.post<ById>('/render/:id', { config: byId }, async (request, reply) => {
    const version = await findTemplate(store, request, request.params.id);
    return answer(request, reply, jsonBodyOf(request), sourceOf(store, version), version);
  });

  const summary = 'Download a result by its renderId: once, and within an hour';
  const download = { access: 'public' as const, summary, produces: ['application/octet-stream'] };
  // A HEAD request, as link checkers send, must not use up the one download.
  app.get<ById>('/render/:id', { config: download, exposeHeadRoute: false }, async (request, reply) => {
    const result = await store.results.take(request.params.id);
    if (result) return sendFile(reply, result);
    throw new HttpError(404, 'result-not-found', 'File not found. A result can be downloaded once, within an hour.');
  });
}

function jsonBodyOf(request: FastifyRequest): unknown {
  if (request.isMultipart())
    throw new HttpError(400, 'invalid-request', 'Content-Type header should be application/json');
  return request.body ?? {};
}
