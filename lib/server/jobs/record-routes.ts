import { createHash } from 'node:crypto';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { normalizeId } from '../../batch/verification.js';
import { type IssuedRecord, RECORD_STATUSES } from '../../store/jobs/records.js';
import { HttpError, parse, tooLarge } from '../http/errors.js';
import { unreadableForm } from '../http/form.js';
import type { ById } from '../templates/find.js';
import type { JobContext } from './context.js';
import { PAGE_POLICY, verifyPage } from './verify-page.js';
import { pageOf, publicView, recordView } from './views.js';

const listQuery = z.object({
  series: z.string().optional(),
  status: z.enum(RECORD_STATUSES).optional(),
  search: z.string().optional().describe('Text that a public field holds.'),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  cursor: z.string().optional(),
});
const revokeBody = z.strictObject({ reason: z.string().max(1000).optional().describe('It is not made public.') });
const verifyQuery = z.object({
  sha256: z.hash('sha256').optional().describe('The hash of a file to check, in hexadecimal.'),
  format: z.enum(['html', 'json']).optional().describe('Default: JSON if the Accept header asks for it.'),
});

function found(record: IssuedRecord | undefined): IssuedRecord {
  if (record) return record;
  throw new HttpError(404, 'record-not-found', 'No document with this id was issued here.');
}

export function registerRecordRoutes(app: FastifyInstance, { records }: JobContext): void {
  const list = { access: 'render' as const, summary: 'List verification records, newest first', query: listQuery };
  app.get('/records', { config: list }, async (request) => {
    const { cursor: after, limit, ...filter } = parse(listQuery, request.query);
    return pageOf(await records.list({ ...filter, after, limit: limit + 1 }), limit, recordView, ({ id }) => id);
  });

  const one = { access: 'render' as const, summary: 'Get a verification record, with the hashes of its files' };
  app.get<ById>('/records/:id', { config: one }, async (request) => {
    const record = found(await records.find(normalizeId(request.params.id)));
    return { success: true, data: { ...recordView(record), hashes: await records.hashesOf(record.id) } };
  });

  const revoke = { summary: 'Revoke a document, for good', body: revokeBody };
  app.post<ById>('/records/:id/revoke', { config: revoke }, async (request) => {
    const { reason } = parse(revokeBody, request.body ?? {});
    return { success: true, data: recordView(found(await records.revoke(normalizeId(request.params.id), reason))) };
  });

  async function verify(request: FastifyRequest<ById>, reply: FastifyReply): Promise<unknown> {
    const query = parse(verifyQuery, request.query);
    const record = await records.find(normalizeId(request.params.id));
    const hash =
      record && request.method === 'POST'
        ? await hashOfUpload(request).catch((error) => Promise.reject(unreadableForm(error)))
        : query.sha256?.toLowerCase();
    const fileMatches = record && hash ? (await records.hashesOf(record.id)).includes(hash) : undefined;
    reply.headers({ 'cache-control': 'no-store', 'x-robots-tag': 'noindex', 'referrer-policy': 'same-origin' });
    const wantsJson = query.format ? query.format === 'json' : /application\/json/.test(request.headers.accept ?? '');
    if (wantsJson) return { success: true, data: { ...publicView(found(record)), fileMatches } };
    reply.code(record ? 200 : 404).header('content-security-policy', PAGE_POLICY);
    return reply.type('text/html; charset=utf-8').send(verifyPage(record, fileMatches));
  }
  const shared = { access: 'public' as const, query: verifyQuery, produces: ['text/html'] };
  app.get<ById>('/verify/:id', { config: { ...shared, summary: 'Tell whether a document is valid' } }, verify);
  app.post<ById>(
    '/verify/:id',
    { config: { ...shared, summary: 'Check a file, sent in a form, against its record' } },
    verify,
  );
}

/** The file is hashed as it arrives, and never kept. */
async function hashOfUpload(request: FastifyRequest): Promise<string> {
  const part = request.isMultipart() ? await request.file() : undefined;
  if (!part) throw new HttpError(400, 'invalid-request', 'Send the file to check as a part of a form.');
  const hash = createHash('sha256');
  for await (const chunk of part.file) hash.update(chunk);
  if (part.file.truncated) throw tooLarge(request);
  return hash.digest('hex');
}
