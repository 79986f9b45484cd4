// One sheet of the template, with the parts that belong to it.
import type { Relationship } from '../../archive/relationships.js';
import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import type { Binder } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Element, serialize } from '../../markup/tree.js';
import { PlatenError } from '../../problems/problem.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import type { Book } from '../sheets/book.js';
import { type Cursor, following, followingText } from '../sheets/cursor.js';
import { Sheet } from '../sheets/grid.js';
import { bindRows } from '../sheets/write.js';
import { Addresses } from './addresses.js';
import { pieceOf } from './attachments.js';
import { type CellSetting, CellWriter } from './cells.js';
import { Comments } from './comments.js';
import { followControls } from './controls.js';
import { MARGINS, xlsxDialect } from './dialect.js';
import { Drawings } from './drawings.js';
import { claimFile, copyFile, relationshipsOf, startSheet } from './files.js';
import { Links } from './links.js';
import { fillColoredRows } from './looks.js';
import { settleMargin } from './margins.js';
import { readRows } from './read-rows.js';
import { Rules } from './rules.js';
import { intoRuns, type SharedStrings } from './strings.js';
import { EXCEL } from './syntax.js';
import { resolveTables } from './table-references.js';
import { Table } from './tables.js';
import { activeIndex } from './tabs.js';
import { readVml, type Vml } from './vml.js';

const NAMES = { attribute: 'name', row: 'row', cell: 'c' };

/** What may name cells of other sheets or have parts of its own, and what two copies of a sheet must not share. */
const MAY_FOLLOW =
  /<(?:\w+:)?(?:f|formula\d?|cfvo|hyperlink|drawing|legacyDrawing|tablePart)[\s>/]|\stabSelected=.[1t]|\scodeName=/;

/** False for a sheet of plain values, which is copied without being parsed. */
function mayChange(template: OoxmlPackage, name: string, strings: SharedStrings): boolean {
  const text = template.archive.text(name);
  if (MAY_FOLLOW.test(text) || template.mayHoldTags(name)) return true;
  if (template.related(name, 'comments').length > 0) return true;
  for (const [, index] of text.matchAll(/<(?:\w+:)?v>\s*(\d+)\s*</g)) if (strings.hasMoved(Number(index))) return true;
  return false;
}

export class Worksheet {
  readonly sheet: Sheet;
  /** Holds the sheet, and names it in messages. */
  readonly part: Part;
  readonly tables: Table[] = [];
  private readonly parsed:
    | {
        rest: Part;
        root: Element;
        vml: Vml | undefined;
        comments: Comments;
        links: Links;
        drawings: Drawings;
        rules: Rules;
      }
    | undefined;

  constructor(
    private readonly template: OoxmlPackage,
    entry: Element,
    position: number,
    readonly relationship: Relationship | undefined,
    strings: SharedStrings,
  ) {
    const name = relationship?.target ?? template.main;
    this.sheet = new Sheet(entry, position, entry.get('name') ?? '', NAMES);
    if (!entry.attribute('name')) this.sheet.set('name', '');
    this.part = new Part(name, `sheet ${this.sheet.title}`, xlsxDialect, [this.sheet]);
    if (!relationship || !mayChange(template, name, strings)) return;
    const rest = pieceOf(this.sheet, name, readRows(template, name, this.sheet, strings).children);
    const root = rest.elements()[0];
    if (!root) {
      const message = `The file is damaged: its part ${name} is empty. Save it again from its editor.`;
      throw new PlatenError({ code: 'damaged-file', message, part: name });
    }
    for (const each of relationshipsOf(template, name, 'table'))
      this.tables.push(new Table(template, name, each, this.sheet, strings));
    // The drawing finds its place by the elements that the others replace, so it comes first.
    const drawings = new Drawings(template, name, this.sheet, root);
    const vml = readVml(template, name, root);
    const comments = new Comments(template, name, this.sheet, vml);
    const rules = new Rules(root);
    this.sheet.append(rules.quoted);
    this.parsed = { rest, root, vml, rules, drawings, comments, links: new Links(template, name, this.sheet, root) };
    this.sheet.append(rest);
  }

  beforeTags(titles: readonly string[]): void {
    this.parsed?.links.hideSheetNames(titles);
  }

  afterTags(): void {
    this.parsed?.drawings.moveIntoCells();
    fillColoredRows(this.sheet);
    for (const text of this.sheet.findAll('is')) if (text.element('r')) intoRuns(text);
  }

  settle(compilation: Compilation, book: Book, tables: readonly Table[]): void {
    const { sheet, parsed } = this;
    if (!parsed) return;
    const { root } = parsed;
    const plan = book.planOf(sheet);
    for (const row of tables.some((table) => !table.isStable) ? sheet.rows : []) {
      for (const cell of row.openCells) {
        cell.formula &&= resolveTables(cell.formula, tables, { sheet: sheet.title, line: row.from, column: cell.from });
      }
    }
    parsed.links.settle(compilation, book);
    parsed.drawings.settle(compilation, book);
    parsed.rules.follow(book, plan, (formula) => resolveTables(formula, tables, { sheet: sheet.title }));
    new Addresses(plan, root).follow();
    followControls(this.template, this.part.name, root, parsed.vml, { book, host: plan.hostAt(), syntax: EXCEL });
    for (const margin of root.findAll(...MARGINS.split(' '))) settleMargin(margin);
    this.writeTables(root.element('tableParts'), book, tables);
    if (book.tabs.isStill) return;
    // Two selected sheets would both take what is typed in one, and macros know a sheet by its code name.
    for (const view of root.findAll('sheetView')) {
      view.set(
        'tabSelected',
        followingText((cursor, run) => (activeIndex(run) === cursor.sheet.index ? '1' : '0')),
      );
    }
    if (book.tabs.loopsAround(sheet.from).length > 0) root.element('sheetPr')?.unset('codeName');
  }

  /** The step writes one copy of the sheet, and gives the name of its part. */
  bind(binder: Binder, setting: CellSetting): (run: Run, cursor: Cursor) => string {
    const { parsed, relationship } = this;
    if (!parsed || !relationship) return (run) => (relationship ? copyFile(run, relationship.target) : '');
    const plan = setting.book.planOf(this.sheet);
    parsed.root
      .element('sheetData')
      ?.setChildren([following((inside) => bindRows(plan, inside, new CellWriter(plan, setting)))]);
    const [drawings, rest] = [parsed.drawings.bindFree(binder, setting.book), binder.nodes(parsed.rest.children)];
    return (run, cursor) => {
      const name = claimFile(run, relationship.target);
      const out = PackageOutput.of(run).open(name);
      startSheet(run, name);
      drawings(run, out, cursor);
      rest(run, out);
      parsed.comments.finish(run);
      return name;
    };
  }

  private writeTables(list: Element | undefined, book: Book, tables: readonly Table[]): void {
    const mention = list?.element('tablePart');
    if (!list || !mention) return;
    const writes = this.tables.map((table) => table.bind(book, tables, mention));
    const declarations = list.attributes
      .filter(({ name }) => name.startsWith('xmlns'))
      .map(serialize)
      .join('');
    list.replaceWith(
      following(() => (run, out, cursor) => {
        const mentions = writes.flatMap((write) => write(run, cursor));
        if (mentions.length > 0)
          out.write(`<tableParts${declarations} count="${mentions.length}">${mentions.join('')}</tableParts>`);
      }),
    );
  }
}
