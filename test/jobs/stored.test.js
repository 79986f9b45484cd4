import { mkdirSync, readFileSync } from 'node:fs';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { until, workspace } from '../batch/command.js';
import { freePort } from '../support/services.js';

const JOB = 'bd9708399857e36761691dc2';
const ANN = 'BZFC4-2FGVY-WHYJP-58CWG';

test('jobs and records of version 1 open, and a row keeps its id', async () => {
  const { start, path, write } = workspace();
  mkdirSync(path('data/files/jobs', JOB), { recursive: true });
  write(`data/files/jobs/${JOB}/template`, '{d.name} {c.id}');
  new Database(path('data/platen.db')).exec(readFileSync(new URL('fixtures/jobs-1.sql', import.meta.url), 'utf8'));
  const port = await freePort();
  start('serve', '--port', port, '--data', 'data');
  const get = async (route) => (await (await fetch(`http://127.0.0.1:${port}${route}`)).json()).data;

  expect(await until(() => get(`/jobs/${JOB}?wait=100`).catch(() => {}))).toMatchObject({ tag: 'kept', succeeded: 2 });
  expect(await get(`/jobs/${JOB}/documents`)).toMatchObject([
    { filename: 'Ann.txt', recordId: ANN },
    { filename: 'Bo.txt' },
  ]);
  const hash = '391541b09125fbd917f42affc4cd66b52e7181856d249e9fa66bd9c4e8678b96';
  expect(await get(`/verify/${ANN}?format=json&sha256=${hash}`)).toMatchObject({
    status: 'valid',
    issuedAt: new Date(1797869288838).toISOString(),
    fileMatches: true,
  });
});
