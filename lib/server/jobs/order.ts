// What a request to POST /jobs holds, as JSON or as a form.
import { extname } from 'node:path';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { sha256 } from '../../batch/hash.js';
import { withoutBlanks } from '../http/bodies.js';
import { HttpError, parse } from '../http/errors.js';
import { partsOf } from '../http/form.js';
import { renderOptions } from '../rendering/options.js';
import { fromJson, templateField } from '../templates/received.js';
import { PRIORITIES } from './views.js';

const label = z.string().max(200);

const verification = z.strictObject({
  fields: z.array(label).max(50).optional().describe('The keys whose values the public page shows.'),
  issuer: label.optional(),
  expires: label.optional().describe('A date such as 2030-12-31, or a tag such as {d.validUntil}.'),
  series: label.optional().describe("Default: the template's id."),
});

export const jobBody = renderOptions.extend({
  templateId: z.string().optional(),
  template: templateField.optional().describe('In place of templateId: base64, a JSON layout, or a file in a form.'),
  rows: z.array(z.unknown()).optional().describe('One object for each document, or in a form a file of rows.'),
  name: z.string().optional().describe("Each document's file name. It may hold tags."),
  tag: label.optional(),
  priority: z.enum(PRIORITIES).optional(),
  idempotencyKey: label.optional().describe('The header Idempotency-Key does the same.'),
  verify: z.union([z.boolean(), verification]).optional(),
  webhookUrl: z.string().max(2000).optional(),
  webhookHeaders: z.record(z.string(), z.string()).optional(),
  columns: z.record(z.string(), z.string()).optional().describe('Headers by key, where the two are not alike.'),
  encoding: z.string().optional(),
  separator: z.string().min(1).max(4).optional(),
  sheet: z.string().optional(),
  dates: z.enum(['dmy', 'mdy']).optional(),
  decimal: z.enum(['.', ',']).optional(),
});

export interface Order {
  fields: Omit<z.output<typeof jobBody>, 'rows' | 'template'>;
  rows: unknown[] | { bytes: Buffer; name: string };
  template?: { content: Uint8Array; extension?: string };
  /** The same for a request that is sent again, though a form gets a new boundary each time. */
  hash: string;
}

const refuse = (message: string): HttpError => new HttpError(400, 'invalid-request', message);

export async function readOrder(request: FastifyRequest): Promise<Order> {
  const files = new Map<string, { bytes: Buffer; name: string }>();
  const body = request.isMultipart() ? await readForm(request, files) : request.body;
  const { rows: listed, template: encoded, ...fields } = parse(jobBody, withoutBlanks(body));
  const rows = files.get('rows') ?? listed;
  if (!rows) throw refuse('A job needs "rows": a list of objects, or a file in a form.');
  const file = files.get('template');
  const uploaded = file && { content: file.bytes, extension: extname(file.name).slice(1).toLowerCase() || undefined };
  const template = uploaded ?? (encoded === undefined ? undefined : fromJson(encoded));
  if ((template === undefined) === (fields.templateId === undefined)) {
    throw refuse('A job needs either "templateId" or "template".');
  }
  const contents = [Array.isArray(rows) ? JSON.stringify(rows) : rows.bytes, template?.content ?? ''];
  const hash = sha256(JSON.stringify([{ ...fields, idempotencyKey: undefined }, contents.map(sha256)]));
  return { fields, rows, template, hash };
}

async function readForm(request: FastifyRequest, files: Map<string, { bytes: Buffer; name: string }>): Promise<object> {
  const fields = new Map<string, unknown>();
  for await (const part of partsOf(request)) {
    if (!part.file) fields.set(part.name, formValue(part.name, part.value));
    else if (files.has(part.name) || !['rows', 'template'].includes(part.name)) {
      throw refuse(`A job takes one file "rows" and one file "template", and no further "${part.name}".`);
    } else files.set(part.name, { bytes: part.file.content, name: part.file.name });
  }
  return Object.fromEntries(fields);
}

/** A form has only text, so a field that is no text is written as JSON. */
function formValue(name: string, value: unknown): unknown {
  const schema = (jobBody.shape as Record<string, z.ZodType>)[name];
  if (typeof value !== 'string' || !(schema instanceof z.ZodOptional) || schema.unwrap() instanceof z.ZodString) {
    return value;
  }
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
