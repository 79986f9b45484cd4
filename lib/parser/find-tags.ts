import { findOutsideStrings } from './quotes.js';

/** Stands in scanned text for a break that is markup. Inside a tag it means nothing. */
export const BREAK = '\uFDD0';

export type Delimiters = 'braces' | 'angles' | undefined;

export interface Span {
  start: number;
  /** Just after the closing character, or undefined if the tag never closes. */
  end: number | undefined;
}

/** Soft hyphens, zero-width spaces and marks of direction, which editors put where nobody sees them. */
const UNSEEN = '\\u00AD\\u200B\\u200E\\u200F\\u202A-\\u202E\\u2060\\u2066-\\u2069';
const GAP = `[\\s${BREAK}${UNSEEN}]*`;
const OPENING = new RegExp(
  `[{<]${GAP}(?:d${GAP}[.[:]|[co]${GAP}\\.|c${GAP}[[:]|(?:t|bindColor|bindChart)${GAP}\\(|#${GAP}[\\p{L}\\p{N}_-]+${GAP}(?:\\([^(){}]{0,200}\\)${GAP})?=(?!=)|\\$${GAP}[\\p{L}_])`,
  'uy',
);
const NESTED_TRANSLATION = /\{\s*t\([^{}]*\}/y;
const LONGEST_TAG = 5000;

function opensTag(text: string, at: number): boolean {
  OPENING.lastIndex = at;
  return OPENING.test(text);
}

/** The first thing at or after `from` that opens like a tag. */
export function nextTag(text: string, from: number, delimiters: Delimiters): Span | undefined {
  const openers = delimiters === 'braces' ? /\{/g : delimiters === 'angles' ? /</g : /[{<]/g;
  openers.lastIndex = from;
  for (let found = openers.exec(text); found; found = openers.exec(text)) {
    if (opensTag(text, found.index)) return { start: found.index, end: endOf(text, found.index) };
  }
  return undefined;
}

function endOf(text: string, start: number): number | undefined {
  const closer = text[start] === '{' ? '}' : '>';
  // Where a brace tag ends if its author forgot a bracket or a parenthesis.
  let fallback = -1;
  let skipUpTo = 0;
  const stop = findOutsideStrings(text, start + 1, (character, depth, at) => {
    if (at < skipUpTo) return false;
    NESTED_TRANSLATION.lastIndex = at;
    if (character === '{' && depth > 0 && fallback === -1 && NESTED_TRANSLATION.test(text)) {
      skipUpTo = NESTED_TRANSLATION.lastIndex;
      return false;
    }
    if (character === closer && depth === 0) return true;
    if (character === '}' && closer === '}' && fallback === -1) fallback = at;
    if (character === BREAK && fallback !== -1) return true;
    if (character === text[start] && (depth === 0 || (character === '{' && opensTag(text, at)))) return true;
    return at - start > LONGEST_TAG;
  });
  const end = stop !== -1 && text[stop] === closer ? stop : fallback;
  return end === -1 ? undefined : end + 1;
}

export const withoutUnseen = (text: string): string => text.replace(new RegExp(`[${UNSEEN}]`, 'g'), '');

/** What stands between a tag's delimiters. */
export function bodyOf(tag: string): string {
  return withoutUnseen(tag.slice(1, -1)).trim();
}
