const SINGLE = "'‘’‚‛";
const DOUBLE = '"“”„‟';
const BEFORE_STRING = '(,=<>.[:';
const AFTER_STRING = /\s*(?:$|[,)\]}>:.[=<!])/y;
const REACHES_NEXT_TAG = /\}[\s\S]*\{\s*[dc$][.[\w]/;
const LONGEST_STRING = 4000;

export interface Quoted {
  text: string;
  /** Just after the closing quote. */
  end: number;
}

/** The string that starts at `at`, if one does. A quote that no separator follows is an apostrophe. */
export function readQuoted(source: string, at: number): Quoted | undefined {
  const opening = source[at];
  if (!opening || !(SINGLE + DOUBLE).includes(opening)) return undefined;
  return readUpTo(SINGLE.includes(opening) ? SINGLE : DOUBLE, source, at) ?? readUpTo(SINGLE + DOUBLE, source, at);
}

function readUpTo(quotes: string, source: string, start: number): Quoted | undefined {
  let text = '';
  for (let at = start + 1; at < Math.min(source.length, start + LONGEST_STRING); at++) {
    const character = source[at] as string;
    if (quotes.includes(character)) {
      AFTER_STRING.lastIndex = at + 1;
      if (AFTER_STRING.test(source)) return REACHES_NEXT_TAG.test(text) ? undefined : { text, end: at + 1 };
      if (source[at + 1] === character && SINGLE.includes(character)) at++;
    }
    text += character;
  }
  return undefined;
}

/** The text with its quotes taken off, if it is one whole string. */
export function unquoted(source: string): string | undefined {
  const quoted = readQuoted(source, 0);
  return quoted?.end === source.length ? quoted.text : undefined;
}

/**
 * Visits each character outside strings, from `start`, with the number of brackets and parentheses around it.
 * A bracket itself counts as outside. Returns where `visit` first said true, or -1.
 */
export function findOutsideStrings(
  source: string,
  start: number,
  visit: (character: string, depth: number, at: number) => boolean,
): number {
  let depth = 0;
  let previous = '(';
  for (let at = start; at < source.length; at++) {
    const character = source[at] as string;
    const quoted = BEFORE_STRING.includes(previous) ? readQuoted(source, at) : undefined;
    if (quoted) at = quoted.end - 1;
    else {
      if ((character === ')' || character === ']') && depth > 0) depth--;
      if (visit(character, depth, at)) return at;
      if (character === '(' || character === '[') depth++;
    }
    if (character.trim()) previous = character;
  }
  return -1;
}

/** Where the bracket or parenthesis at `at` closes, or -1. */
export function closingOf(source: string, at: number): number {
  return findOutsideStrings(source, at, (_, depth, index) => index > at && depth === 0);
}

/** Splits at the commas that stand outside strings and brackets, and trims. */
export function splitList(source: string): string[] {
  const items: string[] = [];
  let from = 0;
  findOutsideStrings(source, 0, (character, depth, at) => {
    if (character !== ',' || depth > 0) return false;
    items.push(source.slice(from, at).trim());
    from = at + 1;
    return false;
  });
  return source.trim() ? [...items, source.slice(from).trim()] : [];
}
