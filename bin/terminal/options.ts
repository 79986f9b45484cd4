// From flags to the engine's options.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Formatters } from '../../formatters/formatter.js';
import type { EngineOptions, RenderOptions } from '../../lib/engine/api.js';
import { messageOf, PlatenError } from '../../lib/problems/problem.js';
import type { ConvertFlags, RenderFlags, TemplateFlags } from './flags.js';
import { readStructured } from './input.js';
import { UsageError } from './messages.js';

type Flags = TemplateFlags & ConvertFlags & RenderFlags;

const PLAIN_FLAGS = [
  'extension',
  'delimiters',
  'syntax',
  'converter',
  'watermark',
  'hardRefresh',
  'timeout',
  'lang',
  'timezone',
  'currencySource',
  'currencyTarget',
  'variableStr',
  'strict',
] as const;

const STRUCTURED_FLAGS = [
  ['translations', '--translations'],
  ['complement', '--complement'],
  ['enum', '--enum'],
  ['currencyRates', '--currency-rates'],
] as const;

async function readObject(argument: string, flag: string): Promise<Record<string, unknown>> {
  const value = await readStructured(argument, flag);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new UsageError(`${flag} takes an object, as JSON or in a file.`);
}

/** `outputFormat` is the format that the output's name asks for. The engine checks the result. */
export async function renderOptionsOf(flags: Flags, outputFormat?: string): Promise<RenderOptions> {
  const options = flags.options === undefined ? {} : await readObject(flags.options, '--options');
  for (const name of PLAIN_FLAGS) if (flags[name] !== undefined) options[name] = flags[name];
  for (const [name, flag] of STRUCTURED_FLAGS) {
    const argument = flags[name];
    if (argument !== undefined) options[name] = await readStructured(argument, flag);
  }
  if (flags.allowHost) options.allowHosts = flags.allowHost;

  const given = (options as RenderOptions).convertTo;
  const earlier = typeof given === 'string' ? { formatName: given } : given;
  const formatName = flags.to ?? outputFormat ?? earlier?.formatName;
  const formatOptions =
    flags.formatOptions === undefined
      ? earlier?.formatOptions
      : await readObject(flags.formatOptions, '--format-options');
  if (formatName !== undefined) options.convertTo = formatOptions ? { formatName, formatOptions } : formatName;
  else if (formatOptions) throw new UsageError('--format-options needs a format. Add --to, such as --to pdf.');
  return options;
}

export async function engineOptionsOf(flags: Flags): Promise<EngineOptions> {
  return {
    fonts: flags.font,
    assets: flags.assets,
    ...(flags.formatters !== undefined && { formatters: await importFormatters(flags.formatters) }),
  };
}

async function importFormatters(path: string): Promise<Formatters> {
  try {
    const { default: byDefault, ...named } = await import(pathToFileURL(resolve(path)).href);
    const exported = Object.entries({ ...byDefault, ...named });
    return Object.fromEntries(exported.filter(([, value]) => typeof value === 'function')) as Formatters;
  } catch (cause) {
    const message = `The formatters in ${path} cannot be loaded: ${messageOf(cause).replace(/ imported from .*/, '')}.`;
    throw new PlatenError({ code: 'unreadable-file', message }, { cause });
  }
}
