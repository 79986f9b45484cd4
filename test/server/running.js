// Starts the built command line as a server on loopback, and calls it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PLATEN = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));
export const NOW = 42_000_000_000;

/** The developer's own settings must not reach a test. */
export function environment(own = {}) {
  return { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PLATEN_'))), ...own };
}

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'platen-server-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** `wrapper` is a command that runs the one after it. */
export async function start(args, env, wrapper = []) {
  const [program, ...rest] = [...wrapper, process.execPath, PLATEN, ...args, '--port', '0'];
  const child = spawn(program, rest, { env: environment(env) });
  const exited = once(child, 'close');
  const output = { stdout: '', stderr: '' };
  const url = await new Promise((resolve, reject) => {
    for (const stream of ['stdout', 'stderr']) {
      child[stream].on('data', (text) => {
        output[stream] += text;
        const address = /http:\/\/127\.0\.0\.1:\d+/.exec(text);
        if (address) resolve(address[0]);
      });
    }
    exited.then(() => reject(new Error(output.stderr)));
  });

  /** `route` is a method and a path. The answer has its bytes as `content`, and the fields of its JSON. */
  async function call(route, body, { key = env?.PLATEN_API_KEY, headers, signal } = {}) {
    const [method, path] = route.split(' ');
    const isJson = body !== undefined && !(body instanceof FormData);
    const response = await fetch(url + path, {
      method,
      signal,
      body: isJson && typeof body !== 'string' ? JSON.stringify(body) : body,
      headers: {
        ...(key && { authorization: `Bearer ${key}` }),
        ...(isJson && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const content = Buffer.from(await response.arrayBuffer());
    const json = response.headers.get('content-type')?.startsWith('application/json') ? JSON.parse(content) : undefined;
    return { ...json, json, status: response.status, headers: response.headers, content, text: content.toString() };
  }

  return {
    url,
    pid: child.pid,
    output,
    call,
    async upload(content, fields, options) {
      const answer = await call('POST /template', { ...fields, template: base64(content) }, options);
      if (!answer.success) throw new Error(answer.text);
      return { id: answer.data.templateId, ...answer.data };
    },
    render: (id, body, options) => call(`POST /render/${id}?download=true`, body, options),
    async metric(name) {
      const line = (await call('GET /metrics')).text.split('\n').find((text) => text.startsWith(`${name} `));
      return Number(line?.slice(name.length) ?? 0);
    },
    /** Gives the exit code. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

export function serve(data, env) {
  return start(['serve', '--data', data], env);
}

export function base64(content) {
  return Buffer.from(content).toString('base64');
}
