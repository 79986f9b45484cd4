// Nobody can see the order of a slide's shapes, so a tag whose partner is on another slide stands for its whole slide.
import type { Compilation } from '../../compiler/compilation.js';
import { Part, partOf } from '../../compiler/dialect.js';
import { pairBlocks } from '../../compiler/pairs.js';
import { type Tag, tagsIn, When, wrapNode } from '../../compiler/plan.js';
import { isVisible } from '../../compiler/shape.js';
import { Container, Element, type Node } from '../../markup/tree.js';
import { checkControls } from '../ooxml/controls.js';
import { ownElements } from '../ooxml/copies.js';
import { named } from '../roles.js';
import type { Deck, Slide } from './deck.js';
import { isTitle } from './dialect.js';
import { isShape, isTextBody } from './elements.js';

type Pair = [open: Tag, close: Tag, ...otherwise: Tag[]];

/** Moves such tags beside what they stand for. Call it before the deck is structured. */
export function liftMarkers({ presentation, slides }: Deck): void {
  const byEntry = new Map(slides.map((slide) => [slide.entry, slide]));
  const slideOf = (tag: Tag): Slide | undefined => byEntry.get(tag.closest('p:sldId') as Element);
  const tags = tagsIn(presentation);
  const silence = (): void => {};
  const blocks = pairBlocks(tags, { warn: silence, error: silence, checkDepth: silence });
  const moves: (() => void)[] = [];
  const leftBlank = new Set<Slide>();
  // Inner pairs come first, so each later one ends up further out.
  for (const [open, close, ...otherwise] of [
    ...blocks.map(({ begin, end }): Pair => [begin, end]),
    ...pairSections(tags),
  ]) {
    const [first, last] = [slideOf(open), slideOf(close)];
    if (!first || !last || [open, close].some(endsLoop)) continue;
    if (
      first !== last ||
      isInNotes(open) !== isInNotes(close) ||
      (otherwise.length === 0 && coversSlide(open, close))
    ) {
      moves.push(() => enclose(first.holder, open, last.holder, close));
      if (open.section && first !== last) leftBlank.add(first).add(last);
      // An `else` starts its slide, unless the section opens on that one.
      for (const tag of first === last ? [] : otherwise) {
        const slide = slideOf(tag) ?? last;
        moves.push(() => slide.holder[slide === first ? 'after' : 'before'](taken(tag)));
        leftBlank.add(slide);
      }
    } else if (!open.section) moves.push(() => encloseShapes(open, close));
  }
  for (const marker of markersInNotes(tags).reverse()) {
    const slide = slideOf(marker);
    moves.push(() => slide?.holder.after(new Container([taken(marker)])));
  }
  for (const move of moves) move();
  // As with a paragraph, a slide that held nothing but a section's tag goes.
  for (const { entry, part } of leftBlank) if (part && !showsAnything(part)) entry.remove();
}

const endsLoop = (tag: Tag): boolean => tag.levels.some((level) => level.selector.iterator?.next);
const isInNotes = (tag: Tag): boolean => tag.closest(named('p:notes p:cmLst p188:cmLst')) !== undefined;

function taken(tag: Tag): Tag {
  tag.remove();
  return tag;
}

function pairSections(tags: readonly Tag[]): Pair[] {
  const pairs: Pair[] = [];
  const open: [Tag, ...Tag[]][] = [];
  for (const tag of tags.filter(({ section }) => section)) {
    if (tag.section?.kind === 'open') open.push([tag]);
    else if (tag.section?.kind === 'else') open.at(-1)?.push(tag);
    else {
      const [first, ...otherwise] = open.pop() ?? [];
      if (first) pairs.push([first, tag, ...otherwise]);
    }
  }
  return pairs;
}

/** A section that opens in the title and closes in another shape means the slide. */
function coversSlide(open: Tag, close: Tag): boolean {
  const title = open.section && open.closest(isTitle);
  return title !== undefined && !close.isWithin(title);
}

function enclose(first: Container, open: Tag, last: Container, close: Tag): void {
  first.prepend(taken(open));
  last.append(taken(close));
}

/** A block that starts with a shape's text, or ends with it, takes the shape along. */
function encloseShapes(begin: Tag, end: Tag): void {
  const isApart = partOf(begin) !== partOf(end);
  const shapeAtEdge = (tag: Tag, other: Tag, edge: 0 | -1): Element | undefined => {
    const shape = tag.closest((each) => isShape(each) && (isApart || each.name === 'p:sp'));
    if (!shape || other.isWithin(shape)) return undefined;
    if (isApart && partOf(shape) !== partOf(tag)) return shape;
    return shownIn(shape, tag).at(edge) === tag ? shape : undefined;
  };
  const [first, last] = [shapeAtEdge(begin, end, 0), shapeAtEdge(end, begin, -1)];
  if (first) wrapNode(first, new Container()).prepend(taken(begin));
  if (last) wrapNode(last, new Container()).append(taken(end));
}

function shownIn(container: Container, marker?: Tag): Node[] {
  const shown: Node[] = [];
  container.walk((node) => {
    const isBox = node instanceof Element && (node.name === 'p:sp' || node.name === 'a:fld');
    if (node === marker || (isVisible(node) && !isBox && !(node instanceof Part))) shown.push(node);
    return !(node instanceof Part) && !(node instanceof Element && node.name === 'a:fld');
  });
  return shown;
}

const showsAnything = (part: Part): boolean => shownIn(part).length > 0 || tagsIn(part).some((tag) => tag.section);

/** End markers in the notes, of loops that start on a slide. They end the loop after their slide. */
function markersInNotes(tags: readonly Tag[]): Tag[] {
  const opened = new Map<string, Tag>();
  const endedIn = new Map<string, Part>();
  return tags.filter((tag) => {
    let isLifted = false;
    for (const { key, selector } of tag.levels) {
      const first = opened.get(key);
      if (selector.iterator?.next) {
        if (first && isInNotes(tag) && partOf(first) !== partOf(tag)) endedIn.set(key, partOf(tag));
        else if (first) endedIn.delete(key);
        isLifted ||= endedIn.get(key) === partOf(tag);
        opened.delete(key);
      } else if (!first) opened.set(key, tag);
    }
    return isLifted;
  });
}

const isPiece = named('p:sldId a:tr a:tc a:p a:r a:br a:fld a14:m mc:AlternateContent');
const mayVary = (element: Element): boolean => isPiece(element) || isShape(element) || element.name.startsWith('m:');

/** Reports the loops and blocks that would break a structured part. A block over a cell hides only its paragraphs. */
export function settleControls(part: Part, compilation: Compilation): void {
  for (const body of ownElements(part).filter(isTextBody)) {
    while (body.parent instanceof When) {
      const { parent: hidden } = body;
      hidden.replaceWith(...hidden.setChildren([]));
      const start = body.children.findIndex((child) => !(child instanceof Element) || child.name === 'a:p');
      body.wrap(Math.max(0, start), body.children.length, hidden);
    }
  }
  const advice = part.place.endsWith('SmartArt')
    ? 'SmartArt cannot gain or lose shapes. Keep both ends in the text of one shape, or convert it to shapes.'
    : 'Put its two ends in paragraphs, cells, rows, shapes or slides that follow each other.';
  checkControls(part, compilation, mayVary, advice);
}
