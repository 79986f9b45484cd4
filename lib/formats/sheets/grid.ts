// Sheets, rows and cells as elements of the tree that know where they stood in the template.

import { type Condition, When } from '../../compiler/plan.js';
import { type Container, Element, type Node, serialize } from '../../markup/tree.js';
import { type Area, cellName, LAST_ROW } from './address.js';
import type { Formula } from './formula.js';

/** What stands for one or more lines of an axis: a sheet, equal rows, or equal cells. */
export class Strip extends Element {
  constructor(
    original: Element,
    public from: number,
    public to: number = from,
  ) {
    super(original.name, {}, original.setChildren([]));
    for (const attribute of original.attributes) this.addAttribute(attribute);
  }

  get count(): number {
    return this.to - this.from + 1;
  }
}

export class Cell extends Strip {
  formula: Formula | undefined;
  /** What it holds in the template, to compare it with another cell. Empty if it holds nothing. */
  content = '';
  /** Whether a total would count it. */
  isNumeric = false;

  copy(from: number, to: number): Cell {
    const { formula, content, isNumeric } = this;
    return Object.assign(new Cell(this.clone(), from, to), { formula, content, isNumeric });
  }
}

/** The cells of a row of plain values, as markup. As a tree they would take fifty times the memory. */
export interface Folded {
  markup: string;
  /** Its first and last column, and the last that holds something, or 0. */
  left: number;
  right: number;
  lastFilled: number;
  /** Adds the cells to the row. */
  read(row: Row): void;
}

export class Row extends Strip {
  /** Undefined once `cells` is read, so a pass over a whole sheet takes `openCells` where plain values do not matter. */
  folded: Folded | undefined;
  readonly openCells: Cell[] = [];
  /** The elements around it in the template, outermost first, for a format that groups rows by nesting. */
  groups: readonly Element[] = [];

  /** Those of the template, in order, with the ones that a loop removes. */
  get cells(): Cell[] {
    this.unfold();
    return this.openCells;
  }

  /** Its first and last stored column, or 0. */
  get left(): number {
    return this.folded?.left ?? this.openCells[0]?.from ?? 0;
  }

  get right(): number {
    return this.folded?.right ?? this.openCells.at(-1)?.to ?? 0;
  }

  /** The last column that holds something, or 0. */
  get lastFilled(): number {
    return this.folded?.lastFilled ?? this.openCells.findLast((cell) => cell.content)?.to ?? 0;
  }

  unfold(): void {
    const { folded } = this;
    if (!folded) return;
    this.folded = undefined;
    folded.read(this);
    for (const cell of this.openCells) cell.content = cell.text.trim();
  }

  add(cell: Cell): void {
    this.openCells.push(cell);
    this.append(cell);
  }

  copy(from: number, to: number): Row {
    const row = Object.assign(new Row(this.cloneEmpty(), from, to), { groups: this.groups });
    for (const cell of this.cells) row.add(cell.copy(cell.from, cell.to));
    return row;
  }
}

/** Its rows leave no gap. */
export class Sheet extends Strip {
  readonly rows: Row[] = [];
  /** What `drop(col)` and `keep(col)` act on. */
  readonly columnDrops: { from: number; to: number; condition: Condition }[] = [];
  /** Rows of which one must be printed, if need be a blank one, as the body of a table must. */
  readonly neverEmpty: Area[] = [];

  constructor(
    original: Element,
    position: number,
    /** Its name in the template. */
    readonly title: string,
    /** The attribute that holds its name, and the names of its format's rows and cells. */
    readonly names: { attribute: string; row: string; cell: string },
  ) {
    super(original, position);
  }

  add(row: Row): void {
    const last = this.rows.at(-1);
    const next = (last?.to ?? 0) + 1;
    if (row.from > next) this.add(new Row(new Element(this.names.row), next, row.from - 1));
    const previous = this.rows.at(-1);
    if (previous && previous !== this.children.at(-1)) previous.after(row);
    else this.append(row);
    this.rows.push(row);
  }

  peek(line: number, column: number): Cell | undefined {
    return stripAt(stripAt(this.rows, line)?.cells ?? [], column);
  }

  /** The row for this line alone, which is made if need be. Only before the sheet is structured. */
  rowAt(line: number): Row {
    if (line > (this.rows.at(-1)?.to ?? 0)) this.add(new Row(new Element(this.names.row), Math.min(line, LAST_ROW)));
    return isolate(this.rows, Math.min(line, LAST_ROW));
  }

  /** The same for a cell. */
  cellAt(line: number, column: number): Cell {
    const row = this.rowAt(line);
    if (stripAt(row.cells, column)) return isolate(row.cells, column);
    const cell = new Cell(new Element(this.names.cell), column);
    const at = row.cells.findLastIndex((each) => each.to < column) + 1;
    row.cells.splice(at, 0, cell);
    row.splice(at, 0, [cell]);
    return cell;
  }
}

/** The index of the first strip that ends at this line or after it. */
export function indexAt(strips: readonly Strip[], line: number): number {
  let [low, high] = [0, strips.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((strips[middle] as Strip).to < line) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function stripAt<T extends Strip>(strips: readonly T[], line: number): T | undefined {
  const strip = strips[indexAt(strips, line)];
  return strip && strip.from <= line ? strip : undefined;
}

export function stripsIn<T extends Strip>(strips: readonly T[], from: number, to: number): T[] {
  return strips.slice(indexAt(strips, from), indexAt(strips, to) + 1).filter((strip) => strip.from <= to && from <= to);
}

function isolate<T extends Strip & { copy(from: number, to: number): T }>(strips: T[], line: number): T {
  const at = indexAt(strips, line);
  const strip = strips[at] as T;
  const before = strip.from < line ? [strip.copy(strip.from, line - 1)] : [];
  const after = strip.to > line ? [strip.copy(line + 1, strip.to)] : [];
  if (before.length + after.length === 0) return strip;
  Object.assign(strip, { from: line, to: line });
  strip.replaceWith(...before, strip, ...after);
  strips.splice(at, 1, ...before, strip, ...after);
  return strip;
}

export function around<T extends Strip>(node: Node, kind: new (...args: never[]) => T): T | undefined {
  return node.closest((element) => element instanceof kind) as T | undefined;
}

/** Such as `cell B7`. */
export function describeCell(node: Node): string | undefined {
  const [row, cell] = [around(node, Row), around(node, Cell)];
  return row && cell && `cell ${cellName(row.from, cell.from)}`;
}

/** The conditions between a node and a container around it. */
export function conditionsBelow(container: Container, node: Node): Condition[] {
  const ancestors = node.ancestors();
  return ancestors
    .slice(0, ancestors.indexOf(container))
    .flatMap((each) => (each instanceof When ? each.condition : []));
}

/** The attributes of an element as markup, but for those that are named. */
export function attributesBut(element: Element, ...names: string[]): string {
  return element.attributes.map((each) => (names.includes(each.name) ? '' : serialize(each))).join('');
}
