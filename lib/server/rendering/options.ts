import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { RenderOptions } from '../../engine/api.js';
import type { TemplateVersion } from '../../store/templates/version.js';
import { HttpError } from '../http/errors.js';
import type { Settings } from '../settings.js';

const SANDBOX_WATERMARK = 'SANDBOX';

/** PHP writes an empty object as `[]`. */
const objectOf = <Value extends z.ZodType>(value: Value): z.ZodType<Record<string, z.output<Value>>> =>
  z.preprocess((given) => (Array.isArray(given) && given.length === 0 ? {} : given), z.record(z.string(), value));
const anyObject = objectOf(z.unknown());

/** The options that a request may set. None of them names a file of the server. */
export const renderOptions = z.strictObject({
  convertTo: z
    .union(
      [
        z.string(),
        z.strictObject({
          formatName: z.string(),
          formatOptions: anyObject.nullish().transform((given) => given ?? undefined),
        }),
      ],
      {
        error: 'expected a format such as "pdf", or { formatName, formatOptions }',
      },
    )
    .optional(),
  converter: z.enum(['L', 'C', 'O']).optional().describe('L for LibreOffice, C for Chromium. O is taken as L.'),
  extension: z
    .string()
    .regex(/^\.?[A-Za-z0-9]{1,10}$/, 'expected an extension such as "html"')
    .optional(),
  lang: z.string().optional(),
  timezone: z.string().optional().describe('Default: Europe/Paris.'),
  translations: objectOf(objectOf(z.coerce.string())).optional(),
  complement: z.unknown().optional(),
  enum: anyObject.optional(),
  currencySource: z.string().optional(),
  currencyTarget: z.string().optional(),
  currencyRates: objectOf(z.coerce.number()).optional(),
  reportName: z.string().optional(),
  variableStr: z.string().optional(),
  hardRefresh: z.boolean().optional(),
  useHighPrecisionArithmetic: z.boolean().optional(),
  exportFormattedValuesAsText: z.boolean().optional(),
  watermark: z.string().optional(),
  strict: z.boolean().optional(),
  schema: anyObject.optional().describe('Applies beside the stored schema.'),
  delimiters: z.enum(['braces', 'angles']).optional(),
  syntax: z.enum(['carbone', 'sections', 'mustache']).optional(),
  timeout: z.number().int().positive().optional().describe("In milliseconds. It can only shorten the server's limit."),
  allowHosts: z.array(z.string()).optional().describe("It can only narrow the server's list."),
});

/** What the engine gets: a request's options, within what its key and the server allow. */
export function optionsFor(
  request: FastifyRequest,
  settings: Settings,
  { converter, ...given }: z.output<typeof renderOptions>,
  version?: Pick<TemplateVersion, 'schema'>,
): RenderOptions {
  const options: RenderOptions = given;
  if (converter) options.converter = converter === 'C' ? 'C' : 'L';
  if (options.timeout) options.timeout = Math.min(options.timeout, settings.renderTimeout);
  if (version?.schema) {
    const stored = JSON.parse(version.schema);
    // Its own $id keeps the references inside the request's schema pointing at it.
    const own = options.schema && { $id: 'urn:platen:request', ...options.schema };
    options.schema = own ? { ...stored, allOf: [...(stored.allOf ?? []), own] } : stored;
  }
  const refused = options.allowHosts?.find((host) => !settings.allowHosts.includes(host));
  if (refused !== undefined) {
    const message = `A request cannot add "${refused}" to allowHosts. Only the server's PLATEN_ALLOW_HOSTS can.`;
    throw new HttpError(400, 'invalid-request', message);
  }
  return request.access.role === 'sandbox' ? sandboxed(options) : options;
}

function sandboxed(options: RenderOptions): RenderOptions {
  const { convertTo = 'pdf' } = options;
  if ((typeof convertTo === 'string' ? convertTo : convertTo.formatName).toLowerCase() !== 'pdf') {
    throw new HttpError(403, 'forbidden', 'A sandbox key gets watermarked PDFs only. Set convertTo to "pdf".');
  }
  // Format options are left out: they could replace the watermark, or attach the unmarked document.
  return { ...options, convertTo: 'pdf', watermark: SANDBOX_WATERMARK };
}
