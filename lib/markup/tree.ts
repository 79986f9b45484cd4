// A lossless tree: what is not changed is written back exactly as it was read.
import { ENTITY, escapeAttribute, escapeText } from './escape.js';

const NEARBY = 64;

export abstract class Node {
  parent: Container | undefined;

  abstract clone(): Node;

  remove(): void {
    this.replaceWith();
  }

  /** The new nodes must have been taken out of any other parent. */
  replaceWith(...nodes: Node[]): void {
    this.parent?.splice(this.index, 1, nodes);
  }

  before(...nodes: Node[]): void {
    this.parent?.splice(this.index, 0, nodes);
  }

  after(...nodes: Node[]): void {
    this.parent?.splice(this.index + 1, 0, nodes);
  }

  /** Its place among its parent's children, or -1 for an attribute or a root. */
  get index(): number {
    return this.parent?.indexOf(this) ?? -1;
  }

  /** Nearest first. */
  ancestors(): Container[] {
    const found: Container[] = [];
    for (let each = this.parent; each; each = each.parent) found.push(each);
    return found;
  }

  /** The nearest element around it with this name, or that passes this test. */
  closest(wanted: string | ((element: Element) => boolean)): Element | undefined {
    for (let each = this.parent; each; each = each.parent) {
      if (each instanceof Element && (typeof wanted === 'string' ? each.name === wanted : wanted(each))) return each;
    }
    return undefined;
  }

  isWithin(other: Node): boolean {
    for (let each: Node | undefined = this; each; each = each.parent) if (each === other) return true;
    return false;
  }
}

/** Character data. Each entity is a node of its own, so cutting a text never changes how it is spelt. */
export class Text extends Node {
  constructor(
    public text: string,
    public source: string = escapeText(text),
  ) {
    super();
  }

  clone(): Text {
    return new Text(this.text, this.source);
  }

  slice(from: number, to?: number): Text {
    const text = this.text.slice(from, to);
    if (text === this.text) return this.clone();
    return this.source === this.text ? new Text(text, text) : new Text(text);
  }
}

/** Markup that is only ever written back: a declaration, a comment, a prepared string. */
export class Raw extends Node {
  constructor(public source: string) {
    super();
  }

  clone(): Raw {
    return new Raw(this.source);
  }
}

export class Container extends Node {
  children: Node[] = [];
  private lastFound = 0;

  constructor(children: Node[] = []) {
    super();
    for (const child of children) this.append(child);
  }

  clone(): Container {
    return new Container(this.cloneChildren());
  }

  protected cloneChildren(): Node[] {
    return this.children.map((child) => child.clone());
  }

  /** Work on a long body moves along it, so the search starts where the last one ended. */
  indexOf(child: Node): number {
    const { children, lastFound } = this;
    let at = -1;
    for (let apart = 0; apart < NEARBY && at === -1 && children.length > NEARBY; apart++) {
      if (children[lastFound + apart] === child) at = lastFound + apart;
      else if (apart <= lastFound && children[lastFound - apart] === child) at = lastFound - apart;
    }
    this.lastFound = at === -1 ? children.indexOf(child) : at;
    return this.lastFound;
  }

  append(node: Node): void {
    node.parent = this;
    this.children.push(node);
  }

  prepend(...nodes: Node[]): void {
    this.splice(0, 0, nodes);
  }

  /** Returns the nodes that were taken out. */
  splice(start: number, count: number, nodes: Node[] = []): Node[] {
    const removed = this.children.slice(start, start + count);
    // Spreading a long list into a call would overflow the stack.
    if (nodes.length < 1000) this.children.splice(start, count, ...nodes);
    else this.children = this.children.slice(0, start).concat(nodes, this.children.slice(start + count));
    for (const node of removed) if (node.parent === this) node.parent = undefined;
    for (const node of nodes) node.parent = this;
    return removed;
  }

  /** Puts these in the place of all its children, and returns those. */
  setChildren(nodes: Node[]): Node[] {
    return this.splice(0, this.children.length, nodes);
  }

  /** Moves the children from `start` up to `end` into `wrapper`, which takes their place. */
  wrap<T extends Container>(start: number, end: number, wrapper: T): T {
    for (const node of this.splice(start, end - start, [wrapper])) wrapper.append(node);
    return wrapper;
  }

  /** Its child elements, seen through any wrapper that is no element, such as a loop. */
  elements(name?: string): Element[] {
    return this.children.flatMap((child) => {
      if (child instanceof Element) return name === undefined || child.name === name ? [child] : [];
      return child instanceof Container ? child.elements(name) : [];
    });
  }

  element(name: string): Element | undefined {
    return this.elements(name)[0];
  }

  /** Visits all that it holds in document order, attributes before children. Return false to skip a node's inside. */
  walk(visit: (node: Node) => unknown): void {
    for (const child of this.children) {
      if (visit(child) !== false && child instanceof Container) child.walk(visit);
    }
  }

  /** Every element below it that has one of these names, in document order. */
  findAll(...names: string[]): Element[] {
    const found: Element[] = [];
    this.walk((node) => (node instanceof Element && names.includes(node.name) ? found.push(node) : true));
    return found;
  }

  find(...names: string[]): Element | undefined {
    let found: Element | undefined;
    this.walk((node) => {
      if (!found && node instanceof Element && names.includes(node.name)) found = node;
      return !found;
    });
    return found;
  }

  get text(): string {
    let text = '';
    for (const child of this.children) if (child instanceof Text || child instanceof Container) text += child.text;
    return text;
  }
}

/** Its value is a plain string until `expand` or `setChildren` makes it a list of nodes, which may hold tags. */
export class Attribute extends Container {
  expanded = false;

  constructor(
    public name: string,
    public value: string,
    public source: string = escapeAttribute(value),
    /** All that is written before the value, and after it. */
    public opening: string = ` ${name}="`,
    public closing: string = '"',
  ) {
    super();
  }

  override clone(): Attribute {
    const copy = new Attribute(this.name, this.value, this.source, this.opening, this.closing);
    if (this.expanded) copy.setChildren(this.cloneChildren());
    return copy;
  }

  override setChildren(nodes: Node[]): Node[] {
    this.expanded = true;
    return super.setChildren(nodes);
  }

  expand(decodeEntity: (entity: string) => string): void {
    if (!this.expanded) this.setChildren(textNodes(this.source, decodeEntity));
  }

  rename(name: string): void {
    this.opening = this.opening.replace(this.name, name);
    this.name = name;
  }
}

export class Element extends Container {
  attributes: Attribute[] = [];
  /** How its start tag ends. `/>` holds only while it has no children. */
  ending = '/>';
  /** Its start tag up to the attributes, and its end tag, where they are not the usual ones. */
  opening: string | undefined;
  closing: string | undefined;

  constructor(
    public name: string,
    attributes: Readonly<Record<string, string | Node>> = {},
    children: Node[] = [],
  ) {
    super(children);
    for (const key in attributes) this.set(key, attributes[key] as string | Node);
  }

  override clone(): Element {
    const copy = this.cloneEmpty();
    copy.setChildren(this.cloneChildren());
    return copy;
  }

  cloneEmpty(): Element {
    const copy = new Element(this.name);
    copy.ending = this.ending;
    copy.opening = this.opening;
    copy.closing = this.closing;
    for (const attribute of this.attributes) copy.addAttribute(attribute.clone());
    return copy;
  }

  override walk(visit: (node: Node) => unknown): void {
    for (const attribute of this.attributes)
      if (attribute.expanded && visit(attribute) !== false) attribute.walk(visit);
    super.walk(visit);
  }

  attribute(name: string): Attribute | undefined {
    return this.attributes.find((attribute) => attribute.name === name);
  }

  /** The attribute's value in the template. */
  get(name: string): string | undefined {
    return this.attribute(name)?.value;
  }

  /** A node as the value is written at render time; `get` then still gives the template's value. */
  set(name: string, value: string | Node): void {
    const attribute = this.attribute(name) ?? this.addAttribute(new Attribute(name, ''));
    if (typeof value === 'string') {
      attribute.setChildren([]);
      Object.assign(attribute, { value, source: escapeAttribute(value), expanded: false });
    } else attribute.setChildren([value]);
    if (!attribute.closing) Object.assign(attribute, { opening: ` ${name}="`, closing: '"' });
  }

  unset(name: string): void {
    this.attributes = this.attributes.filter((attribute) => attribute.name !== name);
  }

  addAttribute(attribute: Attribute): Attribute {
    attribute.parent = this;
    this.attributes.push(attribute);
    return attribute;
  }

  /** What is written before the attributes, after them, and after the children. */
  get frame(): [string, string, string] {
    const opening = this.opening ?? `<${this.name}`;
    if (!this.ending.endsWith('/>')) return [opening, this.ending, this.closing ?? `</${this.name}>`];
    return this.children.length === 0 ? [opening, this.ending, ''] : [opening, '>', `</${this.name}>`];
  }
}

export function textNodes(source: string, decodeEntity: (entity: string) => string): Text[] {
  if (!source.includes('&')) return source ? [new Text(source, source)] : [];
  const nodes: Text[] = [];
  let from = 0;
  for (const { 0: entity, index } of source.matchAll(ENTITY)) {
    if (index > from) nodes.push(new Text(source.slice(from, index), source.slice(from, index)));
    nodes.push(new Text(decodeEntity(entity), entity));
    from = index + entity.length;
  }
  if (from < source.length) nodes.push(new Text(source.slice(from), source.slice(from)));
  return nodes;
}

/** Writes a tree that holds no tags. */
export function serialize(node: Node): string {
  if (node instanceof Text || node instanceof Raw) return node.source;
  if (!(node instanceof Container)) return '';
  const inside = node.children.map(serialize).join('');
  if (node instanceof Attribute) return node.opening + (node.expanded ? inside : node.source) + node.closing;
  if (!(node instanceof Element)) return inside;
  const [opening, ending, closing] = node.frame;
  return opening + node.attributes.map(serialize).join('') + ending + inside + closing;
}

/** The nearest container that holds both. */
export function commonAncestor(one: Node, other: Node): Container | undefined {
  const around = new Set(one.ancestors());
  return other.ancestors().find((ancestor) => around.has(ancestor));
}

/** The child or attribute of `ancestor` that holds `node`. */
export function branchOf(node: Node, ancestor: Container): Node {
  let branch = node;
  while (branch.parent && branch.parent !== ancestor) branch = branch.parent;
  return branch;
}
