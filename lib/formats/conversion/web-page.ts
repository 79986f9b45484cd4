// A finished HTML or Markdown document, made ready for a converter.
import { parseHtml } from '../../markup/html.js';
import { type Container, Element, Raw, serialize, Text } from '../../markup/tree.js';
import { decodeDataUri } from '../../media/pictures/source.js';
import type { Limits } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { allElements } from './joinable.js';
import { leftOut } from './left-out.js';
import { unlinkSvg } from './svg-links.js';

/** Gives the picture at an http or https address as a data URI, or nothing. */
export type Inliner = (url: string) => Promise<string | undefined>;

export interface PrintablePage {
  html: string;
  /** From `<carbone-pdf-options>`, with the header and footer as `headerTemplate` and `footerTemplate`. */
  options: Record<string, string>;
}

const MARKDOWN_STYLE = `body{font:11pt/1.45 "Liberation Sans",Arial,sans-serif;color:#1f2328}
table{border-collapse:collapse}th,td{border:1px solid #b6bcc4;padding:4px 10px}th{background:#f1f3f5}
code,pre{font-family:"Liberation Mono",Consolas,monospace;font-size:10pt}pre{background:#f6f8fa;padding:8px;white-space:pre-wrap}
blockquote{margin-left:0;padding-left:14px;border-left:3px solid #b6bcc4;color:#57606a}img{max-width:100%}`;
const BANDS = { 'carbone-pdf-header': 'headerTemplate', 'carbone-pdf-footer': 'footerTemplate' };
const PAGE_FIELDS: ReadonlyMap<string, string> = new Map([
  ['pageNumber', 'type=PAGE subtype=RANDOM format=ARABIC'],
  ['totalPages', 'type=DOCSTAT subtype=PAGE format=ARABIC'],
]);
/** Only a page with one of these needs to be parsed before it is printed. */
const NEEDS_WORK =
  /<carbone-pdf-|\bloading\s*=|http-equiv|<(img|link)\b[^>]*\b(src|href)\s*=\s*(?!["']?(data|https?):)/i;
const isRemote = (address: string): boolean => /^https?:/i.test(address);
const isInline = (address: string): boolean => /^data:/i.test(address);

export async function markdownToHtml(markdown: string): Promise<string> {
  const { marked } = await import('marked');
  // LibreOffice takes a table's lines from its attributes only.
  const body = marked
    .parse(markdown, { async: false })
    .replaceAll('<table>', '<table border="1" cellpadding="4" cellspacing="0">');
  return `<!DOCTYPE html>\n<html><head><meta charset="utf-8"><style>${MARKDOWN_STYLE}</style></head><body>\n${body}</body></html>\n`;
}

export async function pageForChromium(
  html: string,
  inline: Inliner,
  limits: Limits,
  warnings: Problem[],
): Promise<PrintablePage> {
  const options: Record<string, string> = {};
  if (!NEEDS_WORK.test(html)) return { html, options };
  const page = parseHtml(html, limits);
  for (const element of page.findAll('carbone-pdf-options')) {
    for (const { name, value, closing } of element.attributes) if (value || !closing) options[name] = value || 'true';
    element.replaceWith(...element.setChildren([]));
  }
  for (const [name, option] of Object.entries(BANDS)) {
    for (const band of page.findAll(name)) {
      band.remove();
      // Chromium draws these in a page of its own, which loads nothing.
      await seal(band, inline, warnings);
      options[option] = (options[option] ?? '') + band.children.map(serialize).join('');
    }
  }
  for (const meta of page.findAll('meta')) if (/refresh/i.test(meta.get('http-equiv') ?? '')) meta.remove();
  const base = page.find('base')?.get('href') ?? '';
  for (const element of page.findAll('img', 'iframe', 'link')) {
    // A picture that waits to be scrolled to would be printed empty.
    element.unset('loading');
    const address = (/stylesheet/i.test(element.get('rel') ?? '') ? element.get('href') : element.get('src'))?.trim();
    if (address?.startsWith('//') && !base) element.set(element.name === 'link' ? 'href' : 'src', `https:${address}`);
    else if (address && !isInline(address) && !isRemote(address) && !isRemote(base)) warnings.push(leftOut(address));
  }
  return { html: serialize(page), options };
}

/** In UTF-8, and with no address that LibreOffice would open. */
export async function pageForOffice(
  html: string,
  inline: Inliner,
  limits: Limits,
  warnings: Problem[],
): Promise<Buffer> {
  const page = parseHtml(html, limits);
  for (const element of page.findAll('carbone-pdf-options')) element.replaceWith(...element.setChildren([]));
  for (const element of page.findAll(...Object.keys(BANDS))) {
    // This is how LibreOffice itself writes page fields, headers and footers in HTML.
    for (const span of element.findAll('span')) {
      const field = PAGE_FIELDS.get(span.get('class') ?? '');
      if (field) span.replaceWith(new Raw(`<sdfield ${field}>1</sdfield>`));
    }
    element.replaceWith(new Element('div', { title: element.name.slice(-6) }, element.setChildren([])));
  }
  for (const meta of page.findAll('meta')) if (meta.attribute('charset') || meta.attribute('http-equiv')) meta.remove();
  await seal(page, inline, warnings);
  for (const element of allElements(page)) unlinkEmbedded(element, limits, warnings);
  return Buffer.from(`\uFEFF${serialize(page)}`);
}

const LOADING_ELEMENTS = ['script', 'link', 'base', 'iframe', 'frame', 'object', 'embed', 'applet', 'audio', 'video'];
const LOADING_ATTRIBUTES = /^(src|srcset|background|data|poster|href|xlink:href|on.*)$/;
const CSS_ADDRESS = /url\((?!\s*["']?data:)[^)]*\)?|@import[^;]*/gi;

/** Leaves nothing that loads or runs. Pictures are fetched and put inside. */
async function seal(root: Container, inline: Inliner, warnings: Problem[]): Promise<void> {
  for (const element of root.findAll(...LOADING_ELEMENTS)) element.remove();
  const sealElement = async (element: Element): Promise<void> => {
    if (element.name === 'style') element.setChildren([new Raw(element.text.replace(CSS_ADDRESS, 'none'))]);
    for (const { name, value } of [...element.attributes]) {
      if (name === 'style' && value.search(CSS_ADDRESS) >= 0) element.set(name, value.replace(CSS_ADDRESS, 'none'));
      const address = value.trim();
      const harmless = isInline(address) || address.startsWith('#') || (element.name === 'a' && name === 'href');
      if (!LOADING_ATTRIBUTES.test(name) || harmless) continue;
      element.unset(name);
      if (element.name !== 'img' || name !== 'src') continue;
      if (address && !isRemote(address)) warnings.push(leftOut(address));
      const picture = isRemote(address) && (await inline(address));
      if (picture) element.set(name, picture);
      else element.replaceWith(new Text(element.get('alt') ?? ''));
    }
  };
  await Promise.all(allElements(root).map(sealElement));
}

/** An embedded file that is no PNG, JPEG or GIF. */
const CSS_FILE = /url\((?!\s*["']?data:[\w/]*;base64,(iVBORw0KGg|\/9j\/|R0lGOD))[^)]*\)?/gi;

/** An embedded SVG has links of its own, which LibreOffice would follow. */
function unlinkEmbedded(element: Element, limits: Limits, warnings: Problem[]): void {
  if (element.name === 'style')
    element.setChildren([new Raw(element.children.map(serialize).join('').replace(CSS_FILE, 'none'))]);
  for (const { name, value } of element.attributes) {
    if (name === 'style' && value.search(CSS_FILE) >= 0) element.set(name, value.replace(CSS_FILE, 'none'));
    const svg = /^\s*data:[^,]*,/i.test(value) && unlinkSvg(decodeDataUri(value), limits, warnings);
    if (svg) element.set(name, `data:image/svg+xml;base64,${svg.toString('base64')}`);
  }
}
