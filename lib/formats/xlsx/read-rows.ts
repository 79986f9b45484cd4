// Reads `sheetData` into a sheet's rows and cells.
import { normalizePrefixes } from '../../markup/namespaces.js';
import { type Container, Element, Text } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import { OOXML_PREFIXES } from '../ooxml/namespaces.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { type Formula, quotedIn, shifted, sourceOf } from '../sheets/formula.js';
import { Cell, Row, type Sheet, stripsIn } from '../sheets/grid.js';
import { foldRows } from './folding.js';
import { MAY_HOLD_TAG, readPiece, type SharedStrings, tidyText } from './strings.js';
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

/** Reads a sheet's part. Its rows go to `sheet`, and the tree that is returned has all else. */
export function readRows(template: OoxmlPackage, name: string, sheet: Sheet, strings: SharedStrings): Container {
  const { rest, plain } = foldRows(template.archive.text(name), strings);
  const tree = parseXml(rest, name, template.archive.limits);
  normalizePrefixes(tree, OOXML_PREFIXES);
  const data = tree.elements()[0]?.element('sheetData');
  const shared = new Map<string, Shared>();
  const arrays: Element[] = [];
  const readCells = (row: Row, elements: Element[]): void => {
    for (const [column, original] of inOrder(elements, (each) => readArea(each.get('r'))?.left, LAST_COLUMN)) {
      const cell = new Cell(original, column);
      cell.setChildren(cell.elements().filter(({ name }) => name !== 'extLst'));
      const formula = cell.element('f');
      if (formula) readCellFormula(cell, formula, row.from, shared);
      if (!cell.formula) readValue(cell, strings);
      if (formula?.attribute('ref')) arrays.push(formula);
      row.add(cell);
    }
  };
  const rows = inOrder(data?.elements('row') ?? [], (each) => Math.floor(Number(each.get('r'))), LAST_ROW);
  for (const [line, element] of rows) {
    const cells = element.elements('c');
    element.setChildren([]);
    const [row, folded] = [new Row(element, line), cells.length === 0 ? plain.get(line) : undefined];
    readCells(row, cells);
    row.folded = folded && {
      ...folded,
      read: () => readCells(row, readPiece(template, name, folded.markup, folded.prefix)),
    };
    sheet.add(row);
  }
  data?.setChildren([]);
  for (const formula of arrays) forgetResults(sheet, formula);
  return tree;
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
  if (cell.formula.length === 0 && element.get('t') !== 'dataTable') {
    // Some programs write an empty formula beside each value.
    cell.formula = undefined;
    element.remove();
    return;
  }
  cell.unset('t');
  cell.unset('vm');
  element.setChildren([new Text(`=${element.text}`), ...quotedIn(cell.formula)]);
  cell.setChildren([element]);
}

function readValue(cell: Cell, strings: SharedStrings): void {
  const [type, value] = [cell.get('t'), cell.element('v')?.text ?? ''];
  cell.isNumeric = value !== '' && (type === undefined || type === 'n');
  const text = cell.element('is');
  if (text) tidyText(text);
  else if (type === 's' && value !== '' && strings.hasMoved(Number(value)))
    holdText(cell, strings.inline(Number(value)));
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
