import { PlatenError } from '../../problems/problem.js';
import { parseColor } from '../colors.js';

/** bwip-js's options by their own names, and for QR codes the `qr_` styling options. */
export type BarcodeOptions = Readonly<Record<string, unknown>>;

const ALIASES = new Map([
  ['qr', 'qrcode'],
  ['ean128', 'gs1128'],
  ['codabar', 'rationalizedcodabar'],
  ['itf', 'interleaved2of5'],
  ['aztec', 'azteccode'],
]);

/** The form in which names of symbologies are compared: `Code-128`, `code_128` and `code128` are one. */
export function symbologyKey(name: string): string {
  const key = name.toLowerCase().replace(/[\s_-]/g, '');
  return ALIASES.get(key) ?? key;
}

/** Reads a tag's arguments, such as `width:30`, `eclevel=H` or a bare `includetext`. */
export function parseBarcodeOptions(args: readonly unknown[]): Record<string, unknown> {
  const entries = args.flatMap((argument): [string, unknown][] => {
    if (argument === null || argument === undefined || argument === '') return [];
    if (typeof argument === 'object') return Object.entries(argument);
    const match = /^([a-z]\w*)\s*(?:[:=](.*))?$/is.exec(String(argument).trim());
    if (!match?.[1]) throw barcodeError(`"${argument}" is no barcode option. Write it as name:value.`);
    const value = match[2]?.trim().replace(/^'(.*)'$/s, '$1') ?? 'true';
    return [[match[1], value === 'true' || (value !== 'false' && value)]];
  });
  return Object.fromEntries(entries);
}

export function numberOption(options: BarcodeOptions, name: string, least: number, most: number): number | undefined {
  const value = options[name];
  if (value === undefined || value === null || value === '') return undefined;
  const number = Number(value);
  if (number >= least && number <= most) return number;
  throw barcodeError(`The barcode option ${name} must be a number from ${least} to ${most}, not "${value}".`);
}

export function colorOption(options: BarcodeOptions, name: string): string | undefined {
  const value = options[name];
  if (value === undefined || value === null || value === '') return undefined;
  const color = parseColor(value);
  if (color !== undefined) return color;
  throw barcodeError(`The barcode option ${name} must be a colour such as #1F4E79, not "${value}".`);
}

export function choiceOption<T extends string>(
  options: BarcodeOptions,
  name: string,
  choices: readonly T[],
): T | undefined {
  const value = options[name];
  if (value === undefined || value === null || value === '') return undefined;
  const choice = choices.find((candidate) => candidate.toLowerCase() === String(value).toLowerCase());
  if (choice !== undefined) return choice;
  throw barcodeError(`The barcode option ${name} must be one of ${choices.join(', ')}, not "${value}".`);
}

/** Data from a database gives a flag as 1, `Y` or `true`. */
export function isYes(value: unknown): boolean {
  return /^(1|true|y|yes)$/i.test(String(value));
}

export function barcodeError(message: string): PlatenError {
  return new PlatenError({ code: 'barcode-invalid', message });
}
