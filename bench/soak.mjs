// node --expose-gc bench/soak.mjs [conversions] [seed]
//
// Converts many documents while its own converters are killed and frozen at random. It fails if a job is lost or
// wrong, if a process or a file stays behind, or if memory grows. It needs `ps`, so not Windows.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createEngine } from '../dist/lib/index.js';
import { CARBONE, certificate, certificateData, webCertificate } from './documents/business.mjs';
import { docx } from './documents/docx.mjs';
import { wordsOfPdf } from './harness/measure.mjs';

const [total = 5000, seed = 1] = process.argv.slice(2).map(Number);
const CALLERS = 4;
/** One conversion in so many is followed by a blow. */
const BLOW_EVERY = Math.min(100, total / 10);
const ALLOWED_GROWTH = 16;
if (!globalThis.gc) throw new Error('Run it with node --expose-gc, so that memory can be measured.');

let state = seed;
function random(below) {
  state = (state * 48271) % 2147483647;
  return Math.floor((state / 2147483647) * below);
}

const folder = mkdtempSync(join(tmpdir(), 'soak-'));
process.env.TMPDIR = folder;

/** The programs of this run: its children, and whatever names its folder. */
function processes() {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).trim().split('\n');
  return lines
    .map((line) => /(\d+) +(\d+) (.*)/.exec(line))
    .map(([, pid, parent, command]) => ({ pid: Number(pid), command, isChild: Number(parent) === process.pid }))
    .filter(({ command, isChild }) => command.includes(folder) || (isChild && !command.startsWith('ps ')));
}

const blows = { SIGKILL: 0, SIGSTOP: 0 };
function strike() {
  const targets = processes().filter(({ command, isChild }) => isChild && !command.includes('platen-guardian'));
  const signal = random(4) === 0 ? 'SIGSTOP' : 'SIGKILL';
  try {
    process.kill(targets[random(targets.length)].pid, signal);
    blows[signal]++;
  } catch {
    // It had just ended, or none was running.
  }
}

function megabytes() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

// One job can be struck on its retry too, by a blow that has nothing to do with it.
const engine = createEngine({ converters: { attempts: 4 } });
const templates = [
  await engine.compile(await docx(certificate(CARBONE))),
  await engine.compile(Buffer.from(webCertificate(CARBONE)), { extension: 'html' }),
];
const faults = [];
let [started, done, baseline] = [0, 0, 0];

async function caller() {
  while (started < total) {
    const data = certificateData(started++);
    try {
      const { content } = await templates[random(3) === 0 ? 1 : 0].render(data, { convertTo: 'pdf' });
      if (!wordsOfPdf(content).includes(data.id)) faults.push(`${data.id} got another job's PDF`);
    } catch (error) {
      faults.push(`${data.id} was lost: ${error.message}`);
    }
    if (++done === Math.ceil(total / 5)) baseline = megabytes();
    if (done % 500 === 0) console.log(`${done} done, ${megabytes().toFixed(1)} MB`);
    if (random(BLOW_EVERY) === 0) strike();
  }
}

await Promise.all(Array.from({ length: CALLERS }, caller));
const growth = megabytes() - baseline;
await engine.close();
await sleep(1000);

for (const { command } of processes()) faults.push(`still running: ${command.slice(0, 120)}`);
for (const name of readdirSync(folder)) faults.push(`left behind: ${name}`);
if (growth > ALLOWED_GROWTH) faults.push(`memory grew by more than ${ALLOWED_GROWTH} MB`);
rmSync(folder, { recursive: true, force: true });

console.log(
  `${done} conversions, ${blows.SIGKILL} kills, ${blows.SIGSTOP} freezes, memory changed by ${growth.toFixed(1)} MB`,
);
console.log(faults.join('\n') || 'No job was lost, and nothing was left behind.');
process.exitCode = faults.length > 0 ? 1 : 0;
