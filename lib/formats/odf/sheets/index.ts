import { Part } from '../../../compiler/dialect.js';
import { tagsIn, wrapNode } from '../../../compiler/plan.js';
import { type Binder, Dynamic } from '../../../executor/binder.js';
import { escapeAttribute } from '../../../markup/escape.js';
import type { Element } from '../../../markup/tree.js';
import { LAST_COLUMN } from '../../sheets/address.js';
import { Book, prepareSheets } from '../../sheets/book.js';
import { following, type PrintedSheet, type Write } from '../../sheets/cursor.js';
import { around, Cell, stripAt } from '../../sheets/grid.js';
import { bindLayout } from '../../sheets/layout.js';
import { bindRows, bindSheets, forEachColumnBand, joinPieces } from '../../sheets/write.js';
import { inertDialect } from '../dialect.js';
import type { Flavour } from '../flavour.js';
import { OdfOutput } from '../output.js';
import type { OdfTemplate } from '../template.js';
import { followAddresses } from './addresses.js';
import { attributePieces, type CellSetting, CellWriter, Progress, progress } from './cells.js';
import { spreadsheetDialect } from './dialect.js';
import { Formats } from './formats.js';
import { Frames } from './frames.js';
import { OpenGroups } from './groups.js';
import { copyFilters, copyNames } from './names.js';
import { COLUMNS_REPEATED, Table } from './table.js';
import { followViews } from './views.js';

/** LibreOffice takes longer names than Excel, but cuts them when it writes an XLSX. */
const NAME_RULES = { longest: 31, reserved: [] };
const BLANK_ROW = '<table:table-row><table:table-cell/></table:table-row>';
const SETTINGS = 'settings.xml';

export const spreadsheetFlavour = (): Flavour => new Spreadsheet();

class Spreadsheet implements Flavour {
  readonly dialect = spreadsheetDialect;
  private tables: Table[] = [];
  private frames: Frames[] = [];
  private readonly whole = new Part('content.xml', '', spreadsheetDialect, []);
  private readonly richCells = new Set<Cell>();

  beforeTags({ body, compilation }: OdfTemplate): void {
    const holder = body.elements()[0] as Element;
    const elements = holder.elements('table:table');
    Object.assign(this.whole, { name: body.name });
    if (elements[0]) elements[0].before(this.whole);
    else holder.append(this.whole);
    holder.setChildren(holder.children.filter((child) => (child as Element).name !== 'table:table'));
    this.tables = elements.map((element, at) => new Table(element, at + 1, compilation.settings.limits));
    for (const { sheet } of this.tables) this.whole.append(sheet);
  }

  beforeStructure(template: OdfTemplate): void {
    const formats = new Formats(template);
    const sheets = this.tables.map(({ sheet }) => sheet);
    this.frames = sheets.map(
      (sheet) => new Frames(sheet, (line) => formats.heightOf(stripAt(sheet.rows, line)?.get('table:style-name'))),
    );
    for (const tag of tagsIn(this.whole)) {
      const cell =
        tag.call('html', 'markdown', 'picture', 'chart', 'barcode') && tag.closest('text:p') && around(tag, Cell);
      if (cell) this.richCells.add(cell);
    }
    template.parts.splice(
      template.parts.indexOf(template.body),
      1,
      ...prepareSheets(this.whole, sheets, template.compilation),
    );
  }

  afterStructure(): void {
    this.tables.forEach(({ sheet }, at) => void (sheet.isWithin(this.whole) && this.frames[at]?.leaveLoops()));
  }

  beforeBinding(template: OdfTemplate): void {
    const [content] = template.files as [Part];
    const book = new Book(
      this.whole,
      this.tables.map(({ sheet }) => sheet),
    );
    const setting = { book, formats: new Formats(template), richCells: this.richCells };
    book.plans.forEach((plan, at) => void this.frames[at]?.follow(plan));
    const spreadsheet = template.body.elements()[0] as Element;
    copyNames(spreadsheet, book, this.tables);
    copyFilters(spreadsheet, book);
    followAddresses(content, book);
    const sheets = following((binder) => {
      const write = bindSheets(book, binder, (plan, inside) =>
        bindTable(this.tables[plan.sheet.from - 1] as Table, inside, setting),
      );
      return (run, out, cursor) => {
        write(run, out, cursor);
        // A document must have a sheet, even if the data leaves none.
        if (cursor.sheets.length === 0)
          out.write(`<table:table table:name="Sheet1"><table:table-column/>${BLANK_ROW}</table:table>`);
      };
    });
    wrapNode(this.whole, sheets);
    if (book.plans.some((plan) => !plan.isStill || !plan.keepsName)) moveViews(template, book);
    const layout = new Dynamic((binder) => {
      const layOut = bindLayout(book, binder, NAME_RULES);
      return (run) => void layOut(run);
    });
    content.prepend(layout);
  }
}

function moveViews(template: OdfTemplate, book: Book): void {
  const { archive, files } = template;
  for (const settings of template.sections('office:settings')) followViews(settings, book);
  if (!archive?.entry(SETTINGS)?.packed.size) return;
  const part = new Part(SETTINGS, '', inertDialect, archive.xml(SETTINGS).children);
  followViews(part, book);
  const elsewhere = new Dynamic((binder) => {
    const step = binder.nodes(part.children);
    return (run) => step(run, OdfOutput.of(run).open(SETTINGS));
  });
  files[0]?.append(elsewhere);
}

function bindTable(table: Table, binder: Binder, setting: CellSetting): Write {
  const { sheet, head, tail } = table;
  const plan = setting.book.planOf(sheet);
  const rows = bindRows(plan, binder, new CellWriter(plan, setting));
  return joinPieces([
    (run, out, cursor) => {
      run.state(progress).current = new Progress();
      out.write(`<table:table table:name="${escapeAttribute(cursor.sheet.name)}"`);
    },
    ...attributePieces(sheet, binder, (name) => name !== 'table:name'),
    '>',
    binder.nodes(head.children),
    (_, out, cursor) => out.write(columnsOf(table, cursor.sheet)),
    rows,
    (run, out) => {
      const { groups, hasRows } = run.state(progress).current;
      out.write(hasRows ? groups.enter([]) : BLANK_ROW);
    },
    binder.nodes(tail.children),
    '</table:table>',
  ]);
}

function columnsOf({ columns }: Table, printed: PrintedSheet): string {
  const open = new OpenGroups();
  let markup = '';
  forEachColumnBand(printed, (from, to, start) => {
    for (const column of columns) {
      const first = Math.max(from, column.from);
      const count = Math.min(Math.min(to, column.to) - first, LAST_COLUMN - (start + first - from)) + 1;
      if (count < 1) continue;
      markup += `${open.enter(column.groups)}<table:table-column${column.attributes}${count > 1 ? ` ${COLUMNS_REPEATED}="${count}"` : ''}/>`;
    }
  });
  return markup ? markup + open.enter([]) : '<table:table-column/>';
}
