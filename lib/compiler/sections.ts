// A section's two tags are moved out until they are siblings, and what lies between them is wrapped.
import { Attribute, Container, commonAncestor, Element, type Node, Raw, Text } from '../markup/tree.js';
import type { Opening, SectionMark } from '../parser/ast.js';
import { type Part, partOf } from './dialect.js';
import { splitParent } from './inline.js';
import { type Loop, Repeat, Tag, tagsIn, When } from './plan.js';
import type { Reporter } from './reporter.js';
import { splitAtSeams } from './seams.js';
import { isKept, isVisible, roleOf } from './shape.js';

interface Section {
  /** The tag whose value decides. */
  tag: Tag;
  mark: Opening;
  from: Tag;
  to: Tag;
  /** It comes from an `else if`, and has no closing tag of its own. */
  isChained?: boolean;
}

type OpenSection = Omit<Section, 'to'>;

export function placeSections(part: Part, reporter: Reporter, isMustache: boolean): void {
  const markers = tagsIn(part).filter((tag) => tag.section);
  if (isMustache) dropOwnLines(markers);
  const sections = pairSections(markers, reporter);
  for (const section of sections.toReversed()) encloseNamedElement(section);
  if (isMustache && part.dialect.isHandWritten) for (const section of sections) openUpCrossed(section);
  splitAtSeams(sections);
  // Outer ones first, so that a paragraph with two tags is empty once the second has left it.
  for (const section of sections.reverse()) placeSection(section);
}

function pairSections(markers: readonly Tag[], reporter: Reporter): Section[] {
  const sections: Section[] = [];
  const open: OpenSection[] = [];
  for (const tag of markers) {
    const mark = tag.section as SectionMark;
    while (mark.kind === 'close' && open.at(-1)?.isChained) {
      const to = tag.clone();
      tag.before(to);
      sections.push({ ...(open.pop() as Section), to });
    }
    const current = mark.kind === 'open' ? undefined : open.pop();
    if (mark.kind === 'open') reporter.checkDepth(open.push({ tag, mark, from: tag }));
    else if (!current)
      reporter.error(tag.site, 'stray-section-end', 'no section is open here. Remove this, or open one before it.');
    else {
      sections.push({ ...current, to: tag });
      if (mark.kind === 'else') reporter.checkDepth(open.push(...branchesAfter(current, tag, mark.opens)));
      else if (!closes(mark.name, current.mark.name)) {
        reporter.error(
          tag.site,
          'crossed-sections',
          `the section that is open here is ${current.tag.site.tag}. Close that one first.`,
        );
      }
    }
  }
  for (const { tag, mark } of open.filter((each) => !each.isChained)) {
    const closing = tag.site.tag.startsWith('{{') ? `{{/${mark.name}}}` : `{/${mark.name}}`;
    reporter.error(tag.site, 'unclosed-section', `this section never ends. Add ${closing} where it should.`);
  }
  return sections;
}

/** What an `else` opens: the opposite of the section before it, and inside that its own test, if it has one. */
function branchesAfter({ tag, mark, isChained }: OpenSection, divider: Tag, opens: Opening | undefined): OpenSection[] {
  const tested = mark.repeats ? Object.assign(tag.clone(), { calls: [] }) : tag;
  const opposite = { ...mark, repeats: undefined, shows: !mark.shows };
  const branches: OpenSection[] = [{ tag: tested, from: divider.clone(), mark: opposite, isChained }];
  if (opens) branches.push({ tag: divider, from: divider.clone(), mark: opens, isChained: true });
  divider.after(...branches.map(({ from }) => from));
  return branches;
}

function closes(closing: string, opening: string): boolean {
  const bare = (name: string): string => name.replace(/\s+/g, '');
  return closing === '' || bare(closing) === bare(opening) || bare(closing) === bare(opening).split('|')[0];
}

function encloseNamedElement({ mark, from, to }: Section): void {
  const named = mark.element ? from.closest(mark.element) : undefined;
  if (!named || !to.isWithin(named)) return;
  for (const marker of [from, to]) marker.remove();
  named.before(from);
  named.after(to);
}

/** Mustache sees only text, so a section may hold an element's start tag without its end tag. */
function openUpCrossed({ from, to }: Section): void {
  const common = commonAncestor(from, to) as Container;
  const crossed = [from, to].flatMap((marker) => marker.ancestors().slice(0, marker.ancestors().indexOf(common)));
  if (!crossed.every((each) => each instanceof Element && roleOf(each) === undefined)) return;
  for (const element of crossed as Element[]) {
    const closing = new Raw(element.frame[2]);
    element.closing = '';
    element.after(...element.setChildren([]), closing);
  }
}

function placeSection({ tag, mark, from, to }: Section): void {
  const container = containerOf(from, to);
  moveOut(from, container, 'before');
  moveOut(to, container, 'after');
  const iterator = { next: false, sort: [], distinct: false };
  const loop: Loop = {
    key: `#${mark.name}`,
    array: { root: 'd', steps: [] },
    iterator,
    selectors: [],
    members: [],
    section: tag,
  };
  container.wrap(
    from.index + 1,
    to.index,
    mark.repeats ? new Repeat([loop]) : new When({ tag, shows: mark.shows }, 'block'),
  );
}

function containerOf(from: Tag, to: Tag): Container {
  let container = commonAncestor(from, to) as Container;
  const isInRow = (): boolean => roleOf(container) === 'row' && (from.parent !== container || to.parent !== container);
  const isAttributeOf = (tag: Tag): boolean => tag.parent instanceof Attribute && tag.parent.parent === container;
  while (container.parent && (roleOf(container) === 'run' || isInRow() || isAttributeOf(from) || isAttributeOf(to))) {
    container = container.parent;
  }
  return container;
}

/** Cells, tables and pictures are taken whole; paragraphs are split. */
function moveOut(marker: Tag, container: Container, side: 'before' | 'after'): void {
  const ancestors = marker.ancestors();
  const between = ancestors.slice(0, ancestors.indexOf(container));
  const whole = between.findLast(
    (each) =>
      (!(each instanceof Element) && !isWrapper(each)) ||
      ['cell', 'row', 'table', 'object', 'properties'].includes(roleOf(each) ?? ''),
  );
  if (whole) {
    const outer = whole instanceof Attribute ? (whole.parent as Container) : whole;
    const top =
      between
        .slice(between.indexOf(outer))
        .findLast((each) => roleOf(each) !== 'paragraph' && roleOf(each) !== 'run') ?? outer;
    marker.remove();
    top[side](marker);
  }
  while (marker.parent !== container && marker.parent instanceof Element) leaveParent(marker);
}

const isWrapper = (node: Node): boolean => node instanceof Repeat || node instanceof When;

function leaveParent(marker: Tag): void {
  const parent = marker.parent as Element;
  const keepsSpaces = roleOf(parent) === 'run';
  const matters = (node: Node): boolean =>
    node instanceof Tag || isVisible(node) || (keepsSpaces && node instanceof Text);
  const isBlank = (nodes: Node[]): boolean =>
    nodes.every(
      (node) =>
        !matters(node) && (!(node instanceof Container) || roleOf(node) === 'properties' || isBlank(node.children)),
    );
  const [isFirst, isLast] = [
    isBlank(parent.children.slice(0, marker.index)),
    isBlank(parent.children.slice(marker.index + 1)),
  ];
  if (!isFirst && !isLast) {
    splitParent(marker);
    return;
  }
  marker.remove();
  // The tag of another section may stand in one of its attributes, and so comes first.
  if (isFirst && isLast && tagsIn(parent).some((tag) => tag.section)) parent.after(marker);
  else if (isFirst && isLast && !isKept(parent)) parent.replaceWith(marker);
  else parent[isFirst ? 'before' : 'after'](marker);
}

/** In Mustache, a section tag that is alone on its line takes the line with it. */
function dropOwnLines(markers: readonly Tag[]): void {
  const alone = markers.flatMap((marker) => {
    const { parent, index } = marker;
    const [before, after] = [parent?.children[index - 1], parent?.children[index + 1]];
    const isTop = parent === partOf(marker);
    const starts =
      before instanceof Text
        ? (index === 1 && isTop ? /(?:^|\n)[ \t]*$/ : /\n[ \t]*$/).test(before.text)
        : !before && isTop;
    const ends = after instanceof Text ? /^[ \t]*\r?\n/.test(after.text) : !after && isTop;
    return starts && ends && partOf(marker).dialect.isHandWritten ? [[before, after] as (Text | undefined)[]] : [];
  });
  const cut = (node: Text | undefined, pattern: RegExp): void => {
    if (node) Object.assign(node, { text: node.text.replace(pattern, ''), source: node.source.replace(pattern, '') });
  };
  for (const [before, after] of alone) {
    cut(before, /[ \t]*$/);
    cut(after, /^[ \t]*\r?\n/);
  }
}
