import type { Container, Element } from '../markup/tree.js';
import { suggestion } from '../problems/nearest.js';
import { type Part, partOf } from './dialect.js';
import { type Condition, Cut, literal, type Tag, tagsIn, When, wrapNode } from './plan.js';
import type { Reporter } from './reporter.js';

/** The child elements of each holder, listed once: wrapping them does not change the list. */
type Siblings = Map<Container, Element[]>;

/** Wraps the target of each `drop` and `keep` in `When`. */
export function placeDrops(part: Part, reporter: Reporter): void {
  const siblings: Siblings = new Map();
  for (const tag of tagsIn(part)) if (tag.call('drop', 'keep')) placeDrop(tag, reporter, siblings);
}

function placeDrop(tag: Tag, reporter: Reporter, siblings: Siblings): void {
  const call = tag.call('drop', 'keep');
  const name = literal(call, 0)?.toLowerCase() ?? '';
  const count = Number(literal(call, 1) ?? 1);
  const condition = { tag, shows: call?.name === 'keep' };
  const { targets, customTargets = {} } = partOf(tag).dialect;
  const known = [...Object.keys(targets), ...Object.keys(customTargets)];
  if (!known.includes(name)) {
    const choices =
      known.length > 0 ? `Here it can name ${known.join(', ')}.` : 'Use hideBegin and hideEnd in this format.';
    reporter.error(
      tag.site,
      'unknown-target',
      `${call?.name} cannot act on "${name}".${suggestion(name, known)} ${choices}`,
    );
  } else if (!Number.isInteger(count) || count < 1) {
    reporter.error(
      tag.site,
      'bad-argument',
      `the count must be a whole number from 1 up, as in ${call?.name}(${name}, 2).`,
    );
  } else if (!(customTargets[name]?.(condition, count) ?? dropElements(condition, count, targets[name], siblings))) {
    reporter.warn(tag.site, 'no-target', `this stands in no "${name}", so it does nothing. Move it into one.`);
  }
}

function dropElements(
  condition: Condition,
  count: number,
  isTarget: ((element: Element) => boolean) | undefined,
  siblings: Siblings,
): boolean {
  const target = isTarget && condition.tag.closest(isTarget);
  if (!target) return false;
  guard(target, condition);
  if (count === 1) return true;
  const holder = target.closest(() => true) ?? partOf(target);
  const elements = siblings.get(holder) ?? holder.elements();
  siblings.set(holder, elements);
  for (let at = elements.indexOf(target) + 1, left = count - 1; left > 0 && at < elements.length; at++) {
    const element = elements[at] as Element;
    if (!isTarget(element)) continue;
    guard(element, condition);
    left--;
  }
  return true;
}

/** Makes an element depend on a `drop` or `keep`. */
export function guard(element: Element, condition: Condition): When {
  return wrapNode(element.parent instanceof Cut ? element.parent : element, new When(condition, 'drop'));
}
