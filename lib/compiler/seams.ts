// Sections from the middle of one paragraph to the middle of another. The text on both sides of a tag stays one
// paragraph, so that is split in two halves: one that is not closed, and one that is not opened.
import { branchOf, type Container, commonAncestor, Element, type Node } from '../markup/tree.js';
import { partOf } from './dialect.js';
import { splitParent } from './inline.js';
import { type Tag, tagsIn } from './plan.js';
import { closestRole, isKept, isVisible, precedes, roleOf } from './shape.js';

/** These restyle or replace the paragraph that they stand in, so it must stay whole. */
const NEED_PARAGRAPH = ['html', 'color', 'picture', 'barcode'];

interface Ends {
  from: Tag;
  to: Tag;
}

const paragraphsOf = ({ from, to }: Ends): (Element | undefined)[] =>
  [from, to].map((marker) => closestRole(marker, 'paragraph'));

/** Makes the tags of such sections siblings of their paragraphs. */
export function splitAtSeams(sections: readonly Ends[]): void {
  for (const group of linkedByParagraphs(sections)) {
    if (!group.every(canSplit) || !group.some(hasTextOutside)) continue;
    for (const { from, to } of group) for (const marker of [from, to]) split(marker);
  }
}

/** Halves pair up only if all the sections that leave a paragraph split it. */
function linkedByParagraphs(sections: readonly Ends[]): Set<Ends[]> {
  const groups = new Map<Element | undefined, Ends[]>();
  for (const section of sections) {
    const [first, last] = paragraphsOf(section);
    if (first === last) continue;
    const [one = [], other = []] = [first, last].map((paragraph) => paragraph && groups.get(paragraph));
    const group = one.length < other.length ? other : one;
    for (const each of [section, ...(one === other ? [] : group === one ? other : one)]) {
      group.push(each);
      for (const paragraph of paragraphsOf(each)) if (paragraph) groups.set(paragraph, group);
    }
  }
  return new Set(groups.values());
}

function canSplit({ from, to }: Ends): boolean {
  const container = commonAncestor(from, to) as Container;
  const [first, last] = [from, to].map((marker) => {
    const paragraph = branchOf(marker, container);
    if (!(paragraph instanceof Element) || roleOf(paragraph) !== 'paragraph' || isKept(paragraph)) return undefined;
    const ancestors = marker.ancestors();
    const isAmongRuns = ancestors.slice(0, ancestors.indexOf(paragraph)).every((each) => roleOf(each) === 'run');
    return isAmongRuns && !tagsIn(paragraph).some((tag) => tag.call(...NEED_PARAGRAPH)) ? paragraph.name : undefined;
  });
  return first !== undefined && first === last && !partOf(container).dialect.hasFixedCells;
}

function hasTextOutside(section: Ends): boolean {
  const [first, last] = paragraphsOf(section);
  const shows = (paragraph: Element | undefined, isOutside: (node: Node) => boolean): boolean => {
    let found = false;
    paragraph?.walk((node) => {
      found ||= isVisible(node) && isOutside(node);
      return !found;
    });
    return found;
  };
  return shows(first, (node) => precedes(node, section.from)) || shows(last, (node) => precedes(section.to, node));
}

function split(marker: Tag): void {
  const paragraph = closestRole(marker, 'paragraph') as Element;
  while (marker.parent !== paragraph) splitParent(marker);
  const rest = new Element(paragraph.name, {}, paragraph.splice(marker.index + 1, paragraph.children.length));
  Object.assign(rest, { opening: '', ending: '', closing: paragraph.closing });
  paragraph.closing = '';
  marker.remove();
  paragraph.after(marker, rest);
}
