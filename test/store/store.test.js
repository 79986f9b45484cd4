import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Sqlite from 'libsql';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { migrate } from '../../lib/store/database/migrate.js';
import { openS3 } from '../../lib/store/files/s3.js';
import { hashKey } from '../../lib/store/keys.js';
import { importPeer } from '../../lib/store/peer.js';
import { openStore } from '../../lib/store/store.js';
import { freePort, startPostgres, startS3 } from '../support/services.js';

const HOUR = 3_600_000;
const folder = mkdtempSync(join(tmpdir(), 'platen-store-'));
afterAll(() => rmSync(folder, { recursive: true }));

const file = (words, more) => ({ content: Buffer.from(words), type: 'txt', ...more });
const sha256 = (words) => createHash('sha256').update(words).digest('hex');

describe.each(['SQLite and a folder', 'PostgreSQL and S3'])('%s', (setUp) => {
  const embedded = setUp.startsWith('SQLite');
  let services = [];
  let store;
  let other;

  beforeAll(async () => {
    if (!embedded) services = await Promise.all([startPostgres(), startS3()]);
    const options = {
      data: join(folder, 'data'),
      databaseUrl: services[0]?.url ?? '',
      filesUrl: services[1]?.url ?? '',
    };
    [store, other] = await Promise.all([openStore(options), openStore(options)]);
  });
  afterAll(async () => {
    await Promise.all([store.close(), other.close()]);
    await Promise.all(services.map((service) => service.stop()));
  });

  test('migrations run once, in order, and a newer database is refused', async () => {
    const first = ['CREATE TABLE notes (id BIGINT PRIMARY KEY, body TEXT)'];
    const second = ['ALTER TABLE notes ADD COLUMN bytes BYTEA'];
    await migrate(store.database, 'notes', [first]);
    await expect(migrate(store.database, 'notes', [first, [...second, 'NOT SQL']])).rejects.toThrow();
    await migrate(other.database, 'notes', [first, second]);
    await migrate(store.database, 'notes', [first, second]);
    await expect(migrate(store.database, 'notes', [first])).rejects.toMatchObject({ code: 'store-too-new' });
  });

  test('values come back alike, and a statement works again after it failed', async () => {
    const insert = (id) =>
      store.database.run('INSERT INTO notes VALUES (?, ?, ?)', [id, "it's ?\0é", new Uint8Array([0, 255])]);
    await insert(2 ** 50);
    await expect(insert(2 ** 50)).rejects.toThrow();
    expect(await insert(1)).toBe(1);
    expect(await other.database.get(`SELECT *, '?' AS mark FROM notes WHERE id > ?`, [1])).toEqual({
      id: 2 ** 50,
      body: "it's ?\uFFFDé",
      bytes: Buffer.from([0, 255]),
      mark: '?',
    });
  });

  test('a failed transaction undoes its own work and no other', async () => {
    const failing = store.database.transaction(async (transaction) => {
      await transaction.run('INSERT INTO notes (id) VALUES (10)');
      await new Promise((resolve) => setTimeout(resolve, 20));
      throw new Error('undo');
    });
    const beside = Promise.all([
      store.database.run('INSERT INTO notes (id) VALUES (11)'),
      other.database.run('INSERT INTO notes (id) VALUES (12)'),
      other.database.get('INSERT INTO notes (id) VALUES (13) RETURNING id'),
    ]);
    await expect(failing).rejects.toThrow('undo');
    expect(await beside).toEqual([1, 1, { id: 13 }]);
    const rows = await store.database.all('SELECT id FROM notes WHERE id BETWEEN 10 AND 13 ORDER BY id');
    expect(rows.map(({ id }) => id)).toEqual([11, 12, 13]);
  });

  test('files are stored, streamed and deleted by key', async () => {
    for (const key of ['a/1', 'a/b/2', 'ab/3']) await store.files.put(key, Buffer.from(key));
    expect(await text(await other.files.stream('a/b/2'))).toBe('a/b/2');
    await store.files.deleteFolder('a');
    await store.files.delete('never/stored');
    expect(await other.files.get('a/1')).toBeUndefined();
    expect(await other.files.stream('a/b/2')).toBeUndefined();
    expect(String(await other.files.get('ab/3'))).toBe('ab/3');
    await expect(store.files.get('a/../../platen.db')).rejects.toThrow('not a valid file key');
  });

  if (!embedded)
    test('a transaction that falls silent does not keep its locks for ever', async () => {
      const show = 'SHOW idle_in_transaction_session_timeout';
      expect(Object.values(await store.database.transaction((transaction) => transaction.get(show)))).toEqual(['20s']);
    });

  if (!embedded)
    test('a bucket that does not exist is named', async () => {
      const files = await openS3(new URL(services[1].url.replace('@platen', '@absent')));
      const refusal = { code: 'store-unavailable', message: expect.stringContaining('NoSuchBucket') };
      await expect(files.put('a', Buffer.from('a'))).rejects.toMatchObject(refusal);
      await expect(files.get('a')).rejects.toMatchObject(refusal);
      files.close();
    });

  test('a template stands for its last deployment, even within one second', async () => {
    const first = await store.templates.add(
      file('one', { versioning: true, name: 'Letter', schema: { type: 'object' } }),
    );
    const { templateId } = first;
    const second = await other.templates.add(file('two', { templateId }));
    expect(first.versionId).toBe(sha256('one'));
    expect(second).toMatchObject({ name: 'Letter', schema: '{"type":"object"}', deployedAt: 0 });
    for (const version of [first, second, first]) {
      await store.templates.update(version.versionId, { deployedAt: 1000 });
      expect((await other.templates.find(templateId)).versionId).toBe(version.versionId);
    }
  });

  test('templates with the same bytes do not share a fate', async () => {
    const plain = await store.templates.add(file('same'));
    const versioned = await store.templates.add(file('same', { versioning: true }));
    const again = await store.templates.add(file('same', { templateId: versioned.templateId }));
    expect(again.versionId).toBe(versioned.versionId);
    await store.templates.delete(versioned.templateId);
    await store.templates.sweep(Date.now() + 25 * HOUR);
    expect(await store.templates.findRestorable(versioned.templateId)).toBeUndefined();
    expect(await store.files.get(again.file)).toBeUndefined();
    expect(String(await store.templates.content(await store.templates.find(plain.versionId)))).toBe('same');
  });

  test('uploads of one file at once leave one readable template', async () => {
    await Promise.all([store, other, store, other].map(({ templates }) => templates.add(file('raced'))));
    expect(String(await other.templates.content(await other.templates.find(sha256('raced'))))).toBe('raced');
  });

  test('a restored template gets back only the versions that went with it', async () => {
    const { templateId, versionId } = await store.templates.add(file('kept', { versioning: true }));
    const dropped = await store.templates.add(file('dropped', { templateId, deployedAt: 1000 }));
    await store.templates.update(dropped.versionId, { expireAt: Date.now() - 1000 });
    await store.templates.delete(templateId);
    await store.templates.sweep();
    expect(await store.templates.find(templateId)).toBeUndefined();
    await store.templates.update(templateId, { expireAt: 0 });
    const { versions } = await store.catalog.list({ templateId, versions: true, drafts: true, limit: 10 });
    expect(versions.map((version) => version.versionId)).toEqual([versionId]);
  });

  test('search ignores case, accents and word order, and has no wildcards', async () => {
    await store.templates.add(file('search', { name: 'Résumé 100% FINAL', tags: ['hr', 'x"y'] }));
    const count = async (filter) => (await store.catalog.list({ ...filter, limit: 10 })).versions.length;
    expect(await count({ search: 'final resume' })).toBe(1);
    expect(await count({ search: '%' })).toBe(1);
    expect(await count({ search: 'r_sum' })).toBe(0);
    expect([await count({ tag: 'x"y' }), await count({ tag: 'h' }), await count({ tag: 'HR' })]).toEqual([1, 0, 0]);
  });

  test.each([10, 300_000])('a result of %i bytes goes to one taker, within an hour', async (size) => {
    const result = { content: Buffer.alloc(size, 7), filename: 'a.pdf', mediaType: 'application/pdf' };
    const id = await store.results.put(result);
    const taken = (await Promise.all([store.results.take(id), other.results.take(id)])).filter(Boolean);
    expect(taken.map(({ content }) => content.equals(result.content))).toEqual([true]);

    const [early, late] = [await store.results.put(result), await store.results.put(result)];
    await store.results.sweep(Date.now() + 0.9 * HOUR);
    expect(await store.results.take(early)).toMatchObject({ filename: 'a.pdf' });
    await store.results.sweep(Date.now() + HOUR);
    expect(await store.results.take(late)).toBeUndefined();
    for (const gone of [id, late]) expect(await store.files.get(`results/${gone}`)).toBeUndefined();
  });

  test('keys are stored hashed, and secrets are shared', async () => {
    const { id, key } = await store.keys.add('shop', 'render');
    expect(JSON.stringify(await store.database.all('SELECT * FROM api_keys'))).not.toContain(key);
    expect(await other.keys.findActive(hashKey(key))).toMatchObject({ id, role: 'render' });
    await store.keys.revoke(id);
    expect(await other.keys.findActive(hashKey(key))).toBeUndefined();
    expect(await other.keys.anyIssued()).toBe(true);
    expect(await store.secret('links')).toEqual(await other.secret('links'));
    expect(await store.secret('links')).not.toEqual(await store.secret('hooks'));
  });
});

describe('a wrong set-up', () => {
  test('names the setting, and never the password', async () => {
    await expect(openStore({ databaseUrl: 'mysql://x' })).rejects.toThrow('PLATEN_DATABASE_URL must look like');
    await expect(openStore({ filesUrl: 'bucket' })).rejects.toThrow('PLATEN_FILES_URL must look like');
    const databaseUrl = `postgres://user:hunter2@127.0.0.1:${await freePort()}/db`;
    const error = await openStore({ databaseUrl }).catch((thrown) => thrown);
    expect(error.code).toBe('store-unavailable');
    expect(error.message).not.toContain('hunter2');
  });

  test('leaves a file that is no database as it is', async () => {
    const data = mkdtempSync(join(folder, 'damaged-'));
    writeFileSync(join(data, 'platen.db'), 'not a database'.repeat(100));
    await expect(openStore({ data })).rejects.toThrow(`The database in ${data} cannot be opened`);
    expect(readdirSync(data)).toEqual(['platen.db']);
  });

  test('names a missing package', async () => {
    const load = () => Promise.reject(Object.assign(new Error(), { code: 'ERR_MODULE_NOT_FOUND' }));
    await expect(importPeer('pg', 'A PostgreSQL database', load)).rejects.toThrow('npm install pg');
  });
});

test('a data folder of version 1 opens', async () => {
  const data = join(folder, 'version-1');
  mkdirSync(join(data, 'files', 'templates'), { recursive: true });
  writeFileSync(join(data, 'files', 'templates', 'letter'), 'Dear {d.name}');
  const old = new Sqlite(join(data, 'platen.db'));
  old.exec(readFileSync(new URL('fixtures/core-1.sql', import.meta.url), 'utf8'));
  old.close();

  const store = await openStore({ data, databaseUrl: '', filesUrl: '' });
  const version = await store.templates.find('42');
  expect(version).toMatchObject({
    name: 'Letter',
    tags: ['short'],
    deployedAt: 1.7e12,
    schema: '{"required":["name"]}',
  });
  expect(String(await store.templates.content(version))).toBe('Dear {d.name}');
  expect(await store.templates.samples(version.versionId)).toEqual([{ data: { name: 'Ada' } }]);
  expect(await store.keys.findActive(hashKey('fixture-key'))).toMatchObject({ role: 'render' });
  await store.close();
});
