// The workbook that is embedded beside a chart, and that Office opens for "Edit Data".
import { Archive } from '../../archive/archive.js';
import { CONTENT_TYPES } from '../../archive/content-types.js';
import { deflate, type Entry, type Packed } from '../../archive/entry.js';
import { kindOf, relationshipsName, writeRelationships } from '../../archive/relationships.js';
import { writeZip } from '../../archive/zip-writer.js';
import { type Element, Raw, serialize } from '../../markup/tree.js';
import type { Limits } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';
import { OoxmlPackage } from '../ooxml/package.js';
import { cellName, readArea } from '../sheets/address.js';
import { escapeCellText, readTree, unescapeCellText } from '../xlsx/strings.js';
import type { Grid, SheetSource, SourceCell } from './sheet.js';

const MAY_OPEN_TAG = /[{<]/;
const HOLE = '\uFFFF';
/** They name cells by their old addresses, or copy the text of headings, and a chart needs none of them. */
const STALE = ['dimension', 'tableParts', 'autoFilter', 'sortState', 'mergeCells', 'hyperlinks'];

interface Sheet extends SheetSource {
  name: string;
  /** Its markup before the rows, and after them. */
  frame: string[];
}

export class Workbook {
  /** Only those that may hold tags. */
  readonly sheets: Sheet[] = [];
  private readonly changed = new Map<string, Packed | undefined>();
  private readonly entries: Entry[];
  private readonly dateStyle: number;

  private constructor(
    private readonly book: OoxmlPackage,
    hasDates: boolean,
  ) {
    const { archive, main } = book;
    const [stringsName] = book.related(main, 'sharedStrings');
    const shared = stringsName === undefined ? undefined : readTree(this.book, stringsName);
    const items = shared?.findAll('si') ?? [];
    const strings = items.map(textOf);
    for (const entry of readTree(this.book, main).findAll('sheet')) {
      const name = book.relationship(main, entry.get('r:id') ?? '')?.target ?? '';
      const mayHoldTags =
        archive.has(name) && (strings.some((text) => MAY_OPEN_TAG.test(text)) || book.mayHoldTags(name));
      if (mayHoldTags) this.readSheet(name, entry.get('name') ?? '', strings);
    }
    for (const item of items) if (MAY_OPEN_TAG.test(textOf(item))) item.setChildren([new Raw('<t/>')]);
    if (shared) this.changed.set(stringsName as string, deflate(serialize(shared)));
    this.dateStyle = hasDates ? this.addDateStyle() : 0;
    this.unrelate(main, 'calcChain');
    const kept = archive.entries.filter(({ name }) => !this.changed.has(name) || this.changed.get(name));
    const types = book.contentTypes.write(
      kept.map(({ name }) => name),
      new Map(),
    );
    this.changed.set(CONTENT_TYPES, deflate(types));
    this.entries = kept.map(({ name, packed }) => ({ name, packed: this.changed.get(name) ?? packed }));
  }

  /** Undefined for a workbook that is binary, damaged or locked. The chart still shows what it has cached. */
  static async open(bytes: Uint8Array, limits: Limits, hasDates: boolean): Promise<Workbook | undefined> {
    try {
      const book = new OoxmlPackage(await Archive.open(bytes, limits));
      return book.main.endsWith('.xml') ? new Workbook(book, hasDates) : undefined;
    } catch (error) {
      if (error instanceof PlatenError && error.code !== 'limit-exceeded') return undefined;
      throw error;
    }
  }

  /** Takes a grid for each of `sheets`. */
  write(grids: readonly Grid[]): Buffer {
    const filled = new Map(
      this.sheets.map(({ name, frame }, at) => [
        name,
        deflate(frame.join(rowsMarkup(grids[at] as Grid, this.dateStyle))),
      ]),
    );
    return writeZip(this.entries.map(({ name, packed }) => ({ name, packed: filled.get(name) ?? packed })));
  }

  /** Its index, for the dates of cells that have no format. */
  private addDateStyle(): number {
    const [name] = this.book.related(this.book.main, 'styles');
    const root = name === undefined || !this.book.archive.has(name) ? undefined : readTree(this.book, name);
    const list = root?.find('cellXfs');
    if (!root || !list) return 0;
    const index = list.elements('xf').length;
    list.append(new Raw('<xf numFmtId="14" fontId="0" fillId="0" borderId="0" applyNumberFormat="1"/>'));
    list.set('count', String(index + 1));
    this.changed.set(name as string, deflate(serialize(root)));
    return index;
  }

  private readSheet(name: string, title: string, strings: readonly string[]): void {
    const root = readTree(this.book, name);
    const data = root.find('sheetData');
    const cells: SourceCell[] = [];
    let line = 0;
    for (const row of data?.elements('row') ?? []) {
      line = Number(row.get('r')) || line + 1;
      let column = 0;
      for (const cell of row.elements('c')) {
        column = readArea(cell.get('r'))?.left ?? column + 1;
        const [value, formula] = [cellValue(cell, strings), cell.element('f')?.text];
        if (value !== '' || formula) cells.push({ line, column, value, formula, style: Number(cell.get('s')) || 0 });
      }
    }
    if (!data || !cells.some(({ value }) => MAY_OPEN_TAG.test(String(value)))) return;
    data.setChildren([new Raw(HOLE)]);
    for (const stale of root.findAll(...STALE)) stale.remove();
    this.unrelate(name, 'table');
    this.sheets.push({ name, title, cells, frame: serialize(root).split(HOLE) });
  }

  private unrelate(part: string, kind: string): void {
    const gone = this.book.related(part, kind);
    if (gone.length === 0) return;
    for (const name of gone) this.changed.set(name, undefined);
    const others = this.book.relationships(part).filter((each) => kindOf(each) !== kind);
    this.changed.set(relationshipsName(part), deflate(writeRelationships(part, others)));
  }
}

/** Leaves out `rPh`, the reading aid of Japanese text. */
const textOf = (item: Element): string =>
  unescapeCellText([item, ...item.elements('r')].map((holder) => holder.element('t')?.text ?? '').join(''));

function cellValue(cell: Element, strings: readonly string[]): string | number {
  const [type = 'n', stored = '', inline] = [cell.get('t'), cell.element('v')?.text, cell.element('is')];
  if (inline) return textOf(inline);
  if (stored === '' || type === 'e') return '';
  if (type === 's') return strings[Number(stored)] ?? '';
  return type === 'n' && Number.isFinite(Number(stored)) ? Number(stored) : stored;
}

function rowsMarkup({ rows }: Grid, dateStyle: number): string {
  let xml = '';
  for (const [y, row] of rows.entries()) {
    xml += `<row r="${y + 1}">`;
    for (const [x, cell] of row.entries()) {
      if (!cell || cell.value === '') continue;
      const { value } = cell;
      const style = cell.style || (cell.isDate ? dateStyle : 0);
      xml += `<c r="${cellName(y + 1, x + 1)}"${style ? ` s="${style}"` : ''}`;
      xml +=
        typeof value === 'number'
          ? `><v>${value}</v></c>`
          : ` t="inlineStr"><is><t xml:space="preserve">${escapeCellText(value.slice(0, 32_767))}</t></is></c>`;
    }
    xml += '</row>';
  }
  return xml;
}
