import { createHash, createHmac } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { retryDelay } from '../../lib/server/jobs/webhooks.js';
import { Jobs } from '../../lib/store/jobs/jobs.js';
import { until, unzip } from '../batch/command.js';
import { download, numbered, SET_UPS, startSite } from './site.js';

test('webhooks wait min(30·2^(n−1), 1800) seconds', () => {
  expect([1, 2, 3, 6, 7, 9].map((n) => retryDelay(n))).toEqual([30, 60, 120, 960, 1800, 1800]);
  const asked = ['1', '100', '86400', 'soon', 'Sun, 06 Nov 1994 08:49:37 GMT', 'Fri, 01 Jan 2999 00:00:00 GMT'];
  expect(asked.map((retryAfter) => retryDelay(1, retryAfter))).toEqual([30, 100, 1800, 30, 30, 1800]);
});

describe.each(SET_UPS)('on %s', (setUp) => {
  let site;
  beforeAll(async () => {
    site = await startSite(setUp, { workers: setUp === 'many machines' ? 1 : 0, env: { PLATEN_JOB_LANES: '1' } });
  });
  afterAll(() => site?.stop());
  beforeEach(() => void Object.assign(site.peer, { hooks: [], hook: () => 204, gate: () => 'ok' }));

  const run = async (...job) => site.finish((await site.submit(...job)).data.id);
  /** Holds every document at the gate until `open` is called. */
  function holdGate() {
    const gate = { seen: [] };
    const opened = new Promise((resolve) => Object.assign(gate, { open: () => resolve('ok') }));
    site.peer.gate = (value) => gate.seen.push(value) && opened;
    return gate;
  }
  async function upload(text) {
    const body = new FormData();
    body.append('template', new Blob([text]), 'letter.txt');
    return (await site.call('/template', body)).data.templateId;
  }

  test('a file of rows becomes documents, singly and as a ZIP', async () => {
    const body = new FormData();
    body.append('templateId', await upload('{d.fullName} owes {d.sum:formatN(2)}'));
    body.append('rows', new Blob(['Full Name;Sum\nAnn/Lee;1.234,5\nann/lee;2\nBo;much']), 'rows.csv');
    body.append('name', '{d.fullName}');
    body.append('tag', 'Term 1');
    const accepted = await site.call('/jobs', body);
    expect(accepted).toMatchObject({ status: 202, data: { status: 'queued', total: 3, zipUrl: null } });

    const job = await site.finish(accepted.data.id);
    expect(job).toMatchObject({ status: 'completed', succeeded: 2, failed: 1, tag: 'Term 1', priority: 'normal' });
    const { 'failed.json': failed, ...files } = await unzip(await download(job.zipUrl));
    expect(files).toEqual({ 'Ann_Lee.txt': 'Ann/Lee owes 1,234.50', 'ann_lee-2.txt': 'ann/lee owes 2.00' });
    expect(JSON.parse(failed)).toMatchObject([{ line: 4, code: 'invalid-number' }]);
    const [first] = await site.documents(job.id);
    expect(String(await download(first.url))).toBe('Ann/Lee owes 1,234.50');
    expect((await site.call('/jobs?tag=Term 1')).data.map(({ id }) => id)).toEqual([job.id]);
  });

  test('links are signed and expire; all else needs a key', async () => {
    const { id } = await run('{d.n}', numbered(2));
    const [{ url }] = await site.documents(id, '&expiresIn=1');
    const statusOf = async (address) => (await fetch(address)).status;
    expect(await statusOf(url.replace('/0/', '/1/'))).toBe(403);
    expect(await statusOf(url.replace('expires=', 'expires=9'))).toBe(403);
    expect(await statusOf(`${site.url}/jobs/${id}/zip`)).toBe(403);
    expect(await statusOf(`${site.url}/jobs/${id}`)).toBe(401);
    expect(await statusOf(`${site.url}/records`)).toBe(401);
    await until(async () => (await statusOf(url)) === 410);
  });

  test('an idempotency key makes one job, however often and at once it is sent', async () => {
    const send = (rows) => site.submit('{d.n}', rows, {}, { 'idempotency-key': 'term-1' });
    const answers = await Promise.all([1, 2, 3].map(() => send(numbered(3))));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 202]);
    expect(new Set(answers.map(({ data }) => data.id)).size).toBe(1);
    expect((await send(numbered(4))).status).toBe(409);
  });

  test.each([
    ['{d.n}', [], {}, 422, /no rows/],
    ['{d.n}', undefined, {}, 400, /needs "rows"/],
    ['{d.n:nope}', numbered(1), {}, 422, /nope/],
    ['{d.other}', numbered(1), {}, 422, /No column matches/],
    ['{d.n}', numbered(1), { priorty: 'high' }, 400, /"priority"/],
    ['{d.n}', numbered(1), { verify: { expires: 'soon' } }, 422, /date of expiry/],
    ['{d.n}', numbered(1), { convertTo: 'pfd' }, 400, /Did you mean "pdf"/],
    ['{d.n}', numbered(1), { convertTo: 'pdf', converter: 'C' }, 400, /Chromium converts only/],
    ['{d.n}', numbered(1), { timezone: 'Mars/Olympus' }, 400, /Mars/],
    ['{d.n}', numbered(1), { schema: { type: 'text' } }, 400, /JSON Schema/],
  ])('%s with %j and %j is refused at once', async (template, rows, more, status, message) => {
    expect(await site.submit(template, rows, more)).toMatchObject({ status, error: expect.stringMatching(message) });
  });

  test('a document has three tries, one that kills its process harms no other, and failures can be retried', async () => {
    let isFirst = true;
    site.peer.gate = (n) => {
      const isFlaky = n === '0' && isFirst;
      if (n === '0') isFirst = false;
      return isFlaky || n === '1' ? 'fail' : 'ok';
    };
    const { data: flaky } = await site.submit('{d.n:gate}', numbered(3));
    const { gate } = site.peer;
    site.peer.gate = (n) => (n === 'poison' ? 'crash' : gate(n));
    const poisoned = await run('{d.n:gate}', [{ n: 'a' }, { n: 'poison' }, { n: 'b' }]);
    expect((await site.documents(poisoned.id)).map(({ status }) => status)).toEqual([
      'succeeded',
      'failed',
      'succeeded',
    ]);
    await site.finish(flaky.id);
    expect(await site.documents(flaky.id)).toMatchObject([
      { status: 'succeeded', tries: 2, error: null },
      { status: 'failed', tries: 3, error: { code: 'gate-closed' } },
      { status: 'succeeded', tries: 1 },
    ]);

    site.peer.gate = () => 'ok';
    expect(await site.call(`/jobs/${flaky.id}/retry`, {})).toMatchObject({ retried: 1, data: { failed: 0 } });
    expect(await site.finish(flaky.id)).toMatchObject({ status: 'completed', succeeded: 3 });
  });

  test('a more urgent job goes first, and a job can be watched', async () => {
    const gate = holdGate();
    await site.submit('{d.n:gate}', [{ n: 'running' }]);
    await until(() => gate.seen.length > 0);
    const { data: low } = await site.submit('{d.n:gate}', [{ n: 'low' }], { priority: 'low' });
    await site.submit('{d.n:gate}', [{ n: 'normal' }]);
    await site.submit('{d.n:gate}', [{ n: 'high' }], { priority: 'high' });
    const events = await fetch(`${site.url}/jobs/${low.id}/events`, { headers: { authorization: site.key } });
    gate.open();
    const told = (await events.text())
      .trim()
      .split('\n\n')
      .map((event) => JSON.parse(event.slice(6)).status);
    expect([told[0], told.at(-1)]).toEqual(['queued', 'completed']);
    expect(gate.seen).toEqual(['running', 'high', 'normal', 'low']);
  });

  test('a cancelled job stops, can be resumed, and leaves nothing once it is removed', async () => {
    const gate = holdGate();
    const { id } = (await site.submit('{d.n:gate}', numbered(30))).data;
    await until(() => gate.seen.length > 0);
    expect((await site.call(`/jobs/${id}/cancel`, {})).data.status).toBe('cancelled');
    gate.open();
    await run('{d.n}', numbered(1));
    expect(await site.documents(id, '&status=cancelled')).toHaveLength(30);

    await site.call(`/jobs/${id}/retry`, {});
    expect(await site.finish(id)).toMatchObject({ status: 'completed', succeeded: 30 });
    const page = await site.call(`/jobs/${id}/documents?limit=20`);
    const rest = await site.call(`/jobs/${id}/documents?limit=20&cursor=${page.nextCursor}`);
    expect([...page.data, ...rest.data].map(({ index }) => index)).toEqual([...Array(30).keys()]);

    const { database, files } = site.store;
    const { file } = await database.get('SELECT file FROM job_documents WHERE job_id = ?', [id]);
    await site.call(`/jobs/${id}`, undefined, { method: 'DELETE' });
    expect((await fetch(page.data[0].url)).status).toBe(404);
    await database.run('UPDATE jobs SET expire_at = 0 WHERE id = ?', [id]);
    await (await Jobs.open(database, files)).sweep(0);
    expect(await files.get(file)).toBeUndefined();
  });

  test('a webhook is signed, and tried again after 30 seconds under the same id', async () => {
    const { peer } = site;
    peer.hook = () => (peer.hooks.length === 0 ? 503 : 204);
    const { id } = await run('{d.n}', numbered(2), {
      webhookUrl: `http://${peer.host}/hook`,
      webhookHeaders: { 'x-team': 'a' },
    });
    const state = async () => (await site.call(`/jobs/${id}`)).data.webhook;
    await until(async () => (await state()).error);
    const pause = Date.parse((await state()).nextTryAt) / 1000 - peer.hooks[0].headers['webhook-timestamp'];
    expect(pause).toBeGreaterThanOrEqual(30);
    expect(pause).toBeLessThan(60);
    await site.store.database.run('UPDATE job_webhooks SET due_at = 0 WHERE job_id = ?', [id]);
    await until(async () => (await state()).status === 'delivered');

    const secret = Buffer.from((await site.call('/webhooks/secret')).data.secret.replace('whsec_', ''), 'base64');
    expect(peer.hooks).toHaveLength(2);
    for (const { headers, body } of peer.hooks) {
      const signed = `${peer.hooks[0].headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
      expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', secret).update(signed).digest('base64')}`);
      expect(headers['x-team']).toBe('a');
    }
    const event = JSON.parse(peer.hooks[1].body);
    expect(event).toMatchObject({ type: 'job.completed', data: { id, succeeded: 2 } });
    expect(await unzip(await download(event.data.zipUrl))).toEqual({ '1.txt': '0', '2.txt': '1' });
  });

  test('a webhook to a private host that is not allowed is refused', async () => {
    const answer = await site.submit('{d.n}', numbered(1), { webhookUrl: `${site.url}/status` });
    expect(answer).toMatchObject({ status: 400, error: expect.stringContaining('PLATEN_ALLOW_HOSTS') });
  });

  test("Carbone's webhook headers and batch options work on the render routes", async () => {
    const { peer } = site;
    const path = `/render/${await upload('{d.firm}: {d.name}')}`;
    const data = { firm: 'A', staff: [{ name: 'Ann' }, { name: 'Bo' }, { name: 'Ann' }] };
    const batch = { data, batchSplitBy: 'd.staff', batchReportName: 'to-{d.name}' };
    const files = { 'to-Ann.txt': 'A: Ann', 'to-Bo.txt': 'A: Bo', 'to-Ann-2.txt': 'A: Ann' };
    expect(await unzip((await site.call(`${path}?download=true`, batch)).bytes)).toEqual(files);
    expect((await site.call(path, { ...batch, batchSplitBy: 'd.firm' })).status).toBe(400);

    const headers = {
      'carbone-webhook-url': `http://${peer.host}/done`,
      'carbone-webhook-header-authorization': 'mine',
    };
    expect((await site.call(path, { data, convertTo: 'pfd' }, headers)).status).toBe(400);
    async function deferred(body) {
      expect(await site.call(path, body, headers)).toMatchObject({
        status: 200,
        success: true,
        data: { renderId: '' },
      });
      const hook = await until(() => peer.hooks.shift());
      expect(hook.headers.authorization).toBe('mine');
      return download(`${site.url}/render/${JSON.parse(hook.body).data.renderId}`);
    }
    expect(String(await deferred({ data: { firm: 'B', name: 'Cy' } }))).toBe('B: Cy');
    expect(await unzip(await deferred(batch))).toEqual(files);
  });

  test('a row whose date of expiry is none fails alone', async () => {
    const job = await run(
      '{d.n}',
      [
        { n: 0, until: 1_767_225_600 },
        { n: 1, until: '' },
      ],
      { verify: { expires: '{d.until}' } },
    );
    expect(job).toMatchObject({ status: 'completed', succeeded: 1, failed: 1 });
    expect((await site.documents(job.id))[0].error.code).toBe('invalid-date');
    await site.store.database.run('DELETE FROM records');
  });

  test("a broken form is the sender's mistake", async () => {
    const headers = { authorization: `Bearer ${site.key}`, 'content-type': 'multipart/form-data; boundary=x' };
    expect((await fetch(`${site.url}/jobs`, { method: 'POST', headers, body: '--x\r\nbroken' })).status).toBe(400);
  });

  test('records are valid, expired or revoked, show only chosen fields, and keep their ids', async () => {
    const templateId = await upload('{d.name} {c.verifyUrl}');
    const rows = [
      { name: '<b>Ann</b>', email: 'ann@example.org', until: '2999-01-01' },
      { name: 'Bo', email: 'bo@example.org', until: '2020-01-01' },
    ];
    const verify = { fields: ['name'], issuer: 'School', expires: '{d.until}' };
    const issue = async (list) => {
      const { id } = await site.finish((await site.call('/jobs', { templateId, rows: list, verify })).data.id);
      return site.documents(id);
    };
    const [ann, bo] = await issue(rows);
    const content = await download(ann.url);
    const url = String(content).split(' ')[1];
    expect(url).toBe(`${site.url}/verify/${ann.recordId}`);
    const check = async (address) => (await fetch(address, { headers: { accept: 'application/json' } })).json();
    const hash = createHash('sha256').update(content).digest('hex');
    expect((await check(`${url}?sha256=${hash}`)).data).toEqual({
      id: ann.recordId,
      status: 'valid',
      issuer: 'School',
      fields: { name: '<b>Ann</b>' },
      issuedAt: expect.any(String),
      expiresAt: '2999-01-01T23:59:59.999Z',
      revokedAt: null,
      fileMatches: true,
    });
    expect((await check(`${site.url}/verify/${bo.recordId}?sha256=${hash}`)).data).toMatchObject({
      status: 'expired',
      fileMatches: false,
    });
    expect(String(await download(url))).toContain('&lt;b&gt;Ann');
    expect((await fetch(`${site.url}/verify/NOPE`)).status).toBe(404);

    await site.call(`/records/${ann.recordId}/revoke`, { reason: 'A private note' });
    const [again] = await issue([{ Until: rows[0].until, 'E-mail': rows[0].email, NAME: rows[0].name }]);
    expect(again.recordId).toBe(ann.recordId);
    expect((await check(url)).data.status).toBe('revoked');
    expect(String(await download(url))).not.toContain('private note');
    const idsOf = async (query) => (await site.call(`/records?${query}`)).data.map(({ id }) => id);
    expect([await idsOf('status=revoked'), await idsOf('search=BO'), await idsOf('search=%25')]).toEqual([
      [ann.recordId],
      [bo.recordId],
      [],
    ]);
    const {
      data: [newest],
      nextCursor,
    } = await site.call('/records?limit=1');
    expect([newest.id, ...(await idsOf(`cursor=${nextCursor}`))].sort()).toEqual([ann.recordId, bo.recordId].sort());
    expect((await site.call(`/template/${templateId}`, undefined, { method: 'DELETE' })).status).toBe(409);
  });
});
