import { Attribute, branchOf, type Container, commonAncestor, type Node, Text } from '../markup/tree.js';
import { partOf } from './dialect.js';
import { type Extent, inlineExtent, type LastRemoved, sharedParagraph, stretchesFrom } from './inline.js';
import { type Tag, tagsIn } from './plan.js';

/** Whether the tag is an `[i+1]` marker for this array. */
export function endsLoop(tag: Tag, key: string): boolean {
  return tag.levels.some((level) => level.key === key && level.selector.iterator?.next);
}

/** What repeats, and what is removed as the second example. Undefined if the markers leave nothing to repeat. */
export function extentOf(key: string, first: Node, marker: Tag): Extent | undefined {
  const common = commonAncestor(first, marker) as Container;
  const [from, to] = [branchOf(first, common), branchOf(marker, common)];
  if (to instanceof Attribute) return undefined;
  if (from instanceof Attribute) {
    to.remove();
    common.after(to);
    return { container: common.parent as Container, start: common.index, end: to.index, after: to.index + 1 };
  }
  const lastRemoved = lastOfSecondExample(key);
  const paragraph = sharedParagraph(common, from, to);
  if (paragraph) return inlineExtent(paragraph, first, marker, lastRemoved);
  const end = to.index;
  const after = end + 1 + lastRemoved(stretchesFrom(common, end));
  return partOf(common).dialect.isHandWritten
    ? withIndentation({ container: common, start: from.index, end, after })
    : { container: common, start: from.index, end, after };
}

/** Takes the line that the second example stood on away with it, so that no blank line is left. */
function withIndentation(extent: Extent): Extent {
  const { container, start, end } = extent;
  const [lead, gap] = [container.children[start - 1], container.children[end - 1]];
  const isIndent = (node: Node | undefined): boolean => node instanceof Text && /^\s*\n\s*$/.test(node.text);
  return end - 1 > start && isIndent(lead) && isIndent(gap) ? { ...extent, start: start - 1, end: end - 1 } : extent;
}

/** A second example runs on for as long as its end markers do, and stops at anything that starts or ends another loop. */
function lastOfSecondExample(key: string): LastRemoved {
  return (stretches) => {
    let last = 0;
    let at = -1;
    for (const stretch of stretches) {
      if (++at === 0) continue;
      const looping = stretch.flatMap(tagsIn).filter((tag) => tag.levels.length > 0);
      const others = looping.filter((tag) => !endsLoop(tag, key));
      // Tags of the loops around this one may stand in its second example too.
      const isForeign = (tag: Tag): boolean =>
        tag.levels.some((level) => level.selector.iterator?.next || !key.startsWith(`${level.key}[i]`));
      if (others.some(isForeign)) break;
      if (others.length < looping.length) last = at;
    }
    return last;
  };
}
