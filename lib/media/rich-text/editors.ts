// Word and Quill write lists and styles in ways that only their own style sheets explain. This makes plain HTML of them.
import { html, defaultTreeAdapter as tree } from 'parse5';
import { attribute, declarationsOf, type HtmlElement, type HtmlNode, isElement } from './element.js';

/** A list item that stands in a flat row of them, and says itself how deep it is. */
interface Item {
  element: HtmlElement;
  level: number;
  /** As `<ol type>` has it. Undefined for a bullet. */
  type?: string;
  start?: number;
  /** Tells one list from the next. */
  list?: string;
}

const DEEPEST = 8;
const QUILL_STYLES: [RegExp, string][] = [
  [/^ql-align-(\w+)$/, 'text-align:$1'],
  [/^ql-direction-(rtl)$/, 'direction:$1'],
  [/^ql-font-(monospace)$/, 'font-family:$1'],
  [/^ql-size-small$/, 'font-size:0.75em'],
  [/^ql-size-large$/, 'font-size:1.5em'],
  [/^ql-size-huge$/, 'font-size:2.5em'],
  [/^ql-code-block$/, 'font-family:monospace;white-space:pre-wrap'],
];
const TICKS = new Map([
  ['checked', '☒ '],
  ['unchecked', '☐ '],
]);

export function plainMarkup(nodes: HtmlNode[]): HtmlNode[] {
  const plain: HtmlNode[] = [];
  let items: Item[] = [];
  const endList = (): void => {
    for (const list of nest(items)) plain.push(list);
    items = [];
  };
  for (const node of nodes) {
    if (!isElement(node)) {
      if ('value' in node && node.value.trim() !== '') endList();
      if (items.length === 0) plain.push(node);
      continue;
    }
    node.childNodes = plainMarkup(node.childNodes);
    const item = wordItem(node);
    applyQuillClasses(node);
    if (item) items.push(item);
    else {
      endList();
      for (const each of quillLists(node) ?? [node]) plain.push(each);
    }
  }
  endList();
  return plain;
}

function nest(items: Item[]): HtmlElement[] {
  const lists: HtmlElement[] = [];
  const open: { element: HtmlElement; first: Item }[] = [];
  for (const item of items) {
    const continues = ({ level, type, list }: Item): boolean =>
      level < item.level || (level === item.level && !type === !item.type && list === item.list);
    while (open.length > DEEPEST || (open.length > 0 && !continues(open.at(-1)?.first as Item))) open.pop();
    let inner = open.at(-1);
    if (inner?.first.level !== item.level) {
      const attrs = Object.entries({ type: item.type, start: item.start?.toString() });
      const element = tree.createElement(
        item.type ? 'ol' : 'ul',
        html.NS.HTML,
        attrs.flatMap(([name, value]) => (value ? { name, value } : [])),
      );
      ((inner?.element.childNodes.at(-1) as HtmlElement | undefined)?.childNodes ?? lists).push(element);
      inner = { element, first: item };
      open.push(inner);
    }
    inner.element.childNodes.push(item.element);
  }
  return lists;
}

/** Word writes an item as a paragraph, with its marker as text. */
function wordItem(element: HtmlElement): Item | undefined {
  const [, list, level] = /^(l\d+) level(\d)/.exec(declarationsOf(element).get('mso-list') ?? '') ?? [];
  const marker = list && element.tagName === 'p' ? takeMarker(element) : undefined;
  if (marker === undefined) return undefined;
  const item = tree.createElement('li', html.NS.HTML, []);
  item.childNodes.push(element);
  addStyle(element, 'margin-left:0;text-indent:0');
  return { element: item, level: Number(level), list, ...counterOf(marker) };
}

function takeMarker(parent: HtmlElement): string | undefined {
  for (const child of parent.childNodes.filter(isElement)) {
    const isMarker = declarationsOf(child).get('mso-list')?.toLowerCase() === 'ignore';
    if (isMarker) parent.childNodes = parent.childNodes.filter((node) => node !== child);
    const marker = isMarker ? textOf(child).trim() : takeMarker(child);
    if (marker !== undefined) return marker;
  }
  return undefined;
}

function textOf(node: HtmlNode): string {
  return 'value' in node ? node.value : isElement(node) ? node.childNodes.map(textOf).join('') : '';
}

/** A letter without a stop or a bracket is a bullet in a symbol font. */
function counterOf(marker: string): Pick<Item, 'type' | 'start'> {
  const number = /(\d+)\W*$/.exec(marker)?.[1];
  if (number) return { type: '1', start: Number(number) };
  const letters = /^\(?([a-z]+)[.)]$/i.exec(marker)?.[1];
  if (!letters) return {};
  const isUpper = letters === letters.toUpperCase();
  const roman = 'i ii iii iv v vi vii viii ix'.split(' ').indexOf(letters.toLowerCase());
  if (roman >= 0) return { type: isUpper ? 'I' : 'i', start: roman + 1 };
  return { type: isUpper ? 'A' : 'a', start: letters.toLowerCase().charCodeAt(0) - 96 };
}

const quillIndent = (element: HtmlElement): number =>
  Number(/\bql-indent-(\d)\b/.exec(attribute(element, 'class') ?? '')?.[1] ?? 0);

/** Quill puts the items of every kind and depth into one list. */
function quillLists(list: HtmlElement): HtmlElement[] | undefined {
  const children = /^[ou]l$/.test(list.tagName) ? list.childNodes.filter(isElement) : [];
  if (!children.some((child) => attribute(child, 'data-list') || quillIndent(child) > 0)) return undefined;
  return nest(
    children.map((element) => {
      const kind = attribute(element, 'data-list') ?? (list.tagName === 'ol' ? 'ordered' : 'bullet');
      const level = quillIndent(element);
      const tick = TICKS.get(kind);
      if (tick) element.childNodes.unshift(tree.createTextNode(tick));
      return { element, level, type: kind === 'ordered' ? '1ai'[level % 3] : undefined };
    }),
  );
}

function applyQuillClasses(element: HtmlElement): void {
  const classes = attribute(element, 'class');
  if (!classes?.includes('ql-')) return;
  for (const name of classes.split(/\s+/)) {
    for (const [pattern, style] of QUILL_STYLES)
      if (pattern.test(name)) addStyle(element, name.replace(pattern, style));
  }
  if (element.tagName !== 'li' && quillIndent(element) > 0)
    addStyle(element, `padding-left:${3 * quillIndent(element)}em`);
}

function addStyle(element: HtmlElement, style: string): void {
  const value = `${attribute(element, 'style') ?? ''};${style}`;
  element.attrs = [...element.attrs.filter(({ name }) => name !== 'style'), { name: 'style', value }];
}
