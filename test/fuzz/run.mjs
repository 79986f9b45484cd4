// npm run fuzz -- [--seconds 600] [--seed 1] [--patience 10] [target ...]
// The work runs in a thread, so that an input which hangs or exhausts memory is a finding too.
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { targets } from './targets.mjs';

const number = (fallback) => ({ type: 'string', default: String(fallback) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: number(600), seed: number(1), patience: number(10) },
});

async function fuzz(name) {
  const end = Date.now() + values.seconds * 1000;
  const findings = new Set();
  let last = { seed: values.seed - 1 };
  let refused = 0;
  const report = (finding, kind = finding.replace(/\d+|'[^']*'/g, '')) => {
    if (!findings.has(kind)) console.log(`${name}, seed ${last.seed}: ${finding}\n${last.input}\n`);
    findings.add(kind);
  };
  while (Date.now() < end) {
    const worker = new Worker(new URL('worker.mjs', import.meta.url), {
      workerData: { name, seed: last.seed + 1 },
      resourceLimits: { maxOldGenerationSizeMb: 1000 },
    });
    let watchdog;
    await new Promise((stop) => {
      const fail = (finding) => stop(report(finding, last.seed));
      worker.on('error', (error) => fail(error.stack));
      worker.on('message', (message) => {
        if (message.isRefused) refused++;
        if (message.fault) report(message.fault);
        if (message.seed === undefined) return;
        last = message;
        clearTimeout(watchdog);
        watchdog = setTimeout(fail, values.patience * 1000, 'no answer');
        if (Date.now() >= end) stop();
      });
    });
    clearTimeout(watchdog);
    await worker.removeAllListeners('message').terminate();
  }
  console.log(`${name}: ${last.seed - values.seed} inputs, ${refused} refused, ${findings.size} findings`);
  return findings.size;
}

for (const name of positionals.length > 0 ? positionals : Object.keys(targets))
  if ((await fuzz(name)) > 0) process.exitCode = 1;
