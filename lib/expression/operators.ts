import { printed, toText } from '../../formatters/values.js';
import { expressionError } from './syntax.js';

const MAX_TEXT = 10_000_000;

export type Primitive = string | number | boolean | null | undefined;

/** Unlike JavaScript's own coercion, this never runs a method of the data. */
export function primitive(value: unknown): Primitive {
  if (typeof value === 'bigint') return Number(value);
  return typeof value === 'object' && value !== null ? printed(value) : (value as Primitive);
}

export function numberOf(value: unknown): number {
  return value instanceof Date ? value.getTime() : Number(primitive(value));
}

/** Stops an expression that doubles a value again and again before it fills the memory. */
export function checkSize(length: number): void {
  if (length > MAX_TEXT) throw expressionError('It builds a value of more than ten million characters or items.');
}

function add(left: unknown, right: unknown): unknown {
  const a = primitive(left);
  const b = primitive(right);
  if (typeof a !== 'string' && typeof b !== 'string') return Number(a) + Number(b);
  const text = toText(a) + toText(b);
  checkSize(text.length);
  return text;
}

function compare(left: unknown, right: unknown): number {
  const a = primitive(left);
  const b = primitive(right);
  if (typeof a === 'string' && typeof b === 'string') return a === b ? 0 : a < b ? -1 : 1;
  return numberOf(left) - numberOf(right);
}

// biome-ignore lint/suspicious/noDoubleEquals: this is the meaning of the author's own ==
const looselyEqual = (a: unknown, b: unknown): boolean => primitive(a) == primitive(b) && isSameKind(a, b);

/** An object has no primitive, but that does not make it null. */
function isSameKind(a: unknown, b: unknown): boolean {
  return (a === null || a === undefined) === (b === null || b === undefined);
}

export const OPERATORS: ReadonlyMap<string, (left: unknown, right: unknown) => unknown> = new Map([
  ['+', add],
  ['-', (a, b) => numberOf(a) - numberOf(b)],
  ['*', (a, b) => numberOf(a) * numberOf(b)],
  ['/', (a, b) => numberOf(a) / numberOf(b)],
  ['%', (a, b) => numberOf(a) % numberOf(b)],
  ['**', (a, b) => numberOf(a) ** numberOf(b)],
  ['===', (a, b) => a === b],
  ['!==', (a, b) => a !== b],
  ['==', looselyEqual],
  ['!=', (a, b) => !looselyEqual(a, b)],
  ['<', (a, b) => compare(a, b) < 0],
  ['<=', (a, b) => compare(a, b) <= 0],
  ['>', (a, b) => compare(a, b) > 0],
  ['>=', (a, b) => compare(a, b) >= 0],
]);
