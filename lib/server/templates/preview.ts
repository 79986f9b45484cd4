import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Inspection, RenderOptions } from '../../engine/api.js';
import { PlatenError } from '../../problems/problem.js';
import { queryFlag, withoutBlanks } from '../http/bodies.js';
import { departureOf } from '../http/departure.js';
import { sendFile } from '../http/download.js';
import { parse, statusOf } from '../http/errors.js';
import { optionsFor, renderOptions } from '../rendering/options.js';
import type { Renderer } from '../rendering/renderer.js';
import { sourceOf, type TemplateSource } from '../rendering/source.js';
import type { Services } from '../services.js';
import { type ById, findTemplate } from './find.js';

const previewQuery = z.object({
  format: z.enum(['png', 'pdf']).optional().describe('Default: png, of the first page.'),
  pdf: queryFlag.optional().describe('The same as format=pdf.'),
});

const sampleFields = renderOptions.pick({ complement: true, translations: true, enum: true, lang: true }).strip();

export function registerPreviews(app: FastifyInstance, { store, renderer, settings }: Services): void {
  const access = 'sandbox' as const;

  const inspection = {
    access,
    summary: "A template's tags, problems, JSON Schema and sample data",
    answer: z.object(),
  };
  app.get<ById>('/template/:id/inspect', { config: inspection }, async (request) => {
    const version = await findTemplate(store, request, request.params.id);
    const found = await inspect(renderer, sourceOf(store, version), departureOf(request));
    return { success: true, data: { ...found, storedSchema: JSON.parse(version.schema ?? 'null') } };
  });

  const summary = 'Render a template with its first sample, or with made-up data';
  const preview = { access, summary, query: previewQuery, produces: ['image/png', 'application/pdf'] };
  app.get<ById>('/template/:id/preview', { config: preview }, async (request, reply) => {
    const { format, pdf } = parse(previewQuery, request.query);
    const version = await findTemplate(store, request, request.params.id);
    const source = sourceOf(store, version);
    const signal = departureOf(request);
    const [sample] = await store.templates.samples(version.versionId);
    const { data, ...fields } = requestOf(sample ?? { data: (await renderer.inspect(source, signal)).sample });
    const convertTo = format ?? (pdf || request.access.role === 'sandbox' ? 'pdf' : 'png');
    // Made-up data cannot know the stored schema, so none is applied.
    const options = optionsFor(request, settings, { ...parse(sampleFields, withoutBlanks(fields)), convertTo });
    return sendFile(reply, await renderer.render(source, data ?? {}, options, signal));
  });
}

/** An inspection that reports a template's mistakes instead of failing on them. */
export async function inspect(
  renderer: Renderer,
  source: TemplateSource,
  signal: AbortSignal,
  options?: RenderOptions,
): Promise<Inspection & { valid: boolean }> {
  try {
    return { valid: true, ...(await renderer.inspect(source, signal, options)) };
  } catch (error) {
    if (!(error instanceof PlatenError) || statusOf(error) > 422) throw error;
    const empty = { tags: [], translationKeys: [], schema: {}, sample: {} };
    return { valid: false, format: source.extension ?? '', ...empty, problems: error.problems };
  }
}

/** Carbone's samples wrap the data as a request does. Any other sample is the data itself. */
function requestOf(sample: unknown): { data?: unknown } {
  return typeof sample === 'object' && sample !== null && 'data' in sample ? sample : { data: sample };
}
