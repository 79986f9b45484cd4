import { Attribute, branchOf, type Container, commonAncestor, Element, type Node } from '../markup/tree.js';
import { partOf } from './dialect.js';
import type { Block } from './pairs.js';
import { type Condition, Cut, Repeat, type Tag, When, wrapNode } from './plan.js';
import { alwaysShowsSomething, isMark, precedes, roleOf } from './shape.js';

/** Wraps all that lies between each block's tags in `When`, level by level, so the markup around stays whole. */
export function placeBlocks(blocks: readonly Block[]): void {
  const cuts = new Map<Element, Condition[]>();
  for (const block of blocks) {
    const condition = { tag: block.begin, shows: block.begin.call('showBegin') !== undefined };
    for (const element of placeBlock(block.begin, block.end, condition)) {
      cuts.set(element, [...(cuts.get(element) ?? []), condition]);
    }
  }
  for (const [element, conditions] of cuts) if (!alwaysShowsSomething(element)) wrapNode(element, new Cut(conditions));
}

/** Returns the elements that the block cuts into and may take away. */
function placeBlock(begin: Tag, end: Tag, condition: Condition): Element[] {
  leaveLoops(begin, end);
  leaveDescription(begin, end, 'before');
  leaveDescription(end, begin, 'after');
  if (!precedes(begin, end)) return [];
  const common = commonAncestor(begin, end) as Container;
  const cut = [...mayGo(begin, common), ...mayGo(end, common)];
  const { hasFixedCells } = partOf(common).dialect;
  for (let node: Node = begin; node.parent !== common; node = node.parent as Container) {
    hide(node.parent as Container, node.index + 1, Number.POSITIVE_INFINITY, condition, true);
  }
  for (let node: Node = end; node.parent !== common; node = node.parent as Container) {
    hide(node.parent as Container, 0, node.index, condition, true);
  }
  hide(common, branchOf(begin, common).index + 1, branchOf(end, common).index, condition, hasFixedCells === true);
  const around = common instanceof Element ? common : common.closest(() => true);
  return around && roleOf(around) === 'row' ? [...cut, around] : cut;
}

/**
 * A block whose one tag shares a loop's element, but stands outside the loop's own tags, means the whole loop.
 * One whose test reads the loop's item ends with that item.
 */
function leaveLoops(begin: Tag, end: Tag): void {
  const loopsWithout = (tag: Tag, other: Tag): Repeat[] =>
    tag.ancestors().filter((each): each is Repeat => each instanceof Repeat && !other.isWithin(each));
  const comesFirst = (tag: Tag, { loops }: Repeat): boolean =>
    loops.every(({ members: [first] }) => !first?.isWithin(partOf(tag)) || precedes(tag, first));

  for (const repeat of loopsWithout(begin, end)) {
    if (repeat.loops.some((loop) => loop.members.includes(begin))) {
      end.remove();
      repeat.append(end);
      break;
    }
    if (!comesFirst(begin, repeat)) break;
    begin.remove();
    repeat.before(begin);
  }
  for (const repeat of loopsWithout(end, begin)) {
    if (comesFirst(end, repeat)) break;
    end.remove();
    repeat.after(end);
  }
}

/** A tag in an attribute, or in a picture's description, stands for the whole element or picture. */
function leaveDescription(tag: Tag, other: Tag, side: 'before' | 'after'): void {
  let whole: Node | undefined;
  for (const ancestor of tag.ancestors()) {
    if (other.isWithin(ancestor) && !(ancestor instanceof Element && branchOf(tag, ancestor) instanceof Attribute))
      break;
    if (roleOf(ancestor) === 'paragraph' && !whole) break;
    if (ancestor === tag.parent?.parent && tag.parent instanceof Attribute) whole = ancestor;
    if (roleOf(ancestor) === 'object' || roleOf(ancestor) === 'properties') whole = ancestor;
    if (roleOf(ancestor) === 'paragraph') break;
  }
  if (!whole) return;
  tag.remove();
  whole[side](tag);
}

function mayGo(marker: Tag, common: Container): Element[] {
  const ancestors = marker.ancestors();
  const cut = ancestors.slice(0, ancestors.indexOf(common)).filter((each) => each instanceof Element);
  const lastObject = cut.findLastIndex((element) => roleOf(element) === 'object');
  return cut.filter((element, depth) => {
    const role = roleOf(element);
    if (role === 'paragraph' || role === 'row') return true;
    return role === undefined && depth > lastObject && !partOf(element).dialect.requirementOf?.(element)?.filler;
  });
}

/** Wraps each unbroken stretch of children that can be hidden. */
function hide(container: Container, from: number, to: number, condition: Condition, keepsCells: boolean): void {
  let end = Math.min(to, container.children.length);
  for (let at = end - 1; at >= from - 1; at--) {
    const child = at >= from ? container.children[at] : undefined;
    const isKeptCell = keepsCells && roleOf(child) === 'cell';
    if (child && !isKeptCell && roleOf(child) !== 'properties' && !isMark(child)) continue;
    if (isKeptCell) hide(child as Container, 0, Number.POSITIVE_INFINITY, condition, true);
    if (end > at + 1) container.wrap(at + 1, end, new When(condition, 'block'));
    end = at;
  }
}
