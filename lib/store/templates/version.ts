import type { Value } from '../database/database.js';

/** One stored file. Times are milliseconds since 1970, and 0 is "never". */
export interface TemplateVersion {
  /** 64 hexadecimal digits. It always names the same bytes. */
  versionId: string;
  /** Decimal digits. For a template without versions it equals `versionId`. */
  templateId: string;
  /** The key in the file store. */
  file: string;
  /** The extension, such as `docx`. */
  type: string;
  size: number;
  name: string;
  comment: string;
  category: string;
  tags: string[];
  /** 0 for the API, 1 for the Studio. */
  origin: number;
  createdAt: number;
  /** A version that is not deployed is a draft. */
  deployedAt: number;
  expireAt: number;
  /** The JSON text of the JSON Schema that data must satisfy. */
  schema: string | null;
}

/** What can be set on upload and changed later. */
export interface Metadata {
  name?: string;
  comment?: string;
  category?: string;
  tags?: string[];
  samples?: unknown[];
  schema?: object | null;
  deployedAt?: number;
  expireAt?: number;
}

export type VersionRow = Omit<TemplateVersion, 'tags'> & { tags: string };

export const VERSION_COLUMNS = `version_id AS "versionId", template_id AS "templateId", file, type, size, name, comment,
  category, tags, origin, created_at AS "createdAt", deployed_at AS "deployedAt", expire_at AS "expireAt",
  data_schema AS "schema"`;

/** Takes the present time as its value. */
export const IS_LIVE = '(expire_at = 0 OR expire_at > ?)';

/** Puts first the version that a template's id stands for: the last one deployed, or else the newest draft. */
export const CURRENT_FIRST = 'ORDER BY deployed_at DESC, deploy_order DESC, created_at DESC';

export function versionFrom(row: VersionRow): TemplateVersion {
  return { ...row, tags: JSON.parse(row.tags) };
}

export function isVersionId(id: string): boolean {
  return /^[0-9a-f]{64}$/.test(id);
}

export function isTemplateId(id: string): boolean {
  return /^\d{1,20}$/.test(id);
}

/** Lower case without accents, which the two databases would each do in their own way. */
export function searchable(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** The columns that the given metadata sets. `order` tells apart two deployments of the same second. */
export function columnsOf(metadata: Metadata, order: number): Record<string, Value> {
  const { name, comment, category, tags, samples, schema, deployedAt, expireAt } = metadata;
  const columns: Record<string, Value | undefined> = {
    name,
    search_name: name && searchable(name),
    comment,
    category,
    tags: tags && JSON.stringify([...new Set(tags)]),
    samples: samples && JSON.stringify(samples),
    data_schema: schema && JSON.stringify(schema),
    deployed_at: deployedAt,
    deploy_order: deployedAt && order,
    expire_at: expireAt,
  };
  return Object.fromEntries(
    Object.entries(columns).filter((entry): entry is [string, Value] => entry[1] !== undefined),
  );
}
