import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { TemplateVersion } from '../../store/templates/version.js';
import { queryFlag, withoutBlanks } from '../http/bodies.js';
import { sendFile } from '../http/download.js';
import { HttpError, parse } from '../http/errors.js';
import type { Services } from '../services.js';
import { metadataFields, metadataFrom } from './fields.js';
import { type ById, checkedId, findTemplate, protectIssued, templateNotFound } from './find.js';

export const forceQuery = z.object({ force: queryFlag.optional().describe('Go on although it has issued records.') });

/** The blank that clears each field. */
const CLEARED = { name: '', comment: '', category: '', schema: null } as const;
const LAYOUT_KEYS = ['fields', 'elements', 'dimensions', 'background'];
const SAMPLES_SUFFIX = '_sample.json';

export function registerManagement(app: FastifyInstance, services: Services): void {
  const { store } = services;

  const download = {
    access: 'render' as const,
    summary: `Download a template, or its samples as {id}${SAMPLES_SUFFIX}`,
    produces: ['application/octet-stream'],
  };
  app.get<ById>('/template/:id', { config: download }, async (request, reply) => {
    const { id } = request.params;
    if (id.endsWith(SAMPLES_SUFFIX)) {
      const { versionId } = await findTemplate(store, request, id.slice(0, -SAMPLES_SUFFIX.length));
      return store.templates.samples(versionId);
    }
    const version = await findTemplate(store, request, id);
    const content = await store.templates.content(version);
    return sendFile(reply, { content, filename: filenameOf(version), mediaType: 'application/octet-stream' });
  });

  const patch = { summary: "Change a template's metadata, deploy it or restore it", body: metadataFields };
  app.patch<ById>('/template/:id', { config: { ...patch, query: forceQuery } }, async (request) => {
    const id = checkedId(request.params.id);
    const given = withoutBlanks(request.body, CLEARED) as object;
    if (LAYOUT_KEYS.some((key) => Object.hasOwn(given, key))) {
      const message = "This route changes a template's metadata. To change a layout, use PATCH /template/{id}/layout.";
      throw new HttpError(400, 'invalid-request', message);
    }
    const fields = parse(metadataFields, given);
    const metadata = await metadataFrom(fields, services.renderer);
    const { expireAt } = metadata;
    const restores = expireAt !== undefined && (expireAt === 0 || expireAt > Date.now());
    if (!(await (restores ? store.templates.findRestorable(id) : store.templates.find(id)))) throw templateNotFound();
    if (expireAt && !parse(forceQuery, request.query).force) await protectIssued(services, id, 'expire');
    await store.templates.update(id, metadata);
    return { success: true };
  });

  const remove = { summary: 'Delete a template with all its versions, or one version', query: forceQuery };
  app.delete<ById>('/template/:id', { config: remove }, async (request) => {
    const { id } = request.params;
    await findTemplate(store, request, id);
    if (!parse(forceQuery, request.query).force) await protectIssued(services, id, 'delete');
    await store.templates.delete(id);
    return { success: true };
  });
}

export function filenameOf({ name, versionId, type }: TemplateVersion): string {
  const base = name.replace(/[\\/\p{Cc}]/gu, '_').slice(0, 200) || versionId;
  return base.toLowerCase().endsWith(`.${type}`) ? base : `${base}.${type}`;
}
