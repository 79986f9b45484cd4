// A formula as a list of tokens, whichever syntax it was read from.
import { Element, Text } from '../../markup/tree.js';
import { type Area, columnName, LAST_COLUMN, LAST_ROW, rowName } from './address.js';

export type Direction = 'rows' | 'columns';
export const DIRECTIONS: readonly Direction[] = ['rows', 'columns'];

/** One row or column that a reference names. */
export interface End {
  line: number;
  /** Written with `$`. */
  isFixed: boolean;
  /**
   * `previous`: the line in the loop's turn before this one, or else `otherwise`. `host`: wherever the holder of the
   * formula is printed. `kept`: an offset, which nothing moves.
   */
  follows?: 'previous' | 'host' | 'kept';
  otherwise?: number;
}

export interface Reference {
  kind: 'reference';
  source: string;
  /** As the template names them. The second is for a range over sheets. */
  sheet?: string | undefined;
  lastSheet?: string | undefined;
  /** Whole columns have no rows, and whole rows no columns. */
  rows?: [End, End] | undefined;
  columns?: [End, End] | undefined;
  isCell: boolean;
  /** It is a whole argument of a function such as SUM (`list`), or of one that skips subtotals itself (`range`). */
  totalled?: 'list' | 'range';
}

/** `Stock[Qty]`. `table` is empty inside the table itself. */
export interface TableReference {
  kind: 'table';
  source: string;
  table: string;
  specifier: string;
}

/** Text in quotes that may hold tags. Its element stands in the cell, where they are found. */
export interface Quoted {
  kind: 'quoted';
  source: string;
  element: Element;
}

export type Token = string | Reference | TableReference | Quoted;
export type Formula = readonly Token[];

export interface Printed extends Area {
  sheet?: string | undefined;
  lastSheet?: string | undefined;
}

export interface Syntax {
  write(reference: Reference, printed: Printed): string;
  /** Between arguments, and between the areas of one. */
  separator: string;
  union: string;
}

export const QUOTED = '#quoted';
const LISTS = /^(?:SUM|SUMSQ|AVERAGEA?|COUNTA?|M(?:IN|AX)A?|PRODUCT|MEDIAN|(?:_xlfn\.)?(?:STDEV|VAR)\.?[SP]?)$/i;
const RANGES = /^(?:SUBTOTAL|(?:_xlfn\.|COM\.MICROSOFT\.)?AGGREGATE)$/i;

export const isReference = (token: Token | undefined): token is Reference =>
  typeof token === 'object' && token.kind === 'reference';

export const sourceOf = (formula: Formula): string =>
  formula.map((token) => (typeof token === 'string' ? token : token.source)).join('');

export const quotedIn = (formula: Formula): Element[] =>
  formula.flatMap((token) => (typeof token === 'object' && token.kind === 'quoted' ? token.element : []));

export function quotedToken(source: string): Token {
  if (!/[{<]\s*(?:[dc]\s*[.[:]|t\(|\$)/.test(source)) return source;
  const element = new Element(QUOTED, {}, [new Text(source.slice(1, -1).replaceAll('""', '"'))]);
  return { kind: 'quoted', source, element };
}

/** `read` gives the token for each match of the pattern, which must also match text in quotes. */
export function tokenize(text: string, pattern: RegExp, read: (found: RegExpExecArray) => Token): Formula {
  const tokens: Token[] = [];
  const functions: string[] = [];
  let [from, last] = [0, ''];
  const add = (token: Token): void => {
    if (typeof token === 'string' && typeof tokens.at(-1) === 'string') tokens[tokens.length - 1] += token;
    else if (token) tokens.push(token);
  };
  for (const found of text.matchAll(pattern)) {
    const gap = text.slice(from, found.index);
    for (const [, name = '', sign] of (last + gap).matchAll(/([\w.]*)([()])/g)) {
      if (sign === '(') functions.push(name);
      else functions.pop();
    }
    from = found.index + found[0].length;
    const token = read(found);
    last = /^[\w.]+$/.test(found[0]) ? found[0] : '';
    if (isReference(token) && /[(,;]\s*$/.test(gap) && /^\s*[),;]/.test(text.slice(from, from + 20))) {
      const around = functions.at(-1) ?? '';
      if (LISTS.test(around)) token.totalled = 'list';
      else if (RANGES.test(around)) token.totalled = 'range';
    }
    add(gap);
    add(token);
  }
  add(text.slice(from));
  return tokens;
}

/** Two ends as a formula writes them, such as `$3` and `7`, in ascending order. */
export function readEnds(
  first: string | undefined,
  last: string | undefined,
  numberOf: (text: string) => number,
): [End, End] | undefined {
  if (!first) return undefined;
  const ends = [first, last || first].map((text) => ({
    line: numberOf(text.replace('$', '')),
    isFixed: text[0] === '$',
  }));
  return ends.sort((one, other) => one.line - other.line) as [End, End];
}

export function areaOf({ rows, columns }: Reference): Area {
  return {
    top: rows?.[0].line ?? 1,
    left: columns?.[0].line ?? 1,
    bottom: rows?.[1].line ?? LAST_ROW,
    right: columns?.[1].line ?? LAST_COLUMN,
  };
}

export function isOnSheet(reference: Reference): boolean {
  const { top, bottom, right } = areaOf(reference);
  return top >= 1 && bottom <= LAST_ROW && right <= LAST_COLUMN;
}

/** The first (0) or last (1) corner, such as `$B7`. */
export function cornerText({ rows, columns }: Reference, side: 0 | 1, area: Area): string {
  const column = columns ? (columns[side].isFixed ? '$' : '') + columnName(side ? area.right : area.left) : '';
  return rows ? column + (rows[side].isFixed ? '$' : '') + rowName(side ? area.bottom : area.top) : column;
}

/** The same formula with each end of its references changed. */
export function withEnds(
  formula: Formula,
  change: (end: End, direction: Direction, reference: Reference) => End,
): Formula {
  return formula.map((token) => {
    if (!isReference(token)) return token;
    const [rows, columns] = DIRECTIONS.map(
      (direction) => token[direction]?.map((end) => change(end, direction, token)) as [End, End] | undefined,
    );
    return { ...token, rows, columns };
  });
}

/** In a name or a validation, an end with no `$` is a distance from the cell that uses it, and nothing moves that. */
export const withOffsets = (formula: Formula): Formula =>
  withEnds(formula, (end) => (end.isFixed ? end : { ...end, follows: 'kept' }));

/** The formula as it would be if it were copied down and to the right. Like Excel, it wraps at the sheet's edge. */
export function shifted(formula: Formula, down: number, right: number, syntax: Syntax): Formula {
  if (down === 0 && right === 0) return formula;
  const moved = withEnds(formula, (end, direction) => {
    const [by, size] = direction === 'rows' ? [down, LAST_ROW] : [right, LAST_COLUMN];
    return end.isFixed ? end : { ...end, line: ((end.line - 1 + by + size) % size) + 1 };
  });
  return moved.map((token) => {
    if (!isReference(token)) return token;
    for (const direction of DIRECTIONS) token[direction]?.sort((one, other) => one.line - other.line);
    return {
      ...token,
      source: syntax.write(token, { ...areaOf(token), sheet: token.sheet, lastSheet: token.lastSheet }),
    };
  });
}
