// Runs one target from a seed on. Bad input may be refused with a PlatenError; any other error is a finding.
import { parentPort, workerData } from 'node:worker_threads';
import { PlatenError } from '../../dist/lib/index.js';
import { seededRandom } from './mutate.mjs';
import { targets } from './targets.mjs';

for (let { seed } = workerData; ; seed++) {
  const { input, run } = await targets[workerData.name](seededRandom(seed));
  parentPort.postMessage({ seed, input: JSON.stringify(input).slice(0, 1000) });
  const error = await run().then(
    () => undefined,
    (thrown) => thrown,
  );
  // A built-in formatter that throws is our fault too.
  const fault = error?.code === 'formatter-failed' ? error.cause : error instanceof PlatenError ? undefined : error;
  if (error)
    parentPort.postMessage(
      fault ? { fault: String(fault.stack).split('\n').slice(0, 3).join('\n') } : { isRefused: true },
    );
}
