import { createHash } from 'node:crypto';
import type { Archive } from '../../archive/archive.js';
import type { Entry } from '../../archive/entry.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Container, Element } from '../../markup/tree.js';

/** A finished document that can be converted as a stretch of pages in a longer one. */
export interface Joinable {
  /** Documents of one kin share their styles and page set-up, and only they can be joined. */
  kin: string;
  /** The markup at its start and end, without the text. It decides how the document meets its neighbours. */
  edges: string;
  /** Characters of markup that it adds. */
  weight: number;
  /** By their names in a PDF. */
  properties: Record<string, string>;
  /** With more pages than this, it would push the pictures of later documents off theirs. */
  maxPages: number;
  /** Joins documents of its kin. The first page of each has the bookmark `startMark(place)`. */
  join(all: Joinable[]): Buffer;
}

export const startMark = (place: number): string => `PlatenStart${place}`;

/** Stands in the last text of a document whose ending the join has changed. Only its own conversion can tell
 * whether a page after this bookmark's belongs to it. */
export const endMark = (place: number): string => `PlatenEnd${place}`;

export function digest(...pieces: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece).update('\0');
  return hash.digest('hex').slice(0, 32);
}

/** Tells files apart without unpacking them. */
export function digestOf(entries: readonly (Entry | undefined)[]): string {
  return digest(...entries.flatMap((entry) => (entry ? [entry.name, ...entry.packed.chunks] : '')));
}

/** A file under a name that only equal files have, so that the joined document holds it once. */
export function byContent(archive: Archive, name: string, folder: string): Entry | undefined {
  const packed = archive.entry(name)?.packed;
  return packed && { name: `${folder}/${digest(...packed.chunks)}${/\.\w+$/.exec(name)?.[0] ?? ''}`, packed };
}

export function allElements(root: Container): Element[] {
  const elements: Element[] = [];
  root.walk((node) => (node instanceof Element ? elements.push(node) : true));
  return elements;
}

/** The distinct elements and styles in the first and last blocks, and whether each has text. */
export function edgesOf(blocks: Element[], styleAttribute: string): string {
  const describe = (block: Element | undefined): string => {
    const names = block
      ? [block, ...allElements(block)].map((each) => each.name + (each.get(styleAttribute) ?? ''))
      : [];
    return [...new Set(names), block?.text === ''].join();
  };
  return digest(describe(blocks[0]), describe(blocks.at(-1)));
}

/** Stands for a document's place among the joined ones, in names that must differ between them. XML cannot hold it. */
export const PLACE = '\uFFFF';

export function setWithPlace(element: Element, name: string, before: string, after = ''): void {
  element.set(name, before + after);
  const attribute = element.attribute(name);
  if (attribute) attribute.source = escapeAttribute(before) + PLACE + escapeAttribute(after);
}

/** Of fixed width, so that a name and a place never read as another name and place. */
export function atPlace(xml: string, place: number): string {
  return xml.replaceAll(PLACE, String(place + 1).padStart(3, '0'));
}
