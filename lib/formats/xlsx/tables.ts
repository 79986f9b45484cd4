// Named tables. Excel repairs one that has no row of data, or whose columns differ from their heading and total cells.
import type { Relationship } from '../../archive/relationships.js';
import { controlsOf, tagsIn } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { escapeText } from '../../markup/escape.js';
import { type Container, Element, Raw, serialize } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { type Area, areaName, cellName, readArea } from '../sheets/address.js';
import { AreaCopies, bindArea, isEmpty } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import type { Cursor } from '../sheets/cursor.js';
import { always, bindFormula, type FormulaText } from '../sheets/formulas.js';
import { type Cell, type Sheet, stripAt } from '../sheets/grid.js';
import { claimFile, sheetFile, takeOver } from './files.js';
import { holdText } from './read-rows.js';
import { MAY_HOLD_TAG, readTree, type SharedStrings, unescapeCellText, withoutElements, wordsOf } from './strings.js';
import { EXCEL, readFormula } from './syntax.js';
import { resolveTables, type TableShape } from './table-references.js';

const LONGEST_HEADING = 255;

interface Heading {
  name: string;
  /** The column of the template that it is a copy of. */
  index: number;
}

interface Headings {
  /** By printed column. */
  columns: Map<number, Heading>;
  /** Each name that is taken, in lower case, with the last number that was put behind it. */
  numbers: Map<string, number>;
}

/** The last id that this render gave to a copy of a table. */
const ids = (): { last: number } => ({ last: 100_000 });

const inAttribute = (text: string): string =>
  text.replace(/_(?=x[0-9A-F]{4}_)/gi, '_x005F_').replaceAll('\n', '_x000a_');

/** `markup` is that of the column's total cell, from the attributes after its style on. */
function describeTotal(column: Element, markup: string): void {
  const [inside, isFormula] = [markup.slice(markup.indexOf('>') + 1), /<f[ >]/.test(markup)];
  for (const name of ['totalsRowLabel', 'totalsRowFunction']) column.unset(name);
  column.element('totalsRowFormula')?.remove();
  if (isFormula) {
    column.set('totalsRowFunction', 'custom');
    const array: Record<string, string> = markup.includes(' t="array"') ? { array: '1' } : {};
    column.prepend(new Element('totalsRowFormula', array, [new Raw(withoutElements(inside))]));
  } else if (wordsOf(inside)) column.set('totalsRowLabel', inAttribute(wordsOf(inside)));
}

export class Table implements TableShape {
  readonly name: string;
  readonly sheet: string;
  readonly area: Area;
  readonly body: Area;
  readonly columns: string[];
  readonly headingCells: Cell[];
  readonly totalCells: Cell[];
  isStable = true;
  private readonly tree: Container;
  private readonly root: Element;
  /** The number behind the name of its latest copy. */
  private readonly copies = (): { number: number } => ({ number: 0 });
  /** The markup of each total cell that was written, by its address. */
  private readonly totals = (): Map<string, string> => new Map();
  /** By printed row. */
  private readonly headings = (): Map<number, Headings> => new Map();

  constructor(
    template: OoxmlPackage,
    part: string,
    private readonly relationship: Relationship,
    private readonly owner: Sheet,
    strings: SharedStrings,
  ) {
    this.tree = readTree(template, relationship.target);
    this.root = this.tree.elements()[0] ?? new Element('table');
    this.name = this.root.get('displayName') ?? this.root.get('name') ?? 'Table';
    this.sheet = owner.title;
    this.area = readArea(this.root.get('ref')) ?? { top: 1, left: 1, bottom: 2, right: 1 };
    const [headings, totals] = [
      Number(this.root.get('headerRowCount') ?? 1),
      Number(this.root.get('totalsRowCount') ?? 0),
    ];
    this.body = { ...this.area, top: this.area.top + headings, bottom: this.area.bottom - totals };
    this.columns = this.root.findAll('tableColumn').map((column) => unescapeCellText(column.get('name') ?? ''));
    owner.neverEmpty.push(this.body);
    takeOver(template, part, [relationship]);
    const cellsIn = (line: number): Cell[] =>
      Array.from({ length: this.area.right - this.area.left + 1 }, (_, at) => {
        const cell = owner.cellAt(line, this.area.left + at);
        if (cell.get('t') === 's') holdText(cell, strings.inline(Number(cell.element('v')?.text)));
        return cell;
      });
    this.headingCells = headings > 0 ? cellsIn(this.area.top) : [];
    this.totalCells = totals > 0 ? cellsIn(this.area.bottom) : [];
  }

  settle(plan: SheetPlan): void {
    const heading = stripAt(this.owner.rows, this.area.top);
    const isMoved = heading && (!heading.isWithin(this.owner) || controlsOf(heading).length > 0);
    const { keepsColumns } = plan;
    const isNamedByData =
      [...this.headingCells, ...this.totalCells].some((cell) => tagsIn(cell).length > 0) ||
      this.columns.some((name) => MAY_HOLD_TAG.test(name));
    this.isStable = plan.isCertain && keepsColumns && !isMoved && !isNamedByData;
    if (!keepsColumns) for (const filter of this.root.findAll('filterColumn', 'sortState')) filter.remove();
  }

  /** The text that a heading cell must show: never empty, and different from the others. */
  heading(run: Run, { row, column }: Cursor, cell: Cell, wanted: string): string {
    const rows = run.state(this.headings);
    const known = rows.get(row) ?? { columns: new Map(), numbers: new Map() };
    const text = wanted.replace(/\r\n?/g, '\n');
    const stem = text.trim() ? text.slice(0, LONGEST_HEADING - 6).toWellFormed() : `Column${known.columns.size + 1}`;
    let [name, number] = [stem, known.numbers.get(stem.toLowerCase()) ?? 1];
    while (known.numbers.has(name.toLowerCase())) name = stem + ++number;
    known.numbers.set(name.toLowerCase(), 1).set(stem.toLowerCase(), number);
    known.columns.set(column, { name, index: cell.from - this.area.left });
    rows.set(row, known);
    return name;
  }

  noteTotal(run: Run, { row, column }: Cursor, markup: string): void {
    run.state(this.totals).set(cellName(row, column), markup);
  }

  /** Writes each copy of the table, and gives their `tablePart` elements. */
  bind(book: Book, tables: readonly TableShape[], mention: Element): (run: Run, cursor: Cursor) => string[] {
    const plan = book.planOf(this.owner);
    const copies = new AreaCopies(plan, this.area, 'each');
    const taken = (name: string): boolean => tables.some((each) => each.name.toLowerCase() === name.toLowerCase());
    const totals = bindArea(copies.host, { ...this.area, top: this.area.bottom });
    const formulas = this.root.findAll('calculatedColumnFormula', 'totalsRowFormula').map((element): FormulaText => {
      const column = this.area.left + (element.parent as Element).index;
      const formula = resolveTables(readFormula(element.text), tables, {
        sheet: this.sheet,
        line: this.body.top,
        column,
      });
      return always(bindFormula(formula, { book, host: copies.host, syntax: EXCEL }));
    });
    return (run, cursor) => {
      const mentions: string[] = [];
      copies.forEach(cursor.sheet, (copy) => {
        const tree = this.tree.clone();
        tree.findAll('calculatedColumnFormula', 'totalsRowFormula').forEach((element, at) => {
          element.setChildren([new Raw(escapeText((formulas[at] as FormulaText)(run, cursor)))]);
        });
        const root = tree.elements()[0] as Element;
        if (isEmpty(totals(cursor.sheet))) root.unset('totalsRowCount');
        if (!this.reshape(run, root, copy)) return;
        if (!this.isStable) this.identify(run, root, taken);
        const [output, target] = [PackageOutput.of(run), claimFile(run, this.relationship.target)];
        output.open(target).write(serialize(tree));
        const own = mention.clone();
        own.set('r:id', output.relate(sheetFile(run), this.relationship.type, target));
        mentions.push(serialize(own));
      });
      run.state(this.headings).clear();
      run.state(this.totals).clear();
      return mentions;
    };
  }

  /** Returns false if its headings were not printed, and so the table is gone. */
  private reshape(run: Run, root: Element, copy: Area): boolean {
    const [above, below] = [this.body.top - this.area.top, Number(root.get('totalsRowCount') ?? 0)];
    const area = { ...copy, bottom: Math.max(copy.bottom, copy.top + above + below) };
    const body = { ...area, top: area.top + above, bottom: area.bottom - below };
    const totals = Array.from(
      { length: below > 0 ? area.right - area.left + 1 : 0 },
      (_, at) => run.state(this.totals).get(cellName(area.bottom, area.left + at)) ?? '',
    );
    // A total is a formula or a label. A row with a number from the data stays below the table, as plain cells.
    if (totals.some((markup) => markup.includes('<v>'))) {
      area.bottom = body.bottom;
      totals.length = 0;
      root.unset('totalsRowCount');
    }
    root.set('ref', areaName(area));
    root.element('autoFilter')?.set('ref', areaName({ ...body, top: area.top }));
    for (const each of root.findAll('sortState', 'sortCondition')) {
      each.set('ref', areaName({ ...(readArea(each.get('ref')) ?? body), top: body.top, bottom: body.bottom }));
    }
    if (this.isStable) return true;
    const headings = run.state(this.headings).get(area.top);
    const list = root.element('tableColumns');
    if (!list || (above > 0 && !headings)) return false;
    const originals = list.elements('tableColumn');
    list.setChildren([]);
    for (let column = area.left; column <= area.right; column++) {
      const at = column - area.left;
      const { name, index } = headings?.columns.get(column) ?? { name: `Column${at + 1}`, index: at };
      const element = originals[index]?.clone() ?? new Element('tableColumn');
      element.set('id', String(at + 1));
      element.set('name', inAttribute(name));
      describeTotal(element, totals[at] ?? '');
      element.unset('xr3:uid');
      // Its cells hold their own formulas, whose addresses differ from copy to copy.
      element.element('calculatedColumnFormula')?.remove();
      list.append(element);
    }
    list.set('count', String(list.children.length));
    return true;
  }

  private identify(run: Run, root: Element, isTaken: (name: string) => boolean): void {
    const copies = run.state(this.copies);
    if (++copies.number === 1) return;
    while (isTaken(`${this.name}_${copies.number}`)) copies.number++;
    root.set('id', String(++run.state(ids).last));
    for (const name of ['name', 'displayName']) root.set(name, `${this.name}_${copies.number}`);
    root.unset('xr:uid');
    root.element('autoFilter')?.unset('xr:uid');
  }
}
