import type { Element } from '../model.js';
import type { Point, Size } from '../scene/geometry.js';

/** Where each element's box starts, before any rotation. The reader has refused anchors that form a circle. */
export function positionsOf(sizes: ReadonlyMap<Element, Size>): Map<Element, Point> {
  const positions = new Map<Element, Point>();
  for (const element of sizes.keys()) {
    const waiting: Element[] = [];
    for (let link: Element | undefined = element; link && !positions.has(link); link = link.anchor?.element)
      waiting.push(link);
    for (const next of waiting.reverse()) {
      const { anchor, offset } = next;
      const from = anchor && { ...anchor, ...positions.get(anchor.element), ...sizes.get(anchor.element) };
      const { x = 0, y = 0, width = 0, height = 0, at = { x: 0, y: 0 } } = from ?? {};
      positions.set(next, { x: x + at.x * width + offset.x, y: y + at.y * height + offset.y });
    }
  }
  return positions;
}
