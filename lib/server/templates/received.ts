// Reads a template out of a form or a JSON body.
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { messageOf } from '../../problems/problem.js';
import { isShallow } from '../http/bodies.js';
import { HttpError, wrongContentType } from '../http/errors.js';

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
    throw new HttpError(422, 'empty-template', message);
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
  let room = request.routeOptions.bodyLimit;
  let late: string | undefined;
  try {
    for await (const part of request.parts()) {
      const name = part.fieldname.replace(/\[\d*\]$/, '');
      const value = part.type === 'file' ? await part.toBuffer() : part.value;
      room -= Buffer.isBuffer(value) || typeof value === 'string' ? value.length : JSON.stringify(value).length;
      if (room < 0 || (part.type === 'field' && part.valueTruncated)) throw Object.assign(new Error(), TOO_LARGE);
      // Carbone's older clients send `payload` in either place.
      if (file && name !== 'payload') late ??= name;
      if (name !== 'template') addField(fields, name, Buffer.isBuffer(value) ? value.toString() : value);
      else if (part.type === 'field') file = fromJson(value);
      else {
        const extension = /\.([a-z0-9]{1,10})$/i.exec(part.filename ?? '')?.[1]?.toLowerCase();
        const content = value as Buffer;
        file = { content, filename: part.filename, extension: extension ?? extensionOfType(part.mimetype) };
      }
    }
  } catch (error) {
    if (error instanceof HttpError || (error as typeof TOO_LARGE).statusCode === 413) throw error;
    throw new HttpError(400, 'invalid-request', `The form cannot be read: ${messageOf(error)}`);
  }
  if (late !== undefined) {
    const message = `The form has '${late}' after its file. Put 'template' last, behind every other field.`;
    throw new HttpError(400, 'invalid-request', message);
  }
  if (!file?.content.length) throw emptyTemplate();
  return { file, fields: Object.fromEntries(fields) };
}

const TOO_LARGE = { statusCode: 413 };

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
  return new HttpError(422, 'empty-template', '"template" field is empty');
}
