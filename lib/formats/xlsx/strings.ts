// The text of cells and comments.
import { deflate, type Packed } from '../../archive/entry.js';
import { decodeXml, escapeText } from '../../markup/escape.js';
import { normalizePrefixes } from '../../markup/namespaces.js';
import { type Container, Element, serialize } from '../../markup/tree.js';
import { OOXML_PREFIXES } from '../ooxml/namespaces.js';
import type { OoxmlPackage } from '../ooxml/package.js';

export const MAY_HOLD_TAG = /\{|<\s*(?:[dco]\s*[.[:]|t\(|[#$]|bind)/;
const EMPTY_RUN = /<r\/>|<r>(?:<rPr\/>|<rPr>(?:(?!<\/rPr>).)*<\/rPr>)?(?:<t[^>]*\/>|<t[^>]*><\/t>)?<\/r>/gs;

/** Excel reads `_x0041_` as `A`, unless its first underscore is written that way too. */
export function escapeCellText(text: string): string {
  if (!/[\r_]/.test(text)) return escapeText(text);
  return escapeText(text)
    .replace(/\r\n?/g, '\n')
    .replace(/_(?=x[0-9A-F]{4}_)/gi, '_x005F_');
}

/** What a reader sees of some runs. */
export function wordsOf(markup: string): string {
  const text = decodeXml(markup.replace(/<rPh\b.*?<\/rPh>|<[^>]*>/gs, ''));
  return text.replace(/_x([0-9A-F]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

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

/** A string that may hold a tag moves into each cell that shows it, and leaves an empty one in the shared table. */
export class SharedStrings {
  /** The part's name and its new content, if it has changed. */
  readonly file: [string, Packed] | undefined;
  private readonly items: Element[] = [];
  private readonly moved = new Map<number, Element>();

  constructor(template: OoxmlPackage) {
    const [name] = template.related(template.main, 'sharedStrings');
    if (name === undefined) return;
    const tree = readTree(template, name);
    this.items = tree.elements()[0]?.elements('si') ?? [];
    this.items.forEach((item, index) => {
      if (MAY_HOLD_TAG.test(item.text))
        this.moved.set(index, new Element('is', {}, item.setChildren([new Element('t')])));
    });
    tree.elements()[0]?.unset('count');
    if (this.moved.size > 0) this.file = [name, deflate(serialize(tree))];
  }

  hasMoved(index: number): boolean {
    return this.moved.has(index);
  }

  /** A copy of the string, for a cell to hold itself. */
  inline(index: number): Element {
    return this.moved.get(index)?.clone() ?? new Element('is', {}, this.items[index]?.clone().setChildren([]));
  }
}
