import { stat } from 'node:fs/promises';
import { constants } from 'node:os';
import type { Engine, EngineOptions, RenderOptions, Source, Template } from '../../lib/engine/api.js';
import { createEngine } from '../../lib/index.js';
import { PlatenError, type Problem } from '../../lib/problems/problem.js';
import { readInput } from './input.js';
import { UsageError } from './messages.js';

const INTERRUPTIONS = ['SIGINT', 'SIGTERM'] as const;

/** Runs one job on an engine of its own. An interruption stops the converters before the process ends. */
export async function withEngine<T>(options: EngineOptions, job: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = createEngine(options);
  let closing: Promise<never> | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    closing = engine.close().then(() => process.exit(128 + constants.signals[signal]));
  };
  for (const signal of INTERRUPTIONS) process.once(signal, interrupt);
  try {
    return await job(engine);
  } finally {
    await (closing ?? engine.close());
    for (const signal of INTERRUPTIONS) process.off(signal, interrupt);
  }
}

/**
 * Compiles a template to look at it, not to make documents. Unknown formatters are listed, and get stand-ins that change
 * nothing, so that they hide no other problem and no key.
 */
export async function compileToExamine(
  source: Source,
  options: RenderOptions,
  engineOptions: EngineOptions,
): Promise<{ template: Template; unknownFormatters: Problem[] }> {
  try {
    return { template: await createEngine(engineOptions).compile(source, options), unknownFormatters: [] };
  } catch (error) {
    if (!(error instanceof PlatenError) || error.problems.some(({ code }) => code !== 'unknown-formatter')) throw error;
    const names = error.problems.flatMap(({ message }) => /no formatter "(.+?)"/.exec(message)?.[1] ?? []);
    const standIns = Object.fromEntries(names.map((name) => [name, (value: unknown) => value]));
    const engine = createEngine({ ...engineOptions, formatters: { ...engineOptions.formatters, ...standIns } });
    const template = await engine.compile(source, options).catch(() => Promise.reject(error));
    return { template, unknownFormatters: error.problems };
  }
}

/** A path stays one, so that the engine finds the translations beside it. */
export async function sourceOf(path: string, dataPath?: string): Promise<Source> {
  // The engine fills an empty text as it does any other, but a file like that is an export that failed.
  const file = await stat(path).catch(() => undefined);
  if (file?.isFile() && file.size === 0) throw new PlatenError({ code: 'empty-file', message: `${path} is empty.` });
  if (path !== '-') return path;
  if (dataPath === '-') throw new UsageError('Only one of the template and the data can come from standard input.');
  return readInput(path);
}
