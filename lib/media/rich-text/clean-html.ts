import { escapeAttribute, escapeText } from '../../markup/escape.js';
import { SILENT } from './blocks.js';
import { declarationsOf, type HtmlElement, type HtmlNode, isElement } from './element.js';

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

const INLINE = words(
  'a b strong i em u s del ins strike sub sup mark small code kbd samp span font abbr cite q br img',
);
const BLOCKS =
  words(`p div h1 h2 h3 h4 h5 h6 blockquote pre ul ol li dl dt dd hr table caption colgroup col thead tbody tfoot
  tr td th figure figcaption section article center`);
const VOID = words('br hr img col');
const ATTRIBUTES = words(
  'class title lang dir alt width height align valign colspan rowspan span start type border color bgcolor hidden',
);
/** How text looks. Nothing here can fetch, or lay one thing over another. */
const STYLES =
  /^(color|background(-color)?|font(-\w+)?|text-[\w-]+|(min-|max-)?(width|height)|(border|padding|margin|list-style|(page-)?break)[\w-]*|line-height|letter-spacing|vertical-align|white-space|direction|display|float)$/;
const PICTURE_SOURCE = /^\s*(https?:\/\/|data:image\/)/i;

export interface CleanOptions {
  /** Blocks give up their elements and run on. */
  inline: boolean;
  nospace: boolean;
  checkAddress(address: string): string;
}

/** Writes HTML from data again, with only the elements, attributes and styles that are known to be harmless. */
export function cleanHtml(nodes: readonly HtmlNode[], options: CleanOptions): string {
  return nodes
    .map((node) => ('value' in node ? escapeText(node.value) : isElement(node) ? cleanElement(node, options) : ''))
    .join('');
}

function cleanElement(element: HtmlElement, options: CleanOptions): string {
  const name = element.tagName;
  if (SILENT.test(name)) return '';
  if (name === 'input') return tickOf(element);
  const inside = cleanHtml(element.childNodes, options);
  if (BLOCKS.has(name) && options.inline) return `${inside} `;
  if (!INLINE.has(name) && !BLOCKS.has(name)) return inside;
  const attributes = element.attrs.flatMap(({ name: key, value }): [string, string][] => {
    if (key === 'href' && name === 'a') return [[key, options.checkAddress(value)]];
    return ATTRIBUTES.has(key) || (key === 'src' && name === 'img' && PICTURE_SOURCE.test(value)) ? [[key, value]] : [];
  });
  const styles = [...declarationsOf(element)]
    .filter(([property, value]) => STYLES.test(property) && !/\\|(?<!rgba?|hsla?|calc)\(/i.test(value))
    .map(([property, value]) => `${property}:${value}`);
  if (options.nospace && /^(p|h\d|[uo]l|table)$/.test(name)) styles.push('margin-top:0', 'margin-bottom:0');
  if (styles.length > 0) attributes.push(['style', styles.join(';')]);
  const start = name + attributes.map(([key, value]) => ` ${key}="${escapeAttribute(value)}"`).join('');
  return VOID.has(name) ? `<${start}/>` : `<${start}>${inside}</${name}>`;
}

function tickOf({ attrs }: HtmlElement): string {
  if (!attrs.some(({ name, value }) => name === 'type' && value === 'checkbox')) return '';
  return attrs.some(({ name }) => name === 'checked') ? '☒' : '☐';
}
