import { readFile } from 'node:fs/promises';
import type { FastifyInstance, FastifyReply } from 'fastify';

/** What scripts/build-studio.mjs writes. No other file is served. */
const MEDIA_TYPES: Readonly<Record<string, string>> = {
  'studio.js': 'text/javascript; charset=utf-8',
  'pdf.js': 'text/javascript; charset=utf-8',
  'pdf.worker.js': 'text/javascript; charset=utf-8',
  'studio.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
};

/** CodeMirror writes its own style elements, and pdf.js loads a document's fonts from memory. */
const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data: blob:",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

/** Serves the Studio's page. It holds no data, so it needs no key; its requests do. */
export function registerStudio(app: FastifyInstance): void {
  const config = { access: 'public' as const };
  const send = async (reply: FastifyReply, name: string, type: string): Promise<FastifyReply> => {
    const content = await readFile(new URL(`./assets/${name}`, import.meta.url));
    return reply.type(type).header('content-security-policy', POLICY).header('cache-control', 'no-cache').send(content);
  };

  app.get('/', { config }, (_request, reply) => send(reply, 'index.html', 'text/html; charset=utf-8'));
  // The page's links are relative, so that it works behind a proxy under any path.
  app.get('/studio', { config }, (request, reply) =>
    /\/(\?|$)/.test(request.url) ? reply.redirect('../') : send(reply, 'index.html', 'text/html; charset=utf-8'),
  );
  for (const [name, type] of Object.entries(MEDIA_TYPES)) {
    app.get(`/studio/${name}`, { config }, (_request, reply) => send(reply, name, type));
  }
  app.get('/studio/session', { config: { access: 'sandbox' } }, async ({ access }) => ({
    success: true,
    data: {
      role: access.role,
      signedIn: access.keyId !== undefined,
      local: app.hasRoute({ method: 'GET', url: '/local' }),
    },
  }));
}
