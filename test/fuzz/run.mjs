// npm run fuzz -- [--seconds 600] [--seed 1] [--patience 10] [target ...]
// The work runs in a thread, so that an input which hangs or exhausts memory is a finding too.
// `seconds` is processor time, so that a busy machine makes a run longer and not thinner.
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { targets } from './targets.mjs';

const number = (fallback) => ({ type: 'string', default: String(fallback) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: number(600), seed: number(1), patience: number(10) },
});

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function fuzz(name) {
  const end = processorSeconds() + Number(values.seconds);
  const findings = new Set();
  let last = { seed: values.seed - 1 };
  let refused = 0;
  const report = (finding, kind = finding.replace(/\d+|'[^']*'/g, '')) => {
    if (!findings.has(kind)) console.log(`${name}, seed ${last.seed}: ${finding}\n${last.input}\n`);
    findings.add(kind);
  };
  while (processorSeconds() < end) {
    const worker = new Worker(new URL('worker.mjs', import.meta.url), {
      workerData: { name, seed: last.seed + 1 },
      resourceLimits: { maxOldGenerationSizeMb: 1000 },
    });
    let watchdog;
    await new Promise((stop) => {
      const fail = (finding) => stop(report(finding, last.seed));
      // An input that waits for ever uses no processor time, so the clock ends it in the end.
      const watch = (since, round) => {
        const isStuck = () => processorSeconds() - since > values.patience || round > values.patience * 60;
        watchdog = setTimeout(() => (isStuck() ? fail('no answer') : watch(since, round + 1)), 1000);
      };
      worker.on('error', (error) => fail(error.stack));
      worker.on('message', (message) => {
        if (message.isRefused) refused++;
        if (message.fault) report(message.fault);
        if (message.seed === undefined) return;
        last = message;
        clearTimeout(watchdog);
        watch(processorSeconds(), 1);
        if (processorSeconds() >= end) stop();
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
