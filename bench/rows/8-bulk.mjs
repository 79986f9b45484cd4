// The example certificate in bulk, with its QR code and its record, through the command line and through jobs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import JSZip from 'jszip';
import { freePort, startServices } from '../../test/support/services.js';
import { atLeast, atMost, save, wordsOfDocx, wordsOfPdf } from '../harness/measure.mjs';

const PLATEN = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));
const TEMPLATE = fileURLToPath(new URL('../../examples/certificate/certificate.docx', import.meta.url));
const PRINT_PEAK = new URL('../harness/print-peak.mjs', import.meta.url).href;
const SITE = 'https://documents.example.org';
/** A million documents a day. */
const NEEDED_RATE = 11.6;

const FIRST = ['Amara', 'José', 'Zoë', 'Łukasz', 'Siobhán', 'Kenji', 'Fatima'];
const LAST = ['Okafor', 'Álvarez', 'van der Berg', 'Wiśniewski', "O'Neill", 'Nakamura'];
const nameOf = (n) => `${FIRST[n % FIRST.length]} ${LAST[n % LAST.length]} ${n}`;

function people(count) {
  const row = (_, n) => `${n},${nameOf(n)},Course ${n % 40},${10 + (n % 50)},${1 + (n % 28)}/06/2026`;
  return `ID,Name,Course,Hours,Completed on\n${Array.from({ length: count }, row).join('\n')}`;
}

/** All the files are there, and three of them hold their own name and a QR code of their own id. */
async function check(zip, count, format) {
  const { files } = await JSZip.loadAsync(zip);
  if (Object.keys(files).length !== count) throw new Error(`The zip has ${Object.keys(files).length} files.`);
  for (const n of [0, count >> 1, count - 1]) {
    const content = await files[`${n}.${format}`].async('nodebuffer');
    const words = await (format === 'pdf' ? wordsOfPdf : wordsOfDocx)(content);
    if (!words.includes(nameOf(n).replaceAll(' ', ''))) throw new Error(`Document ${n} says ${words}`);
    if (format !== 'pdf') continue;
    const [url = ''] = await (await import('../../test/support/scan.js')).scanPdf(content);
    const id = url.replace(`${SITE}/verify/`, '');
    if (!id || !words.includes(id)) throw new Error(`The QR code of document ${n} says "${url}".`);
  }
}

function start(args, env, nodeOptions = []) {
  const plain = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PLATEN_')));
  const child = spawn(process.execPath, [...nodeOptions, PLATEN, ...args], { env: { ...plain, ...env } });
  const started = { child, output: '', ended: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (started.output += chunk));
  return started;
}

async function batch(count, format) {
  const rows = save('people.csv', people(count));
  const zip = join(dirname(rows), 'out.zip');
  const args = ['batch', TEMPLATE, rows, '--to', format, '--name', '{d.id}', '--verify', '--public', 'name', '-o', zip];
  const began = performance.now();
  const run = start(args, { PLATEN_DATA: join(dirname(rows), 'data'), PLATEN_PUBLIC_URL: SITE }, [
    '--import',
    PRINT_PEAK,
  ]);
  const [code] = await run.ended;
  const time = performance.now() - began;
  if (code !== 0) throw new Error(run.output);
  await check(readFileSync(zip), count, format);
  const megabytes = Math.max(...run.output.match(/(?<=^peak )\d+/gm)) / 1024;
  return { time, megabytes, kilobytesEach: statSync(zip).size / count / 1000 };
}

/** From the request to the end of the job, with every process on this machine. */
async function job(count, services) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = { ...services?.env, PLATEN_DATA: dirname(save('data', '')), PLATEN_PUBLIC_URL: SITE };
  const server = start(['serve', '--port', port], { ...env, ...(services && { PLATEN_JOB_LANES: '0' }) });
  const processes = services ? [server, start(['worker'], env)] : [server];
  try {
    while (!(await fetch(`${url}/status`).catch(() => sleep(100)))) {
      if (server.child.exitCode !== null) throw new Error(server.output);
    }
    const body = new FormData();
    body.append('template', new Blob([readFileSync(TEMPLATE)]), 'certificate.docx');
    body.append('rows', new Blob([people(count)]), 'people.csv');
    for (const field of Object.entries({ convertTo: 'pdf', name: '{d.id}', verify: 'true' })) body.append(...field);
    const began = performance.now();
    let { data } = await (await fetch(`${url}/jobs`, { method: 'POST', body })).json();
    const answered = performance.now() - began;
    while (!data.finishedAt) ({ data } = await (await fetch(`${url}/jobs/${data.id}?wait=60`)).json());
    const time = performance.now() - began;
    await check(await (await fetch(data.zipUrl.replace(SITE, url))).arrayBuffer(), count, 'pdf');
    return {
      times: { 'the answer to POST /jobs': answered, 'the whole job': time },
      goals: [
        atLeast(
          `PDFs a second, or a million in ${(time / count / 3.6).toFixed(1)} hours`,
          (count * 1000) / time,
          NEEDED_RATE,
          '',
        ),
      ],
    };
  } finally {
    for (const { child } of processes) child.kill();
    await Promise.all(processes.map(({ ended }) => ended));
    await services?.stop();
  }
}

export default [
  {
    name: 'batch',
    title: '10,000 certificates from CSV to a ZIP of PDFs',
    async run() {
      const { time, megabytes, kilobytesEach } = await batch(10_000, 'pdf');
      const what = `in all, with ${megabytes.toFixed(0)} MB in Node and ${kilobytesEach.toFixed(0)} kB a PDF`;
      return { times: { platen: time }, goals: [atMost(what, time / 1000, 180, ' s')] };
    },
  },
  {
    name: 'batch-memory',
    title: 'Peak memory for 100,000 certificates as DOCX, against 10,000',
    async run() {
      const [few, many] = [await batch(10_000, 'docx'), await batch(100_000, 'docx')];
      const what = `the memory: ${many.megabytes.toFixed(0)} MB against ${few.megabytes.toFixed(0)} MB`;
      return {
        times: { '10,000 rows': few.time, '100,000 rows': many.time },
        goals: [atMost(what, many.megabytes / few.megabytes, 1.25)],
      };
    },
  },
  { name: 'job', title: 'A job of 5,000 PDFs on SQLite', run: () => job(5000) },
  {
    name: 'job-distributed',
    title: 'A job of 5,000 PDFs on one worker, with PostgreSQL, Redis and S3 beside it',
    run: async () => job(5000, await startServices()),
  },
];
