// The functions and methods that an expression may call. None changes its receiver.
import { toText } from '../../formatters/values.js';
import { checkSize, numberOf, primitive } from './operators.js';
import { expressionError } from './syntax.js';

type Callable = (...args: unknown[]) => unknown;

const MATH = ['abs', 'ceil', 'floor', 'max', 'min', 'pow', 'round', 'sign', 'sqrt', 'trunc'] as const;

export const FUNCTIONS: ReadonlyMap<string, Callable> = new Map<string, Callable>([
  ...MATH.map((name): [string, Callable] => [
    `Math.${name}`,
    (...args) => Reflect.apply(Math[name], undefined, args.map(numberOf)),
  ]),
  ['String', toText],
  ['Number', numberOf],
  ['Boolean', Boolean],
  ['Array.isArray', Array.isArray],
  ['isNaN', (value) => Number.isNaN(numberOf(value))],
  ['parseInt', (text, radix) => Number.parseInt(toText(text), numberOf(radix))],
  ['parseFloat', (text) => Number.parseFloat(toText(text))],
  ['encodeURIComponent', (text) => encodeURIComponent(toText(text))],
]);

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const TEXT = words(
  'at charAt concat endsWith includes indexOf lastIndexOf padEnd padStart repeat replace replaceAll slice split ' +
    'startsWith substr substring toLowerCase toString toUpperCase trim trimEnd trimStart',
);
const NUMBER = words('toFixed toPrecision toString');
const ARRAY = words('at concat includes indexOf slice');
const ARRAY_WITH_FUNCTION = words('every filter find findIndex map reduce some');

export const METHOD_NAMES: ReadonlySet<string> = new Set([
  ...[...TEXT, ...NUMBER, ...ARRAY, ...ARRAY_WITH_FUNCTION],
  ...['join', 'toLocaleString'],
]);

/** What a method says about its receiver, for a schema. */
export function receiverOf(method: string): 'number' | 'array' | undefined {
  if (method === 'toString') return undefined;
  if (NUMBER.has(method) || method === 'toLocaleString') return 'number';
  return method === 'join' || ARRAY_WITH_FUNCTION.has(method) ? 'array' : undefined;
}

export function callMethod(receiver: unknown, name: string, args: unknown[], lang: string): unknown {
  if (Array.isArray(receiver)) return callOnArray(receiver, name, args);
  const value = primitive(receiver);
  const plain = args.map(primitive);
  if (value === undefined) throw expressionError(`An object has no method ${name}.`);
  if (name === 'toLocaleString' && typeof value === 'number') return value.toLocaleString(toText(plain[0]) || lang);
  // A number from a CSV file is text, and a postcode from JSON is a number: each gets the other's methods.
  if (NUMBER.has(name) && (typeof value === 'number' || !TEXT.has(name))) {
    return Number.isNaN(Number(value)) ? Number.NaN : apply(Number.prototype, name, Number(value), plain);
  }
  if (!TEXT.has(name)) throw expressionError(`${name} cannot be used on "${toText(value).slice(0, 40)}".`);
  const text = toText(value);
  if (name === 'repeat') checkSize(text.length * Number(plain[0]));
  if (name.startsWith('pad')) checkSize(Number(plain[0]));
  if (name === 'replaceAll') checkSize((text.split(toText(plain[0])).length - 1) * toText(plain[1]).length);
  // The replacement is literal text: a price of "$1" names no group.
  if (name.startsWith('replace')) return apply(String.prototype, name, text, [plain[0], () => toText(plain[1])]);
  return apply(String.prototype, name, text, plain);
}

function callOnArray(items: unknown[], name: string, args: unknown[]): unknown {
  if (name === 'join' || name === 'toString') {
    const separator = args[0] === undefined ? ',' : toText(args[0]);
    const texts = items.map(toText);
    checkSize(texts.reduce((sum, text) => sum + text.length + separator.length, 0));
    return texts.join(separator);
  }
  if (ARRAY_WITH_FUNCTION.has(name) && typeof args[0] !== 'function') {
    throw expressionError(`${name} takes a function, such as ${name}(item => item.name).`);
  }
  if (!ARRAY.has(name) && !ARRAY_WITH_FUNCTION.has(name)) throw expressionError(`A list has no method ${name}.`);
  return apply(Array.prototype, name, items, args);
}

function apply(prototype: object, name: string, receiver: unknown, args: unknown[]): unknown {
  const result: unknown = Reflect.apply(Reflect.get(prototype, name), receiver, args);
  if (typeof result === 'string' || Array.isArray(result)) checkSize(result.length);
  return result;
}
