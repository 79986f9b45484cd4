// Reads a `table:table` into a sheet. Groups of rows and columns are flattened, and made again when they are written.
import { Container, Element, type Node, serialize, Text } from '../../../markup/tree.js';
import { parseXml } from '../../../markup/xml.js';
import { type Limits, limitError } from '../../../problems/limits.js';
import { named } from '../../roles.js';
import { type Area, LAST_COLUMN, LAST_ROW } from '../../sheets/address.js';
import { quotedIn } from '../../sheets/formula.js';
import { attributesBut, Cell, type Folded, Row, Sheet, stripsIn } from '../../sheets/grid.js';
import { COLUMN_GROUPS, isCell, isParagraph, ROW_GROUPS } from '../elements.js';
import { readFormula } from './syntax.js';

export const [ROWS_REPEATED, COLUMNS_REPEATED] = ['table:number-rows-repeated', 'table:number-columns-repeated'];
export const VALUE_ATTRIBUTES = [
  ...'value-type value date-value time-value boolean-value string-value currency'
    .split(' ')
    .map((name) => `office:${name}`),
  'calcext:value-type',
];
const NAMES = { attribute: 'table:name', row: 'table:table-row', cell: 'table:table-cell' };
const isRowOrGroup = named(`table:table-row ${ROW_GROUPS}`);
const isColumnOrGroup = named(`table:table-column ${COLUMN_GROUPS}`);

export interface Column {
  from: number;
  to: number;
  attributes: string;
  style: string | undefined;
  groups: readonly Element[];
}

const countOf = (element: Element, name: string): number => Math.max(1, Math.floor(Number(element.get(name))) || 1);

/** The cells that a merge or a matrix formula takes, or undefined if this cell starts none. */
export function spanOf(cell: Cell, line: number, kind: '' | 'matrix-'): Area | undefined {
  const [rows, columns] = [`table:number-${kind}rows-spanned`, `table:number-${kind}columns-spanned`];
  if (!cell.attribute(rows) && !cell.attribute(columns)) return undefined;
  const [bottom, right] = [line + countOf(cell, rows) - 1, cell.from + countOf(cell, columns) - 1];
  return { top: line, left: cell.from, bottom: Math.min(bottom, LAST_ROW), right: Math.min(right, LAST_COLUMN) };
}

function leavesOf(
  parent: Element,
  isWanted: (element: Element) => boolean,
  groups: Element[] = [],
): [Element, Element[]][] {
  return parent
    .elements()
    .filter(isWanted)
    .flatMap((each) =>
      /-(?:row|column)$/.test(each.name) ? [[each, groups]] : leavesOf(each, isWanted, [...groups, each]),
    );
}

/** Equal cells are stored once, but each of these needs an address of its own. */
const isPlaced = (cell: Element): boolean =>
  cell.attributes.some(({ name }) => name === 'table:formula' || name.endsWith('-spanned')) || /[{<]/.test(cell.text);

const PLAIN_ATTRIBUTES = [...VALUE_ATTRIBUTES, COLUMNS_REPEATED, 'table:style-name'];

/** Its text is written back as it is: it has no tag, and no spaces that need an element. */
const isPlainText = (node: Node): boolean =>
  node instanceof Element
    ? node.name === 'text:p' &&
      node.children.every((child) => child instanceof Text) &&
      !/[{<]|^\s|\s\s|\s$|[\t\n\r]/.test(node.text)
    : node instanceof Text;

const isPlain = ({ name, attributes, children }: Element): boolean =>
  name === NAMES.cell &&
  attributes.every((each) => PLAIN_ATTRIBUTES.includes(each.name)) &&
  children.every(isPlainText);

export class Table {
  readonly sheet: Sheet;
  readonly columns: Column[] = [];
  /** What stands before its columns, such as shapes, and after its rows, such as conditional formats. */
  readonly head: Container;
  readonly tail: Container;
  private copies = 0;

  constructor(
    element: Element,
    position: number,
    private readonly limits: Limits,
  ) {
    const [columns, rows, children] = [
      leavesOf(element, isColumnOrGroup),
      leavesOf(element, isRowOrGroup),
      element.elements(),
    ];
    const isGrid = (each: Element): boolean => isRowOrGroup(each) || isColumnOrGroup(each);
    const start = children.some(isGrid) ? children.findIndex(isGrid) : children.length;
    this.head = new Container(children.slice(0, start));
    this.tail = new Container(children.slice(start).filter((each) => !isGrid(each)));
    if (!element.attribute('table:name')) element.set('table:name', `Sheet${position}`);
    element.setChildren([this.head]);
    this.sheet = new Sheet(element, position, element.get('table:name') as string, NAMES);
    for (const [column, groups] of columns) {
      const from = (this.columns.at(-1)?.to ?? 0) + 1;
      const [to, attributes] = [from + countOf(column, COLUMNS_REPEATED) - 1, attributesBut(column, COLUMNS_REPEATED)];
      this.columns.push({ from, to, attributes, groups, style: column.get('table:default-cell-style-name') });
    }
    for (const [row, groups] of rows) {
      const isEach = row.elements().some(isPlaced);
      this.place(row, ROWS_REPEATED, (this.sheet.rows.at(-1)?.to ?? 0) + 1, LAST_ROW, isEach, (each, from, to) =>
        this.sheet.add(this.readRow(each, from, to, groups)),
      );
    }
    this.sheet.append(this.tail);
    for (const row of this.sheet.rows)
      for (const cell of row.openCells) this.forgetResults(spanOf(cell, row.from, 'matrix-'));
  }

  private place(
    element: Element,
    repeated: string,
    from: number,
    last: number,
    isEach: boolean,
    add: (element: Element, from: number, to: number) => void,
  ): void {
    const to = Math.min(last, from + countOf(element, repeated) - 1);
    element.unset(repeated);
    if (to < from) return;
    for (let line = from; isEach && line < to; line++) {
      if (++this.copies > this.limits.tags)
        throw limitError('tags', this.limits, 'The number of repeated cells with tags or formulas');
      add(element.clone(), line, line);
    }
    add(element, isEach ? to : from, to);
  }

  private readRow(element: Element, from: number, to: number, groups: readonly Element[]): Row {
    const cells = element.elements().filter(isCell);
    element.setChildren([]);
    const row = Object.assign(new Row(element, from, to), { groups });
    if (cells.length > 0 && cells.every(isPlain)) row.folded = this.folded(cells);
    else this.readCells(row, cells);
    return row;
  }

  private folded(cells: readonly Element[]): Folded {
    let [right, lastFilled] = [0, 0];
    for (const cell of cells) {
      right += countOf(cell, COLUMNS_REPEATED);
      if (cell.children.length > 0 || cell.attribute('office:value-type')) lastFilled = right;
    }
    const markup = cells.map(serialize).join('');
    const read = (row: Row): void => this.readCells(row, parseXml(markup).elements());
    return {
      markup,
      left: 1,
      right: Math.min(right, LAST_COLUMN),
      lastFilled: Math.min(lastFilled, LAST_COLUMN),
      read,
    };
  }

  private readCells(row: Row, cells: readonly Element[]): void {
    for (const original of cells) {
      this.place(original, COLUMNS_REPEATED, row.right + 1, LAST_COLUMN, isPlaced(original), (each, left, right) =>
        row.add(this.readCell(new Cell(each, left, right), row)),
      );
    }
  }

  private readCell(cell: Cell, row: Row): Cell {
    const [formula, type] = [cell.get('table:formula'), cell.get('office:value-type')];
    if (formula === undefined && type === undefined && cell.elements().length === 0) return cell;
    // The cell may be printed in another column than the one that gives it its style.
    const inherited =
      row.get('table:default-cell-style-name') ??
      this.columns.find(({ from, to }) => from <= cell.from && cell.to <= to)?.style;
    if (inherited && !cell.attribute('table:style-name')) cell.set('table:style-name', inherited);
    cell.setChildren(cell.elements());
    cell.isNumeric = type !== undefined && type !== 'string';
    if (formula !== undefined) {
      cell.formula = readFormula(formula);
      empty(cell);
      cell.unset('table:formula');
      // This stands for the formula: a block that hides the paragraph hides that too.
      cell.append(new Element('text:p', {}, [new Text(formula), ...quotedIn(cell.formula)]));
    } else if (/[{<]/.test(cell.text)) cell.unset('office:string-value');
    else if (cell.isNumeric && !cell.element('text:p'))
      cell.append(new Element('text:p', {}, [new Text(cell.get('office:value') ?? '0')]));
    return cell;
  }

  private forgetResults(area: Area | undefined): void {
    for (const row of area ? stripsIn(this.sheet.rows, area.top, area.bottom) : []) {
      for (const cell of stripsIn(row.cells, area?.left ?? 1, area?.right ?? 0))
        if (!cell.formula && !/[{<]/.test(cell.text)) empty(cell);
    }
  }
}

function empty(cell: Cell): void {
  for (const name of VALUE_ATTRIBUTES) cell.unset(name);
  cell.setChildren(cell.elements().filter((each) => !isParagraph(each)));
}
