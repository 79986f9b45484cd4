// The program of a render process. It does one task at a time, and ends when the server does.
import { rmSync } from 'node:fs';
import { createEngine } from '../../engine/engine.js';
import { type EngineSettings, engineOptionsFor } from './engine-options.js';
import { type FromWorker, failureOf, type ToWorker } from './messages.js';
import { perform, type Workshop } from './perform.js';
import { TemplateCache } from './template-cache.js';

/** A server that has gone is noticed by the `disconnect` event. */
function send(message: FromWorker): void {
  process.send?.(message, undefined, undefined, () => {});
}

async function serve(settings: EngineSettings, scratch: string): Promise<void> {
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  const engineOptions = await engineOptionsFor(settings);
  const engine = createEngine(engineOptions);
  let running = new AbortController();
  let receive = (_content: Uint8Array): void => {};
  let lastProgress = 0;

  const askForContent = (): Promise<Uint8Array> =>
    new Promise((resolve, reject) => {
      receive = resolve;
      running.signal.throwIfAborted();
      running.signal.onabort = () => reject(running.signal.reason);
      send({ kind: 'need-template' });
    });
  const workshop: Workshop = {
    engine,
    engineOptions,
    templates: new TemplateCache(engine, askForContent),
    reportProgress() {
      if (Date.now() - lastProgress < 200) return;
      lastProgress = Date.now();
      send({ kind: 'progress' });
    },
  };

  process.on('message', (message: ToWorker) => {
    if (message.kind === 'template') receive(message.content);
    else if (message.kind === 'cancel') running.abort();
    else {
      running = new AbortController();
      perform(message.task, running.signal, workshop)
        .then((value) => send({ kind: 'done', value }))
        .catch((error) => send({ kind: 'failed', failure: failureOf(error) }));
    }
  });
  process.on('disconnect', () => {
    running.abort();
    void engine.close().finally(() => process.exit());
  });
  send({ kind: 'ready' });
}

const [settings = '', scratch = ''] = process.argv.slice(2);
serve(JSON.parse(settings), scratch).catch((error) => send({ kind: 'failed', failure: failureOf(error) }));
