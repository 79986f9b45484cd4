import { openStore } from '../../store/store.js';
import { loggable } from '../http/errors.js';
import { Renderer } from '../rendering/renderer.js';
import { readSettings, type ServerOptions } from '../settings.js';
import { openJobContext } from './context.js';
import { Runner } from './runner.js';

/** Works on the jobs of a store, without taking requests. Gives the function that stops it. */
export async function startWorker(options: ServerOptions): Promise<() => Promise<void>> {
  const settings = readSettings(options);
  const log = (level: string, msg: string, more?: object): void =>
    settings.log?.write(`${JSON.stringify({ level, time: Date.now(), ...more, msg })}\n`);
  const store = await openStore(settings);
  const renderer = new Renderer(settings);
  let runner: Runner | undefined;
  const stop = async (): Promise<void> => {
    await runner?.stop();
    await renderer.close();
    await store.close();
  };
  try {
    await renderer.start();
    const report = (what: string, error: unknown): void => log('error', what, { failure: loggable(error) });
    runner = await Runner.start(await openJobContext({ settings, store, renderer }, report));
  } catch (error) {
    await stop();
    throw error;
  }
  log('info', 'waiting for jobs');
  return stop;
}
