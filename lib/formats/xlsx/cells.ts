// Writes rows and cells. Text from data is written in its cell, so a render keeps no table of strings.
import { DAY } from '../../../formatters/dates/calendar.js';
import { type Tag, tagsIn } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Output } from '../../executor/output.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { escapeText } from '../../markup/escape.js';
import { type Element, serialize } from '../../markup/tree.js';
import { areaName, cellName, columnName, readArea } from '../sheets/address.js';
import { bindArea, hostAround } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import { bindAll } from '../sheets/conditions.js';
import type { Cursor, Write } from '../sheets/cursor.js';
import type { Formula } from '../sheets/formula.js';
import { always, bindCellFormula, bindFormula } from '../sheets/formulas.js';
import { attributesBut, type Cell, conditionsBelow, type Row } from '../sheets/grid.js';
import { bindLoneValue, bindTyped, type CellValue, numberText, printersOf } from '../sheets/values.js';
import { type CellPlace, type GridWriter, joinPieces, type Piece, ROW } from '../sheets/write.js';
import { Attachment } from './attachments.js';
import { movedCells } from './folding.js';
import type { Looks } from './looks.js';
import { escapeCellText, needsSpaces, textElement, withoutElements, withoutEmptyRuns, wordsOf } from './strings.js';
import type { Styles } from './styles.js';
import { EXCEL, readFormula } from './syntax.js';
import type { Table } from './tables.js';

const LONGEST_TEXT = 32_767;
const LONGEST_FORMULA = 8192;
const TEXT = Buffer.from(' t="inlineStr"><is><t>');
const SPACED_TEXT = Buffer.from(' t="inlineStr"><is><t xml:space="preserve">');
const TEXT_END = Buffer.from('</t></is></c>');

export interface CellSetting {
  book: Book;
  styles: Styles;
  looks: Looks;
  /** The tables whose columns depend on the data, by their heading cells and by their total cells. */
  headings: ReadonlyMap<Cell, Table>;
  totals: ReadonlyMap<Cell, Table>;
  is1904: boolean;
}

export class CellWriter implements GridWriter {
  readonly moved = movedCells;

  constructor(
    private readonly plan: SheetPlan,
    private readonly setting: CellSetting,
  ) {}

  row(row: Row | undefined, cells: Piece[]): Piece[] {
    const attributes = row ? attributesBut(row, 'r', 'spans') : '';
    if (cells.length > 0) return ['<row r="', ROW, `"${attributes}>`, ...cells, '</row>'];
    return attributes ? ['<row r="', ROW, `"${attributes}/>`] : [];
  }

  cell(cell: Cell, { row, column, isEmptied }: CellPlace, binder: Binder): Piece[] {
    const letters: Piece =
      column === undefined ? (_, out, cursor) => out.write(columnName(cursor.column)) : columnName(column);
    const opening: Piece[] = ['<c r="', letters, ROW, '"', this.setting.looks.bindStyle(cell, binder)];
    const [table, totalled] = [this.setting.headings.get(cell), this.setting.totals.get(cell)];
    const attachments: Attachment[] = [];
    cell.walk((node) => (node instanceof Attachment ? !attachments.push(node) : true));
    const needsCursor = column !== undefined && (table || totalled || cell.formula || attachments.length > 0);
    const lead: Piece[] = needsCursor ? [(_run, _out, cursor) => cursor.moveTo(column)] : [];
    // A cell that only holds a comment or a link is not stored, so it keeps the format of its row or column.
    const isStored =
      table ||
      cell.attributes.length > 0 ||
      cell.children.some((each) => !(each instanceof Attachment)) ||
      opening.at(-1) !== '';
    if (isEmptied && !table) return isStored ? [...opening, '/>'] : [];
    let content = table ? [this.heading(table, cell, isEmptied, binder)] : this.content(cell, row, binder);
    if (totalled) content = [totalOf(totalled, joinPieces(content))];
    const attached = (isEmptied ? [] : attachments).map((attachment): Write => {
      const write = attachment.bindStep(binder);
      const isShown = bindAll(conditionsBelow(cell, attachment), binder);
      return isShown ? (run, out, cursor) => void (isShown(run) && write(run, out, cursor)) : write;
    });
    return [...lead, ...(isStored ? [...opening, ...content] : []), ...attached];
  }

  /** From the attributes after the style to the cell's end. */
  private content(cell: Cell, row: Row, binder: Binder): Piece[] {
    const text = cell.element('is');
    if (text && (tagsIn(text).length > 0 || conditionsBelow(cell, text).length > 0))
      return [this.text(cell, text, binder)];
    const body = text ?? cell.element('f') ?? cell.element('v');
    if (!body || (text && text.text === '')) return ['/>'];
    const attributes = attributesBut(cell, 'r', 's');
    const pieces = cell.formula
      ? this.formula(cell, body, row, binder)
      : [`${attributes}>${withoutEmptyRuns(serialize(body))}</c>`];
    const isShown = bindAll(conditionsBelow(cell, body), binder);
    if (!isShown) return pieces;
    const write = joinPieces(pieces);
    return [(run, out, cursor) => (isShown(run) ? write(run, out, cursor) : out.write('/>'))];
  }

  private formula(cell: Cell, element: Element, row: Row, binder: Binder): Piece[] {
    const { book } = this.setting;
    const host = this.plan.hostAt(row.from, cell.from);
    const area = readArea(element.get('ref'));
    const opening = `${attributesBut(cell, 'r', 's')}><f${attributesBut(element, 'ref', 'r1', 'r2')}`;
    if (!area) {
      const text = bindCellFormula(cell, row.from, { book, host, syntax: EXCEL }, binder);
      const inside: Piece =
        typeof text === 'string'
          ? escapeText(text)
          : (run, out, cursor) => out.write(checkedFormula(run, cursor, text(run, cursor)));
      return [`${opening}>`, inside, '</f></c>'];
    }
    // An array formula over the rows of a loop is one formula, which the first cell holds.
    const around = hostAround(host, area);
    const place = bindArea(around, area);
    const textOf = (formula: Formula) => always(bindFormula(formula, { book, host: around, syntax: EXCEL }, binder));
    const text = textOf(cell.formula as Formula);
    const inputs = ['r1', 'r2'].flatMap((name) =>
      element.get(name) ? [{ name, text: textOf(readFormula(element.get(name) ?? '')) }] : [],
    );
    return [
      (run, out, cursor) => {
        const printed = place(cursor.sheet);
        if (printed.top !== cursor.row || printed.left !== cursor.column) return out.write('/>');
        const named = inputs.map((input) => ` ${input.name}="${input.text(run, cursor)}"`).join('');
        out.write(
          `${opening}${named} ref="${areaName(printed)}">${checkedFormula(run, cursor, text(run, cursor))}</f></c>`,
        );
      },
    ];
  }

  private text(cell: Cell, text: Element, binder: Binder): Write {
    const { styles, is1904 } = this.setting;
    const [shows, earliest] = [styles.shows(Number(cell.get('s') ?? 0)), Date.UTC(is1904 ? 1904 : 1900, 0, 1)];
    const lone = bindLoneValue(cell, printersOf(text), binder, (tag) => bindTyped(tag, binder, shows, earliest));
    const isBare = text.find('rPr') === undefined && text.text === '';
    const [tag] = tagsIn(text)
      .filter((each) => !each.silent)
      .concat(tagsIn(text));
    const markup = bindMarkup(cell, text, binder);
    return (run, out) => {
      const value = lone?.(run);
      if (value === undefined || (typeof value === 'string' && !isBare)) writeMarkup(run, out, markup(run), tag);
      else if (typeof value !== 'string') writeTyped(out, value, is1904);
      else if (value === '') out.write('/>');
      else {
        if (value.length > LONGEST_TEXT) tooLong(run, tag, value.length);
        out.bytes(needsSpaces(value) ? SPACED_TEXT : TEXT);
        out.write(escapeCellText(value));
        out.bytes(TEXT_END);
      }
    };
  }

  private heading(table: Table, cell: Cell, isEmptied: boolean, binder: Binder): Write {
    const text = cell.element('is');
    const fixed = isEmptied ? '' : (cell.element('v')?.text ?? table.columns[cell.from - table.area.left] ?? '');
    const markup = text && !isEmptied ? bindMarkup(cell, text, binder) : undefined;
    return (run, out, cursor) => {
      const name = table.heading(run, cursor, cell, markup ? wordsOf(markup(run)) : fixed);
      out.write(` t="inlineStr"><is>${textElement(escapeCellText(name))}</is></c>`);
    };
  }
}

function totalOf(table: Table, write: Write): Write {
  return (run, out, cursor) => {
    const markup = run.capture((_, inside) => write(run, inside, cursor));
    table.noteTotal(run, cursor, markup);
    out.write(markup);
  };
}

/** The inside of `is`. */
function bindMarkup(cell: Cell, text: Element, binder: Binder): Evaluate<string> {
  const [step, isShown] = [binder.nodes(text.children), bindAll(conditionsBelow(cell, text), binder)];
  return (run) => (!isShown || isShown(run) ? run.capture(step) : '');
}

function writeMarkup(run: Run, out: Output, markup: string, tag: Tag | undefined): void {
  const length = markup.length > LONGEST_TEXT ? wordsOf(markup).length : 0;
  if (length > LONGEST_TEXT) tooLong(run, tag, length);
  const words = withoutElements(markup);
  if (words === '') out.write('/>');
  else
    out.write(` t="inlineStr"><is>${markup.includes('<rPr') ? withoutEmptyRuns(markup) : textElement(words)}</is></c>`);
}

function tooLong(run: Run, tag: Tag | undefined, length: number): never {
  const message = `this makes a cell of ${length.toLocaleString('en')} characters, and a cell holds 32,767. Shorten it, for example with substr(0, 32767).`;
  return run.fail(tag?.site, 'limit-exceeded', message);
}

function checkedFormula(run: Run, { sheet, row, column }: Cursor, text: string): string {
  if (text.length <= LONGEST_FORMULA) return escapeText(text);
  const message = `The formula in sheet ${sheet.name}, cell ${cellName(row, column)} would be longer than the 8,192 characters that Excel allows. Total the groups with SUBTOTAL or SUMIF, which need only one range.`;
  return run.fail(undefined, 'limit-exceeded', message);
}

function writeTyped(out: Output, value: Exclude<CellValue, string>, is1904: boolean): void {
  if (typeof value === 'boolean') out.write(' t="b"');
  out.write('><v>');
  out.write(numberText(typeof value === 'object' ? serialOf(value, is1904) : Number(value)));
  out.write('</v></c>');
}

const [EPOCH_1900, EPOCH_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];

function serialOf(time: Extract<CellValue, object>, is1904: boolean): number {
  if ('duration' in time) return time.duration / DAY;
  const days = (time.date - (is1904 ? EPOCH_1904 : EPOCH_1900)) / DAY;
  // The 1900 system counts a 29 February 1900 that never was.
  return !is1904 && days < 61 ? days - 1 : days;
}
