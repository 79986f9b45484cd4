import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { PlatenError } from '../../problems/problem.js';
import { isTemplateId, type TemplateVersion } from '../../store/templates/version.js';
import { flag, withoutBlanks } from '../http/bodies.js';
import { HttpError, parse } from '../http/errors.js';
import { renderOptions } from '../rendering/options.js';
import { inlineSource } from '../rendering/source.js';
import type { Services } from '../services.js';
import { listed, listedTemplate, metadataFields, metadataFrom } from './fields.js';
import { type ReceivedFile, receiveUpload, templateField } from './received.js';

const uploadFields = metadataFields.extend({
  versioning: flag.optional(),
  id: z
    .string()
    .refine(isTemplateId, 'expected a template ID of up to 20 digits, not a version ID')
    .optional()
    .describe('Adds a version to this template.'),
  payload: z.string().optional().describe('Hashed before the file, so that one file can have several ids.'),
  extension: renderOptions.shape.extension.describe('The format of a text template that has no file name.'),
  origin: z.coerce.number().int().min(0).max(1).optional().describe('0 for the API, 1 for the Studio.'),
});

export const storedVersion = listedTemplate.pick({
  id: true,
  versionId: true,
  type: true,
  size: true,
  createdAt: true,
});

export function registerUpload(app: FastifyInstance, services: Services): void {
  const config = {
    summary: 'Upload a template, as JSON with base64 or as a form whose last field is the file',
    body: uploadFields.extend({ template: templateField }),
    answer: z.union([z.object({ templateId: z.string() }), storedVersion]),
  };
  app.post('/template', { config }, async (request) => {
    const { file, fields } = await receiveUpload(request);
    const { versioning, id, payload, extension, origin, ...given } = parse(
      uploadFields,
      withoutBlanks(fields, { schema: null }),
    );
    const metadata = await metadataFrom(given, services.renderer);
    const type = await identify(services, { ...file, extension: extension ?? file.extension });
    const version = await services.store.templates.add({
      ...metadata,
      // A new version keeps its template's name.
      name: metadata.name ?? (id ? undefined : file.filename),
      expireAt: metadata.expireAt ?? expiryOf(request),
      content: file.content,
      type,
      payload,
      versioning,
      templateId: id,
      origin,
    });
    return { success: true, data: versioning || id ? stored(version) : { templateId: version.versionId } };
  });
}

export function stored(version: TemplateVersion): z.output<typeof storedVersion> {
  return storedVersion.parse(listed(version));
}

async function identify({ renderer }: Services, { content, extension }: ReceivedFile): Promise<string> {
  try {
    return await renderer.identify(inlineSource(content, extension));
  } catch (error) {
    if (!(error instanceof PlatenError) || !/format|file|password|encoding/.test(error.code)) throw error;
    throw new HttpError(415, error.code, error.message);
  }
}

function expiryOf({ headers }: FastifyRequest): number | undefined {
  const seconds = headers['carbone-template-delete-after'];
  if (seconds === undefined || seconds === '') return undefined;
  if (!/^\d{1,12}$/.test(String(seconds))) {
    const message = 'The header carbone-template-delete-after must be a number of seconds, or 0 for never.';
    throw new HttpError(400, 'invalid-request', message);
  }
  return Number(seconds) && Date.now() + Number(seconds) * 1000;
}
