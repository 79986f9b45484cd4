import { characters, cut, lineEnd } from './characters.js';
import { type Formatter, type FormatterContext, type Formatters, type Locale, withTraits } from './formatter.js';
import { badArgument, isTrue, unreadable, wholeArgument } from './input.js';
import { isNothing, printed, toText } from './values.js';

/** Padding and replacing can multiply text; past this they would only exhaust memory. */
const LONGEST_TEXT = 10_000_000;

type TextFunction = (context: FormatterContext, text: string, a: unknown, b: unknown, c: unknown) => unknown;

/** A formatter that reads any value with a text. */
function onText(name: string, sampleArguments: unknown[], change: TextFunction): Formatter {
  return withTraits({ reads: 'text', sampleArguments }, function (value, a, b, c) {
    if (isNothing(value)) return value;
    const text = printed(value);
    return text === undefined ? unreadable(this, value, name, 'text') : change(this, text, a, b, c);
  });
}

/** A formatter that changes letters. Numbers and booleans keep their type. */
function onLetters(change: (text: string, casing: Casing) => string): Formatter {
  return withTraits({ reads: 'text' }, function (value) {
    return typeof value === 'string' ? change(value, this.shared(createCasing)) : value;
  });
}

interface Casing {
  upper(text: string): string;
  lower(text: string): string;
}

function createCasing({ lang }: Locale): Casing {
  // Only these languages have case rules of their own, and the plain methods are ten times faster.
  const special = /^(?:az|el|hy|lt|tr)(?![a-z])/.exec(lang)?.[0];
  return special
    ? { upper: (text) => text.toLocaleUpperCase(special), lower: (text) => text.toLocaleLowerCase(special) }
    : { upper: (text) => text.toUpperCase(), lower: (text) => text.toLowerCase() };
}

function refuseLength(context: FormatterContext, name: string): never {
  const limit = LONGEST_TEXT.toLocaleString('en');
  return context.fail('limit-exceeded', `${name} would add more than ${limit} characters to one value.`);
}

function substring(name: string): Formatter {
  return onText(name, [0, 8], (context, text, from, to, wordMode) => {
    const all = characters(context, text);
    const begin = wholeArgument(from, 0);
    const end = wholeArgument(to, all.length);
    if (begin === undefined || end === undefined) return badArgument(context, text, name, 'whole numbers');
    if (!isTrue(wordMode) && wordMode !== 'last') return cut(all, begin, end);
    const width = end - begin;
    if (begin < 0 || width <= 0) return badArgument(context, text, name, 'an end after its start to keep words whole');
    let start = 0;
    for (let line = Math.floor(begin / width); line > 0 && start < all.length; line--) {
      start = lineEnd(all, start, width);
    }
    return cut(all, start, wordMode === 'last' ? undefined : lineEnd(all, start, width));
  });
}

function padding(name: string, join: (text: string, pad: string) => string): Formatter {
  return onText(name, [8], (context, text, length, filler) => {
    const target = wholeArgument(length);
    if (target === undefined) return badArgument(context, text, name, `a length, as in ${name}(8)`);
    const missing = target - characters(context, text).length;
    const fill = isNothing(filler) ? ' ' : toText(filler);
    if (missing <= 0 || fill === '') return text;
    if (missing > LONGEST_TEXT) refuseLength(context, name);
    const unit = characters(context, fill);
    return join(text, fill.repeat(Math.floor(missing / unit.length)) + cut(unit, 0, missing % unit.length));
  });
}

function decodeReference(reference: string, hex: string | undefined, decimal: string | undefined): string {
  const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? reference : String.fromCodePoint(code);
}

function jsonValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set ? [...value] : value;
}

export const textFormatters: Formatters = {
  lowerCase: onLetters((text, { lower }) => lower(text)),
  upperCase: onLetters((text, { upper }) => upper(text)),
  ucFirst: onLetters((text, { upper }) => text.replace(/^./u, upper)),
  ucWords: onLetters((text, { upper }) => text.replace(/(?<!\S)\S/gu, upper)),
  unaccent: onLetters((text) =>
    text
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, '')
      .normalize('NFC'),
  ),

  print: withTraits({ acceptsAbsent: true }, (_value, message) => message),

  printJSON(value) {
    try {
      return JSON.stringify(value, jsonValue);
    } catch {
      return unreadable(this, value, 'printJSON', 'data that does not contain itself');
    }
  },

  len(value) {
    if (Array.isArray(value)) return value.length;
    if (value instanceof Map || value instanceof Set) return value.size;
    const text = printed(value);
    if (text !== undefined) return characters(this, text).length;
    return typeof value === 'object' ? Object.keys(value).length : 0;
  },

  substr: substring('substr'),
  slice: substring('slice'),

  split: onText('split', [], (context, text, delimiter) => {
    if (isNothing(delimiter)) return [text];
    if (delimiter === '') return [...characters(context, text)];
    return text.split(delimiter === '\\n' ? /\r?\n|\\n/ : toText(delimiter));
  }),

  padl: padding('padl', (text, pad) => pad + text),
  padr: padding('padr', (text, pad) => text + pad),

  ellipsis: onText('ellipsis', [20], (context, text, length) => {
    const most = wholeArgument(length);
    if (most === undefined || most < 0) return badArgument(context, text, 'ellipsis', 'a length, as in ellipsis(20)');
    if (text.length <= most) return text;
    const all = characters(context, text);
    return all.length <= most ? text : `${cut(all, 0, most)}...`;
  }),

  prepend: onText('prepend', [], (_context, text, prefix) => toText(prefix) + text),
  append: onText('append', [], (_context, text, suffix) => text + toText(suffix)),

  replace: onText('replace', [], (context, text, oldText, newText) => {
    const sought = toText(oldText);
    if (sought === '') return text;
    const pieces = text.split(sought);
    const replacement = toText(newText);
    if ((pieces.length - 1) * (replacement.length - sought.length) > LONGEST_TEXT) refuseLength(context, 'replace');
    return pieces.join(replacement);
  }),

  md5: onText('md5', [], (_context, text) =>
    process.getBuiltinModule('node:crypto').createHash('md5').update(text).digest('hex'),
  ),

  // The character itself means the same as its reference in every format, and needs no way around escaping.
  preserveCharRef: onLetters((text) => text.replace(/&#(?:x([\da-f]{1,6})|(\d{1,7}));/gi, decodeReference)),
};
