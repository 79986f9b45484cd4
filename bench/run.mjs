// npm run bench -- [row ...] [--list] [--no-peers] [--json <file>]
//
// Each file in rows/ exports a list of { name, title, run({ peers }) }. `run` gives { times, goals }: milliseconds by
// contender, and what `atLeast` and `atMost` of harness/measure.mjs return. Each row runs in a process of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { officeVersion } from '../dist/lib/convert/office/profile.js';
import { findLibreOffice } from '../dist/lib/convert/programs.js';
import { installPeers, pathForCarbone } from './harness/peers.mjs';

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { list: flag, 'no-peers': flag, here: flag, json: { type: 'string' } },
});
const peers = !values['no-peers'];
const office = findLibreOffice();

const rows = [];
for (const file of readdirSync(new URL('rows', import.meta.url)).sort())
  rows.push(...(await import(`./rows/${file}`)).default);
const unknown = positionals.find((name) => !rows.some((row) => row.name === name));
const chosen = rows.filter((row) => positionals.length === 0 || positionals.includes(row.name));

const figure = (number) =>
  number.toLocaleString('en', number < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

function print({ name, title, times = {}, goals = [], error }) {
  console.log(`\n${title} (${name})`);
  if (error) console.log(`  FAILED: ${error}`);
  for (const [who, time] of Object.entries(times)) {
    const ratio = who === 'platen' || !times.platen ? '' : `${figure(time / times.platen)}×`;
    console.log(`  ${who.padEnd(36)}${figure(time).padStart(9)} ms${ratio.padStart(10)}`);
  }
  // A goal against a peer has no value in a run without peers.
  for (const { what, value, unit, goal, met } of goals.filter(({ value }) => Number.isFinite(value))) {
    console.log(`  ${met ? 'met   ' : 'MISSED'} ${figure(value)}${unit} ${what} (goal: ${goal}${unit})`);
  }
}

/** In a process group and a temporary folder of its own, so that no peer leaves a LibreOffice or a file behind. */
async function runApart({ name, title }) {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  // Started by root, PostgreSQL runs as another user, who must be able to pass through.
  chmodSync(folder, 0o711);
  const env = { ...process.env, TMPDIR: folder, ...(office && { PATH: pathForCarbone(office) }) };
  const child = fork(fileURLToPath(import.meta.url), [name, '--here', ...(peers ? [] : ['--no-peers'])], {
    env,
    detached: true,
  });
  const end = () => {
    try {
      process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // It left nothing running.
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  let result = { error: 'it ended without a result' };
  child.on('message', (message) => {
    result = message;
  });
  process.once('exit', end);
  await once(child, 'exit');
  process.off('exit', end);
  end();
  return { name, title, ...result };
}

if (values.list || unknown) {
  if (unknown) console.error(`There is no row "${unknown}".`);
  for (const { name, title } of rows) console.log(`${name.padEnd(16)}${title}`);
  process.exit(unknown ? 2 : 0);
} else if (values.here) {
  // Also the way to profile a row: node --cpu-prof bench/run.mjs invoice --here --no-peers
  if (!process.send) {
    const folder = mkdtempSync(join(tmpdir(), 'bench-'));
    process.env.TMPDIR = folder;
    process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  }
  const result = await chosen[0].run({ peers }).catch((error) => ({ error: error.stack }));
  if (process.send) await new Promise((resolve) => process.send(result, resolve));
  else print({ ...chosen[0], ...result });
  process.exit(0);
} else {
  process.on('SIGINT', () => process.exit(130));
  const versions = [
    `Node ${process.version}`,
    `LibreOffice ${office ? officeVersion(office) : 'missing'}`,
    ...(peers ? installPeers() : []),
  ];
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}`;
  console.log(`${machine}\n${versions.join(', ')}\nMedians, and their ratios to Platen's.`);
  const results = [];
  for (const row of chosen) {
    results.push(await runApart(row));
    print(results.at(-1));
  }
  if (values.json) writeFileSync(values.json, JSON.stringify({ machine, versions, results }, null, 2));
  process.exit(results.some(({ error }) => error) ? 1 : 0);
}
