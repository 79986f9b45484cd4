// Checked by hand: loading a schema library would cost more than a first render does.
import { suggestion } from '../problems/nearest.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import type { ConverterOptions, EngineOptions, RenderOptions } from './api.js';

type Rule = [expected: string, test: (value: unknown) => boolean];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value: unknown): boolean => typeof value === 'string';

const TEXT: Rule = ['text', isText];
const SWITCH: Rule = ['true or false', (value) => typeof value === 'boolean'];
const OBJECT: Rule = ['an object', isObject];
const TEXTS: Rule = ['a list of texts', (value) => Array.isArray(value) && value.every(isText)];
const POSITIVE: Rule = ['a number above 0', (value) => typeof value === 'number' && value > 0];
const oneOf = (...choices: string[]): Rule => [
  choices.map((each) => `"${each}"`).join(' or '),
  (value) => choices.includes(value as string),
];
const objectOf = (expected: string, test: Rule[1]): Rule => [
  expected,
  (value) => isObject(value) && Object.values(value).every(test),
];

export const RENDER_RULES: Record<keyof RenderOptions, Rule> = {
  convertTo: [
    'a format such as "pdf", or { formatName, formatOptions }',
    (value) => isText(value) || (isObject(value) && isText(value.formatName) && isObject(value.formatOptions ?? {})),
  ],
  extension: TEXT,
  converter: oneOf('L', 'C'),
  watermark: TEXT,
  hardRefresh: SWITCH,
  allowHosts: TEXTS,
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  timeout: POSITIVE,
  lang: TEXT,
  timezone: TEXT,
  translations: objectOf('an object with an object of translations for each language', isObject),
  complement: ['anything', () => true],
  enum: OBJECT,
  currencySource: TEXT,
  currencyTarget: TEXT,
  currencyRates: objectOf('an object with a rate above 0 for each currency', (rate) => Number(rate) > 0),
  reportName: TEXT,
  variableStr: TEXT,
  useHighPrecisionArithmetic: SWITCH,
  exportFormattedValuesAsText: SWITCH,
  strict: SWITCH,
  schema: OBJECT,
  delimiters: oneOf('braces', 'angles'),
  syntax: oneOf('carbone', 'sections', 'mustache'),
};

export const ENGINE_RULES: Record<keyof EngineOptions, Rule> = {
  formatters: objectOf('an object of functions', (value) => typeof value === 'function'),
  defaults: OBJECT,
  limits: OBJECT,
  converters: OBJECT,
  fonts: TEXTS,
  assets: TEXT,
};

export const CONVERTER_RULES: Record<keyof ConverterOptions, Rule> = {
  processes: POSITIVE,
  attempts: POSITIVE,
  jobTimeout: POSITIVE,
  libreOffice: TEXT,
  chromium: TEXT,
  allowScripts: SWITCH,
};

/** Returns the options that are set. Null and undefined count as not set. */
function checked<T>(options: T | undefined, rules: Readonly<Record<string, Rule>>, prefix = ''): T {
  if (options === undefined || options === null) return {} as T;
  if (!isObject(options)) throw new PlatenError({ code: 'invalid-option', message: 'The options must be an object.' });
  const problems: Problem[] = [];
  const set: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      problems.push({
        code: 'unknown-option',
        message: `There is no option "${prefix}${name}".${suggestion(name, Object.keys(rules))}`,
      });
    } else if (value === undefined || value === null) continue;
    else if (rule[1](value)) set[name] = value;
    else problems.push({ code: 'invalid-option', message: `The option "${prefix}${name}" must be ${rule[0]}.` });
  }
  if (problems.length > 0) throw new PlatenError(problems);
  return set as T;
}

export function checkRenderOptions<T extends RenderOptions>(options: T | undefined): T {
  return checked(options, RENDER_RULES);
}

export function checkEngineOptions(options: EngineOptions | undefined, limitNames: readonly string[]): EngineOptions {
  const set = checked(options, ENGINE_RULES);
  return {
    ...set,
    defaults: checkRenderOptions(set.defaults),
    limits: checked(set.limits, Object.fromEntries(limitNames.map((name) => [name, POSITIVE])), 'limits.'),
    converters: checked(set.converters, CONVERTER_RULES, 'converters.'),
  };
}
