// Links that need no key, and stop working at a set time.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { HttpError } from '../http/errors.js';

/** In seconds. */
export const LINK_LIFETIME = { usual: 2 * 60 * 60, longest: 7 * 24 * 60 * 60 };

export type Link = (path: string) => string;

export const zipPath = (jobId: string): string => `/jobs/${jobId}/zip`;
export const filePath = (jobId: string, index: number | string): string => `/jobs/${jobId}/documents/${index}/file`;

const signatureOf = (secret: Buffer, path: string, expires: unknown): string =>
  createHmac('sha256', secret).update(`${path}\n${expires}`).digest('hex');

export function linker(secret: Buffer, baseUrl: string, lifetime = LINK_LIFETIME.usual): Link {
  const expires = Math.ceil(Date.now() / 1000) + lifetime;
  return (path) => `${baseUrl}${path}?expires=${expires}&signature=${signatureOf(secret, path, expires)}`;
}

export function checkLink(secret: Buffer, path: string, query: unknown): void {
  const { expires, signature } = query as Record<string, unknown>;
  const given = Buffer.from(String(signature));
  const expected = Buffer.from(signatureOf(secret, path, expires));
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
    throw new HttpError(
      403,
      'invalid-signature',
      'This link is not whole, or was changed. Ask for the job to get a new one.',
    );
  }
  if (Number(expires) * 1000 < Date.now()) {
    throw new HttpError(410, 'link-expired', 'This link has expired. Ask for the job to get a new one.');
  }
}
