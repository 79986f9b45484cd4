import type { Migration } from '../database/migrate.js';

/** Times are milliseconds since 1970. */
export const JOB_MIGRATIONS: readonly Migration[] = [
  [
    `CREATE TABLE jobs (
      id TEXT PRIMARY KEY,
      status TEXT NOT NULL,
      tag TEXT,
      priority INTEGER NOT NULL,
      recipe TEXT NOT NULL,
      warnings TEXT NOT NULL,
      idempotency_key TEXT UNIQUE,
      request_hash TEXT,
      total INTEGER NOT NULL DEFAULT 0,
      succeeded INTEGER NOT NULL DEFAULT 0,
      failed INTEGER NOT NULL DEFAULT 0,
      created_at BIGINT NOT NULL,
      served_at BIGINT NOT NULL DEFAULT 0,
      finished_at BIGINT,
      expire_at BIGINT
    )`,
    'CREATE INDEX jobs_by_status ON jobs (status, priority)',
    'CREATE INDEX jobs_by_creation ON jobs (created_at, id)',
    'CREATE INDEX jobs_by_expiry ON jobs (expire_at)',
    // due_at is when a worker may next take the document: 0 at first, then the end of a lease or of a pause
    // between tries, and null once nothing is left to do. crashes counts the tries that gave no answer of its own.
    `CREATE TABLE job_documents (
      job_id TEXT NOT NULL,
      position INTEGER NOT NULL,
      line INTEGER NOT NULL,
      data TEXT NOT NULL,
      status TEXT NOT NULL,
      due_at BIGINT,
      error TEXT,
      tries INTEGER NOT NULL DEFAULT 0,
      crashes INTEGER NOT NULL DEFAULT 0,
      lease TEXT,
      file TEXT,
      filename TEXT,
      name_key TEXT,
      media_type TEXT,
      size BIGINT,
      sha256 TEXT,
      record_id TEXT,
      PRIMARY KEY (job_id, position)
    )`,
    'CREATE INDEX job_documents_by_due ON job_documents (job_id, due_at, position) WHERE due_at IS NOT NULL',
    'CREATE INDEX job_documents_by_lease ON job_documents (lease) WHERE lease IS NOT NULL',
    'CREATE UNIQUE INDEX job_documents_by_name ON job_documents (job_id, name_key) WHERE name_key IS NOT NULL',
    `CREATE TABLE job_webhooks (
      id TEXT PRIMARY KEY,
      job_id TEXT NOT NULL,
      job TEXT NOT NULL,
      status TEXT NOT NULL,
      tries INTEGER NOT NULL DEFAULT 0,
      created_at BIGINT NOT NULL,
      due_at BIGINT,
      error TEXT
    )`,
    'CREATE INDEX job_webhooks_by_job ON job_webhooks (job_id, created_at)',
    'CREATE INDEX job_webhooks_by_due ON job_webhooks (due_at) WHERE due_at IS NOT NULL',
  ],
];
