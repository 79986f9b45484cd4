// Carbone's settings and options, and what they mean to the engine.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { regionalCurrency } from '../../formatters/currencies.js';
import type { ConverterOptions, ConvertOptions, RenderOptions } from '../engine/api.js';
import { suggestion } from '../problems/nearest.js';
import { PlatenError } from '../problems/problem.js';

export interface CarboneSettings {
  /** The folder that relative template paths start from, and that holds `lang/`. */
  templatePath: string;
  /** Where a render with `renderPrefix` writes its file. */
  renderPath: string;
  renderPrefix: string | undefined;
  lang: string;
  timezone: string;
  translations: RenderOptions['translations'];
  currencySource: string | undefined;
  currencyTarget: string | undefined;
  currencyRates: RenderOptions['currencyRates'];
  /** How many LibreOffice processes may run. */
  factories: number | undefined;
  /** Starts LibreOffice now, ahead of the first conversion. */
  startFactory: boolean;
  attempts: number | undefined;
  converterFactoryTimeout: number | undefined;
}

/** These tune Carbone's converter, and have nothing to act on here. */
const IGNORED_SETTINGS = [
  'tempPath',
  'pythonPath',
  'uidPrefix',
  'factoryMemoryFileSize',
  'factoryMemoryThreshold',
] as const;

export type SettingsChange = Partial<CarboneSettings & Record<(typeof IGNORED_SETTINGS)[number], unknown>>;

export interface CarboneOptions extends RenderOptions {
  /** Writes the result into `renderPath`, under a name that starts with this, and gives its path. */
  renderPrefix?: string;
}

const CONVERT_OPTIONS = [
  'convertTo',
  'extension',
  'converter',
  'watermark',
  'hardRefresh',
  'allowHosts',
  'signal',
  'timeout',
] as const satisfies (keyof ConvertOptions)[];

const RENDER_OPTIONS = [
  ...CONVERT_OPTIONS,
  'lang',
  'timezone',
  'translations',
  'complement',
  'enum',
  'currencySource',
  'currencyTarget',
  'currencyRates',
  'variableStr',
  'useHighPrecisionArithmetic',
  'exportFormattedValuesAsText',
  'strict',
  'schema',
  'delimiters',
  'syntax',
] as const satisfies (keyof RenderOptions)[];

export function defaultSettings(): CarboneSettings {
  return {
    templatePath: process.cwd(),
    renderPath: join(tmpdir(), 'carbone_render'),
    renderPrefix: undefined,
    lang: 'en',
    timezone: 'Europe/Paris',
    translations: undefined,
    currencySource: undefined,
    currencyTarget: undefined,
    currencyRates: undefined,
    factories: undefined,
    startFactory: false,
    attempts: undefined,
    converterFactoryTimeout: undefined,
  };
}

export function changedSettings(settings: CarboneSettings, change: SettingsChange): CarboneSettings {
  const known = [...Object.keys(settings), ...IGNORED_SETTINGS];
  const unknown = Object.keys(change).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new PlatenError({
      code: 'unknown-option',
      message: `"${unknown}" is not a setting.${suggestion(unknown, known)}`,
    });
  }
  return { ...settings, ...Object.fromEntries(Object.entries(change).filter(([, value]) => value !== undefined)) };
}

export function converterOptions({ factories, attempts, converterFactoryTimeout }: CarboneSettings): ConverterOptions {
  const wanted = { processes: factories, attempts, jobTimeout: converterFactoryTimeout };
  // Settings often come from environment variables, as text. Zero leaves the choice to the engine.
  const numbers = Object.entries(wanted).map(([name, value]) => [name, Number(value)] as const);
  return Object.fromEntries(numbers.filter(([, value]) => value > 0));
}

/** Carbone ignores an option that it does not know, and one that is null or empty. */
function pick<Source extends object, Name extends keyof Source>(
  source: Source,
  names: readonly Name[],
): Pick<Source, Name> {
  const given = names.filter((name) => (source[name] ?? '') !== '');
  return Object.fromEntries(given.map((name) => [name, source[name]])) as Pick<Source, Name>;
}

export function convertOptions(options: CarboneOptions): ConvertOptions {
  return pick(options, CONVERT_OPTIONS);
}

export function renderOptions(settings: CarboneSettings, options: CarboneOptions): RenderOptions {
  const merged: RenderOptions = {
    // Carbone leaves `{name}` as it is, even in a template that has no other tag.
    syntax: 'carbone',
    ...pick(settings, ['lang', 'timezone', 'translations', 'currencySource', 'currencyTarget', 'currencyRates']),
    ...pick(options, RENDER_OPTIONS),
  };
  if (merged.currencyRates && !merged.currencySource) {
    // Carbone takes amounts to be in the currency of the language's region.
    const regional = regionalCurrency({ lang: String(merged.lang ?? 'en') });
    if (Object.hasOwn(merged.currencyRates, regional)) merged.currencySource = regional;
  }
  return merged;
}
