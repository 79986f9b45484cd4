import { BREAK } from '../parser/find-tags.js';
import type { Problem } from '../problems/problem.js';

const CONTEXT = 30;

/** Where a tag stands, as its author sees it. */
export interface Site {
  tag: string;
  part: string;
  place: string;
  excerpt: string;
}

export function problemAt({ tag, part, place, excerpt }: Site, code: string, message: string): Problem {
  return { code, message: `${tag} (${place}): ${message}`, part, tag, excerpt };
}

/** The line around a stretch of text, with marks under the stretch. */
export function excerptOf(text: string, start: number, end: number): string {
  const lineEnd = new RegExp(`[\r\n${BREAK}]`);
  const before =
    text
      .slice(Math.max(0, start - CONTEXT), start)
      .split(lineEnd)
      .at(-1) ?? '';
  const after = text.slice(end, end + CONTEXT).split(lineEnd)[0] ?? '';
  const marked = text.slice(start, end).replaceAll(BREAK, '');
  const line = (before + marked + after).replace(/\s/g, ' ').toWellFormed();
  return `${line}\n${' '.repeat(before.length)}${'^'.repeat(marked.length)}`;
}
