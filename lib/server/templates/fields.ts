// The fields of Carbone's template routes, and how they map to the store's.
import { z } from 'zod';
import type { Metadata, TemplateVersion } from '../../store/templates/version.js';
import { isShallow } from '../http/bodies.js';
import { HttpError } from '../http/errors.js';
import type { Renderer } from '../rendering/renderer.js';

/** From this value up, a timestamp means the present. */
const NOW = 42_000_000_000;
/** A client whose clock is this far ahead still means the present. */
const CLOCK_SKEW = 5000;

const timestamp = z
  .union([z.number(), z.string().regex(/^\d+$/).transform(Number)], { error: 'expected a Unix time in seconds' })
  .pipe(z.number().nonnegative());

export const metadataFields = z.strictObject({
  name: z.string().max(1000).optional(),
  comment: z.string().max(10_000).optional(),
  category: z.string().max(1000).optional(),
  tags: z.array(z.string().max(200)).max(200).optional(),
  samples: z
    .array(z.unknown())
    .refine((samples) => isShallow(samples), 'it is nested too deeply')
    .optional()
    .describe('Each is `{ data, complement, … }`, or the data itself.'),
  schema: z.record(z.string(), z.unknown()).nullable().optional().describe('A JSON Schema that data must satisfy.'),
  deployedAt: timestamp.optional().describe(`Unix seconds. 0 makes a draft, and ${NOW} or more means now.`),
  expireAt: timestamp.optional().describe(`Unix seconds. 0 means never, and ${NOW} or more means now.`),
});

export const listedTemplate = z.object({
  id: z.string(),
  versionId: z.string(),
  deployedAt: z.number(),
  createdAt: z.number(),
  expireAt: z.number(),
  size: z.number(),
  type: z.string(),
  name: z.string(),
  category: z.string(),
  comment: z.string(),
  tags: z.array(z.string()),
  origin: z.number(),
});

export async function metadataFrom(fields: z.output<typeof metadataFields>, renderer: Renderer): Promise<Metadata> {
  const { name, comment, category, tags, samples, schema, deployedAt, expireAt } = fields;
  if (schema) await renderer.checkSchema(schema);
  const now = Date.now();
  const metadata: Metadata = { name, comment, category, tags, samples, schema };
  if (expireAt !== undefined) metadata.expireAt = expireAt >= NOW ? now : Math.floor(expireAt) * 1000;
  if (deployedAt !== undefined) {
    if (deployedAt < NOW && deployedAt * 1000 > now + CLOCK_SKEW) {
      throw new HttpError(400, 'invalid-request', `"deployedAt" cannot be in the future. For now, send ${NOW}.`);
    }
    metadata.deployedAt = Math.min(Math.floor(deployedAt), seconds(now)) * 1000;
  }
  return metadata;
}

export function listed(version: TemplateVersion): z.output<typeof listedTemplate> {
  const { templateId: id, versionId, size, type, name, category, comment, tags, origin } = version;
  const [deployedAt, createdAt, expireAt] = [version.deployedAt, version.createdAt, version.expireAt];
  const times = { deployedAt: seconds(deployedAt), createdAt: seconds(createdAt), expireAt: seconds(expireAt) };
  return { id, versionId, ...times, size, type, name, category, comment, tags, origin };
}

function seconds(milliseconds: number): number {
  return Math.floor(milliseconds / 1000);
}
