// The engine's options in the tests of jobs.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

const ASK = `
  const { parentPort, workerData: { port, flag } } = require('node:worker_threads');
  parentPort.on('message', async (body) => {
    const answer = fetch(process.env.GATE_URL, { method: 'POST', body }).then((response) => response.text());
    port.postMessage(await answer.catch(() => 'crash'));
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
  });`;

const flag = new Int32Array(new SharedArrayBuffer(4));
const { port1, port2: port } = new MessageChannel();
let asker;

/** Waits for the test's word on this value. Formatters are synchronous, so a thread does the asking. */
function gate(value) {
  if (value === undefined || value === null) return '';
  asker ??= new Worker(ASK, { eval: true, execArgv: [], workerData: { port, flag }, transferList: [port] });
  asker.unref();
  Atomics.store(flag, 0, 0);
  asker.postMessage(String(value));
  Atomics.wait(flag, 0, 0);
  const { message } = receiveMessageOnPort(port1);
  if (message === 'crash') process.kill(process.pid, 'SIGKILL');
  if (message === 'fail') this.fail('gate-closed', `The gate is closed to ${value}.`);
  return value;
}

export default { formatters: { gate } };
