import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Upload } from '../../store/templates/templates.js';
import { queryFlag } from '../http/bodies.js';
import { sendFile } from '../http/download.js';
import { HttpError, parse } from '../http/errors.js';
import type { EditedLayout } from '../rendering/messages.js';
import { inlineSource, sourceOf } from '../rendering/source.js';
import type { Services } from '../services.js';
import { type ById, findTemplate, protectIssued } from './find.js';
import { filenameOf, forceQuery } from './manage.js';
import { receiveUpload } from './received.js';
import { stored, storedVersion } from './upload.js';

const anyObject = z.record(z.string(), z.unknown());
const changes = anyObject.describe(
  'Merged into the layout: null removes a property, an item with "delete": true goes, and a fixed item needs "force": true.',
);
const exportQuery = z.object({ plain: queryFlag.optional().describe("Leave pictures' addresses as they are.") });
const answer = storedVersion.extend({ layout: anyObject });

/** Routes that edit a JSON layout. No stored file changes: each result is a new version or a new template. */
export function registerLayouts(app: FastifyInstance, services: Services): void {
  const { store, renderer } = services;

  async function keep({ content, name }: EditedLayout, more: Partial<Upload>): Promise<object> {
    const deployedAt = Math.floor(Date.now() / 1000) * 1000;
    const version = await store.templates.add({ content, name, type: 'json', versioning: true, deployedAt, ...more });
    return { success: true, data: { ...stored(version), layout: JSON.parse(content.toString()) } };
  }

  const patch = { summary: 'Change a JSON layout field by field', body: changes, query: forceQuery, answer };
  app.patch<ById>('/template/:id/layout', { config: patch }, async (request) => {
    const base = await findTemplate(store, request, request.params.id);
    const { templateId, versionId } = base;
    const edited = await renderer.editLayout(sourceOf(store, base), { kind: 'patch', changes: request.body });
    if (templateId === versionId) {
      const message =
        "This template's id is its file's hash, so it cannot change. Extend it, or upload it with versioning.";
      throw new HttpError(409, 'template-has-no-versions', message);
    }
    if (!parse(forceQuery, request.query).force) await protectIssued(services, templateId, 'change');
    const isCurrent =
      request.params.id === templateId || (await store.templates.find(templateId))?.versionId === versionId;
    return keep(edited, {
      templateId,
      // The template keeps the name it was given, unless the changes bring one.
      name: Object.hasOwn(request.body as object, 'name') ? edited.name : undefined,
      replaces: isCurrent ? versionId : undefined,
      // Only a change to what is deployed is deployed.
      ...((!isCurrent || base.deployedAt === 0) && { deployedAt: undefined }),
    });
  });

  const extend = { summary: 'Make a new template from a JSON layout and changes to it', body: changes, answer };
  app.post<ById>('/template/:id/extend', { config: extend }, async (request) => {
    const base = await findTemplate(store, request, request.params.id);
    const edited = await renderer.editLayout(sourceOf(store, base), { kind: 'extend', changes: request.body ?? {} });
    return keep(edited, { category: base.category, tags: base.tags });
  });

  const summary = 'Download a JSON layout with its pictures inside';
  const bundle = { access: 'render' as const, summary, query: exportQuery, produces: ['application/json'] };
  app.get<ById>('/template/:id/export', { config: bundle }, async (request, reply) => {
    const { plain } = parse(exportQuery, request.query);
    const version = await findTemplate(store, request, request.params.id);
    const { content } = await renderer.editLayout(sourceOf(store, version), { kind: 'export', plain });
    return sendFile(reply, { content, filename: filenameOf(version), mediaType: 'application/json' });
  });

  const imported = { summary: 'Make a template from a JSON layout, exported or not', body: anyObject, answer };
  app.post('/template/import', { config: imported }, async (request) => {
    const isForm = request.isMultipart();
    if (!isForm) parse(anyObject, request.body);
    const content = isForm ? (await receiveUpload(request)).file.content : Buffer.from(request.bodyText as string);
    return keep(await renderer.editLayout(inlineSource(content, 'json'), { kind: 'import' }), {});
  });
}
