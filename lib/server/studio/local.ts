// The Studio on one template on disk. It stores nothing, and no request names a file.
import { unwatchFile, watchFile } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { basename, extname } from 'node:path';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Inspection, RenderOptions } from '../../engine/api.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import { requireLocal } from '../http/access.js';
import { createApp } from '../http/app.js';
import { departureOf } from '../http/departure.js';
import { parse } from '../http/errors.js';
import { renderOptions } from '../rendering/options.js';
import { Renderer } from '../rendering/renderer.js';
import { inlineSource, type TemplateSource } from '../rendering/source.js';
import { readSettings, type ServerOptions } from '../settings.js';
import { inspect } from '../templates/preview.js';
import { registerStudio } from './assets.js';

export interface LocalFiles {
  template: string;
  /** `schema` describes the data that the template reads, which tells where a table's rows belong. */
  data?: { path: string; read(schema: object): Promise<unknown> };
  /** Read again for each render, since they may come from files too. */
  options(): Promise<RenderOptions>;
}

const renderBody = renderOptions.pick({ convertTo: true }).extend({ data: z.unknown() });

export async function createLocalStudio(files: LocalFiles, options: ServerOptions = {}): Promise<FastifyInstance> {
  const settings = readSettings(options);
  await Promise.all([sourceAt(files.template), files.options()]);
  if (files.data) await contentAt(files.data.path, 'data file');
  const app = await createApp(settings);
  const renderer = new Renderer(settings);
  app.addHook('onClose', () => renderer.close());
  app.decorateRequest('access');
  app.addHook('onRequest', async (request) => {
    requireLocal(request);
    request.access = { role: 'admin' };
  });
  registerStudio(app);
  announceChanges(app, files);

  app.get('/local', async () => {
    const data = files.data && basename(files.data.path);
    return { success: true, data: { template: basename(files.template), data } };
  });
  const inspection = async (request: FastifyRequest): Promise<Inspection> =>
    inspect(renderer, await sourceAt(files.template), departureOf(request), await files.options());
  app.get('/local/data', async (request) => ({
    success: true,
    data: await files.data?.read((await inspection(request)).schema),
  }));
  app.get('/local/inspect', async (request) => ({ success: true, data: await inspection(request) }));
  app.post('/local/render', async (request) => {
    const { data, convertTo } = parse(renderBody, request.body);
    // The zone is that of `platen render`, which is what the author will run on these files.
    const chosen = { timezone: 'UTC', ...(await files.options()), convertTo };
    const result = await renderer.render(await sourceAt(files.template), data ?? {}, chosen, departureOf(request));
    return { success: true, data: { ...result, content: result.content.toString('base64') } };
  });
  return app;
}

async function sourceAt(path: string): Promise<TemplateSource> {
  return inlineSource(await contentAt(path, 'template'), extname(path).slice(1).toLowerCase() || undefined);
}

async function contentAt(path: string, what: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file.' : messageOf(cause);
    const message = `The ${what} ${path} cannot be read: ${reason}`;
    throw new PlatenError({ code: 'unreadable-file', message }, { cause });
  }
}

/** Word saves by renaming a new file over the old one, which ends a watch on the file. Polling its name does not end. */
function announceChanges(app: FastifyInstance, { template, data }: LocalFiles): void {
  const listeners = new Set<ServerResponse>();
  app.get('/local/changes', (_request, reply) => {
    const { raw } = reply.hijack();
    raw.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' }).write('retry: 500\n\n');
    listeners.add(raw.once('close', () => listeners.delete(raw)));
  });
  for (const [what, path] of Object.entries({ template, data: data?.path })) {
    if (path === undefined) continue;
    const announce = ({ size }: { size: number }): void => {
      // In the middle of a save the file is missing or empty.
      if (size > 0) for (const listener of listeners) listener.write(`data: ${what}\n\n`);
    };
    watchFile(path, { interval: 200, persistent: false }, announce);
    app.addHook('onClose', async () => unwatchFile(path, announce));
  }
  app.addHook('preClose', async () => {
    for (const listener of listeners) listener.end();
  });
}
