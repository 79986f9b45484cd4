import { toPixels } from '../lengths.js';
import {
  attribute,
  childrenNamed,
  type Declarations,
  declarationsOf,
  type HtmlElement,
  type HtmlNode,
  isElement,
} from './element.js';
import type { Block, Inline, List, ListMarker, ParagraphStyle, RichTextOptions, TextStyle } from './model.js';
import { marginOf, paragraphStyleOf, textStyleOf } from './styles.js';
import { readTable } from './table.js';

/** Their content is not for the reader. Any other unknown element leaves its text. */
export const SILENT =
  /^(script|style|template|head|title|iframe|object|embed|noscript|noembed|noframes|svg|canvas|audio|video|select|textarea)$/;
const BLOCK =
  /^(p|div|h[1-6]|blockquote|pre|[uod]l|li|d[td]|table|caption|hr|center|section|article|header|footer|main|nav|aside|figure|figcaption|address|details|summary|form|fieldset)$/;
const MARKERS = new Map<string | undefined, ListMarker>([
  ['a', 'lower-alpha'],
  ['A', 'upper-alpha'],
  ['i', 'lower-roman'],
  ['I', 'upper-roman'],
  ['lower-latin', 'lower-alpha'],
  ['upper-latin', 'upper-alpha'],
  ...(['decimal', 'lower-alpha', 'upper-alpha', 'lower-roman', 'upper-roman'] as const).map(
    (name) => [name, name] as const,
  ),
]);

interface Context {
  text: TextStyle;
  paragraph: ParagraphStyle;
  preformatted: boolean;
  /** Inside a list or a table, where paragraphs sit close. */
  tight: boolean;
}

export function readBlocks(nodes: HtmlNode[], options: RichTextOptions): Block[] {
  return new Flow({ text: {}, paragraph: {}, preformatted: false, tight: options.nospace ?? false }).read(nodes);
}

function enter(element: HtmlElement, css: Declarations, outer: Context, isBlock: boolean): Context {
  const context = { ...outer, text: textStyleOf(element, css, outer.text, isBlock) };
  context.preformatted ||= element.tagName === 'pre' || /^pre(-wrap)?$/.test(css.get('white-space') ?? '');
  if (isBlock) context.paragraph = paragraphStyleOf(element, css, outer.paragraph);
  const isClose = outer.tight || Number.parseFloat(marginOf(css, 'bottom') ?? '') < 0.01;
  if (/^(p|pre)$/.test(element.tagName) && !isClose) context.paragraph.spaced = true;
  return context;
}

/** Gathers one sequence of blocks, closing a paragraph wherever a block starts or ends. */
class Flow {
  readonly #blocks: Block[] = [];
  readonly #context: Context;
  #inlines: Inline[] = [];
  /** White space that is written only if more follows on the line. */
  #space: TextStyle | undefined;

  constructor(context: Context) {
    this.#context = context;
  }

  read(nodes: HtmlNode[]): Block[] {
    for (const node of nodes) this.#node(node, this.#context);
    this.#close(this.#context);
    return this.#blocks;
  }

  #node(node: HtmlNode, context: Context): void {
    if ('value' in node) this.#text(node.value, context);
    if (!isElement(node) || SILENT.test(node.tagName)) return;
    const css = declarationsOf(node);
    if (css.get('display') === 'none' || attribute(node, 'hidden') !== undefined) return;
    const isBlock = BLOCK.test(node.tagName);
    const inner = enter(node, css, context, isBlock);
    if (!isBlock) {
      this.#inline(node, css, inner);
      return;
    }
    const breaksPage = (side: string): boolean =>
      /always|page/.test(css.get(`page-break-${side}`) ?? css.get(`break-${side}`) ?? '');
    this.#close(context);
    if (breaksPage('before')) this.#blocks.push({ kind: 'page-break' });
    this.#block(node, css, inner);
    if (breaksPage('after')) this.#blocks.push({ kind: 'page-break' });
  }

  #inline(element: HtmlElement, css: Declarations, context: Context): void {
    const style = context.text;
    if (element.tagName === 'br') this.#break();
    else if (element.tagName === 'img') {
      const [width, height] = ['width', 'height'].map(
        (name) => toPixels(css.get(name)) ?? toPixels(attribute(element, name)),
      );
      this.#add({
        kind: 'picture',
        source: attribute(element, 'src') ?? '',
        alt: attribute(element, 'alt') ?? '',
        width,
        height,
        style,
      });
    } else if (element.tagName === 'input' && attribute(element, 'type') === 'checkbox') {
      this.#add({ kind: 'text', text: attribute(element, 'checked') === undefined ? '☐' : '☒', style });
    } else for (const child of element.childNodes) this.#node(child, context);
  }

  #block(element: HtmlElement, css: Declarations, context: Context): void {
    const name = element.tagName;
    if (name === 'hr') this.#blocks.push({ kind: 'rule' });
    else if (name === 'ul' || name === 'ol') {
      const list = readList(element, css, context);
      if (list.items.length > 0) this.#blocks.push(list);
    } else if (name === 'table') {
      for (const child of element.childNodes) if (child.nodeName === 'caption') this.#node(child, context);
      const outer: Context = { ...context, paragraph: directionOf(context), tight: true };
      const table = readTable(element, (path) => {
        const inner = path.reduce((around, step) => enter(step, declarationsOf(step), around, true), outer);
        return new Flow(inner).read(path.at(-1)?.childNodes ?? []);
      });
      if (table) this.#blocks.push(table);
    } else {
      for (const child of element.childNodes) this.#node(child, context);
      this.#close(context);
    }
  }

  #text(text: string, { text: style, preformatted }: Context): void {
    if (preformatted) {
      text.split(/\r\n?|\n/).forEach((line, index) => {
        if (index > 0) this.#break();
        if (line !== '') this.#add({ kind: 'text', text: line, style });
      });
      return;
    }
    const spaced = text.replace(/[ \t\r\n\f]+/g, ' ');
    const words = spaced.replace(/^ | $/g, '');
    if (spaced.startsWith(' ')) this.#space ??= style;
    if (words !== '') this.#add({ kind: 'text', text: words, style });
    if (spaced.endsWith(' ')) this.#space ??= style;
  }

  #break(): void {
    this.#space = undefined;
    this.#inlines.push({ kind: 'break' });
  }

  #add(inline: Inline): void {
    const space = this.#space;
    this.#space = undefined;
    const last = this.#inlines.at(-1);
    if (space && last && last.kind !== 'break') this.#append({ kind: 'text', text: ' ', style: space });
    this.#append(inline);
  }

  #append(inline: Inline): void {
    const last = this.#inlines.at(-1);
    if (inline.kind === 'text' && last?.kind === 'text' && last.style === inline.style) last.text += inline.text;
    else this.#inlines.push(inline);
  }

  #close({ paragraph }: Context): void {
    const inlines = this.#inlines;
    this.#inlines = [];
    this.#space = undefined;
    if (inlines.length === 0) return;
    // As in a browser, a break at the end starts no line, so `<p><br></p>` is one empty line.
    if (inlines.at(-1)?.kind === 'break') inlines.pop();
    this.#blocks.push({ kind: 'paragraph', ...paragraph, inlines });
  }
}

function directionOf({ paragraph: { rightToLeft } }: Context): ParagraphStyle {
  return rightToLeft === undefined ? {} : { rightToLeft };
}

/** A task list's box stands before the item's paragraph, and only a style sheet keeps the two on one line. */
function joinTick(blocks: Block[]): Block[] {
  const [first, second, ...rest] = blocks;
  if (first?.kind !== 'paragraph' || second?.kind !== 'paragraph') return blocks;
  const [box, ...others] = first.inlines;
  if (box?.kind !== 'text' || others.length > 0 || !/^[☐☒]$/.test(box.text)) return blocks;
  return [{ ...second, inlines: [{ ...box, text: `${box.text} ` }, ...second.inlines] }, ...rest];
}

function readList(element: HtmlElement, css: Declarations, outer: Context): List {
  const context: Context = { ...outer, paragraph: directionOf(outer), tight: true };
  const items: Block[][] = [];
  for (const child of element.childNodes) {
    const blocks = joinTick(new Flow(context).read([child]));
    const previous = items.at(-1);
    // Editors put a nested list beside its item, where it belongs inside.
    if (child.nodeName !== 'li' && previous) for (const block of blocks) previous.push(block);
    else if (blocks[0]?.kind === 'paragraph') items.push(blocks);
    else if (child.nodeName === 'li' || blocks.length > 0) items.push([{ kind: 'paragraph', inlines: [] }, ...blocks]);
  }
  // Google Docs names the marker on each item.
  const [own] = childrenNamed(element, 'li').map((item) => declarationsOf(item).get('list-style-type'));
  const named = MARKERS.get(own ?? css.get('list-style-type') ?? css.get('list-style') ?? attribute(element, 'type'));
  const start = Number.parseInt(attribute(element, 'start') ?? '', 10);
  const marker = named ?? (element.tagName === 'ol' ? 'decimal' : 'bullet');
  return { kind: 'list', marker, start: start >= 0 ? Math.min(start, 32_767) : 1, items };
}
