import { lookup } from 'node:dns/promises';
import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { type Limits, limitError } from '../../problems/limits.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import { isAllowedHost, isPublicAddress } from './addresses.js';
import { displayUrl, type FetchOptions, type FetchResponse, type Resolver } from './request.js';

const MAX_REDIRECTS = 8;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const HARMLESS_HEADERS = new Set(['accept', 'user-agent']);
const FRAMING_HEADERS = new Set(['host', 'connection', 'content-length', 'content-encoding', 'transfer-encoding']);
const DECODERS: ReadonlyMap<string | undefined, () => Transform> = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

async function systemResolver(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

/** Makes requests, and checks the address of each hop before it connects. */
export class Transport {
  readonly #limits: Limits;
  readonly #resolver: Resolver;
  readonly #agents = new Map<string, http.Agent>();

  constructor(limits: Limits, resolver: Resolver = systemResolver) {
    this.#limits = limits;
    this.#resolver = resolver;
  }

  async fetch(address: string, options: FetchOptions): Promise<FetchResponse> {
    const shown = displayUrl(address);
    const controller = new AbortController();
    const { signal } = controller;
    const cancel = (): void => controller.abort(options.signal?.reason);
    const expire = (): void =>
      controller.abort(limitError('fetchTime', this.#limits, `The time in milliseconds to fetch ${shown}`));
    const timer = setTimeout(expire, Math.min(this.#limits.fetchTime, 2 ** 31 - 1));
    options.signal?.addEventListener('abort', cancel);
    try {
      // A name look-up cannot be cancelled, so the answer races the signal.
      const aborted = new Promise<never>((_, reject) => signal.addEventListener('abort', reject));
      return await Promise.race([this.#follow(address, { ...options, signal }), aborted]);
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof PlatenError) throw error;
      const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
      throw new PlatenError({ code: 'fetch-failed', message: `Could not fetch ${shown}: ${cause}.` }, { cause: error });
    } finally {
      clearTimeout(timer);
      options.signal?.removeEventListener('abort', cancel);
    }
  }

  async #follow(address: string, options: FetchOptions): Promise<FetchResponse> {
    const method = options.method?.toUpperCase() ?? 'GET';
    let headers = Object.entries(options.headers ?? {})
      .map(([name, value]) => [name.toLowerCase(), value] as const)
      .filter(([name]) => !FRAMING_HEADERS.has(name));
    let url = parseUrl(address);
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const response = await this.#send(url, { ...options, method, headers: Object.fromEntries(headers) });
      const { location } = response.headers;
      if (!isSafe(method) || location === undefined || !REDIRECTS.has(response.statusCode ?? 0)) {
        return this.#read(response, url);
      }
      response.destroy();
      const next = parseUrl(location, url);
      if (next.origin !== url.origin) headers = headers.filter(([name]) => HARMLESS_HEADERS.has(name));
      url = next;
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  async #send(url: URL, options: FetchOptions): Promise<http.IncomingMessage> {
    const allowed = isAllowedHost(url, options.allowHosts ?? []);
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const addresses = isIP(host) ? [host] : await this.#resolver(host);
    if (addresses.length === 0) throw new Error('the host name has no address');
    if (!allowed && !addresses.every(isPublicAddress)) {
      const message = `${url.host} is not a public address. To fetch from it, add "${url.host}" to allowHosts.`;
      throw new PlatenError({ code: 'fetch-blocked', message });
    }
    options.signal?.throwIfAborted();
    const client = url.protocol === 'https:' ? https : http;
    const attempt = (agent: http.Agent | false): Promise<http.IncomingMessage> =>
      new Promise((resolve, reject) => {
        const { method, signal } = options;
        const headers = { 'user-agent': 'Platen', accept: '*/*', ...options.headers };
        const request = client.request(url, { method, headers, agent, signal, lookup: pinned(addresses) }, resolve);
        // A server may close an idle connection just as it is used again.
        request.on('error', (error) =>
          request.reusedSocket && !signal?.aborted ? resolve(attempt(false)) : reject(error),
        );
        request.end(options.body);
      });
    return attempt(isSafe(options.method) && this.#agent(client, allowed));
  }

  /** A connection that `allowHosts` opened must never serve a request that was not allowed the same. */
  #agent(client: typeof http | typeof https, allowed: boolean): http.Agent {
    const key = `${client === https} ${allowed}`;
    const agent = this.#agents.get(key) ?? new client.Agent({ keepAlive: true, timeout: 5000 });
    this.#agents.set(key, agent);
    return agent;
  }

  async #read(response: http.IncomingMessage, url: URL): Promise<FetchResponse> {
    const tooLarge = (): PlatenError => {
      response.destroy();
      return limitError('fetchSize', this.#limits, `The size in bytes of ${displayUrl(url.href)}`);
    };
    if (Number(response.headers['content-length']) > this.#limits.fetchSize) throw tooLarge();
    const decoder = DECODERS.get(response.headers['content-encoding']?.toLowerCase());
    const stream: Readable = decoder ? pipeline(response, decoder(), () => {}) : response;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of stream) {
      size += chunk.length;
      if (size > this.#limits.fetchSize) throw tooLarge();
      chunks.push(chunk);
    }
    const status = response.statusCode ?? 0;
    const kept = Object.entries(response.headers).filter(([name]) => !FRAMING_HEADERS.has(name));
    const headers = Object.fromEntries(kept.map(([name, value]) => [name, String(value)]));
    return { status, ok: status >= 200 && status < 300, headers, body: Buffer.concat(chunks), url: url.href };
  }
}

function isSafe(method: string | undefined): boolean {
  return method === 'GET' || method === 'HEAD';
}

function parseUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  const message = `Only http and https addresses are fetched, and "${displayUrl(address)}" is not one.`;
  throw new PlatenError({ code: 'fetch-blocked', message });
}

/** Connects to the addresses that were checked, so that a second look-up cannot give others. */
function pinned(addresses: string[]): LookupFunction {
  const found = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_, options, done) => {
    const [first] = found;
    if (options.all || first === undefined) process.nextTick(done, null, found);
    else process.nextTick(done, null, first.address, first.family);
  };
}
