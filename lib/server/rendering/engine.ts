import { pathToFileURL } from 'node:url';
import type { Engine, EngineOptions } from '../../engine/api.js';
import { createEngine } from '../../index.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import type { Settings } from '../settings.js';

export type EngineSettings = Pick<Settings, 'config' | 'allowHosts'>;

/** The engine as the server's settings describe it. `base` holds options that the user's module may replace. */
export async function engineFor({ config, allowHosts }: EngineSettings, base: EngineOptions = {}): Promise<Engine> {
  const own = config ? await readConfig(config) : {};
  return createEngine({
    ...own,
    converters: { ...base.converters, ...own.converters },
    defaults: {
      timezone: 'Europe/Paris',
      ...own.defaults,
      allowHosts: [...allowHosts, ...(own.defaults?.allowHosts ?? [])],
    },
  });
}

async function readConfig(path: string): Promise<EngineOptions> {
  try {
    const { default: options } = await import(pathToFileURL(path).href);
    if (typeof options === 'object' && options !== null) return options;
    throw new Error('its default export must be an object with the options of createEngine.');
  } catch (cause) {
    const message = `The configuration ${path} cannot be used: ${messageOf(cause)}`;
    throw new PlatenError({ code: 'invalid-setting', message }, { cause });
  }
}
