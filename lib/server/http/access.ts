import { timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { hashKey, ROLES } from '../../store/keys.js';
import type { Services } from '../services.js';
import { HttpError } from './errors.js';
import type { Access } from './route-config.js';

const LOOPBACK_ADDRESS = /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i;

export function isLoopback(host: string): boolean {
  return LOOPBACK_ADDRESS.test(host);
}

/** Gives each request its role before its body is read. */
export function guardRoutes(app: FastifyInstance, { settings, store }: Pick<Services, 'settings' | 'store'>): void {
  const environmentHash = settings.apiKey && Buffer.from(hashKey(settings.apiKey));
  // Once there is a key there always is one, so only its absence is asked again.
  let locked = Boolean(environmentHash);

  async function identify(request: FastifyRequest): Promise<Access> {
    for (const key of keysOf(request)) {
      const hash = hashKey(key);
      if (environmentHash && timingSafeEqual(environmentHash, Buffer.from(hash))) {
        return { role: 'admin', keyId: 'environment' };
      }
      const stored = await store.keys.findActive(hash);
      if (stored) return { role: stored.role, keyId: stored.id };
    }
    const cause = keysOf(request).length > 0 ? 'This API key is wrong, or was revoked.' : 'The request has no API key.';
    const message = `${cause} Send one as "Authorization: Bearer <key>" or as "X-Api-Key: <key>".`;
    throw new HttpError(401, 'unauthorized', message);
  }

  app.decorateRequest('access');
  app.addHook('onRequest', async (request) => {
    const needed = request.is404 ? 'public' : (request.routeOptions.config.access ?? 'admin');
    request.access = { role: 'public' };
    locked ||= await store.keys.anyIssued();
    if (!locked) {
      requireLocal(request);
      request.access = { role: 'admin' };
    } else if (needed !== 'public') {
      request.access = await identify(request);
      const { role } = request.access;
      if (role === 'public' || ROLES.indexOf(role) < ROLES.indexOf(needed)) {
        throw new HttpError(
          403,
          'forbidden',
          `${request.method} ${request.routeOptions.url} needs a key with the role "${needed}". Yours has "${role}".`,
        );
      }
    }
  });
}

function keysOf({ headers }: FastifyRequest): string[] {
  // Carbone also takes the key without the word Bearer.
  const keys = [headers.authorization?.replace(/^Bearer\s+/i, ''), headers['x-api-key']];
  return keys.filter((key): key is string => typeof key === 'string' && key !== '');
}

/** Without a key, neither another machine nor a web page of another site may use the server. */
export function requireLocal({ headers, socket }: FastifyRequest): void {
  const { host = '', origin } = headers;
  const refuse = (what: string): HttpError =>
    new HttpError(403, 'not-local', `This server has no API key, so it refuses ${what}. Set PLATEN_API_KEY.`);
  if (socket.remoteAddress && !isLoopback(socket.remoteAddress)) throw refuse('other machines');
  if (headers.forwarded ?? headers['x-forwarded-for']) throw refuse('requests through a proxy');
  if (!isLoopback(host.replace(/:\d+$/, ''))) throw refuse('a Host header that is not localhost or 127.0.0.1');
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) throw refuse('pages of another origin');
}
