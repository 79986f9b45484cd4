// Nobody can see the order of a slide's shapes, so a tag whose partner is on another slide stands for its whole slide.
import { Part, partOf } from '../../compiler/dialect.js';
import { pairBlocks } from '../../compiler/pairs.js';
import { type Tag, tagsIn, wrapNode } from '../../compiler/plan.js';
import { isVisible } from '../../compiler/shape.js';
import { Container, Element, type Node } from '../../markup/tree.js';

type Test = (element: Element) => boolean;

/** How a format spells slides. */
export interface SlideModel {
  isSlide: Test;
  /** Notes or comments. */
  isNotes: Test;
  isTitle: Test;
  isShape: Test;
  /** A shape that shows nothing but its text. */
  isTextShape: Test;
  /** Text that every slide has, such as its number. */
  isField: Test;
  /** The slide, or the notes, that a tag is read on. */
  pageOf(tag: Tag): Container | undefined;
}

export interface MarkedSlide {
  entry: Element;
  /** Holds the entry, and the tags that stand for the whole slide. */
  holder: Container;
  /** What the slide shows. */
  part: Container | undefined;
}

type Pair = [open: Tag, close: Tag, ...otherwise: Tag[]];

/** Moves such tags beside what they stand for. Call it before the deck is structured. */
export function liftMarkers(presentation: Container, slides: readonly MarkedSlide[], model: SlideModel): void {
  const isInNotes = (tag: Tag): boolean => tag.closest(model.isNotes) !== undefined;
  const byEntry = new Map(slides.map((slide) => [slide.entry, slide]));
  const slideOf = (tag: Tag): MarkedSlide | undefined => byEntry.get(tag.closest(model.isSlide) as Element);
  const tags = tagsIn(presentation);
  const silence = (): void => {};
  const blocks = pairBlocks(tags, { warn: silence, error: silence, checkDepth: silence });
  const moves: (() => void)[] = [];
  const leftBlank = new Set<MarkedSlide>();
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
      (otherwise.length === 0 && coversSlide(open, close, model))
    ) {
      moves.push(() => enclose(first.holder, open, last.holder, close));
      if (open.section && first !== last) leftBlank.add(first).add(last);
      // An `else` starts its slide, unless the section opens on that one.
      for (const tag of first === last ? [] : otherwise) {
        const slide = slideOf(tag) ?? last;
        moves.push(() => slide.holder[slide === first ? 'after' : 'before'](taken(tag)));
        leftBlank.add(slide);
      }
    } else if (!open.section) moves.push(() => encloseShapes(open, close, model));
  }
  for (const marker of markersInNotes(tags, model).reverse()) {
    const slide = slideOf(marker);
    moves.push(() => slide?.holder.after(new Container([taken(marker)])));
  }
  for (const move of moves) move();
  // As with a paragraph, a slide that held nothing but a section's tag goes.
  for (const { entry, part } of leftBlank) if (part && !showsAnything(part, model)) entry.remove();
}

const endsLoop = (tag: Tag): boolean => tag.levels.some((level) => level.selector.iterator?.next);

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
function coversSlide(open: Tag, close: Tag, { isTitle }: SlideModel): boolean {
  const title = open.section && open.closest(isTitle);
  return title !== undefined && !close.isWithin(title);
}

function enclose(first: Container, open: Tag, last: Container, close: Tag): void {
  first.prepend(taken(open));
  last.append(taken(close));
}

/** A block that starts with a shape's text, or ends with it, takes the shape along. */
function encloseShapes(begin: Tag, end: Tag, model: SlideModel): void {
  const isApart = partOf(begin) !== partOf(end);
  const shapeAtEdge = (tag: Tag, other: Tag, edge: 0 | -1): Element | undefined => {
    const shape = tag.closest((each) => model.isShape(each) && (isApart || model.isTextShape(each)));
    if (!shape || other.isWithin(shape)) return undefined;
    if (isApart && partOf(shape) !== partOf(tag)) return shape;
    return shownIn(shape, model, tag).at(edge) === tag ? shape : undefined;
  };
  const [first, last] = [shapeAtEdge(begin, end, 0), shapeAtEdge(end, begin, -1)];
  if (first) wrapNode(first, new Container()).prepend(taken(begin));
  if (last) wrapNode(last, new Container()).append(taken(end));
}

function shownIn(container: Container, model: SlideModel, marker?: Tag): Node[] {
  const shown: Node[] = [];
  container.walk((node) => {
    if (node instanceof Part || (node instanceof Element && (model.isField(node) || model.isNotes(node)))) return false;
    if (node === marker || (isVisible(node) && !(node instanceof Element && model.isTextShape(node)))) shown.push(node);
    return true;
  });
  return shown;
}

const showsAnything = (part: Container, model: SlideModel): boolean =>
  shownIn(part, model).length > 0 || tagsIn(part).some((tag) => tag.section);

/** End markers in the notes, of loops that start on a slide. They end the loop after their slide. */
function markersInNotes(tags: readonly Tag[], { isNotes, pageOf }: SlideModel): Tag[] {
  const opened = new Map<string, Tag>();
  const endedIn = new Map<string, Container | undefined>();
  return tags.filter((tag) => {
    let isLifted = false;
    for (const { key, selector } of tag.levels) {
      const first = opened.get(key);
      if (selector.iterator?.next) {
        if (first && tag.closest(isNotes) && pageOf(first) !== pageOf(tag)) endedIn.set(key, pageOf(tag));
        else if (first) endedIn.delete(key);
        isLifted ||= endedIn.has(key) && endedIn.get(key) === pageOf(tag);
        opened.delete(key);
      } else if (!first) opened.set(key, tag);
    }
    return isLifted;
  });
}
