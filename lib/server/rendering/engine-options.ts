import { pathToFileURL } from 'node:url';
import type { EngineOptions } from '../../engine/api.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import type { Settings } from '../settings.js';

export type EngineSettings = Pick<Settings, 'config' | 'allowHosts' | 'fonts' | 'assets'>;

/** The options of a render process's engine: the user's module, with the server's settings. */
export async function engineOptionsFor({
  config,
  allowHosts,
  fonts = [],
  assets,
}: EngineSettings): Promise<EngineOptions> {
  const own = config ? await readConfig(config) : {};
  return {
    ...own,
    fonts: [...fonts, ...(own.fonts ?? [])],
    assets: assets ?? own.assets,
    // The server's own processes are the pool.
    converters: { processes: 1, ...own.converters },
    defaults: {
      timezone: 'Europe/Paris',
      ...own.defaults,
      allowHosts: [...allowHosts, ...(own.defaults?.allowHosts ?? [])],
    },
  };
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
