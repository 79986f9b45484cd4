import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { decodeText } from '../../markup/decode.js';
import { parseJson } from '../../problems/json.js';
import { messageOf } from '../../problems/problem.js';
import { HttpError } from './errors.js';

const LARGE = 1024 * 1024;

/** A yes or no in a query or a form. A bare `?download` is a yes. */
export const flag = z.union(
  [z.boolean(), z.stringbool({ truthy: ['true', '1', 'yes', ''], falsy: ['false', '0', 'no'] })],
  { error: 'expected true or false' },
);

/** A yes with any value, or none, that is not a clear no. */
export const queryFlag = z.string().transform((text) => !/^(false|0|no|off)$/i.test(text));

/** Lets routes take JSON and forms. */
export async function acceptBodies(app: FastifyInstance, requestSize: number): Promise<void> {
  app.decorateRequest('bodyText');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    /^application\/([\w.-]+\+)?json\b/i,
    { parseAs: 'buffer' },
    async (request: FastifyRequest, bytes: Buffer) => {
      // Some clients name a content type on every call, with or without a body.
      if (bytes.length === 0) return undefined;
      try {
        request.bodyText = decodeText(bytes, 'The request');
        // Finding a mistake's line is slow, and would stall the other requests.
        return bytes.length < LARGE ? parseJson(request.bodyText, 'The request') : JSON.parse(request.bodyText);
      } catch (error) {
        throw new HttpError(
          400,
          'invalid-json',
          bytes.length < LARGE ? messageOf(error) : `The request is not JSON: ${messageOf(error)}`,
        );
      }
    },
  );
  await app.register(multipart, { limits: { fileSize: requestSize, fieldSize: requestSize, parts: 200 } });
}

/** Generated clients send `null` or `""` for each field that was not set. `meant` lists the blanks to keep. */
export function withoutBlanks(body: unknown, meant: Record<string, '' | null> = {}): unknown {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return body ?? {};
  const isSet = ([name, value]: [string, unknown]): boolean =>
    (value !== null && value !== '') || meant[name] === value;
  return Object.fromEntries(Object.entries(body).filter(isSet));
}

/** JSON.parse takes any depth, but JSON.stringify in Node 20 does not. */
export function isShallow(value: unknown, levels = 1000): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => isShallow(inner, levels - 1));
}
