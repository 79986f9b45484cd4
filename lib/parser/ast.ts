import type { Expression as Formula } from '../expression/syntax.js';

export interface Path {
  /** `item` is the item that a filter or sort looks at. A number counts the leading dots of a relative path. */
  root: 'd' | 'c' | 'item' | number;
  steps: Step[];
}

export type Step = { kind: 'key'; key: string } | { kind: 'parent' } | Selector;

/** A pair of brackets. With no iterator it searches, or ranges if the tag aggregates. */
export interface Selector {
  kind: 'selector';
  iterator?: LoopIterator;
  filters: Filter[];
}

export interface LoopIterator {
  /** `[i+1]`: it marks the loop's end. */
  next: boolean;
  sort: { path: Path; descending: boolean }[];
  /** Keeps the first item for each value of the sort keys. */
  distinct: boolean;
  /** `[-i]`: from the last item to the first. */
  reversed?: boolean;
  /** `[i+1*qty]` */
  times?: Operand;
}

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = '+' | '-' | '*' | '/';

export interface Filter {
  left: Path | 'index';
  comparison: Comparison;
  right: Operand;
}

export type Operand =
  | { kind: 'text'; text: string | null }
  /** Text that holds `{t(key)}`. */
  | { kind: 'translated'; text: string }
  | { kind: 'translation'; key: string }
  | { kind: 'path'; path: Path }
  /** `.i` is 0 loops out, `..i` is 1. */
  | { kind: 'index'; out: number }
  | Lookup
  /** A function that gives the keys beside a name, such as `photo_width` for `width`. */
  | { kind: 'options'; of: Operand }
  /** The texts of its pieces, in a row. */
  | { kind: 'joined'; pieces: Operand[] }
  | { kind: 'arithmetic'; operator: Operator; left: Operand; right: Operand };

/** A name or an expression, in the syntaxes that have sections. It has either `keys` or an `expression`. */
export interface Lookup {
  kind: 'lookup';
  source: string;
  /** How many sections `../` leaves. */
  up: number;
  /** With none, it is the section's item itself. */
  keys?: string[];
  expression?: Formula;
  /** A null is looked up further out too, as in docxtemplater. */
  skipsNull?: boolean;
  /** What to print if the data knows none of its names, where braces may be only text. */
  orText?: string;
  /** The names of all the template's tags that have `orText`. */
  siblings?: readonly string[];
}

export interface Opening {
  kind: 'open';
  name: string;
  /** One that does not repeat shows or hides by whether its value is truthy. */
  repeats: 'items' | 'entries' | undefined;
  shows: boolean;
  /** `{{#each people as |person|}}` */
  itemName?: string;
  /** `{-w:p list}` names the element around it that repeats. */
  element?: string;
}

export type SectionMark =
  | Opening
  /** `{{else if name}}` also opens a section, which ends with the one before it. */
  | { kind: 'else'; opens?: Opening }
  | { kind: 'close'; name: string };

export interface Call {
  name: string;
  args: Operand[];
}

export interface Expression {
  subject: Operand;
  calls: Call[];
}

export interface ParsedTag extends Expression {
  /** `{bindColor(args) = …}` and `{bindChart(args) = …}` */
  binding?: Call;
  /** Slips that were read as their author must have meant them. */
  typos: string[];
}

/** The tag cannot be read. The message completes "The tag cannot be read: …". */
export class TagSyntaxError extends Error {}

export const NESTED_TRANSLATION = /[{<]\s*t\((.*?)\)\s*[}>]/gs;
