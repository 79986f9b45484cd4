// Jobs, documents and records as clients see them.
import type { FastifyRequest } from 'fastify';
import type { DeliveryState } from '../../store/jobs/deliveries.js';
import { isOpen, type Job, type JobDocument } from '../../store/jobs/job.js';
import { type IssuedRecord, statusOf } from '../../store/jobs/records.js';
import type { Settings } from '../settings.js';
import { filePath, type Link, zipPath } from './links.js';

/** Each one's place is its stored number. */
export const PRIORITIES = ['low', 'normal', 'high'] as const;

export const isoTime = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());

export function baseUrlOf(request: FastifyRequest, settings: Settings): string {
  return settings.publicUrl ?? `${request.protocol}://${request.host}`;
}

export function jobView(job: Job, link: Link, webhook?: DeliveryState): object {
  const { id, status, tag, total, succeeded, failed, warnings } = job;
  return {
    id,
    status,
    tag,
    priority: PRIORITIES[job.priority],
    total,
    succeeded,
    failed,
    createdAt: isoTime(job.createdAt),
    finishedAt: isoTime(job.finishedAt),
    warnings,
    zipUrl: isOpen(job) || succeeded === 0 ? null : link(zipPath(id)),
    webhook: webhook && {
      status: webhook.status,
      tries: webhook.tries,
      nextTryAt: webhook.dueAt ? isoTime(webhook.dueAt) : null,
      error: webhook.error,
    },
  };
}

export function documentView(jobId: string, document: JobDocument, link: Link): object {
  const { position: index, line, status, tries, error, filename, size, sha256, recordId } = document;
  const url = document.file && link(filePath(jobId, index));
  return { index, line, status, tries, error, filename, size, sha256, recordId, url };
}

/** Only what anyone who holds the id may know. */
export function publicView(record: IssuedRecord): object {
  return {
    id: record.id,
    status: statusOf(record),
    issuer: record.issuer,
    fields: record.fields,
    issuedAt: isoTime(record.issuedAt),
    expiresAt: isoTime(record.expiresAt),
    revokedAt: isoTime(record.revokedAt),
  };
}

export function recordView(record: IssuedRecord): object {
  return { ...publicView(record), series: record.series, reason: record.reason };
}

/** Makes a page of up to `limit` items from a list that was asked for one more. */
export function pageOf<Item>(
  items: Item[],
  limit: number,
  view: (item: Item) => object,
  cursorOf: (last: Item) => string,
): object {
  const page = items.slice(0, limit);
  const hasMore = items.length > limit;
  return { success: true, data: page.map(view), hasMore, nextCursor: hasMore ? cursorOf(page.at(-1) as Item) : null };
}
