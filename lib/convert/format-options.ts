import { nearest } from '../problems/nearest.js';
import { PlatenError, type Problem } from '../problems/problem.js';

export type FormatOptions = Record<string, unknown>;
export type OptionType = 'boolean' | 'integer' | 'number' | 'text' | 'any';
export type OptionTypes = Readonly<Record<string, OptionType>>;

/** Builds a table of options from lists of names, separated by spaces. */
export function optionTypes(lists: Partial<Record<OptionType, string>>): OptionTypes {
  return Object.fromEntries(
    Object.entries(lists).flatMap(([type, names]) => names.split(/\s+/).map((name) => [name, type as OptionType])),
  );
}

export function optionError(name: string, rule: string): PlatenError {
  return new PlatenError({ code: 'invalid-option', message: `formatOptions.${name} ${rule}.` });
}

/**
 * The options that `types` lists, with values from forms and command lines brought to their types. A misspelt name is
 * an error, since it may be a password's. Any other is left out with a warning.
 */
export function readOptions(given: FormatOptions, types: OptionTypes, warnings: Problem[]): FormatOptions {
  const read: FormatOptions = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || value === null) continue;
    if (Object.hasOwn(types, name)) {
      read[name] = typed(name, value, types[name] as OptionType);
      continue;
    }
    const meant = nearest(name, Object.keys(types));
    if (meant) throw optionError(name, `is not an option. Did you mean "${meant}"? Write that instead`);
    warnings.push({ code: 'ignored-option', message: `formatOptions.${name} has no meaning in this conversion.` });
  }
  return read;
}

function typed(name: string, value: unknown, type: OptionType): unknown {
  if (type === 'any') return value;
  const text = typeof value === 'object' ? undefined : String(value);
  if (type === 'text' && text !== undefined) return text;
  if (type === 'boolean' && /^(true|false|1|0)$/i.test(text ?? '')) return /^(true|1)$/i.test(text ?? '');
  if (type === 'integer' && /^-?\d{1,9}$/.test(text ?? '')) return Number(text);
  if (type === 'number' && text && Number.isFinite(Number(text))) return Number(text);
  const wanted = { text: 'text', boolean: 'true or false', integer: 'a whole number', number: 'a number' }[type];
  throw optionError(name, `must be ${wanted}`);
}
