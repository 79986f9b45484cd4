import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { TemplateVersion } from '../../store/templates/version.js';
import { flag, withoutBlanks } from '../http/bodies.js';
import { departureOf } from '../http/departure.js';
import { sendFile } from '../http/download.js';
import { HttpError, parse } from '../http/errors.js';
import type { Services } from '../services.js';
import { type ById, findTemplate } from '../templates/find.js';
import { fromJson, templateField } from '../templates/received.js';
import { optionsFor, renderOptions } from './options.js';
import { RequestData } from './renderer.js';
import { inlineSource, sourceOf, type TemplateSource } from './source.js';

const renderBody = renderOptions.extend({
  data: z.unknown().optional().describe('Without it, the file is only converted and no tag is read.'),
  batchSplitBy: z.string().optional().describe('The path of a list, such as d.items: one document for each item.'),
  batchOutput: z.string().optional().describe('zip or pdf.'),
  batchReportName: z.string().optional(),
  failOn: z.array(z.literal('IMAGE_URL_ERROR')).optional().describe('Fails if a picture cannot be had.'),
});
/** Carbone's clients may send these, which have no meaning here. */
const IGNORED = ['isDebugActive', 'preReleaseFeatureIn', 'renderPrefix'];
const inlineBody = renderBody.extend({ template: templateField });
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
    const { data, batchSplitBy, batchOutput, batchReportName, failOn, ...given } = parse(renderBody, fields);
    // Carbone's older clients convert a document by sending empty data, and its other braces must stay text.
    if ('carbone-version' in request.headers && isEmpty(data)) given.syntax ??= 'carbone';
    const options = optionsFor(request, settings, given, version);
    const split = batchSplitBy ? { batchSplitBy, batchOutput, batchReportName } : undefined;
    if (request.headers['carbone-webhook-url'] && hooks.webhook) {
      return hooks.webhook(request, { source, data, options, split, failOn });
    }
    const text = data === undefined ? undefined : new RequestData(request.bodyText as string);
    const result = await renderer.render(source, text, { ...options, split, failOn }, departureOf(request));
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
    const { content, extension } = fromJson(template);
    return answer(request, reply, body, inlineSource(content, extension ?? impliedFormat(content, body.convertTo)));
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
    throw new HttpError(404, 'result-not-found', 'No such result. Each can be downloaded once, within an hour.');
  });
}

function isEmpty(data: unknown): boolean {
  if (typeof data !== 'object' || data === null) return false;
  for (const _key in data) return false;
  return true;
}

/** Base64 has no file name. Plain text converts to none of these, so asking for one says what the text is. */
function impliedFormat(content: Buffer, convertTo: unknown): string | undefined {
  const name = (convertTo as { formatName?: unknown } | undefined)?.formatName ?? convertTo;
  if (typeof name !== 'string' || !/^(csv|tsv|md|json)$/i.test(name)) return undefined;
  // Markup and office files tell their own format.
  return /^\W*<|\0/.test(content.toString('latin1', 0, 100)) ? undefined : name.toLowerCase();
}

function jsonBodyOf(request: FastifyRequest): unknown {
  const message = 'A render takes no form. Send JSON, with "Content-Type: application/json".';
  if (request.isMultipart()) throw new HttpError(400, 'invalid-request', message);
  return request.body ?? {};
}
