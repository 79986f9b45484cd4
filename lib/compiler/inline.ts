// Loops whose two markers share a paragraph, where runs do not count because nobody can see them.
import { branchOf, Container, Element, type Node, Raw, Text } from '../markup/tree.js';
import { partOf } from './dialect.js';
import { Repeat, Tag, tagsIn } from './plan.js';
import { isMark, roleOf } from './shape.js';

/** Children of one container: those from `start` up to `end` repeat, and those from there up to `after` go. */
export interface Extent {
  container: Container;
  start: number;
  end: number;
  after: number;
}

const WORD = /[\p{L}\p{N}]/u;

/** Given the stretches from the end marker's on, says which is the last that belongs to the second example. */
export type LastRemoved = (stretches: Iterable<Node[]>) => number;

export function* stretchesFrom(container: Container, start: number): Iterable<Node[]> {
  for (let at = start; at < container.children.length; at++) yield [container.children[at] as Node];
}

/** A whole text file is one paragraph, so only the children near the two markers are looked at. */
export function inlineExtent(paragraph: Container, first: Node, marker: Node, lastRemoved: LastRemoved): Extent {
  const { children } = paragraph;
  const { hasLines } = partOf(paragraph).dialect;
  const holdsBreak = (node: Node): boolean =>
    node instanceof Text
      ? !!hasLines && /[\r\n]/.test(node.text)
      : roleOf(node) === 'break' || (node instanceof Container && node.children.some(holdsBreak));
  let [from, to] = [branchOf(first, paragraph).index, branchOf(marker, paragraph).index];
  const spansLines = children.slice(from, to + 1).some(holdsBreak);
  const isEdge = (node: Node): boolean => holdsBreak(node) || (!spansLines && tagsIn(node).length > 0);
  to += lastRemoved(stretchesFrom(paragraph, to));
  while (from > 0 && !isEdge(children[--from] as Node));
  while (to < children.length - 1 && !isEdge(children[++to] as Node));
  const near = paragraph.wrap(from, to + 1, new Container());
  const { start, end, after } = extentWithin(near, first, marker, lastRemoved);
  paragraph.splice(from, 1, near.setChildren([]));
  return { container: paragraph, start: from + start, end: from + end, after: from + after };
}

function extentWithin(paragraph: Container, first: Node, marker: Node, lastRemoved: LastRemoved): Extent {
  const row = new Atoms(paragraph);
  const [start, end] = [row.lineStart(first), row.lineStart(marker)];
  const lines = row.linesFrom(end);
  if (start < end) return row.separate([start, end, end + lines.slice(0, lastRemoved(lines) + 1).flat().length]);
  for (const atom of lines[0] ?? [])
    if (atom instanceof Text) atom.replaceWith(...pieces(atom, atom.text.match(/\r\n|./gsu) ?? []));
  return withinLine(new Atoms(paragraph), first, marker, lastRemoved);
}

function withinLine(row: Atoms, first: Node, marker: Node, lastRemoved: LastRemoved): Extent {
  const [firstAt, markerAt] = [row.indexOf(first), row.indexOf(marker)];
  const lastAt = markerAt + lastRemoved((row.linesFrom(markerAt)[0] ?? []).map((atom) => [atom]));
  const between = row.textBefore(markerAt);
  const leadIn = sharedLength(row.textBefore(firstAt).toReversed(), between.toReversed());
  const itemEnd = row.atoms.slice(0, markerAt).findLastIndex((atom) => tagsIn(atom).length > 0);
  const tail = sharedLength(row.textAfter(itemEnd).slice(0, markerAt - leadIn - itemEnd - 1), row.textAfter(lastAt));
  return row.separate([firstAt - leadIn, markerAt - leadIn, lastAt + 1 + tail]);
}

/** How many characters both start with, not counting part of a word. */
function sharedLength(one: string[], other: string[]): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  const cutsWord = (): boolean =>
    WORD.test(one[length - 1] ?? '') && (WORD.test(one[length] ?? '') || WORD.test(other[length] ?? ''));
  while (length > 0 && cutsWord()) length--;
  return length;
}

/** A paragraph as a row of texts, tags, breaks, and things that cannot be split. */
class Atoms {
  readonly atoms: Node[] = [];
  private readonly hasLines: boolean;
  private readonly containers: Container[] = [];

  constructor(private readonly paragraph: Container) {
    this.hasLines = partOf(paragraph).dialect.hasLines === true;
    this.collect(paragraph);
  }

  private collect(container: Container): void {
    this.containers.push(container);
    if (this.hasLines) {
      container.setChildren(
        container.children.flatMap((child) =>
          child instanceof Text ? pieces(child, child.text.split(/(\r\n?|\n)/)) : child,
        ),
      );
    }
    for (const child of container.children) {
      const role = roleOf(child);
      if (child instanceof Element && role === 'run' && !child.attributes.some((each) => tagsIn(each).length > 0)) {
        this.collect(child);
      } else if (role !== 'properties' && !isMark(child)) this.atoms.push(child);
    }
  }

  indexOf(node: Node): number {
    const around = new Set([node, ...node.ancestors()]);
    return this.atoms.findIndex((atom) => around.has(atom));
  }

  lineStart(node: Node): number {
    return this.atoms.slice(0, this.indexOf(node)).findLastIndex((atom) => this.isBreak(atom)) + 1;
  }

  /** A loop over lines ends with a break, and so counts as one. */
  private isBreak(atom: Node | undefined): boolean {
    if (atom instanceof Text) return this.hasLines && /[\r\n]$/.test(atom.text);
    if (atom instanceof Repeat || roleOf(atom) === 'run') {
      return this.isBreak(
        (atom as Container).children.findLast((child) => !(child instanceof Tag && child.silent) && !isMark(child)),
      );
    }
    return roleOf(atom) === 'break';
  }

  /** Each with its break. */
  linesFrom(at: number): Node[][] {
    const lines: Node[][] = [[]];
    for (const atom of this.atoms.slice(at)) {
      lines.at(-1)?.push(atom);
      if (this.isBreak(atom)) lines.push([]);
    }
    return lines;
  }

  textBefore(at: number): string[] {
    const from = this.atoms.slice(0, at).findLastIndex((atom) => !this.isCharacter(atom)) + 1;
    return this.atoms.slice(from, at).map(spelling);
  }

  textAfter(at: number): string[] {
    const rest = this.atoms.slice(at + 1);
    const length = rest.findIndex((atom) => !this.isCharacter(atom));
    return rest.slice(0, length === -1 ? undefined : length).map(spelling);
  }

  private isCharacter(atom: Node): boolean {
    return !this.isBreak(atom) && (atom instanceof Text || (atom instanceof Element && atom.children.length === 0));
  }

  /** Splits the runs at three places, so that the stretches between them are whole children of the paragraph. */
  separate(bounds: number[]): Extent {
    const stakes = bounds.map((at) => {
      const stake = new Raw('');
      const atom = this.atoms[at];
      if (atom) atom.before(stake);
      else this.atoms.at(-1)?.after(stake);
      return stake;
    });
    for (const container of this.containers) container.setChildren(joinTexts(container.children));
    for (const stake of stakes) while (stake.parent !== this.paragraph) splitParent(stake);
    const [start, end, after] = stakes.map((stake) => {
      const { index } = stake;
      stake.remove();
      return index;
    }) as [number, number, number];
    return { container: this.paragraph, start, end, after };
  }
}

const spelling = (atom: Node): string => (atom instanceof Text ? atom.text : `<${(atom as Element).name}>`);

function pieces(node: Text, texts: string[]): Text[] {
  if (texts.length < 2) return [node];
  return texts.filter(Boolean).map((text) => (node.source === node.text ? new Text(text, text) : new Text(text)));
}

function joinTexts(nodes: Node[]): Node[] {
  const joined: Node[] = [];
  const isPlain = (node: Node | undefined): node is Text => node instanceof Text && node.source === node.text;
  for (const node of nodes) {
    const last = joined.at(-1);
    if (isPlain(last) && isPlain(node)) last.source = last.text += node.text;
    else joined.push(node);
  }
  return joined;
}

/** Moves the node out of its parent, which becomes two elements with the same properties if it must. */
export function splitParent(node: Node): void {
  const parent = node.parent as Element;
  const { index } = node;
  const isProperty = (child: Node): boolean => roleOf(child) === 'properties';
  const isFirst = parent.children.slice(0, index).every(isProperty);
  const isLast = parent.children.slice(index + 1).every(isProperty);
  const properties = parent.children.slice(0, index).filter(isProperty);
  node.remove();
  if (isFirst) parent.before(node);
  else if (isLast) parent.after(node);
  else {
    const second = parent.cloneEmpty();
    second.setChildren([...properties.map((each) => each.clone()), ...parent.splice(index, parent.children.length)]);
    parent.after(node, second);
  }
}

/** The container in which two markers count as sharing a paragraph, if they do. */
export function sharedParagraph(common: Container, firstBranch: Node, markerBranch: Node): Container | undefined {
  let paragraph = common;
  while (roleOf(paragraph) === 'run' && paragraph.parent instanceof Container) {
    // A content control or a link that holds the whole loop is not repeated itself.
    if (
      paragraph.children.some(
        (child) => roleOf(child) === 'run' && child instanceof Element && child.elements().length > 0,
      )
    ) {
      return paragraph;
    }
    paragraph = paragraph.parent;
  }
  const isBareText = firstBranch instanceof Tag || markerBranch instanceof Tag;
  const isOfficeParagraph = roleOf(paragraph) === 'paragraph' && !partOf(paragraph).dialect.isHandWritten;
  return paragraph !== common || isOfficeParagraph || isBareText ? paragraph : undefined;
}
