import type { FastifyRequest } from 'fastify';
import { messageOf } from '../../problems/problem.js';
import { HttpError, tooLarge } from './errors.js';

export type FormPart =
  | { name: string; value: unknown; file?: undefined }
  | { name: string; file: { content: Buffer; name: string; mediaType: string } };

/** The parts of a multipart form. Together they may be as large as any other body. */
export async function* partsOf(request: FastifyRequest): AsyncIterable<FormPart> {
  let room = request.routeOptions.bodyLimit;
  try {
    for await (const part of request.parts()) {
      const { fieldname: name } = part;
      const value = part.type === 'file' ? await part.toBuffer() : part.value;
      room -= Buffer.isBuffer(value) || typeof value === 'string' ? value.length : JSON.stringify(value).length;
      if (room < 0 || (part.type === 'field' && part.valueTruncated)) throw tooLarge(request);
      if (part.type === 'field') yield { name, value };
      else yield { name, file: { content: value as Buffer, name: part.filename ?? '', mediaType: part.mimetype } };
    }
  } catch (error) {
    throw unreadableForm(error);
  }
}

/** What the parser of forms throws is the sender's mistake. */
export function unreadableForm(error: unknown): unknown {
  if (error instanceof HttpError || (error as { statusCode?: number }).statusCode === 413) return error;
  return new HttpError(400, 'invalid-request', `The form cannot be read: ${messageOf(error)}`);
}
