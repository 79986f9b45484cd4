import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { isAllowedHost, isPublicAddress } from '../../lib/media/fetch/addresses.js';
import { Fetcher } from '../../lib/media/fetch/fetcher.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';

describe('address rules', () => {
  test.each([
    ...['0.0.0.0', '10.1.2.3', '100.64.0.1', '127.0.0.1', '169.254.1.1', '172.16.0.1', '192.168.1.1', '192.0.2.1'],
    ...['198.18.0.1', '224.0.0.1', '255.255.255.255', '::', '::1', 'fe80::1', 'fd00::1', 'fec0::1', 'ff02::1'],
    ...['::ffff:127.0.0.1', '::10.0.0.1', '64:ff9b::a00:1', '2002:a00:1::', '2001::1', '2001:db8::1', '127.1', 'x', ''],
  ])('%s is not public', (address) => expect(isPublicAddress(address)).toBe(false));

  test.each(['11.0.0.1', '172.32.0.1', '2a00::1', '64:ff9b::b00:1'])('%s is public', (address) =>
    expect(isPublicAddress(address)).toBe(true),
  );

  test.each([
    ['http://files.test/a', 'Files.test', true],
    ['http://files.test:81/a', 'files.test', true],
    ['https://files.test/a', 'files.test:443', true],
    ['http://files.test:81/a', 'files.test:82', false],
    ['http://other.files.test/', 'files.test', false],
    ['http://files.test@other.test/', 'files.test', false],
    ['http://[::1]:81/', '::1', true],
  ])('%s with allowHosts %s: %s', (url, entry, allowed) => expect(isAllowedHost(new URL(url), [entry])).toBe(allowed));
});

describe('requests', () => {
  const allowHosts = ['files.test'];
  let port;
  let seen;
  let running = 0;
  let mostRunning = 0;
  const at = (path, host = 'files.test') => `http://${host}:${port}${path}`;
  const fetcher = (limits, resolver = async () => ['127.0.0.1']) =>
    new Fetcher({ ...DEFAULT_LIMITS, ...limits }, resolver);
  const routes = {
    '/echo': async (request, response) =>
      response.end(`${request.method} ${request.headers['x-key']} ${await text(request)}`),
    '/to': (_, response, url) => response.writeHead(302, { location: url.searchParams.get('url') }).end(),
    '/circle': (_, response) => response.writeHead(302, { location: '/circle' }).end(),
    '/endless': (_, response) => response.write(Buffer.alloc(5000)),
    '/packed': (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('a'.repeat(5000))),
    '/cut': (_, response) => response.writeHead(200, { 'content-length': 9 }).write('abc', () => response.destroy()),
    '/missing': (_, response) => response.writeHead(404).end(),
    '/slow': (_, response) => {
      mostRunning = Math.max(mostRunning, ++running);
      setTimeout(() => response.end(String(running--)), 30);
    },
  };
  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://files.test');
    seen.push(url.pathname);
    routes[url.pathname](request, response, url);
  });
  beforeAll(async () => {
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    port = server.address().port;
  });
  beforeEach(() => {
    seen = [];
  });
  afterAll(() => server.close().closeAllConnections());

  test('a private host is refused before any connection, however it is spelt', async () => {
    for (const host of ['files.test', '127.0.0.1', '2130706433', '0x7f.1']) {
      await expect(fetcher().fetch(at('/echo', host))).rejects.toMatchObject({ code: 'fetch-blocked' });
    }
    expect(seen).toEqual([]);
  });

  test('a connection that was allowed does not serve a call that is not', async () => {
    const shared = fetcher();
    expect((await shared.fetch(at('/echo'), { allowHosts })).ok).toBe(true);
    await expect(shared.fetch(at('/echo'))).rejects.toThrow(/add "files.test:\d+" to allowHosts/);
  });

  test('a name is looked up once, and the connection goes to that answer', async () => {
    const names = [];
    const resolver = async (name) => names.push(name) && ['127.0.0.1'];
    await fetcher({}, resolver).fetch(at('/echo'), { allowHosts });
    expect(names).toEqual(['files.test']);
  });

  test('each redirect is checked again', async () => {
    for (const target of [at('/echo', 'other.test'), 'file:///picture.png']) {
      const request = fetcher().fetch(at(`/to?url=${target}`), { allowHosts });
      await expect(request).rejects.toMatchObject({ code: 'fetch-blocked' });
    }
    expect(seen).toEqual(['/to', '/to']);
    await expect(fetcher().fetch(at('/circle'), { allowHosts })).rejects.toThrow(/redirects more than/);
  });

  test('headers follow a redirect only within the origin', async () => {
    const options = { allowHosts: ['files.test', 'other.test'], headers: { 'X-Key': 'k' } };
    const body = async (target) => String((await fetcher().fetch(at(`/to?url=${target}`), options)).body);
    expect(await body('/echo')).toBe('GET k ');
    expect(await body(at('/echo', 'other.test'))).toBe('GET undefined ');
  });

  test('a POST carries headers and a body, and is not redirected', async () => {
    const options = { allowHosts, method: 'POST', headers: { 'x-key': 'k' }, body: 'é' };
    expect(String((await fetcher().fetch(at('/echo'), options)).body)).toBe('POST k é');
    expect((await fetcher().fetch(at('/to?url=/echo'), options)).status).toBe(302);
  });

  test('a status is an answer, and a cut body is a failure that hides the query', async () => {
    expect(await fetcher().fetch(at('/missing'), { allowHosts })).toMatchObject({ status: 404, ok: false });
    const error = await fetcher()
      .fetch(at('/cut?token=secret'), { allowHosts })
      .catch((thrown) => thrown);
    expect(error.code).toBe('fetch-failed');
    expect(error.message).not.toContain('secret');
  });

  test('size is limited, also after decompression', async () => {
    expect((await fetcher().fetch(at('/packed'), { allowHosts })).body).toHaveLength(5000);
    for (const path of ['/endless', '/packed']) {
      await expect(fetcher({ fetchSize: 1000 }).fetch(at(path), { allowHosts })).rejects.toThrow(/limits.fetchSize/);
    }
  });

  test('time is limited, also in the look-up, and a signal cancels', async () => {
    await expect(fetcher({ fetchTime: 50 }).fetch(at('/endless'), { allowHosts })).rejects.toThrow(/limits.fetchTime/);
    const stuck = fetcher({ fetchTime: 50 }, () => new Promise(() => {}));
    await expect(stuck.fetch(at('/echo'), { allowHosts })).rejects.toThrow(/limits.fetchTime/);
    const request = fetcher().fetch(at('/endless'), { allowHosts, signal: AbortSignal.timeout(30) });
    await expect(request).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('only so many run at once', async () => {
    const limited = fetcher({ parallelFetches: 2 });
    await Promise.all(Array.from({ length: 6 }, () => limited.fetch(at('/slow'), { allowHosts })));
    expect(seen).toHaveLength(6);
    expect(mostRunning).toBeLessThanOrEqual(2);
  });
});
