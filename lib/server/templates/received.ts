// Reads a template out of a form or a JSON body.
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { messageOf } from '../../problems/problem.js';
import { isShallow } from '../http/bodies.js';
import { HttpError, wrongContentType } from '../http/errors.js';
import { partsOf } from '../http/form.js';

export interface ReceivedFile {
  content: Buffer;
  filename?: string;
  /** What the file's name or media type says. The bytes have the last word. */
  extension?: string;
}

const TEXT_TYPES: Readonly<Record<string, string>> = {
  'text/html': 'html',
  'application/xhtml+xml': 'xhtml',
  'text/csv': 'csv',
  'text/markdown': 'md',
  'text/xml': 'xml',
  'application/xml': 'xml',
  'application/json': 'json',
  'image/svg+xml': 'svg',
};
const JSON_FIELDS = ['tags', 'samples', 'schema'];

export const templateField = z
  .union([z.string(), z.record(z.string(), z.unknown())], { error: 'expected base64, or a JSON layout' })
  .describe('The file, as base64 or a data URI. A JSON layout may stand here as it is.');

export async function receiveUpload(request: FastifyRequest): Promise<{ file: ReceivedFile; fields: object }> {
  if (request.isMultipart()) return receiveForm(request);
  if (typeof request.body !== 'object' || request.body === null) {
    throw request.headers['content-type']?.includes('json') ? emptyTemplate() : wrongContentType();
  }
  const { template, ...fields } = request.body as { template?: unknown };
  if (template === undefined && 'dimensions' in fields) {
    const message = 'To upload a layout, put it in the field "template", or send it to POST /template/import.';
    throw new HttpError(422, 'empty-file', message);
  }
  return { file: fromJson(template), fields };
}

/** Reads the value of a `templateField`. */
export function fromJson(value: unknown): ReceivedFile {
  if (value === undefined || value === null) throw emptyTemplate();
  if (typeof value !== 'object' || Array.isArray(value)) return fromBase64(value);
  if (!isShallow(value)) throw new HttpError(400, 'invalid-request', 'The field "template" is nested too deeply.');
  return { content: Buffer.from(JSON.stringify(value)), extension: 'json' };
}

function fromBase64(text: unknown): ReceivedFile {
  const header = typeof text === 'string' ? /^data:([^;,]*)[^,]*;base64,/i.exec(text.slice(0, 300)) : null;
  const digits = typeof text === 'string' ? text.slice(header?.[0].length ?? 0).trimEnd() : undefined;
  if (digits === undefined || /[^\w+/\s-]/.test(digits.slice(0, -2)) || /[^\w+/=-]/.test(digits.slice(-2))) {
    throw new HttpError(400, 'invalid-request', 'The field "template" must be the file as base64, or as a data URI.');
  }
  const content = Buffer.from(digits, 'base64');
  if (content.length === 0) throw emptyTemplate();
  return { content, extension: extensionOfType(header?.[1]) };
}

async function receiveForm(request: FastifyRequest): Promise<{ file: ReceivedFile; fields: object }> {
  const fields = new Map<string, unknown>();
  let file: ReceivedFile | undefined;
  let late: string | undefined;
  for await (const part of partsOf(request)) {
    const name = part.name.replace(/\[\d*\]$/, '');
    // Carbone's older clients send `payload` in either place.
    if (file && name !== 'payload') late ??= name;
    if (name !== 'template') addField(fields, name, part.file ? part.file.content.toString() : part.value);
    else if (!part.file) file = fromJson(part.value);
    else {
      const { content, name: filename, mediaType } = part.file;
      const extension = /\.([a-z0-9]{1,10})$/i.exec(filename)?.[1]?.toLowerCase();
      file = { content, filename: filename || undefined, extension: extension ?? extensionOfType(mediaType) };
    }
  }
  if (late !== undefined) {
    const message = `The form has '${late}' after its file. Put 'template' last, behind every other field.`;
    throw new HttpError(400, 'invalid-request', message);
  }
  if (!file?.content.length) throw emptyTemplate();
  return { file, fields: Object.fromEntries(fields) };
}

/** A list comes as JSON, or as one field for each item. */
function addField(fields: Map<string, unknown>, name: string, given: unknown): void {
  if (!JSON_FIELDS.includes(name) || given === '') {
    fields.set(name, given);
    return;
  }
  let value = given;
  try {
    if (typeof given === 'string' && (name !== 'tags' || given.startsWith('['))) value = JSON.parse(given);
  } catch (error) {
    throw new HttpError(400, 'invalid-request', `The field "${name}" is not valid JSON: ${messageOf(error)}`);
  }
  fields.set(name, name === 'schema' ? value : [fields.get(name) || [], value].flat());
}

function extensionOfType(mediaType = ''): string | undefined {
  return Object.hasOwn(TEXT_TYPES, mediaType) ? TEXT_TYPES[mediaType] : undefined;
}

function emptyTemplate(): HttpError {
  return new HttpError(422, 'empty-file', 'The request has no file in "template", or an empty one.');
}
