import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { suggestion } from '../../problems/nearest.js';
import { PlatenError, type Problem } from '../../problems/problem.js';
import { isDiskFull } from '../../store/disk-full.js';

export class HttpError extends PlatenError {
  override name = 'HttpError';

  constructor(
    readonly status: number,
    code: string,
    messages: string | string[],
  ) {
    super([messages].flat().map((message) => ({ code, message })));
  }
}

/** Any other error that Platen throws on purpose is about the template or its data, and is a 422. */
const STATUS_OF_CODE: Readonly<Record<string, number>> = {
  'invalid-option': 400,
  'unknown-option': 400,
  'invalid-schema': 400,
  'bad-patch': 400,
  'unsupported-conversion': 400,
  'fixed-field': 409,
  'idempotency-conflict': 409,
  'template-changed': 409,
  'unsupported-format': 415,
  'queue-full': 429,
  'converter-failed': 500,
  'libreoffice-missing': 501,
  'chromium-missing': 501,
  'disk-full': 507,
  'invalid-setting': 500,
  'missing-package': 500,
  'stored-file-missing': 500,
  'worker-lost': 500,
  'server-stopping': 503,
  'store-unavailable': 503,
};

export function statusOf(error: PlatenError): number {
  return error instanceof HttpError ? error.status : (STATUS_OF_CODE[error.code] ?? 422);
}

/** Checks a body or a query, and names each wrong field in a 400. */
export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const known = Object.keys((schema as { shape?: object }).shape ?? {});
  const messages = result.error.issues.slice(0, 50).flatMap((issue) => {
    if (issue.code === 'unrecognized_keys') {
      const unknown = issue.keys.slice(0, 20).map((key) => key.slice(0, 100));
      return unknown.map((key) => `There is no field "${[...issue.path, key].join('.')}".${suggestion(key, known)}`);
    }
    const subject = issue.path.length > 0 ? `The field "${issue.path.join('.')}"` : 'The request';
    return `${subject} is wrong: ${issue.message.replace(/^Invalid (input|option): /, '')}.`;
  });
  throw new HttpError(400, 'invalid-request', messages);
}

/** Answers any error as `{ success: false, error, problems }`. */
export function answerError(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const known = explain(error, request);
  const status = statusOf(known);
  request.problemCode = known.code;
  if (status >= 500) request.log.error({ failure: loggable(error) }, 'request failed');
  if (status === 429 || status === 503) reply.header('retry-after', '1');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  const body: { success: false; error: string; problems: Problem[] } = {
    success: false,
    error: known.message,
    problems: known.problems,
  };
  reply.removeHeader('content-disposition').code(status).type('application/json; charset=utf-8').send(body);
}

function explain(error: Error, request: FastifyRequest): PlatenError {
  if (error instanceof PlatenError) return error;
  const { code = '', statusCode = 500 } = error as Partial<FastifyError>;
  if (statusCode === 413) return tooLarge(request);
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') return wrongContentType();
  if (statusCode < 500) return new HttpError(statusCode, 'invalid-request', error.message);
  if (isDiskFull(error)) return new HttpError(507, 'disk-full', "The server's disk is full.");
  // Each error of PostgreSQL has a severity.
  const isDatabase = /^SQLITE_/.test(code) || 'severity' in error;
  const message = `The ${isDatabase ? 'database' : 'server'} failed. The log has the cause, under the request id ${request.id}.`;
  return isDatabase ? new HttpError(500, 'store-unavailable', message) : new HttpError(500, 'server-error', message);
}

export function tooLarge(request: FastifyRequest): HttpError {
  const limit = request.routeOptions.bodyLimit.toLocaleString('en');
  const message = `The request has more than ${limit} bytes. To allow more, raise the server's PLATEN_REQUEST_SIZE.`;
  return new HttpError(413, 'request-too-large', message);
}

export function wrongContentType(): HttpError {
  const message = 'Send the body as JSON, with "Content-Type: application/json". Only a file goes in a multipart form.';
  return new HttpError(400, 'invalid-request', message);
}

/** An error without its message, which may quote a user's data, unless the system or Platen's set-up is its subject. */
export function loggable(thrown: unknown): object {
  const error = (thrown instanceof Error ? thrown : new Error()) as NodeJS.ErrnoException;
  const code = String(error.code);
  // A converter's last words may quote the document.
  const harmless = error.syscall !== undefined || ((STATUS_OF_CODE[code] ?? 0) >= 500 && code !== 'converter-failed');
  const frames = error.stack?.replace(error.message, '').match(/(?<=^ {4}at ).*/gm);
  return { name: error.name, code: error.code, message: harmless ? error.message : undefined, frames };
}
