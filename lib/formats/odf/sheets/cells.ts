// Writes rows and cells.
import { Tag, tagsIn } from '../../../compiler/plan.js';
import type { Binder } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { Attribute, Container, Element, type Node, Raw, serialize, Text } from '../../../markup/tree.js';
import { type Area, LAST_COLUMN, LAST_ROW } from '../../sheets/address.js';
import { bindArea, hostAround } from '../../sheets/areas.js';
import type { Book, SheetPlan } from '../../sheets/book.js';
import { bindAll } from '../../sheets/conditions.js';
import type { Cursor, Write } from '../../sheets/cursor.js';
import type { Formula } from '../../sheets/formula.js';
import { always, bindCellFormula, bindFormula } from '../../sheets/formulas.js';
import { type Cell, conditionsBelow, type Row, stripAt } from '../../sheets/grid.js';
import { bindLoneValue, bindTyped, type CellValue, numberText, printersOf } from '../../sheets/values.js';
import { type CellPlace, type GridWriter, joinPieces, type Piece } from '../../sheets/write.js';
import { linesEscaper } from './dialect.js';
import type { Formats } from './formats.js';
import { OpenGroups } from './groups.js';
import { OPEN_FORMULA } from './syntax.js';
import { COLUMNS_REPEATED, ROWS_REPEATED, spanOf, VALUE_ATTRIBUTES } from './table.js';

const [PLAIN, COVERED] = ['table:table-cell', 'table:covered-table-cell'];
const STYLE = 'table:style-name';
const EARLIEST_DATE = Date.parse('1583-01-01T00:00:00Z');
const escapeLines = linesEscaper();

/** What the rows of one copy of a sheet have left open. */
export class Progress {
  readonly groups = new OpenGroups();
  /** For each column, the last row that a merge covers. */
  readonly coveredUntil: number[] = [];
  hasRows = false;
  cellName = PLAIN;
}

export const progress = (): { current: Progress } => ({ current: new Progress() });
const progressOf = (run: Run): Progress => run.state(progress).current;

export interface CellSetting {
  book: Book;
  formats: Formats;
  /** Cells whose tag gives more than a value. */
  richCells: ReadonlySet<Cell>;
}

function isFixed(node: Node): boolean {
  if (node instanceof Text || node instanceof Raw) return true;
  if (!(node instanceof Element || node instanceof Attribute)) return false;
  return node.children.every(isFixed) && (node instanceof Attribute || node.attributes.every(isFixed));
}

const nodePieces = (nodes: readonly Node[], binder: Binder): Piece[] =>
  nodes.every(isFixed) ? nodes.map(serialize) : [binder.nodes(nodes)];

export function attributePieces(element: Element, binder: Binder, isWanted: (name: string) => boolean): Piece[] {
  return element.attributes
    .filter(({ name }) => isWanted(name))
    .flatMap((each) =>
      each.expanded ? [each.opening, ...nodePieces(each.children, binder), each.closing] : serialize(each),
    );
}

/** The last lines of a sheet give way to those that were inserted. */
function repeated(name: string, count: number, room: number | ((cursor: Cursor) => number)): Piece {
  const text = (most: number): string => (Math.min(count, most) > 1 ? ` ${name}="${Math.min(count, most)}"` : '');
  if (count === 1 || typeof room === 'number') return text(count);
  return (_, out, cursor) => out.write(text(room(cursor)));
}

export class CellWriter implements GridWriter {
  private readonly hasGroups: boolean;

  constructor(
    private readonly plan: SheetPlan,
    private readonly setting: CellSetting,
  ) {
    this.hasGroups = plan.sheet.rows.some((row) => row.groups.length > 0);
  }

  row(row: Row | undefined, cells: Piece[], binder: Binder): Piece[] {
    const lead: Write = (run, out) => {
      progressOf(run).hasRows = true;
      if (this.hasGroups) out.write(progressOf(run).groups.enter(row?.groups ?? []));
    };
    const isCertain = this.plan.rows.bands[0]?.kind === 'lines' && row?.from !== 1;
    const count = repeated(
      ROWS_REPEATED,
      row?.count ?? 1,
      this.plan.rows.isStill ? LAST_ROW : (cursor) => LAST_ROW + 1 - cursor.row,
    );
    const keepsCell =
      cells.length > 0 &&
      this.plan.columns.plans[this.plan.columns.indexOf(row)]?.bands[0]?.kind === 'lines' &&
      this.plan.sheet.columnDrops.length === 0;
    const spare = keepsCell || (row?.right ?? 0) > LAST_COLUMN / 2 ? '' : `<${PLAIN}/>`;
    const attributes = row ? this.rowAttributes(row, binder) : [];
    return [
      this.hasGroups || !isCertain ? lead : '',
      '<table:table-row',
      ...attributes,
      count,
      '>',
      ...cells,
      spare,
      '</table:table-row>',
    ];
  }

  cell(cell: Cell, { row, column, count, isEmptied }: CellPlace, binder: Binder): Piece[] {
    const merge = spanOf(cell, row.from, '');
    const moves = !this.plan.isStill && (merge !== undefined || cell.name === COVERED);
    const needsColumn =
      column !== undefined && !this.plan.isStill && (moves || cell.formula || !cell.children.every(isFixed));
    const isKept = (name: string): boolean =>
      !VALUE_ATTRIBUTES.includes(name) && !name.includes('-matrix-') && !(moves && name.endsWith('-spanned'));
    const opening: Piece[] = [
      needsColumn ? (_run, _out, cursor) => cursor.moveTo(column) : '',
      moves ? this.merging(cell, row, merge) : `<${cell.name}`,
      ...attributePieces(cell, binder, isKept),
      repeated(
        COLUMNS_REPEATED,
        count,
        column === undefined ? (cursor) => LAST_COLUMN + 1 - cursor.column : LAST_COLUMN,
      ),
    ];
    if (isEmptied || cell.children.length === 0) {
      return [
        ...opening,
        ...(isEmptied ? [] : attributePieces(cell, binder, (name) => VALUE_ATTRIBUTES.includes(name))),
        '/>',
      ];
    }
    const closing: Piece = moves ? (run, out) => out.write(`</${progressOf(run).cellName}>`) : `</${cell.name}>`;
    return [...opening, ...this.content(cell, row, binder), closing];
  }

  /** A page break before a loop's second example stands between any two turns. */
  private rowAttributes(row: Row, binder: Binder): Piece[] {
    const { sheet, rows } = this.plan;
    const pieces = attributePieces(row, binder, () => true);
    const startsPage = (line: number): boolean =>
      this.setting.formats.startsPage(stripAt(sheet.rows, line)?.get(STYLE));
    const loop = rows
      .loopsAround(row.from)
      .find(({ from, to, end }) => from === row.from && to < end && startsPage(to + 1));
    if (!loop || startsPage(row.from)) return pieces;
    const style = ` ${STYLE}="${escapeAttribute(stripAt(sheet.rows, loop.to + 1)?.get(STYLE) ?? '')}"`;
    const [first, later] = [
      joinPieces(pieces),
      joinPieces([style, ...attributePieces(row, binder, (name) => name !== STYLE)]),
    ];
    return [(run, out, cursor) => (cursor.sheet.rows.of(loop).position > 0 ? later : first)(run, out, cursor)];
  }

  /** Writes the cell's name. A merge over the rows of a loop starts in the first copy, and covers the others. */
  private merging(cell: Cell, row: Row, merge: Area | undefined): Write {
    const place = merge && bindArea(hostAround(this.plan.hostAt(row.from, cell.from), merge), merge);
    return (run, out, { sheet, row: line, column }) => {
      const state = progressOf(run);
      const isCovered = (at: number): boolean => (state.coveredUntil[at] ?? 0) >= line;
      state.cellName = isCovered(column) ? COVERED : PLAIN;
      out.write(`<${state.cellName}`);
      const area = place?.(sheet);
      if (!area || isCovered(column) || area.top !== line || area.left !== column) return;
      let right = column;
      while (right < area.right && !isCovered(right + 1)) right++;
      if (right === column && area.bottom <= line) return;
      for (let at = column; at <= right; at++) state.coveredUntil[at] = area.bottom;
      out.write(
        ` table:number-columns-spanned="${right - column + 1}" table:number-rows-spanned="${area.bottom - line + 1}"`,
      );
    };
  }

  /** From the attributes that hold its value up to its end tag. */
  private content(cell: Cell, row: Row, binder: Binder): Piece[] {
    const isText = (node: Node): boolean =>
      node instanceof Element
        ? node.name === 'text:p'
        : node instanceof Container && node.element('text:p') !== undefined;
    const others = cell.children.filter((child) => !isText(child));
    const paragraph = cell.element('text:p');
    const hasTags = this.setting.richCells.has(cell) || cell.elements('text:p').some((each) => tagsIn(each).length > 0);
    if (hasTags && !cell.formula) return [this.text(cell, others, binder)];
    const pieces = cell.formula
      ? [...this.formula(cell, row, binder), '>', ...nodePieces(others, binder)]
      : [
          ...attributePieces(cell, binder, (name) => VALUE_ATTRIBUTES.includes(name)),
          '>',
          ...nodePieces(cell.children, binder),
        ];
    const isShown = paragraph && bindAll(conditionsBelow(cell, paragraph), binder);
    if (!isShown) return pieces;
    const [shown, hidden] = [joinPieces(pieces), joinPieces(['>', ...nodePieces(others, binder)])];
    return [(run, out, cursor) => (isShown(run) ? shown : hidden)(run, out, cursor)];
  }

  private formula(cell: Cell, row: Row, binder: Binder): Piece[] {
    const setting = { book: this.setting.book, host: this.plan.hostAt(row.from, cell.from), syntax: OPEN_FORMULA };
    const matrix = spanOf(cell, row.from, 'matrix-');
    if (!matrix) {
      const text = bindCellFormula(cell, row.from, setting, binder);
      const value: Piece =
        typeof text === 'string'
          ? escapeAttribute(text)
          : (run, out, cursor) => out.write(escapeAttribute(text(run, cursor)));
      return [' table:formula="', value, '"'];
    }
    const host = hostAround(setting.host, matrix);
    const [place, text] = [
      bindArea(host, matrix),
      always(bindFormula(cell.formula as Formula, { ...setting, host }, binder)),
    ];
    return [
      (run, out, cursor) => {
        const { top, left, bottom, right } = place(cursor.sheet);
        if (!this.plan.isStill && (top !== cursor.row || left !== cursor.column)) return;
        out.write(
          ` table:number-matrix-columns-spanned="${right - left + 1}" table:number-matrix-rows-spanned="${bottom - top + 1}"`,
        );
        out.write(` table:formula="${escapeAttribute(text(run, cursor))}"`);
      },
    ];
  }

  private text(cell: Cell, others: readonly Node[], binder: Binder): Write {
    const kind = this.setting.formats.kindOf(cell.get(STYLE));
    const shows = kind === 'date' || kind === 'time' ? kind : undefined;
    const printers = printersOf(cell);
    const isRich = this.setting.richCells.has(cell) || printers.some((node) => node.closest('text:a'));
    const lone = isRich
      ? undefined
      : bindLoneValue(cell, printers, binder, (tag) => bindTyped(tag, binder, shows, EARLIEST_DATE));
    const isBare =
      cell.elements('text:p').every((each) => each.children.every((child) => child instanceof Tag)) &&
      cell.elements('text:p').length === 1;
    const [whole, rest] = [binder.nodes(cell.children), binder.nodes(others)];
    return (run, out) => {
      const value = lone?.(run);
      if (value === undefined || (typeof value === 'string' && !isBare)) {
        out.write(' office:value-type="string">');
        return whole(run, out);
      }
      const [attributes, shown] = value === '' ? ['', ''] : typed(value, kind);
      out.write(`${attributes}>`);
      rest(run, out);
      if (shown) out.write(`<text:p>${shown}</text:p>`);
    };
  }
}

/** The attributes of a value, and its text for readers that apply no format. */
function typed(value: CellValue, kind: string | undefined): [string, string] {
  const of = (type: string, name: string, text: string): [string, string] => [
    ` office:value-type="${type}" office:${name}="${text}"`,
    text,
  ];
  if (typeof value === 'string') return [' office:value-type="string"', escapeLines(value)];
  if (typeof value === 'boolean') return of('boolean', 'boolean-value', String(value));
  if (typeof value === 'number')
    return of(kind === 'percentage' || kind === 'currency' ? kind : 'float', 'value', numberText(value));
  if ('date' in value)
    return of('date', 'date-value', new Date(value.date).toISOString().replace(/(?:T00:00:00)?\.000Z$|Z$/, ''));
  const clock = [
    Math.floor(value.duration / 3_600_000),
    Math.floor(value.duration / 60_000) % 60,
    (value.duration % 60_000) / 1000,
  ];
  const [hours, minutes, seconds] = clock.map((each) => String(each).padStart(2, '0'));
  return [of('time', 'time-value', `PT${hours}H${minutes}M${seconds}S`)[0], `${hours}:${minutes}:${seconds}`];
}
