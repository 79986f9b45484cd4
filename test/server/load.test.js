import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPostgres, startS3 } from '../support/services.js';
import { base64, NOW, scratchFolder, serve } from './running.js';

const folder = scratchFolder();
const PLATEN_CONFIG = fileURLToPath(new URL('heavy.config.js', import.meta.url));
const soon = (read) => expect.poll(read, { timeout: 60_000, interval: 25 });
afterAll(() => folder.remove());

const inline = (server, template, data, more, options) =>
  server.render('template', { template: base64(template), data, ...more }, options);

/** Renders that stay under way until `release`. */
function gate(server) {
  const path = join(folder.path, randomUUID());
  return {
    hold: (more, options) => inline(server, '{d.path:until}', { path }, more, options),
    release: () => writeFileSync(path, ''),
  };
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe('one server', () => {
  let server;
  const state = async () => [
    await server.metric('platen_renders_running'),
    await server.metric('platen_renders_waiting'),
  ];
  const stillServes = async () => expect((await inline(server, 'still {d.a}', { a: 1 })).text).toBe('still 1');

  beforeAll(async () => {
    const limits = { PLATEN_WORKERS: '1', PLATEN_QUEUE_LENGTH: '300', PLATEN_RENDER_MEMORY: '128' };
    server = await serve(join(folder.path, 'one'), { PLATEN_CONFIG, ...limits });
  });
  afterAll(() => server.stop());

  test('a burst is answered, each request with its own document', async () => {
    const numbers = Array.from({ length: 300 }, (_, n) => n);
    const answers = await Promise.all(numbers.map((n) => inline(server, `${n % 3}:{d.n}`, { n })));
    expect(answers.map(({ text }) => text)).toEqual(numbers.map((n) => `${n % 3}:${n}`));
  });

  test('a flood of one heavy template gets 429, and stalls no other', async () => {
    const { hold, release } = gate(server);
    const flood = Array.from({ length: 305 }, () => hold());
    const refused = await Promise.race(flood);
    expect([refused.status, refused.headers.get('retry-after'), refused.problems[0].code]).toEqual([
      429,
      '1',
      'queue-full',
    ]);
    await soon(() =>
      server.metric('platen_http_requests_total{method="POST",route="/render/template",status="429"}'),
    ).toBe(4);
    await stillServes();
    release();
    const released = (await Promise.all(flood)).filter(({ text }) => text === 'released');
    expect(released.length).toBeGreaterThanOrEqual(300);
  });

  test('a client that leaves cancels its work, waiting or under way', async () => {
    const leaving = new AbortController();
    const { hold } = gate(server);
    const held = Promise.allSettled([1, 2, 3].map(() => hold({}, { signal: leaving.signal })));
    await soon(state).toEqual([1, 2]);
    leaving.abort();
    await held;
    await soon(state).toEqual([0, 0]);
  });

  test.each([
    [422, 'timeout', '{d.a:until}', join(folder.path, 'never'), { timeout: 200 }],
    [422, 'limit-exceeded', '{d.a:hoard}', 'heap'],
    [422, 'limit-exceeded', '{d.a:hoard}', 'buffers'],
    [500, 'worker-lost', '{d.a:die}', 1],
  ])('%i %s ends only its own request (%#)', async (status, code, template, a, options) => {
    expect(await inline(server, template, { a }, options)).toMatchObject({ status, problems: [{ code }] });
    await stillServes();
  });
});

describe('stopping', () => {
  test('SIGTERM lets work finish, and takes no more', async () => {
    const server = await serve(join(folder.path, 'drain'), { PLATEN_CONFIG, PLATEN_WORKERS: '1' });
    const worker = Number((await inline(server, '{d.a:pid}', { a: 1 })).text);
    const { hold, release } = gate(server);
    const held = [hold(), hold()];
    await soon(() => server.metric('platen_renders_waiting')).toBe(1);
    await soon(() => server.metric('platen_renders_running')).toBe(1);
    // Browsers and proxies open connections ahead of need.
    await once(connect(new URL(server.url).port, '127.0.0.1'), 'connect');
    const exit = server.stop();
    await soon(() => server.call('GET /status').catch(() => 'refused')).toBe('refused');
    release();
    expect((await Promise.all(held)).map(({ text }) => text)).toEqual(['released', 'released']);
    expect([await exit, isRunning(worker)]).toEqual([0, false]);
  });

  test('what was acknowledged survives SIGKILL', async () => {
    const data = join(folder.path, 'killed');
    const server = await serve(data);
    const large = 'x'.repeat(300_000);
    const { id } = await server.upload('{d.a}');
    const results = await Promise.all(['small', large].map((a) => server.call(`POST /render/${id}`, { data: { a } })));
    const acknowledged = new Map();
    const uploads = Array.from({ length: 60 }, async (_, n) => {
      acknowledged.set((await server.upload(`upload ${n}`)).id, `upload ${n}`);
      if (acknowledged.size === 20) await server.stop('SIGKILL');
    });
    await Promise.allSettled(uploads);

    const next = await serve(data);
    expect(acknowledged.size).toBeGreaterThanOrEqual(20);
    for (const [stored, text] of acknowledged) expect((await next.call(`GET /template/${stored}`)).text).toBe(text);
    const fetched = await Promise.all(results.map((result) => next.call(`GET /render/${result.data.renderId}`)));
    expect(fetched.map(({ text }) => text.length)).toEqual([5, large.length]);
    await next.stop();
  });

  test('a broken configuration stops the start, and is named', async () => {
    const starting = serve(join(folder.path, 'broken'), { PLATEN_CONFIG: join(folder.path, 'absent.mjs') });
    await expect(starting).rejects.toThrow(/absent\.mjs cannot be used/);
  });
});

test('two servers share templates and results through PostgreSQL and S3', async ({ onTestFinished }) => {
  const [postgres, s3] = await Promise.all([startPostgres(), startS3()]);
  const env = { PLATEN_DATABASE_URL: postgres.url, PLATEN_FILES_URL: s3.url, PLATEN_API_KEY: 'shared' };
  const [a, b] = await Promise.all(['a', 'b'].map((name) => serve(join(folder.path, name), env)));
  onTestFinished(async () => {
    await Promise.all([a.stop(), b.stop()]);
    await Promise.all([postgres.stop(), s3.stop()]);
  });

  const { id } = await a.upload('old {d.a}', { versioning: true, deployedAt: 1e9, category: 'Shared' });
  expect((await b.render(id, { data: { a: 1 } })).text).toBe('old 1');
  await a.upload('new {d.a}', { id, deployedAt: NOW });
  const { data } = await b.call(`POST /render/${id}`, { data: { a: 'x'.repeat(300_000) } });
  const downloads = await Promise.all([a, b].map((server) => server.call(`GET /render/${data.renderId}`)));
  expect(downloads.filter(({ status }) => status === 200).map(({ text }) => text.slice(0, 5))).toEqual(['new x']);
  expect((await b.call('GET /templates?category=Shared&includeVersions=true')).data).toHaveLength(2);
  await a.call(`DELETE /template/${id}`);
  expect((await b.render(id, { data: {} })).status).toBe(404);

  await postgres.stop();
  expect((await a.call('GET /status')).status).toBe(503);
  expect(await a.call('GET /templates')).toMatchObject({ status: 500, problems: [{ code: 'store-unavailable' }] });
});
