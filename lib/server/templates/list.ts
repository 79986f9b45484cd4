import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { ListFilter } from '../../store/templates/catalog.js';
import { flag } from '../http/bodies.js';
import { parse } from '../http/errors.js';
import type { Services } from '../services.js';
import { listed, listedTemplate } from './fields.js';

const MAX_PAGE = 1000;

const listQuery = z.object({
  id: z.string().optional(),
  versionId: z.string().optional(),
  category: z.string().optional(),
  tag: z.string().optional(),
  origin: z.coerce.number().int().min(0).max(1).optional(),
  includeVersions: flag.optional().describe('Lists every version. An admin key sees drafts too.'),
  includeDrafts: flag.optional().describe('For an admin key, also lists templates that have no deployed version.'),
  search: z.string().max(200).optional().describe('Words of the name, or a whole id.'),
  limit: z.coerce.number().int().min(1).default(100).describe(`At most ${MAX_PAGE} are given.`),
  cursor: z
    .string()
    .regex(/^\d{1,15}-[0-9a-f]{64}$/, 'expected the nextCursor of the page before')
    .optional(),
});

export function registerLists(app: FastifyInstance, { store: { catalog } }: Services): void {
  const access = 'sandbox' as const;
  const list = { access, summary: 'List templates, newest first', query: listQuery, answer: z.array(listedTemplate) };
  app.get('/templates', { config: list }, async (request) => {
    const filter = filterFrom(request.query as object);
    const { versions, hasMore } = await catalog.list({
      ...filter,
      drafts: filter.drafts && request.access.role === 'admin',
    });
    const last = versions.at(-1);
    const nextCursor = hasMore && last ? `${last.createdAt}-${last.versionId}` : undefined;
    return { success: true, data: versions.map(listed), hasMore, nextCursor };
  });

  const answer = z.array(z.object({ name: z.string() }));
  for (const kind of ['categories', 'tags'] as const) {
    app.get(`/templates/${kind}`, { config: { access, summary: `List the ${kind} in use`, answer } }, async () => ({
      success: true,
      data: (await catalog[kind]()).map((name) => ({ name })),
    }));
  }
}

function filterFrom(query: object): ListFilter {
  const given = Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ''));
  const { id, includeVersions, includeDrafts, cursor, limit, search, ...filter } = parse(listQuery, given);
  const [createdAt, versionId = ''] = cursor?.split('-') ?? [];
  return {
    ...filter,
    templateId: id,
    search: search?.trim(),
    versions: includeVersions,
    // Who asks for something by its id means it, deployed or not.
    drafts:
      includeDrafts ?? Boolean(includeVersions || id || filter.versionId || /^[0-9a-f]{19,64}$/.test(search ?? '')),
    limit: Math.min(limit, MAX_PAGE),
    after: cursor ? { createdAt: Number(createdAt), versionId } : undefined,
  };
}
