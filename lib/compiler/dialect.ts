// How a format describes its markup. The compiler and the executor know nothing else about it.
import { type Attribute, Container, type Element, type Node } from '../markup/tree.js';
import type { Condition, Tag } from './plan.js';

export type Role =
  | 'paragraph'
  /** A run or the like: nobody can see where it starts, so it may be split in two. */
  | 'run'
  /** A line break. */
  | 'break'
  /** Something visible that is not text: a picture, a tab, a note. Any text inside it is a story of its own. */
  | 'object'
  /** It describes its parent, and stays for as long as the parent does. */
  | 'properties'
  /** Deleted tracked text and the like: never scanned. */
  | 'ignored'
  | 'table'
  | 'row'
  | 'cell';

/** What an element may not be left without. */
export interface Requirement {
  metBy(element: Element): boolean;
  /** After such an element the requirement must be met again: a Word cell has to end with a paragraph. */
  undoneBy?(element: Element): boolean;
  /** Markup to write if it is not met. With none, the element goes. */
  filler?: string;
}

export type Escaper = (text: string) => string;

export interface Dialect {
  roleOf(element: Element): Role | undefined;
  /** Whether the text directly inside this element is scanned for tags. */
  holdsText(element: Element): boolean;
  /** Whether this attribute is scanned. Tags in a `link` may be percent-encoded. */
  attributeUse(attribute: Attribute): 'text' | 'link' | undefined;
  /** How a value is written where this tag stands. */
  escaperFor(tag: Tag): Escaper;
  /** What `drop` and `keep` may name, such as `row`, and how to recognise it. */
  targets: Readonly<Record<string, (element: Element) => boolean>>;
  /** Targets that are more than one element and its siblings, such as `col`. Returns false if the tag is in none. */
  customTargets?: Readonly<Record<string, (condition: Condition, count: number) => boolean>>;
  requirementOf?(element: Element): Requirement | undefined;
  /** The element stays when a block or an end marker leaves it empty, as a paragraph with a section break does. */
  isKept?(element: Element): boolean;
  /** A block empties the cells that it covers and never removes one. */
  hasFixedCells?: boolean;
  /** A newline in text is a line break, and messages give line numbers. */
  hasLines?: boolean;
  /** Messages give line numbers. */
  isHandWritten?: boolean;
  /** Script or style: only what is plainly a tag is read as one. */
  isCode?(element: Element): boolean;
  /** Narrows the part's place in messages, such as `cell B7`. */
  describe?(node: Node): string | undefined;
  decodeEntity?(entity: string): string;
}

/** The tree of one file. A part may stand inside another, and then repeats and drops with the element around it. */
export class Part extends Container {
  constructor(
    readonly name: string,
    /** Where a person finds it, such as `footer` or `slide 3`. */
    readonly place: string,
    readonly dialect: Dialect,
    children: Node[],
  ) {
    super(children);
  }

  override clone(): Part {
    return new Part(this.name, this.place, this.dialect, this.cloneChildren());
  }
}

export function partOf(node: Node): Part {
  for (let each: Node | undefined = node; each; each = each.parent) if (each instanceof Part) return each;
  throw new Error('The node is in no part.');
}
