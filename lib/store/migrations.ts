import type { Migration } from './database/migrate.js';

/** Times are milliseconds since 1970. */
export const CORE_MIGRATIONS: readonly Migration[] = [
  [
    `CREATE TABLE template_versions (
      version_id TEXT PRIMARY KEY,
      template_id TEXT NOT NULL,
      file TEXT NOT NULL,
      type TEXT NOT NULL,
      size BIGINT NOT NULL,
      name TEXT NOT NULL,
      search_name TEXT NOT NULL,
      comment TEXT NOT NULL,
      category TEXT NOT NULL,
      tags TEXT NOT NULL,
      origin INTEGER NOT NULL,
      created_at BIGINT NOT NULL,
      deployed_at BIGINT NOT NULL,
      deploy_order BIGINT NOT NULL,
      expire_at BIGINT NOT NULL,
      data_schema TEXT,
      samples TEXT NOT NULL
    )`,
    'CREATE INDEX template_versions_by_template ON template_versions (template_id, deployed_at, deploy_order, created_at)',
    'CREATE INDEX template_versions_by_creation ON template_versions (created_at, version_id)',
    `CREATE TABLE api_keys (
      id TEXT PRIMARY KEY,
      hash TEXT NOT NULL UNIQUE,
      name TEXT NOT NULL,
      role TEXT NOT NULL,
      created_at BIGINT NOT NULL,
      revoked_at BIGINT
    )`,
    `CREATE TABLE results (
      id TEXT PRIMARY KEY,
      filename TEXT NOT NULL,
      media_type TEXT NOT NULL,
      expire_at BIGINT NOT NULL,
      content BYTEA
    )`,
    'CREATE INDEX results_by_expiry ON results (expire_at)',
    'CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL)',
  ],
];
