import type { FastifyRequest } from 'fastify';
import type { Store } from '../../store/store.js';
import { isTemplateId, isVersionId, type TemplateVersion } from '../../store/templates/version.js';
import { HttpError } from '../http/errors.js';
import type { Services } from '../services.js';

export type ById = { Params: { id: string } };

export function checkedId(id: string): string {
  if (isVersionId(id) || isTemplateId(id)) return id;
  const message = "That is no template's id, which has up to 20 digits, and no version's, which is a SHA-256 in hex.";
  throw new HttpError(400, 'invalid-request', message);
}

export function templateNotFound(): HttpError {
  return new HttpError(404, 'template-not-found', 'Template not found: this id is unknown, deleted or expired.');
}

/** The version that a template's or a version's id stands for, if this request may use it. */
export async function findTemplate(store: Store, request: FastifyRequest, id: string): Promise<TemplateVersion> {
  const version = await store.templates.find(checkedId(id));
  if (!version) throw templateNotFound();
  if (version.deployedAt === 0 && request.access.role !== 'admin') {
    const message = 'This version is a draft, which only an admin key can use. Deploy it by setting deployedAt.';
    throw new HttpError(403, 'template-is-draft', message);
  }
  return version;
}

/** Refuses to touch what documents were issued from. `action` completes "To … it anyway". */
export async function protectIssued({ store, hooks }: Services, id: string, action: string): Promise<void> {
  const filter = isVersionId(id) ? { versionId: id } : { templateId: id };
  const { versions } = await store.catalog.list({ ...filter, versions: true, drafts: true, limit: 30_000 });
  const count = versions.length > 0 && (await hooks.issuedRecords?.(versions.map((version) => version.versionId)));
  if (!count) return;
  const records = count === 1 ? '1 verification record' : `${count} verification records`;
  const message = `This template has issued ${records}. To ${action} it anyway, add ?force=true. The records stay valid.`;
  throw new HttpError(409, 'template-in-use', message);
}
