// The nodes that the compiler puts in a tree. A tree with them in it is the plan.
import { Container, Node } from '../markup/tree.js';
import type { Call, Expression, LoopIterator, Operand, Path, SectionMark, Selector } from '../parser/ast.js';
import { type Level, levelsOf } from '../parser/paths.js';
import type { Site } from './site.js';

export class Tag extends Node implements Expression {
  /** It takes part in loops, but prints nothing where it stands. */
  silent = false;
  /** The head of `{bindColor(…) = …}` or `{bindChart(…) = …}`. */
  binding: Call | undefined;
  /** For `inspect`'s sample: a value that suits this place, where text would not. */
  example: unknown;
  /** It opens, divides or closes a section. */
  section: SectionMark | undefined;
  /** Its value is written without escaping. */
  isRaw = false;
  private knownLevels: Level[] | undefined;

  constructor(
    readonly site: Site,
    readonly subject: Operand,
    public calls: Call[],
  ) {
    super();
  }

  clone(): Tag {
    return Object.assign(new Tag(this.site, this.subject, []), this, { calls: [...this.calls], parent: undefined });
  }

  get path(): Path | undefined {
    return this.subject.kind === 'path' ? this.subject.path : undefined;
  }

  /** The arrays that its path loops over, outermost first. */
  get levels(): Level[] {
    this.knownLevels ??= this.path ? levelsOf(this.path) : [];
    return this.knownLevels;
  }

  call(...names: string[]): Call | undefined {
    return this.calls.find((call) => names.includes(call.name));
  }

  /** Takes a formatter out of the chain, for a format that does its work in another way. */
  take(...names: string[]): Call | undefined {
    const taken = this.call(...names);
    this.calls = this.calls.filter((call) => call !== taken);
    return taken;
  }
}

/** The text of an argument that is written out in the tag. */
export function literal(call: Call | undefined, index: number): string | undefined {
  const operand = call?.args[index];
  return operand?.kind === 'text' ? (operand.text ?? undefined) : undefined;
}

export interface Loop {
  key: string;
  array: Path;
  iterator: LoopIterator;
  /** An item is printed if it passes any of these, or there are none. */
  selectors: Selector[];
  /** The tags that read its items. An item that all their filters blank is skipped. */
  members: Tag[];
  /** The opening tag, if it is a section. The items then come from that, and not from `array`. */
  section?: Tag;
}

/** Prints its children once for each item. Several loops run side by side. */
export class Repeat extends Container {
  constructor(
    readonly loops: Loop[],
    children: Node[] = [],
  ) {
    super(children);
  }

  override clone(): Repeat {
    return new Repeat(this.loops, this.cloneChildren());
  }
}

/** A tag's tests, or with none, whether its value is truthy. */
export interface Condition {
  tag: Tag;
  /** Whether that outcome shows what the condition guards, or hides it. */
  shows: boolean;
}

/** Prints its children if the condition lets it. */
export class When extends Container {
  constructor(
    readonly condition: Condition,
    /** Whether a block made it, or a `drop` or `keep`. */
    readonly cause: 'block' | 'drop',
    children: Node[] = [],
  ) {
    super(children);
  }

  override clone(): When {
    return new When(this.condition, this.cause, this.cloneChildren());
  }
}

/** Holds an element that blocks cut into. It goes if one of them hides and nothing visible is left. */
export class Cut extends Container {
  constructor(
    readonly conditions: Condition[],
    children: Node[] = [],
  ) {
    super(children);
  }

  override clone(): Cut {
    return new Cut(this.conditions, this.cloneChildren());
  }
}

/** The wrappers around a node that decide whether and how often it is printed, nearest first. */
export function controlsOf(node: Node): (Repeat | When | Cut)[] {
  return node.ancestors().filter((each) => each instanceof Repeat || each instanceof When || each instanceof Cut);
}

export function isRepeated(node: Node): boolean {
  return node.ancestors().some((each) => each instanceof Repeat);
}

/** In document order. */
export function tagsIn(node: Node): Tag[] {
  if (node instanceof Tag) return [node];
  const tags: Tag[] = [];
  if (node instanceof Container) node.walk((each) => (each instanceof Tag ? tags.push(each) : true));
  return tags;
}

/** Puts the node inside the wrapper, and the wrapper in its place. */
export function wrapNode<T extends Container>(node: Node, wrapper: T): T {
  return (node.parent as Container).wrap(node.index, node.index + 1, wrapper);
}
