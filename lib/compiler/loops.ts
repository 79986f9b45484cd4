import { branchOf, type Container, commonAncestor, type Element, type Node } from '../markup/tree.js';
import { type Level, pathText } from '../parser/paths.js';
import type { Part } from './dialect.js';
import { endsLoop, extentOf } from './extent.js';
import { type Block, isBlockEnd } from './pairs.js';
import { type Loop, Repeat, type Tag, tagsIn, wrapNode } from './plan.js';
import type { Reporter } from './reporter.js';
import { isKept, precedes, roleOf } from './shape.js';

interface OpenLoop extends Loop {
  first: Tag;
}

const isInside = (inner: Loop, outer: Loop): boolean => inner.key.startsWith(`${outer.key}[i]`);
const hasOrder = ({ iterator }: Loop): boolean => iterator.sort.length > 0 || iterator.reversed === true;
const isNext = (level: Level): boolean => level.selector.iterator?.next === true;

/** Wraps each loop's body in a `Repeat` and removes its second example. Returns the blocks that are left. */
export function placeLoops(part: Part, blocks: readonly Block[], reporter: Reporter): Block[] {
  return new LoopPlacer(tagsIn(part), blocks, reporter).place();
}

class LoopPlacer {
  private readonly open = new Map<string, OpenLoop>();
  private readonly closed = new Set<string>();
  private readonly removed = new Set<Tag>();
  private readonly blockOf = new Map<Tag, Block>();
  private at = 0;

  constructor(
    private readonly tags: readonly Tag[],
    private readonly blocks: readonly Block[],
    private readonly reporter: Reporter,
  ) {
    for (const block of blocks) this.blockOf.set(block.begin, block).set(block.end, block);
  }

  place(): Block[] {
    for (this.at = 0; this.at < this.tags.length; this.at++) {
      const tag = this.tags[this.at] as Tag;
      if (!this.removed.has(tag)) this.read(tag);
    }
    for (const loop of this.open.values()) this.abandon(loop);
    return this.blocks.filter(
      ({ begin, end }) => !this.removed.has(begin) && !this.removed.has(end) && !begin.levels.some(isNext),
    );
  }

  private read(tag: Tag): void {
    const { levels } = tag;
    this.reporter.checkDepth(levels.length);
    const firstNext = levels.findIndex(isNext);
    if (!isBlockEnd(tag))
      for (const level of firstNext === -1 ? levels : levels.slice(0, firstNext)) this.join(level, tag);
    if (firstNext === -1) return;
    const ended = levels.findLast((level) => isNext(level) && this.open.has(level.key));
    if (ended) this.close(...this.innermostEnding(this.open.get(ended.key) as OpenLoop, tag));
    else this.strayMarker(tag, levels[firstNext] as Level);
    // A flattened loop's other marker may have done the closing, and left this one standing.
    if (ended && !this.removed.has(tag) && !isBlockEnd(tag)) this.read(tag);
  }

  private join({ key, array, selector }: Level, tag: Tag): void {
    const iterator = selector.iterator as Loop['iterator'];
    const loop = this.open.get(key) ?? { key, array, iterator, selectors: [], members: [], first: tag };
    if (!hasOrder(loop)) loop.iterator = iterator;
    loop.members.push(tag);
    this.open.set(key, loop);
  }

  /** When one second example ends two levels, the inner one is closed first, whichever marker comes first. */
  private innermostEnding(loop: OpenLoop, marker: Tag): [OpenLoop, Tag] {
    const common = commonAncestor(loop.first, marker) as Container;
    for (const inner of this.open.values()) {
      if (!isInside(inner, loop) || branchOf(inner.first, common) !== branchOf(marker, common)) continue;
      const next = this.nextTagOn(inner.key);
      if (next && endsLoop(next, inner.key) && endsLoop(next, loop.key)) return [inner, next];
    }
    return [loop, marker];
  }

  private nextTagOn(key: string): Tag | undefined {
    for (let at = this.at; at < this.tags.length; at++) {
      const tag = this.tags[at] as Tag;
      if (!this.removed.has(tag) && tag.levels.some((level) => level.key === key)) return tag;
    }
    return undefined;
  }

  private strayMarker(tag: Tag, level: Level): void {
    if (!this.closed.has(level.key)) {
      const start = `${pathText(level.array)}[i]`;
      const lost = [...this.removed].find((each) => each.levels.some((own) => own.key === level.key && !isNext(own)));
      const message = lost
        ? `its start, ${lost.site.tag}, is removed with the end marker of another loop. Move the start to a paragraph or row of its own.`
        : `this ends a loop that never starts. Put a tag with ${start} before it.`;
      this.reporter.error(tag.site, 'stray-loop-end', message);
    }
    if (isBlockEnd(tag)) return;
    tag.silent = true;
    tag.calls = [];
  }

  private close(loop: OpenLoop, marker: Tag): void {
    const extent = extentOf(loop.key, loop.first, marker);
    if (!extent) {
      this.reporter.error(
        marker.site,
        'empty-loop',
        'this stands in the same element as its [i] tag. Move it to a copy of that element.',
      );
      this.finish(loop, []);
      return;
    }
    const { container, start, end, after } = extent;
    // Where the body ends with a section break, the second example's is only a copy of it.
    const kept = isKept(container.children[end - 1])
      ? []
      : container.children.slice(end, after).filter(isKept).map(emptied);
    const example = container.splice(end, after - end, kept).flatMap(tagsIn);
    const repeat = container.wrap(start, end, new Repeat([loop]));
    for (const tag of example) this.removed.add(tag);
    this.finish(loop, example);
    const [innermost, outermost] = this.closeOthers(repeat, example);
    this.rescueBlockTags(example, marker, innermost, outermost);
    for (const other of this.open.values()) {
      if (this.removed.has(other.first)) this.open.delete(other.key);
      else if (other.first.isWithin(outermost) && !isInside(loop, other)) this.leftOpenInside(other, loop, marker);
    }
  }

  private finish(loop: OpenLoop, example: readonly Tag[]): void {
    this.open.delete(loop.key);
    this.closed.add(loop.key);
    loop.members = loop.members.filter((tag) => !this.removed.has(tag));
    for (const { key, selector } of example.flatMap((tag) => tag.levels)) {
      if (key !== loop.key || !selector.iterator?.next) continue;
      loop.selectors.push(selector);
      const base = hasOrder(loop) ? loop.iterator : selector.iterator;
      loop.iterator = { ...base, times: selector.iterator.times ?? loop.iterator.times };
    }
  }

  /** Loops that end in the same second example lie inside this one, run beside it, or lie around it. */
  private closeOthers(repeat: Repeat, example: readonly Tag[]): [innermost: Repeat, outermost: Repeat] {
    // As in Carbone, [i+1]…[i] also ends an inner loop that is still open.
    const ends = (tag: Tag, other: Loop): boolean =>
      endsLoop(tag, other.key) ||
      (repeat.loops.some((loop) => isInside(other, loop) && endsLoop(tag, loop.key)) &&
        tag.levels.some(({ key }) => key === other.key));
    const ending = [...this.open.values()].filter(
      (other) => !this.removed.has(other.first) && example.some((tag) => ends(tag, other)),
    );
    let [innermost, outermost] = [repeat, repeat];
    const around: OpenLoop[] = [];
    for (const other of ending) {
      this.finish(other, example);
      if (!other.first.isWithin(repeat) || repeat.loops.some((loop) => isInside(loop, other))) around.unshift(other);
      else if (!repeat.loops.some((loop) => isInside(other, loop))) repeat.loops.push(other);
      else {
        const start = other.first.isWithin(innermost) ? branchOf(other.first, innermost).index : 0;
        innermost = innermost.wrap(start, innermost.children.length, new Repeat([other]));
      }
    }
    for (const other of around) outermost = wrapFrom(other.first, outermost, new Repeat([other]));
    return [innermost, outermost];
  }

  /** A block tag that shares an element with an end marker outlives that element. */
  private rescueBlockTags(example: readonly Tag[], marker: Tag, innermost: Repeat, outermost: Repeat): void {
    const markerAt = example.indexOf(marker);
    const behind: Tag[] = [];
    const live = example.filter((tag) => {
      const block = this.blockOf.get(tag);
      if (!block || block.begin.levels.some(isNext)) return false;
      return !this.removed.has(block.begin) || !this.removed.has(block.end);
    });
    for (const tag of live) {
      this.removed.delete(tag);
      tag.remove();
      if (example.indexOf(tag) <= markerAt) innermost.append(tag);
      else behind.push(tag);
    }
    outermost.after(...behind);
  }

  private leftOpenInside(inner: OpenLoop, outer: Loop, marker: Tag): void {
    this.open.delete(inner.key);
    this.closed.add(inner.key);
    const next = this.nextTagOn(inner.key);
    if (!next || !endsLoop(next, inner.key) || isInside(inner, outer)) this.abandon(inner);
    else {
      const message = `this loop starts inside the loop over ${pathText(outer.array)} but ends after it. Move ${next.site.tag} before ${marker.site.tag}.`;
      this.reporter.error(inner.first.site, 'crossed-loops', message);
    }
  }

  private abandon({ members, array }: OpenLoop): void {
    const first = members.find((tag) => !tag.call('set'));
    const message = `this loop has no end marker, so only the first item is printed. Add a tag with ${pathText(array)}[i+1] after what should repeat, or write [0].`;
    if (first) this.reporter.warn(first.site, 'unclosed-loop', message);
  }
}

/** Wraps from what holds `first` through what holds `last`. */
function wrapFrom(first: Node, last: Repeat, wrapper: Repeat): Repeat {
  if (first.isWithin(last) || !precedes(first, last)) return wrapNode(last, wrapper);
  const common = commonAncestor(first, last) as Container;
  const start = branchOf(first, common).index;
  return start === -1 ? wrapNode(common, wrapper) : common.wrap(start, branchOf(last, common).index + 1, wrapper);
}

function emptied(node: Node): Element {
  const element = node as Element;
  const copy = element.cloneEmpty();
  copy.setChildren(element.children.filter((child) => roleOf(child) === 'properties').map((child) => child.clone()));
  return copy;
}
