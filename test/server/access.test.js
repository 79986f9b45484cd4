import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer as createHttpServer, get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createServer } from '../../dist/lib/server/index.js';
import { letter, wordsOfPdf } from './documents.js';
import { base64, environment, NOW, PLATEN, scratchFolder, serve } from './running.js';

const folder = scratchFolder();
const data = join(folder.path, 'data');
const platen = (...args) =>
  spawnSync(process.execPath, [PLATEN, ...args], { encoding: 'utf8', env: environment({ PLATEN_DATA: data }) });
let server;

beforeAll(async () => {
  server = await serve(data);
});
afterAll(async () => {
  await server.stop();
  folder.remove();
});

describe('with no key', () => {
  const statusWith = (headers) =>
    new Promise((resolve) =>
      get(`${server.url}/templates`, { headers }, (answer) => resolve(answer.resume().statusCode)),
    );

  test('only local pages and programs are served', async () => {
    const { port } = new URL(server.url);
    expect(await statusWith({ authorization: 'Bearer whatever-the-sdk-has' })).toBe(200);
    expect(await statusWith({ host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
    for (const host of ['example.test', `127.0.0.1.example.test:${port}`]) expect(await statusWith({ host })).toBe(403);
    for (const origin of ['https://example.test', 'null', 'http://127.0.0.1:1'])
      expect(await statusWith({ origin })).toBe(403);
    expect(await statusWith({ 'x-forwarded-for': '192.0.2.1' })).toBe(403);
  });

  test('the server does not listen beyond loopback', () => {
    const { status, stderr } = platen('serve', '--host', '0.0.0.0', '--port', '0');
    expect([status, stderr]).toEqual([1, expect.stringContaining('PLATEN_API_KEY')]);
  });

  test('an embedded app refuses other machines, and guards the routes added to it', async () => {
    const app = await createServer({ data: join(folder.path, 'embedded'), apiKey: '', databaseUrl: '', filesUrl: '' });
    app.get('/mine', async () => 'mine');
    expect((await app.inject('/mine')).body).toBe('mine');
    expect((await app.inject({ url: '/mine', remoteAddress: '192.0.2.1' })).statusCode).toBe(403);

    const own = createHttpServer(app.routing).listen(0, '127.0.0.1');
    await once(own, 'listening');
    const page = await fetch(`http://127.0.0.1:${own.address().port}/studio/`);
    expect(await page.text()).toContain('<title>Platen Studio</title>');
    own.close();
    await app.close();
    await expect(createServer({ apikey: 'x', workers: 0 })).rejects.toThrow(/Did you mean "apiKey".*PLATEN_WORKERS/s);
  });

  test('a port in use is named', () => {
    const { status, stderr } = platen('serve', '--port', new URL(server.url).port);
    expect([status, stderr]).toEqual([1, expect.stringContaining('it is in use')]);
  });
});

describe('with keys', () => {
  const keys = {};
  let live;
  let draft;
  beforeAll(async () => {
    for (const role of ['admin', 'render', 'sandbox'])
      keys[role] = platen('keys', 'add', `${role} app`, '--role', role).stdout.trim();
    live = await server.upload(await letter('Live {d.n}'), { versioning: true, deployedAt: NOW }, { key: keys.admin });
    draft = await server.upload(await letter('Draft {d.n}'), { id: live.id }, { key: keys.admin });
  });

  test('a running server asks for one at once, in either header', async () => {
    for (const [key, cause] of [
      ['', 'has no API key'],
      ['wrong', 'is wrong'],
    ]) {
      const error = expect.stringContaining(cause);
      expect(await server.call('GET /templates', undefined, { key })).toMatchObject({ status: 401, error });
    }
    for (const headers of [{ 'x-api-key': keys.render }, { authorization: keys.render }]) {
      expect((await server.call('GET /templates', undefined, { headers })).status).toBe(200);
    }
  });

  test('every route but the public ones asks for one', async () => {
    const open = [];
    for (const [path, operations] of Object.entries((await server.call('GET /openapi.json')).paths)) {
      for (const [method, { security }] of Object.entries(operations)) {
        const { status } = await server.call(`${method.toUpperCase()} ${path.replace(/\{\w+\}/g, live.id)}`);
        if (security.length > 0) expect(status, `${method} ${path}`).toBe(401);
        else open.push(path);
      }
    }
    expect(open.filter((path) => path.startsWith('/template'))).toEqual([]);
  });

  test('each role gets what it may', async () => {
    const statuses = async (route, body) => {
      const answers = [keys.sandbox, keys.render].map((key) => server.call(route, body, { key }));
      return (await Promise.all(answers)).map(({ status }) => status);
    };
    expect(await statuses('POST /template', { template: base64('x') })).toEqual([403, 403]);
    expect(await statuses(`PATCH /template/${draft.versionId}`, { deployedAt: NOW })).toEqual([403, 403]);
    expect(await statuses(`DELETE /template/${live.id}`)).toEqual([403, 403]);
    expect(await statuses(`GET /template/${live.id}`)).toEqual([403, 200]);
    expect(await statuses(`POST /render/${live.id}`, { data: {}, convertTo: 'docx' })).toEqual([403, 200]);
    expect(await statuses(`POST /render/${draft.versionId}`, { data: {} })).toEqual([403, 403]);
    expect(await statuses(`GET /template/${draft.versionId}/preview`)).toEqual([403, 403]);
    expect((await server.render(draft.versionId, { data: {} }, { key: keys.admin })).status).toBe(200);
    const listed = await server.call('GET /templates?includeVersions=true', undefined, { key: keys.render });
    expect(listed.data.map(({ versionId }) => versionId)).toEqual([live.versionId]);
  });

  test('a sandbox key always gets its watermark', async () => {
    const own = { watermark: ' ', convertTo: { formatName: 'pdf', formatOptions: { Watermarks: [] } } };
    const answers = [
      await server.render(live.id, { data: { n: 1 } }, { key: keys.sandbox }),
      await server.render(live.id, { data: { n: 1 }, ...own }, { key: keys.sandbox }),
      await server.render(live.id, {}, { key: keys.sandbox }),
      await server.call(`GET /template/${live.id}/preview`, undefined, { key: keys.sandbox }),
    ];
    for (const { content } of answers) expect(wordsOfPdf(content).replaceAll(' ', '')).toMatch(/Live.*SANDBOX/);
  });

  test('no secret is stored or listed, and revoking them all leaves the server shut', async () => {
    const { stdout } = platen('keys', 'list');
    const stored = readdirSync(data).filter((name) => name.startsWith('platen.db'));
    const everything = stdout + stored.map((name) => readFileSync(join(data, name), 'latin1')).join('');
    for (const key of Object.values(keys)) expect(everything).not.toContain(key);
    expect(stdout).toMatch(/sandbox .* active +sandbox app/);
    for (const id of stdout.match(/^\w+/gm)) expect(platen('keys', 'revoke', id).status).toBe(0);
    for (const key of [keys.admin, ''])
      expect((await server.call('GET /templates', undefined, { key })).status).toBe(401);
    expect([platen('keys', 'revoke', 'nothing').status, platen('keys', 'add', '--role', 'root').status]).toEqual([
      1, 2,
    ]);
  });
});
