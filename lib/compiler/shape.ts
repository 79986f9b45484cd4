// What a node is to a reader, by its part's dialect.
import { Attribute, type Container, commonAncestor, Element, type Node, Text } from '../markup/tree.js';
import { Part, partOf, type Role } from './dialect.js';
import { Tag } from './plan.js';

export function roleOf(node: Node | undefined): Role | undefined {
  return node instanceof Element ? partOf(node).dialect.roleOf(node) : undefined;
}

export function closestRole(node: Node, role: Role): Element | undefined {
  return node.closest((element) => roleOf(element) === role);
}

/** Whether this node by itself shows something. A tag counts whatever its value is. */
export function isVisible(node: Node): boolean {
  if (node instanceof Tag) return !node.silent && !(node.parent instanceof Attribute);
  if (node instanceof Text) return /\S/.test(node.text) && !(node.parent instanceof Attribute);
  const role = roleOf(node);
  return role === 'object' || role === 'break' || node instanceof Part || isKept(node);
}

export function isKept(node: Node | undefined): boolean {
  return node instanceof Element && partOf(node).dialect.isKept?.(node) === true;
}

/** Markup of an editor's that holds nothing for a reader: a bookmark, a spelling mark, a shape's geometry. */
export function isMark(node: Node): boolean {
  if (!(node instanceof Element) || roleOf(node) !== undefined || partOf(node).dialect.isHandWritten) return false;
  let holdsSomething = false;
  node.walk((each) => {
    holdsSomething ||=
      each instanceof Tag || roleOf(each) !== undefined || (each instanceof Text && /\S/.test(each.text));
    return !holdsSomething;
  });
  return !holdsSomething;
}

/** Whether anything visible is printed inside it whatever the data says. */
export function alwaysShowsSomething(container: Container): boolean {
  return container.children.some(
    (child) =>
      isVisible(child) || (child instanceof Element && roleOf(child) !== 'properties' && alwaysShowsSomething(child)),
  );
}

/** A text box is stored twice, once for older programs, but a reader sees each of its tags once. */
export function withoutCopies(tags: readonly Tag[]): Tag[] {
  const latest = new Map<string, Tag>();
  return tags.filter((tag) => {
    const twin = latest.get(tag.site.excerpt);
    latest.set(tag.site.excerpt, tag);
    return !twin || roleOf(commonAncestor(twin, tag)) !== 'object';
  });
}

/** Whether `one` starts before `other` in the document. */
export function precedes(one: Node, other: Node): boolean {
  const [first, second] = [one, other].map((node) => [node, ...node.ancestors()].reverse()) as [Node[], Node[]];
  const fork = first.findIndex((node, depth) => node !== second[depth]);
  const [a, b] = [first[fork], second[fork]];
  if (!a || !b) return !a && first.length < second.length;
  return a.index < b.index;
}
