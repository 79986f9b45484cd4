// The text of cells and comments.
import { deflate, type Packed } from '../../archive/entry.js';
import { decodeXml, escapeText } from '../../markup/escape.js';
import { normalizePrefixes } from '../../markup/namespaces.js';
import { type Container, Element, Text } from '../../markup/tree.js';
import { CDATA, parseXml } from '../../markup/xml.js';
import { OOXML_PREFIXES } from '../ooxml/namespaces.js';
import type { OoxmlPackage } from '../ooxml/package.js';

export const MAY_HOLD_TAG = /\{|<\s*(?:[dco]\s*[.[:]|t\(|[#$]|bind)/;
/** The same for markup that is not parsed yet. */
export const MAY_HIDE_TAG = /\{|&lt;|&#|<!\[CDATA/;
const EMPTY_RUN = /<r\/>|<r>(?:<rPr\/>|<rPr>(?:(?!<\/rPr>).)*<\/rPr>)?(?:<t[^>]*\/>|<t[^>]*><\/t>)?<\/r>/gs;

/** Excel reads `_x0041_` as `A`, unless its first underscore is written that way too. */
export function escapeCellText(text: string): string {
  if (!/[\r_]/.test(text)) return escapeText(text);
  return escapeText(text)
    .replace(/\r\n?/g, '\n')
    .replace(/_(?=x[0-9A-F]{4}_)/gi, '_x005F_');
}

export const unescapeCellText = (text: string): string =>
  text.replace(/_x([0-9A-F]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

/** Leaves out `rPh`, the reading aid of Japanese text. */
export const withoutElements = (markup: string): string => markup.replace(/<rPh\b.*?<\/rPh>|<[^>]*>/gs, '');

/** What a reader sees of some runs. */
export const wordsOf = (markup: string): string => unescapeCellText(decodeXml(withoutElements(markup)));

/** Excel repairs a file that has a run with no text. */
export const withoutEmptyRuns = (markup: string): string => markup.replace(EMPTY_RUN, '');

/** Control characters count too, since a space may stand behind one that is dropped. */
export const needsSpaces = (text: string): boolean => /^[^!-~\u00A1-\uD7FF]|[^!-~\u00A1-\uD7FF]$|[\n\r]/.test(text);

export const textElement = (escaped: string): string =>
  needsSpaces(escaped) ? `<t xml:space="preserve">${escaped}</t>` : `<t>${escaped}</t>`;

/** Makes bare text a run, so that more runs may follow it, and keeps the spaces of all. */
export function intoRuns(holder: Element): void {
  for (const text of holder.elements('t')) text.parent?.wrap(text.index, text.index + 1, new Element('r'));
  for (const text of holder.findAll('t')) text.set('xml:space', 'preserve');
}

export function readTree(template: OoxmlPackage, name: string): Container {
  const tree = template.archive.xml(name);
  normalizePrefixes(tree, OOXML_PREFIXES);
  return tree;
}

/** The elements of a piece of a part, in which the main namespace has this prefix. */
export function readPiece(template: OoxmlPackage, name: string, markup: string, prefix: string): Element[] {
  const bare = prefix ? markup.replaceAll(`<${prefix}`, '<').replaceAll(`</${prefix}`, '</') : markup;
  return parseXml(bare, name, template.archive.limits).elements();
}

/** Some programs indent a cell's text, or write it as CDATA. Neither is part of it. */
export function tidyText(holder: Element): Element {
  for (const section of holder.findAll(CDATA)) section.replaceWith(new Text(section.text));
  for (const each of [holder, ...holder.findAll('r', 'rPr', 'rPh')]) each.setChildren(each.elements());
  return holder;
}

/** A string that may hold a tag moves into each cell that shows it, and leaves an empty one in the shared table. */
export class SharedStrings {
  /** The part's name and its new content, if it has changed. */
  readonly file: [string, Packed] | undefined;
  private readonly name: string;
  private prefix = '';
  /** As markup: a workbook may have a million, and few are ever looked at. */
  private readonly items: string[] = [];
  private readonly moved = new Map<number, Element>();

  constructor(private readonly template: OoxmlPackage) {
    [this.name = ''] = template.related(template.main, 'sharedStrings');
    const source = this.name && template.archive.text(this.name);
    let [kept, from] = ['', 0];
    for (const { 0: opening, 1: prefix = '', index } of source.matchAll(/<((?:\w+:)?)si(?:\s[^<>]*|\/)?>/g)) {
      const closing = opening.endsWith('/>') ? opening : `</${prefix}si>`;
      const end = source.indexOf(closing, index);
      // Parsing what is never closed gives the error.
      const item = source.slice(index, end === -1 ? undefined : end + closing.length);
      const at = this.items.push(item) - 1;
      this.prefix = prefix;
      const text = end === -1 || MAY_HIDE_TAG.test(item) ? this.inline(at) : undefined;
      if (!text || !MAY_HOLD_TAG.test(text.text)) continue;
      this.moved.set(at, text);
      kept += `${source.slice(from, index)}<${prefix}si><${prefix}t/></${prefix}si>`;
      from = index + item.length;
    }
    if (this.moved.size === 0) return;
    this.file = [
      this.name,
      deflate((kept + source.slice(from)).replace(/(<(?:\w+:)?sst\b[^<>]*?)\scount="\d*"/, '$1')),
    ];
  }

  hasMoved(index: number): boolean {
    return this.moved.has(index);
  }

  /** A copy of the string, for a cell to hold itself. */
  inline(index: number): Element {
    const moved = this.moved.get(index);
    if (moved) return moved.clone();
    const [item] = readPiece(this.template, this.name, this.items[index] ?? '', this.prefix);
    return tidyText(new Element('is', {}, item?.setChildren([])));
  }
}
