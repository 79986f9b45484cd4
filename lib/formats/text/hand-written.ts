// What the formats that people write in a text editor share.
import { decodeWithEncoding } from '../../markup/decode.js';
import { Attribute, type Container, Element, Raw, Text } from '../../markup/tree.js';
import { type Delimiters, nextTag } from '../../parser/find-tags.js';

const DECLARED_ENCODING = /(<\?xml[^>]*\bencoding\s*=\s*["']|<meta[^>]*\bcharset\s*=\s*["']?)(?!utf-8)[\w-]+/i;
/** Noncharacters, which no text holds, stand in for these while the markup is read. */
const MASKED = '<>"';
const FIRST_MASK = 0xfdd1;
const MASKS = /[\uFDD1-\uFDD3]/g;

/** The result is always UTF-8, so a declaration of another encoding is corrected. */
export function readSource(bytes: Uint8Array, isMarkup: boolean): string {
  const { text, encoding } = decodeWithEncoding(bytes, 'The template');
  return isMarkup && encoding !== 'utf-8' ? text.replace(DECLARED_ENCODING, '$1utf-8') : text;
}

/** Parses markup in which tags may be written raw: `<d.name>` is an element only if it is closed like one. */
export function parseWithRawTags(
  source: string,
  delimiters: Delimiters,
  parse: (source: string) => Container,
): Container {
  const closed = new Set(source.match(/(?<=<\/)[dco][.:][^\s<>]*(?=>)/g));
  let masked = '';
  let from = 0;
  for (
    let span = nextTag(source, 0, delimiters);
    span;
    span = nextTag(source, Math.max(from, span.start + 1), delimiters)
  ) {
    const tag = source.slice(span.start, span.end ?? span.start);
    if (!tag || !isRawTag(tag, closed)) continue;
    masked +=
      source.slice(from, span.start) +
      tag.replace(/[<>"]/g, (each) => String.fromCharCode(FIRST_MASK + MASKED.indexOf(each)));
    from = span.start + tag.length;
  }
  const root = parse(masked + source.slice(from));
  if (from > 0) unmask(root);
  return root;
}

/** `closed` holds the names of the end tags that look like ours. */
function isRawTag(tag: string, closed: ReadonlySet<string>): boolean {
  // Markup inside a brace tag cuts it, as an editor would.
  if (tag[0] === '{') return /[<"]/.test(tag) && !/<\/|<[A-Za-z][\w:.-]*(?:\s[^<>]*)?\/?>/.test(tag);
  const name = /^<([^\s/>]+)/.exec(tag)?.[1];
  return !tag.includes('</') && !tag.endsWith('/>') && !closed.has(name ?? '');
}

function unmask(root: Container): void {
  const restored = (text: string): string =>
    text.replace(MASKS, (mask) => MASKED[mask.charCodeAt(0) - FIRST_MASK] as string);
  root.walk((node) => {
    const holders = node instanceof Element ? node.attributes : [node];
    for (const holder of holders) {
      if (holder instanceof Text) holder.text = restored(holder.text);
      if (holder instanceof Attribute) holder.value = restored(holder.value);
      if (holder instanceof Text || holder instanceof Raw || holder instanceof Attribute)
        holder.source = restored(holder.source);
    }
  });
}
