import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { suggestion } from '../problems/nearest.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import type { StoreOptions } from '../store/store.js';

export interface ServerOptions extends StoreOptions {
  /** An admin key, beside those in the database. Default: `PLATEN_API_KEY`. */
  apiKey?: string | undefined;
  /** The address that clients use, for links in documents and answers. Default: `PLATEN_PUBLIC_URL`. */
  publicUrl?: string | undefined;
  /** Private hosts that pictures and webhooks may use, as `host` or `host:port`. Default: `PLATEN_ALLOW_HOSTS`. */
  allowHosts?: string[];
  /** The path of a module whose default export is the options of `createEngine`. Default: `PLATEN_CONFIG`. */
  config?: string | undefined;
  /** Font files, or folders of them, for JSON layouts. */
  fonts?: string[];
  /** The folder in which JSON layouts may name pictures by path. Default: none. */
  assets?: string | undefined;
  /** Renders of one template at once. Default: `PLATEN_WORKERS`, or the number of cores, from 2 to 8. */
  workers?: number;
  /** Requests that may wait for a worker. Default: `PLATEN_QUEUE_LENGTH`, or 1,000. */
  queueLength?: number;
  /** Milliseconds for one render. Default: `PLATEN_RENDER_TIMEOUT`, or 120,000. */
  renderTimeout?: number;
  /** Megabytes for one render process. Default: `PLATEN_RENDER_MEMORY`, or 2,048. */
  renderMemory?: number;
  /** Bytes of one request. Default: `PLATEN_REQUEST_SIZE`, or 100 MB. */
  requestSize?: number;
  /** Where JSON log lines go. Default: nowhere. */
  log?: { write(line: string): void };
}

/** The variable and the default of each setting that is a whole number. */
const NUMBERS = {
  workers: ['PLATEN_WORKERS', Math.min(8, Math.max(2, availableParallelism()))],
  queueLength: ['PLATEN_QUEUE_LENGTH', 1000],
  renderTimeout: ['PLATEN_RENDER_TIMEOUT', 120_000],
  renderMemory: ['PLATEN_RENDER_MEMORY', 2048],
  requestSize: ['PLATEN_REQUEST_SIZE', 100 * 1024 * 1024],
} as const;
const OTHERS = [
  'data',
  'databaseUrl',
  'filesUrl',
  'apiKey',
  'publicUrl',
  'allowHosts',
  'config',
  'fonts',
  'assets',
  'log',
];
/** The longest wait that a timer can hold. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** The requests under way may hold this many times `requestSize`. */
export const HELD_REQUEST_SIZES = 5;

export type Settings = ServerOptions & Required<Pick<ServerOptions, keyof typeof NUMBERS | 'allowHosts'>>;

/** Completes the options from the environment and the defaults. */
export function readSettings(options: ServerOptions = {}): Settings {
  const { env } = process;
  const known = [...OTHERS, ...Object.keys(NUMBERS)];
  const problems: Problem[] = Object.keys(options)
    .filter((name) => !known.includes(name))
    .map((name) => ({ code: 'unknown-option', message: `There is no option "${name}".${suggestion(name, known)}` }));

  function whole(name: keyof typeof NUMBERS): number {
    const [variable, fallback] = NUMBERS[name];
    const given = options[name] ?? (env[variable] || fallback);
    const value = Number(given);
    if (!Number.isInteger(value) || value < 1 || value > LONGEST_TIMER) {
      const message = `${name} (${variable}) must be a whole number from 1 to ${LONGEST_TIMER}, not "${given}".`;
      problems.push({ code: 'invalid-setting', message });
    }
    return value;
  }

  const publicUrl = options.publicUrl ?? (env.PLATEN_PUBLIC_URL || undefined);
  if (publicUrl !== undefined && !(/^https?:\/\//.test(publicUrl) && URL.canParse(publicUrl))) {
    const message = `publicUrl (PLATEN_PUBLIC_URL) must look like https://documents.example.com, not "${publicUrl}".`;
    problems.push({ code: 'invalid-setting', message });
  }
  const config = options.config ?? env.PLATEN_CONFIG;
  const settings = {
    ...options,
    apiKey: (options.apiKey ?? env.PLATEN_API_KEY)?.trim() || undefined,
    publicUrl: publicUrl?.replace(/\/+$/, ''),
    allowHosts: options.allowHosts ?? (env.PLATEN_ALLOW_HOSTS ?? '').split(/[\s,]+/).filter(Boolean),
    config: config ? resolve(config) : undefined,
    workers: whole('workers'),
    queueLength: whole('queueLength'),
    renderTimeout: whole('renderTimeout'),
    renderMemory: whole('renderMemory'),
    requestSize: whole('requestSize'),
  };
  if (problems.length > 0) throw new PlatenError(problems);
  return settings;
}
