// What only Mustache and Handlebars write.
import type { Lookup } from './ast.js';

const KEY = /\[[^\]]+\]|[\p{L}\p{N}_$-]+/u.source;
const PATH = new RegExp(
  `^(@root[./]|(?:\\.\\./)*)(?:this[./]|\\./)?((?:\\[[^\\],]+\\]|[\\p{L}_$@][\\p{L}\\p{N}_$ -]*)(?:[./](?:${KEY}))*|\\.)$`,
  'u',
);
const COMMENT = /^\{\{~?\s*!/;

export const isComment = (tag: string): boolean => COMMENT.test(tag);

/** Such as `../name`, `@root.name` or `people.[0].[first name]`. */
export function mustachePath(source: string): Pick<Lookup, 'up' | 'keys'> | undefined {
  const [, ups = '', path] = PATH.exec(source.replace(/^@((?:\.\.\/)+)/, '$1@')) ?? [];
  if (!path) return undefined;
  const written = path === 'this' ? [] : (path.match(/\[[^\]]+\]|[^./]+/g) ?? []);
  const up = ups.startsWith('@') ? Number.POSITIVE_INFINITY : ups.length / 3;
  return { up, keys: written.map((key) => key.replace(/^\[(.*)\]$/, '$1')) };
}

/** How far a tag reaches into the white space around it: a `~` takes all on its side, and a comment its own line. */
export function reachOf(text: string, start: number, end: number): [start: number, end: number] {
  const tag = text.slice(start, end);
  let [from, to] = [start, end];
  while (/\s/.test(text[from - 1] ?? '')) from--;
  while (/\s/.test(text[to] ?? '')) to++;
  const lineStart = from + text.slice(from, start).lastIndexOf('\n') + 1;
  const lineEnd = end + text.slice(end, to).indexOf('\n') + 1;
  const ownsLine = isComment(tag) && (lineStart > from || from === 0) && lineEnd > end;
  const [usualStart, usualEnd] = ownsLine ? [lineStart, lineEnd] : [start, end];
  return [tag.startsWith('{{~') ? from : usualStart, tag.endsWith('~}}') ? to : usualEnd];
}
