import type { Database, Value } from '../database/database.js';
import { nameTest } from './search.js';
import {
  CURRENT_FIRST,
  IS_LIVE,
  type TemplateVersion,
  VERSION_COLUMNS,
  type VersionRow,
  versionFrom,
} from './version.js';

export interface ListFilter {
  templateId?: string;
  versionId?: string;
  category?: string;
  tag?: string;
  origin?: number;
  /** Words of the name in any order, or a whole id. */
  search?: string;
  /** Every version, not only the current one of each template. */
  versions?: boolean;
  drafts?: boolean;
  limit: number;
  /** The last version of the page before. */
  after?: Pick<TemplateVersion, 'createdAt' | 'versionId'>;
}

interface Page {
  versions: TemplateVersion[];
  hasMore: boolean;
}

/** Lists what is stored and has not expired. */
export class Catalog {
  constructor(private readonly database: Database) {}

  /** Newest first. A search that matches nothing as it is written forgives a typo in each word. */
  async list(filter: ListFilter): Promise<Page> {
    const exact = await this.page(filter, false);
    if (!filter.search || exact.versions.length > 0) return exact;
    const isPastEnd = filter.after && (await this.page({ ...filter, after: undefined }, false)).versions.length > 0;
    return isPastEnd ? exact : this.page(filter, true);
  }

  private async page(filter: ListFilter, typos: boolean): Promise<Page> {
    const now = Date.now();
    const conditions: string[] = [];
    const values: Value[] = [];
    const where = (condition: string, ...given: Value[]): void => {
      conditions.push(condition);
      values.push(...given);
    };

    where(IS_LIVE, now);
    if (!filter.drafts) where('deployed_at > 0');
    if (filter.templateId !== undefined) where('template_id = ?', filter.templateId);
    if (filter.category !== undefined) where('category = ?', filter.category);
    if (filter.origin !== undefined) where('origin = ?', filter.origin);
    if (filter.tag !== undefined) where(`REPLACE(tags, ?, '') <> tags`, JSON.stringify(filter.tag));
    if (filter.versionId !== undefined) where('version_id = ?', filter.versionId);
    else if (!filter.versions) {
      const current = `SELECT version_id FROM template_versions
        WHERE template_id = listed.template_id AND ${IS_LIVE} ${CURRENT_FIRST} LIMIT 1`;
      where(`(version_id = ? OR version_id = (${current}))`, filter.search ?? '', now);
    }
    if (filter.search) {
      const [inName, ...patterns] = nameTest(filter.search, typos);
      where(`(version_id = ? OR template_id = ? OR (${inName}))`, filter.search, filter.search, ...patterns);
    }
    if (filter.after) {
      const { createdAt, versionId } = filter.after;
      where('(created_at < ? OR (created_at = ? AND version_id < ?))', createdAt, createdAt, versionId);
    }

    const rows = await this.database.all<VersionRow>(
      `SELECT ${VERSION_COLUMNS} FROM template_versions AS listed WHERE ${conditions.join(' AND ')}
       ORDER BY created_at DESC, version_id DESC LIMIT ?`,
      [...values, filter.limit + 1],
    );
    return { versions: rows.slice(0, filter.limit).map(versionFrom), hasMore: rows.length > filter.limit };
  }

  async categories(): Promise<string[]> {
    return (await this.distinct('category')).filter(Boolean).sort();
  }

  async tags(): Promise<string[]> {
    const lists = await this.distinct('tags');
    return [...new Set(lists.flatMap((list): string[] => JSON.parse(list)))].sort();
  }

  private async distinct(column: 'category' | 'tags'): Promise<string[]> {
    const sql = `SELECT DISTINCT ${column} AS value FROM template_versions WHERE ${IS_LIVE}`;
    return (await this.database.all<{ value: string }>(sql, [Date.now()])).map((row) => row.value);
  }
}
