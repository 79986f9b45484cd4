// OOXML fixes the order of an element's children, and Office repairs a file that breaks it.
import { branchOf, Element, type Node } from '../../markup/tree.js';

/** Puts a node where the child `name` belongs. `order` lists the children that may come before it, then it. */
export function insertInOrder(parent: Element, node: Node, name: string, order: readonly string[]): void {
  const earlier = order.slice(0, order.indexOf(name));
  const last = parent.elements().findLast((child) => earlier.includes(child.name));
  if (last) branchOf(last, parent).after(node);
  else parent.prepend(node);
}

/** The child of this name, which is added if there is none. */
export function ensureChild(parent: Element, name: string, order: readonly string[] = [name]): Element {
  const existing = parent.element(name);
  if (existing) return existing;
  const child = new Element(name);
  insertInOrder(parent, child, name, order);
  return child;
}

/** Puts what `wrap` makes of the children with these names in their place, or where the first name belongs. */
export function overrideChild(
  parent: Element,
  names: readonly string[],
  order: readonly string[],
  wrap: (originals: Node[]) => Node,
): void {
  const original = parent.elements().find((child) => names.includes(child.name));
  if (!original) {
    insertInOrder(parent, wrap([]), names[0] as string, order);
    return;
  }
  const branch = branchOf(original, parent);
  const { index } = branch;
  branch.remove();
  parent.splice(index, 0, [wrap([branch])]);
}
