import { Attribute, type Node } from '../markup/tree.js';

/** The attribute whose value this node is part of, if any. */
export function attributeOf(node: Node): Attribute | undefined {
  return node.ancestors().find((ancestor) => ancestor instanceof Attribute);
}

export function isInAttribute(node: Node): boolean {
  return attributeOf(node) !== undefined;
}
