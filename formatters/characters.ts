// Text as a reader counts it: an emoji, or a letter with its accents, is one character.
import type { FormatterContext } from './formatter.js';

const MAY_COMBINE = /[\u0300-\uffff]|\r/;
/** `Intl.Segmenter` takes quadratic time on Node 20, so long text goes through it in windows. */
const WINDOW = 256;

const createSegmenter = (): Intl.Segmenter => new Intl.Segmenter('en');

/** Something with `length` and `slice` that counts characters: the text itself where that is right already. */
export function characters(context: FormatterContext, text: string): string | string[] {
  if (!MAY_COMBINE.test(text)) return text;
  const segmenter = context.shared(createSegmenter);
  const found: string[] = [];
  for (let start = 0; start < text.length; ) {
    const window = Array.from(segmenter.segment(text.slice(start, start + WINDOW)), ({ segment }) => segment);
    // The window may end inside a surrogate pair, whose first half then stands apart from its character.
    if (start + WINDOW < text.length && window.length > 2) window.length -= 2;
    for (const character of window) {
      found.push(character);
      start += character.length;
    }
  }
  return found;
}

export function cut(all: string | string[], begin: number, end?: number): string {
  return typeof all === 'string' ? all.slice(begin, end) : all.slice(begin, end).join('');
}

/** Where the line that starts at `start` ends, if words are kept whole. A word longer than a line is cut. */
export function lineEnd(all: string | string[], start: number, width: number): number {
  const limit = start + width;
  if (limit >= all.length) return all.length;
  for (let end = limit; end > start; end--) {
    if (isSpace(all[end]) || isSpace(all[end - 1])) return end;
  }
  return limit;
}

function isSpace(character: string | undefined): boolean {
  return character === ' ' || character === '\t' || character === '\n' || character === '\r\n';
}
