// A running Platen as its clients see it, on either set-up.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { openStore } from '../../lib/store/store.js';
import { startPlaten, until } from '../batch/command.js';
import { freePort, startServices } from '../support/services.js';

const KEY = 'a-key-for-tests';
export const SET_UPS = ['one machine', 'many machines'];

/**
 * Takes webhooks, and answers the formatter `gate` of config.js: a test decides when and how each document ends.
 * `peer.gate(value)` resolves to `ok`, `fail` or `crash`, and `peer.hook()` gives a status.
 */
async function startPeer() {
  const peer = { hooks: [], hook: () => 204, gate: () => 'ok' };
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => '');
    if (request.url === '/gate') response.end(await peer.gate(body));
    else {
      const status = peer.hook();
      peer.hooks.push({ url: request.url, headers: request.headers, body });
      response.writeHead(status).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return Object.assign(peer, { host: `127.0.0.1:${server.address().port}`, close });
}

export async function startSite(setUp, { workers = 0, env: settings } = {}) {
  const data = mkdtempSync(join(tmpdir(), 'platen-jobs-'));
  const services = setUp === 'many machines' ? await startServices() : undefined;
  const peer = await startPeer();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = {
    ...services?.env,
    PLATEN_DATA: data,
    PLATEN_API_KEY: KEY,
    PLATEN_ALLOW_HOSTS: peer.host,
    PLATEN_CONFIG: join(import.meta.dirname, 'config.js'),
    GATE_URL: `http://${peer.host}/gate`,
    ...settings,
  };
  const processes = [];
  async function launch(args, more, isReady) {
    const started = startPlaten(args, { env: { ...env, ...more } });
    processes.push(started);
    await until(() => started.child.exitCode !== null || isReady(started));
    if (started.child.exitCode !== null) throw new Error(started.output.stderr);
    return started;
  }
  const startWorker = () => launch(['worker'], {}, ({ output }) => output.stdout.includes('waiting for jobs'));
  const startServer = () =>
    launch(['serve', '--port', port], workers > 0 && { PLATEN_JOB_LANES: '0' }, () =>
      fetch(`${url}/status`).catch(() => {}),
    );

  async function call(path, body, { method = body ? 'POST' : 'GET', ...headers } = {}) {
    const isJson = body && !(body instanceof FormData);
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${KEY}`, ...(isJson && { 'content-type': 'application/json' }), ...headers },
      body: isJson ? JSON.stringify(body) : body,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const json = /json/.test(response.headers.get('content-type')) && JSON.parse(bytes);
    return { status: response.status, headers: response.headers, bytes, ...json };
  }
  const finish = async (id) => (await call(`/jobs/${id}?wait=150`)).data;
  const [server, ...started] = await Promise.all([startServer(), ...Array.from({ length: workers }, startWorker)]);
  const store = await openStore({
    data,
    databaseUrl: env.PLATEN_DATABASE_URL ?? '',
    filesUrl: env.PLATEN_FILES_URL ?? '',
  });
  return {
    url,
    key: KEY,
    data,
    peer,
    store,
    server,
    workers: started,
    redis: services?.redis,
    startServer,
    startWorker,
    call,
    finish,
    /** Starts a job on a text template. */
    submit: (template, rows, more, headers) =>
      call('/jobs', { template: Buffer.from(template).toString('base64'), extension: 'txt', rows, ...more }, headers),
    documents: async (id, query = '') => (await call(`/jobs/${id}/documents?limit=1000${query}`)).data,
    async stop() {
      peer.close();
      await Promise.all(processes.map((each) => each.stop()));
      await store.close();
      await services?.stop();
      rmSync(data, { recursive: true, force: true });
    },
  };
}

export const download = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
export const numbered = (count) => Array.from({ length: count }, (_, n) => ({ n }));
