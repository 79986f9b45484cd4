// The two ways in which a job comes about.
import type { FastifyRequest } from 'fastify';
import { sha256 } from '../../batch/hash.js';
import { checkRows } from '../../batch/plan.js';
import { openRows } from '../../batch/rows/open.js';
import { splitData } from '../../batch/split.js';
import { checkVerifiedColumns, verificationSchema, withCheckedExpiry } from '../../batch/verification.js';
import type { Job } from '../../store/jobs/job.js';
import { parse } from '../http/errors.js';
import { optionsFor } from '../rendering/options.js';
import { inlineSource, sourceOf } from '../rendering/source.js';
import type { RenderOrder } from '../services.js';
import { findTemplate } from '../templates/find.js';
import type { JobContext } from './context.js';
import { jobBody, readOrder } from './order.js';
import { RECIPE_VERSION, type Recipe } from './recipe.js';
import { baseUrlOf, PRIORITIES } from './views.js';
import { checkedWebhook } from './webhooks.js';

const CARBONE_HEADER = 'carbone-webhook-header-';

/** Mistakes in the template or the options, and a file of rows that is broken as a whole, are answered before a job exists. */
export async function submitJob(context: JobContext, request: FastifyRequest): Promise<{ job: Job; isNew: boolean }> {
  const { store, settings, renderer, jobs } = context;
  const order = await readOrder(request);
  const { templateId, name, tag, priority = 'normal', idempotencyKey, verify, ...others } = order.fields;
  const { webhookUrl, webhookHeaders, columns, encoding, separator, sheet, dates, decimal, ...given } = others;

  const key = parse(jobBody.shape.idempotencyKey, request.headers['idempotency-key']) || idempotencyKey;
  const idempotency = key ? { key: sha256(`${request.access.keyId} ${key}`), requestHash: order.hash } : undefined;
  const earlier = idempotency && (await jobs.findRepeated(idempotency));
  if (earlier) return { job: earlier, isNew: false };

  const version = order.template ? undefined : await findTemplate(store, request, templateId ?? '');
  const { content = Buffer.alloc(0), extension } = order.template ?? {};
  const source = version ? sourceOf(store, version) : inlineSource(content, given.extension ?? extension);
  const options = optionsFor(request, settings, { ...given, reportName: name ?? given.reportName }, version);
  const series = version?.templateId || version?.versionId || source.key;
  const recipe: Recipe = {
    version: RECIPE_VERSION,
    template: { key: source.key, extension: source.extension, versionId: version?.versionId },
    options,
    baseUrl: baseUrlOf(request, settings),
    verify: verify ? { series, ...(verify === true ? {} : verify) } : undefined,
    webhook: webhookUrl === undefined ? undefined : checkedWebhook(settings, webhookUrl, webhookHeaders),
  };

  const { reportName } = options;
  const sources = reportName ? [source, inlineSource(Buffer.from(reportName), 'txt')] : [source];
  const inspections = await Promise.all(
    sources.map((each) => renderer.inspect(each, undefined, { ...options, extension: undefined })),
  );
  await renderer.checkOptions(source, options);
  const schemas = [...inspections.map(({ schema }) => schema), recipe.verify && verificationSchema(recipe.verify)];
  const blanks = options.strict ? 'fail' : 'warn';
  const rows = await openRows(order.rows, { schemas, blanks, columns, encoding, separator, sheet, dates, decimal });
  checkRows(rows);
  if (recipe.verify) checkVerifiedColumns(recipe.verify, rows);
  return jobs.create({
    tag,
    priority: PRIORITIES.indexOf(priority),
    recipe,
    idempotency,
    template: await source.load(),
    warnings: rows.warnings,
    rows: recipe.verify ? withCheckedExpiry(rows.read(), recipe.verify) : rows.read(),
  });
}

/** A render with the header `carbone-webhook-url` becomes a job of one document. */
export async function deferRender(context: JobContext, request: FastifyRequest, order: RenderOrder): Promise<Job> {
  const { source, data, options, split, failOn } = order;
  if (split) splitData(data, split);
  const headers = Object.entries(request.headers)
    .filter(([name]) => name.startsWith(CARBONE_HEADER))
    .map(([name, value]) => [name.slice(CARBONE_HEADER.length), String(value)]);
  const recipe: Recipe = {
    version: RECIPE_VERSION,
    template: { key: source.key, extension: source.extension },
    options,
    baseUrl: baseUrlOf(request, context.settings),
    webhook: checkedWebhook(
      context.settings,
      String(request.headers['carbone-webhook-url']),
      Object.fromEntries(headers),
    ),
    render: { split, failOn },
  };
  // A template that only converts may be a picture, which is no template to check.
  if (data !== undefined) await context.renderer.checkOptions(source, options);
  const { job } = await context.jobs.create({
    priority: PRIORITIES.indexOf('normal'),
    recipe,
    template: await source.load(),
    warnings: [],
    rows: [{ line: 1, data: { data } }],
  });
  return job;
}
