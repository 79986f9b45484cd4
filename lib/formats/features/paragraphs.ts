// Puts block content, such as rich text, in the middle of a paragraph by cutting the paragraph around it.
import { splitParent } from '../../compiler/inline.js';
import { Repeat, Tag, When, wrapNode } from '../../compiler/plan.js';
import { isVisible, roleOf } from '../../compiler/shape.js';
import { Dynamic } from '../../executor/binder.js';
import { Container, Element, type Node } from '../../markup/tree.js';

export interface ParagraphModel {
  /** An empty paragraph like the one being cut. `isLast` is true for the piece that ends it. */
  piece(isLast: boolean): Element;
  /** Marks, such as bookmarks, that may stand between paragraphs and must outlive a piece with nothing to show. */
  survives?(element: Element): boolean;
  /** The last piece stays even if it shows nothing. */
  keepsEnd?: boolean;
}

/**
 * Replaces a structured paragraph by pieces of it with the `blocks` between them. Each block node stands somewhere
 * inside the paragraph, and stays under the loops and conditions around it. Returns the pieces that were kept.
 */
export function cutParagraph(paragraph: Element, blocks: readonly Node[], model: ParagraphModel): Element[] {
  const lifted = new Set<Node>();
  const loops = new Set<Container>();
  const shown = new Set<Node>();
  const lift = (block: Node): void => {
    let node = block;
    while (node.parent !== paragraph && !(node.parent instanceof Repeat)) {
      if (node.parent instanceof Element) splitParent(node);
      else node = leaveWrapper(node);
    }
    lifted.add(node);
    const loop = node.parent;
    if (!(loop instanceof Repeat) || loops.has(loop)) return;
    loops.add(loop);
    lift(loop);
  };
  for (const block of blocks) lift(block);
  // Roles are known only while the nodes are in their part.
  paragraph.walk((node) => {
    if (isVisible(node) || (node instanceof Dynamic && node.children.length === 0))
      for (const each of [node, ...node.ancestors()]) shown.add(each);
    return roleOf(node) !== 'properties';
  });
  const content = paragraph.children.filter((child) => roleOf(child) !== 'properties');

  const pieces: Element[] = [];
  const arrange = (nodes: readonly Node[], isWhole: boolean): Node[] => {
    const arranged: Node[] = [];
    let stretch: Node[] = [];
    const close = (isLast: boolean): void => {
      if (stretch.some((node) => shown.has(node)) || (isLast && model.keepsEnd)) {
        const piece = model.piece(isLast);
        for (const node of stretch) piece.append(node);
        pieces.push(piece);
        arranged.push(piece);
      } else arranged.push(...stretch.flatMap((node) => survivors(node, model)));
      stretch = [];
    };
    for (const node of nodes) {
      if (lifted.has(node)) {
        close(false);
        arranged.push(node);
      } else stretch.push(node);
    }
    close(isWhole);
    return arranged;
  };
  for (const loop of loops) loop.setChildren(arrange(loop.children, false));
  paragraph.replaceWith(...arrange(content, true));
  return pieces;
}

/** Splits the `When` or `Cut` around a node. Returns the node with its own copy of a `When`. */
function leaveWrapper(node: Node): Node {
  const wrapper = node.parent as Container;
  const following = wrapper.splice(node.index, wrapper.children.length).slice(1);
  const leading = wrapper.setChildren([]);
  const rest = wrapper.clone();
  wrapper.setChildren(leading);
  rest.setChildren(following);
  wrapper.after(node, rest);
  return wrapper instanceof When ? wrapNode(node, new When(wrapper.condition, wrapper.cause)) : node;
}

/** Silent tags stay too, since conditions find their loops through them. */
function survivors(node: Node, model: ParagraphModel): Node[] {
  if (node instanceof Tag) return node.silent ? [node] : [];
  if (node instanceof Element && model.survives?.(node)) return [node];
  if (!(node instanceof Container)) return [];
  const inside = node.children.flatMap((child) => survivors(child, model));
  if (!(node instanceof When || node instanceof Repeat) || inside.length === 0) return inside;
  node.setChildren(inside);
  return [node];
}
