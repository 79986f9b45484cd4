// Reads `sheetData` into a sheet's rows and cells.
import { Element, Text } from '../../markup/tree.js';
import { LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { type Formula, quotedIn, shifted, sourceOf } from '../sheets/formula.js';
import { Cell, Row, type Sheet, stripsIn } from '../sheets/grid.js';
import { MAY_HOLD_TAG, type SharedStrings } from './strings.js';
import { EXCEL, readFormula } from './syntax.js';

interface Shared {
  formula: Formula;
  line: number;
  column: number;
}

/** Addresses are optional, and some programs write rows out of order. */
function inOrder(
  elements: Element[],
  numberOf: (element: Element) => number | undefined,
  last: number,
): [number, Element][] {
  const numbered = new Map<number, Element>();
  let number = 0;
  for (const element of elements) {
    number = numberOf(element) || number + 1;
    if (number >= 1 && number <= last) numbered.set(number, element);
  }
  return [...numbered].sort(([one], [other]) => one - other);
}

export function readRows(data: Element, sheet: Sheet, strings: SharedStrings): void {
  const shared = new Map<string, Shared>();
  const arrays: Element[] = [];
  for (const [line, element] of inOrder(data.elements('row'), (each) => Math.floor(Number(each.get('r'))), LAST_ROW)) {
    const cells = inOrder(element.elements('c'), (each) => readArea(each.get('r'))?.left, LAST_COLUMN);
    element.setChildren([]);
    const row = new Row(element, line);
    for (const [column, original] of cells) {
      const cell = new Cell(original, column);
      cell.setChildren(cell.elements().filter(({ name }) => name !== 'extLst'));
      const formula = cell.element('f');
      if (formula) readCellFormula(cell, formula, line, shared);
      else readValue(cell, strings);
      if (formula?.attribute('ref')) arrays.push(formula);
      row.add(cell);
    }
    sheet.add(row);
  }
  data.setChildren([]);
  for (const formula of arrays) forgetResults(sheet, formula);
}

function readCellFormula(cell: Cell, element: Element, line: number, shared: Map<string, Shared>): void {
  cell.formula = readFormula(element.text);
  // Each cell of a shared formula gets its own, since they may move apart.
  if (element.get('t') === 'shared') {
    const index = element.get('si') ?? '';
    const master = element.text ? undefined : shared.get(index);
    if (master)
      cell.formula = readFormula(
        sourceOf(shifted(master.formula, line - master.line, cell.from - master.column, EXCEL)),
      );
    else shared.set(index, { formula: cell.formula, line, column: cell.from });
    for (const name of ['t', 'si', 'ref']) element.unset(name);
  }
  cell.unset('t');
  cell.unset('vm');
  if (cell.formula.length === 0 && element.get('t') !== 'dataTable') {
    cell.formula = undefined;
    cell.setChildren([]);
    return;
  }
  element.setChildren([new Text(`=${element.text}`), ...quotedIn(cell.formula)]);
  cell.setChildren([element]);
}

function readValue(cell: Cell, strings: SharedStrings): void {
  const [type, value] = [cell.get('t'), cell.element('v')?.text ?? ''];
  cell.isNumeric = value !== '' && (type === undefined || type === 'n');
  if (type === 's' && value !== '' && strings.hasMoved(Number(value))) holdText(cell, strings.inline(Number(value)));
  else if (type === 'str' && MAY_HOLD_TAG.test(value))
    holdText(cell, new Element('is', {}, [new Element('t', {}, [new Text(value)])]));
}

export function holdText(cell: Cell, text: Element): void {
  cell.set('t', 'inlineStr');
  const value = cell.element('v');
  if (value) value.replaceWith(text);
  else cell.prepend(text);
}

/** The other cells of an array formula hold only its last result. */
function forgetResults(sheet: Sheet, formula: Element): void {
  const area = readArea(formula.get('ref'));
  if (!area) return;
  for (const row of stripsIn(sheet.rows, area.top, area.bottom)) {
    for (const cell of stripsIn(row.cells, area.left, area.right)) {
      if (cell.formula || cell.element('is')) continue;
      cell.setChildren([]);
      cell.unset('t');
    }
  }
}
