// Named tables. Excel repairs one that has no row of data, or whose column names differ from its heading cells.
import type { Relationship } from '../../archive/relationships.js';
import { controlsOf, tagsIn } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { escapeText } from '../../markup/escape.js';
import { type Container, Element, Raw, serialize } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { type Area, areaName, readArea } from '../sheets/address.js';
import { AreaCopies, bindArea, isEmpty } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import type { Cursor } from '../sheets/cursor.js';
import { always, bindFormula, type FormulaText } from '../sheets/formulas.js';
import { type Cell, type Sheet, stripAt } from '../sheets/grid.js';
import { claimFile, sheetFile, takeOver } from './files.js';
import { holdText } from './read-rows.js';
import { MAY_HOLD_TAG, readTree, type SharedStrings, wordsOf } from './strings.js';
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

/** The tables that this render has written, and the last id that it gave to a copy. */
const identities = (): { names: Set<string>; last: number } => ({ names: new Set(), last: 100_000 });

export class Table implements TableShape {
  readonly name: string;
  readonly sheet: string;
  readonly area: Area;
  readonly body: Area;
  readonly columns: string[];
  readonly headingCells: Cell[] = [];
  isStable = true;
  private readonly tree: Container;
  private readonly root: Element;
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
    this.columns = this.root.findAll('tableColumn').map((column) => wordsOf(escapeText(column.get('name') ?? '')));
    owner.neverEmpty.push(this.body);
    takeOver(template, part, [relationship]);
    for (let column = this.area.left; headings > 0 && column <= this.area.right; column++) {
      const cell = owner.cellAt(this.area.top, column);
      if (cell.get('t') === 's') holdText(cell, strings.inline(Number(cell.element('v')?.text)));
      this.headingCells.push(cell);
    }
  }

  settle(plan: SheetPlan): void {
    const heading = stripAt(this.owner.rows, this.area.top);
    const isMoved = heading && (!heading.isWithin(this.owner) || controlsOf(heading).length > 0);
    const { keepsColumns } = plan;
    const isNamedByData =
      this.headingCells.some((cell) => tagsIn(cell).length > 0) || this.columns.some((name) => MAY_HOLD_TAG.test(name));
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

  /** Writes each copy of the table, and gives their `tablePart` elements. */
  bind(book: Book, tables: readonly TableShape[], mention: Element): (run: Run, cursor: Cursor) => string[] {
    const plan = book.planOf(this.owner);
    const copies = new AreaCopies(plan, this.area, 'each');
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
        const [output, target] = [PackageOutput.of(run), claimFile(run, this.relationship.target)];
        output.open(target).write(serialize(tree));
        const own = mention.clone();
        own.set('r:id', output.relate(sheetFile(run), this.relationship.type, target));
        mentions.push(serialize(own));
      });
      run.state(this.headings).clear();
      return mentions;
    };
  }

  /** Returns false if its headings were not printed, and so the table is gone. */
  private reshape(run: Run, root: Element, copy: Area): boolean {
    const [above, below] = [this.body.top - this.area.top, Number(root.get('totalsRowCount') ?? 0)];
    const area = { ...copy, bottom: Math.max(copy.bottom, copy.top + above + below) };
    const body = { ...area, top: area.top + above, bottom: area.bottom - below };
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
      element.set('name', name.replace(/_(?=x[0-9A-F]{4}_)/gi, '_x005F_').replaceAll('\n', '_x000a_'));
      element.unset('xr3:uid');
      if (MAY_HOLD_TAG.test(element.get('totalsRowLabel') ?? '')) element.unset('totalsRowLabel');
      // Its cells hold their own formulas, whose addresses differ from copy to copy.
      element.element('calculatedColumnFormula')?.remove();
      list.append(element);
    }
    list.set('count', String(list.children.length));
    this.identify(run, root);
    return true;
  }

  private identify(run: Run, root: Element): void {
    const state = run.state(identities);
    if (!state.names.has(this.name)) {
      state.names.add(this.name);
      return;
    }
    const id = String(++state.last);
    root.set('id', id);
    for (const name of ['name', 'displayName']) root.set(name, `${this.name}_${state.last - 99_999}`);
    root.unset('xr:uid');
    root.element('autoFilter')?.unset('xr:uid');
  }
}
