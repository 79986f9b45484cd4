import { decodeXmlEntity } from '../markup/escape.js';
import { Attribute, Container, Element, type Node, Raw, serialize, Text } from '../markup/tree.js';
import { percentDecoded, TAG_IN_ADDRESS } from '../parser/addresses.js';
import { BREAK } from '../parser/find-tags.js';
import { type Dialect, Part } from './dialect.js';
import { excerptOf, type Site } from './site.js';

const ENCODED_TAG = /(?:\{|%(?:25)*7B).*?(?:\}|%(?:25)*7D)|%(?:25)*3C.*?%(?:25)*3E(?![^%]*%(?:25)*5D)/gi;

interface Piece {
  node: Text;
  start: number;
  line: number;
}

export interface Replacement {
  start: number;
  end: number;
  nodes: Node[];
}

/** Text that a person reads as one stretch, however the editor cut it into nodes. A tag never leaves its story. */
export class Story {
  text = '';
  private readonly pieces: Piece[] = [];
  private counted = { start: -1, line: 0 };

  constructor(
    readonly part: Part,
    readonly isCode = false,
  ) {}

  add(node: Text, line: number): void {
    this.pieces.push({ node, start: this.text.length, line });
    this.text += node.text;
  }

  siteAt(start: number, end: number): Site {
    const tag = this.text.slice(start, end).replaceAll(BREAK, '');
    return { tag, part: this.part.name, place: this.placeAt(start), excerpt: excerptOf(this.text, start, end) };
  }

  /** Where a person finds the character at `offset`. */
  private placeAt(offset: number): string {
    const piece = this.pieces[this.pieceAt(offset)] as Piece;
    const { place, dialect } = this.part;
    const within = dialect.isHandWritten ? `line ${this.lineAt(piece, offset)}` : undefined;
    return [place, within, dialect.describe?.(piece.node)].filter(Boolean).join(', ');
  }

  /** Counts on from the last tag, since one piece may be a whole file. */
  private lineAt(piece: Piece, offset: number): number {
    const { counted } = this;
    const from = counted.start >= piece.start && counted.start <= offset ? counted : piece;
    this.counted = { start: offset, line: from.line + countLines(this.text.slice(from.start, offset)) };
    return this.counted.line;
  }

  /** Puts each replacement's nodes where its first character stood. They come in order, and all markup stays. */
  replace(replacements: readonly Replacement[]): void {
    const changes = new Map<Node, Node[]>();
    let next = 0;
    for (const { node, start } of this.pieces) {
      const end = start + node.text.length;
      const nodes: Node[] = [];
      let from = start;
      for (let each = replacements[next]; each && each.start < end; each = replacements[++next]) {
        if (each.start > from) nodes.push(node.slice(from - start, each.start - start));
        if (each.start >= start) nodes.push(...each.nodes);
        from = Math.min(each.end, end);
        if (each.end > end) break;
      }
      if (from === start) continue;
      if (from < end) nodes.push(node.slice(from - start));
      changes.set(node, nodes);
    }
    for (const parent of new Set([...changes.keys()].map((node) => node.parent as Container))) {
      parent.setChildren(parent.children.flatMap((child) => changes.get(child) ?? child));
    }
  }

  private pieceAt(offset: number): number {
    let [low, high] = [0, this.pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.pieces[middle] as Piece).start <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

const countLines = (text: string): number => text.split(/\r\n?|\n/).length - 1;

/** The stories that may hold a tag, in a part and in the parts inside it. */
export function storiesOf(part: Part): Story[] {
  const stories: Story[] = [];
  let line = 1;
  const open = (within: Part, isCode?: boolean): Story => {
    stories.push(new Story(within, isCode));
    return stories.at(-1) as Story;
  };

  const readAttribute = (attribute: Attribute, within: Part): void => {
    if (expandIfScanned(attribute, within.dialect)) read(attribute, open(within), true);
    else if (within.dialect.isHandWritten) line += countLines(serialize(attribute));
  };

  const readElement = (element: Element, story: Story): void => {
    const { dialect } = story.part;
    const role = dialect.roleOf(element);
    if (role === 'ignored') return;
    for (const attribute of element.attributes) readAttribute(attribute, story.part);
    const isCode = dialect.isCode?.(element);
    const isApart = isCode || role === 'object' || role === 'cell' || role === 'properties';
    if (element.children.length > 0)
      read(element, isApart ? open(story.part, isCode) : story, dialect.holdsText(element));
    if (role === 'paragraph' || role === 'break') story.text += BREAK;
  };

  const read = (container: Container, story: Story, holdsText: boolean): void => {
    for (const child of container.children) {
      if (child instanceof Text && holdsText) story.add(child, line);
      if (child instanceof Text || child instanceof Raw) {
        if (story.part.dialect.isHandWritten) line += countLines(child.source);
      } else if (child instanceof Element) readElement(child, story);
      else if (child instanceof Attribute) readAttribute(child, story.part);
      else if (child instanceof Part) read(child, open(child), true);
      else if (child instanceof Container) read(child, story, holdsText);
    }
  };

  read(part, open(part), true);
  return stories.filter((story) => /[{<]/.test(story.text));
}

function expandIfScanned(attribute: Attribute, dialect: Dialect): boolean {
  if (attribute.expanded) return true;
  const use = /[{<%]/.test(attribute.value) ? dialect.attributeUse(attribute) : undefined;
  const value = use === 'link' ? attribute.value.replace(ENCODED_TAG, decodedTag) : attribute.value;
  if (use === undefined || !/[{<]/.test(value)) return false;
  const decoded = value === attribute.value ? attribute : new Attribute(attribute.name, value);
  decoded.expand(dialect.decodeEntity ?? decodeXmlEntity);
  attribute.setChildren(decoded.setChildren([]));
  return true;
}

/** Encoded braces that hold no tag stay as they are. */
function decodedTag(encoded: string): string {
  const text = percentDecoded(encoded);
  return text.search(TAG_IN_ADDRESS) === 0 ? text : encoded;
}
