import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { compile } from '../../dist/lib/index.js';
import { CARBONE, filled, invoice, invoiceData } from '../documents/business.mjs';
import { docx } from '../documents/docx.mjs';
import { assertSame, atLeast, atMost, race, save, wordsOfDocx, wordsOfXml } from '../harness/measure.mjs';

const CONNECTIONS = 16;
const KEY = 'bench';
const REQUESTS = 50_000;

const data = (round) => invoiceData(round, 20);
const check = async (output, input, name) =>
  assertSame(name, await wordsOfDocx(output), wordsOfXml(invoice(filled(input))));

/** `platen serve` as it is deployed: with a key, and its log going to a file. */
async function serve() {
  const log = save('server.log', '');
  const program = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));
  const child = spawn(process.execPath, [program, 'serve', '--port', '0', '--data', join(dirname(log), 'data')], {
    env: { ...process.env, PLATEN_API_KEY: KEY, PLATEN_DATABASE_URL: '', PLATEN_FILES_URL: '', PLATEN_QUEUE_URL: '' },
    stdio: ['ignore', openSync(log, 'a'), 'inherit'],
  });
  while (child.exitCode === null) {
    const port = /127\.0\.0\.1:(\d+)/.exec(readFileSync(log, 'utf8'))?.[1];
    if (port) return { child, port };
    await delay(50);
  }
  throw new Error('The server did not start.');
}

/** HTTP on kept connections, by hand: this client shares the server's cores, and node:http would take a fifth of them. */
function client(port) {
  const idle = [];
  return (path, body) =>
    new Promise((resolve, reject) => {
      const socket = idle.pop() ?? connect({ host: '127.0.0.1', port, noDelay: true }).unref();
      let received = Buffer.alloc(0);
      const lost = () => reject(new Error(`The connection for ${path} was lost.`));
      const read = (chunk) => {
        received = received.length > 0 ? Buffer.concat([received, chunk]) : chunk;
        const start = received.indexOf('\r\n\r\n') + 4;
        const head = received.toString('latin1', 0, start);
        if (start < 4 || received.length < start + Number(/^content-length: (\d+)/im.exec(head)[1])) return;
        idle.push(socket.off('data', read).off('error', reject).off('close', lost));
        if (head.startsWith('HTTP/1.1 200')) resolve(received.subarray(start));
        else reject(new Error(`${path} answered ${received}`));
      };
      const json = body ? JSON.stringify(body) : '';
      const headers = `host: 127.0.0.1\r\nauthorization: Bearer ${KEY}\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(json)}`;
      socket.on('data', read).on('error', reject).on('close', lost);
      socket.write(`${body ? 'POST' : 'GET'} ${path} HTTP/1.1\r\n${headers}\r\n\r\n${json}`);
    });
}

/** Milliseconds for each of `count` documents, every one with its own data. */
async function load(count, fetchDocument) {
  let sent = 0;
  const start = performance.now();
  async function connection() {
    while (sent < count) {
      const round = sent++;
      const input = data(round);
      const output = await fetchDocument(input);
      if (round % 2000 === 0) await check(output, input, 'the server');
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return (performance.now() - start) / count;
}

/** Resident megabytes of a process and its children. */
function memoryOf(pid) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n');
  const family = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter((row) => row.slice(0, 2).includes(pid));
  return family.reduce((sum, row) => sum + row[2], 0) / 1024;
}

export default [
  {
    name: 'http',
    title: `DOCX invoice over HTTP: ${REQUESTS.toLocaleString('en')} requests on ${CONNECTIONS} connections`,
    async run() {
      const bytes = await docx(invoice(CARBONE));
      const template = await compile(bytes);
      const { library } = await race(
        { library: async (input) => (await template.render(input)).content },
        { data, check },
      );

      const { child, port } = await serve();
      try {
        const call = client(port);
        const { templateId } = JSON.parse(await call('/template', { template: bytes.toString('base64') })).data;
        const direct = (input) => call(`/render/${templateId}?download=true`, { data: input });
        const inTwoSteps = async (input) =>
          call(`/render/${JSON.parse(await call(`/render/${templateId}`, { data: input })).data.renderId}`);

        await load(REQUESTS / 5, direct);
        const warm = memoryOf(child.pid);
        const platen = await load(REQUESTS, direct);
        const after = memoryOf(child.pid);
        return {
          times: { platen, 'with a renderId, then its download': await load(REQUESTS / 10, inTwoSteps), library },
          goals: [
            atLeast('documents a second', 1000 / platen, Math.round(Math.min(1000, 500 / library)), ''),
            atMost(`of the ${Math.round(warm)} MB that all its processes had when warm`, after / warm, 1.15),
          ],
        };
      } finally {
        child.kill();
        await once(child, 'exit');
      }
    },
  },
];
