// What is known of a workbook's shape once it is structured, and what must be done to it before.
import type { Compilation } from '../../compiler/compilation.js';
import { type Dialect, Part, partOf } from '../../compiler/dialect.js';
import { guard } from '../../compiler/drops.js';
import { endsLoop } from '../../compiler/extent.js';
import { type Condition, literal, Tag, tagsIn, wrapNode } from '../../compiler/plan.js';
import type { Attribute, Container, Node, Text } from '../../markup/tree.js';
import type { Level } from '../../parser/paths.js';
import { LAST_COLUMN, LAST_ROW } from './address.js';
import { type LoopBand, Plan, readBands } from './bands.js';
import { ColumnPlans } from './columns.js';
import { around, Cell, Row, Sheet, stripAt, stripsIn } from './grid.js';
import { printersOf } from './values.js';

export class SheetPlan {
  readonly rows: Plan;
  readonly columns: ColumnPlans;
  /** Whether each cell is printed where it stood. */
  readonly isStill: boolean;
  readonly keepsColumns: boolean;
  /** Whether the sheet is printed once, whatever the data, and whether also under its own name. */
  readonly isCertain: boolean;
  readonly keepsName: boolean;

  constructor(
    readonly sheet: Sheet,
    tabs: Plan,
  ) {
    this.rows = new Plan(readBands(sheet, sheet.rows), LAST_ROW);
    for (const { top, bottom } of sheet.neverEmpty) if (top > 1) this.rows.addSpare(top - 1, bottom);
    this.columns = new ColumnPlans(sheet);
    this.keepsColumns = sheet.columnDrops.length === 0 && this.columns.plans.every((plan) => plan.isStill);
    this.isStill = this.rows.isStill && this.keepsColumns;
    this.isCertain = tabs.bands.includes(tabs.trail(sheet.from).lines);
    this.keepsName = this.isCertain && nameOf(sheet).text === (nameOf(sheet).expanded ? sheet.title : '');
  }

  /** What stands in this cell. With no cell, what belongs to the whole sheet. */
  hostAt(line?: number, column?: number): Host {
    if (line === undefined || column === undefined) return { plan: this, rows: [], columns: [], columnPlan: 0 };
    const columnPlan = this.columns.indexOf(stripAt(this.sheet.rows, line));
    const columns = (this.columns.plans[columnPlan] as Plan).loopsAround(column);
    return { plan: this, rows: this.rows.loopsAround(line), columns, columnPlan, line };
  }
}

/** Where a formula or an address stands: its sheet, and the loops around it there. */
export interface Host {
  plan: SheetPlan | undefined;
  rows: readonly LoopBand[];
  columns: readonly LoopBand[];
  columnPlan: number;
  /** Its row in the template, if it is written with that row. */
  line?: number | undefined;
}

export const NO_HOST: Host = { plan: undefined, rows: [], columns: [], columnPlan: 0 };

/** The host of what stands in a cell, or else anywhere in a sheet. */
export function hostOf(book: Book, node: Node): Host {
  const sheet = around(node, Sheet);
  return sheet ? book.planOf(sheet).hostAt(around(node, Row)?.from, around(node, Cell)?.from) : NO_HOST;
}

export const nameOf = (sheet: Sheet): Attribute => sheet.attribute(sheet.names.attribute) as Attribute;

export class Book {
  readonly tabs: Plan;
  readonly plans: SheetPlan[];
  private readonly byTitle: Map<string, SheetPlan>;

  /** `holder` is what held the sheets before it was structured. */
  constructor(holder: Container, sheets: readonly Sheet[]) {
    this.tabs = new Plan(readBands(holder, sheets), sheets.length + 1);
    this.plans = sheets.map((sheet) => new SheetPlan(sheet, this.tabs));
    this.byTitle = new Map(this.plans.map((plan) => [plan.sheet.title.toLowerCase(), plan]));
  }

  planOf(sheet: Sheet): SheetPlan {
    return this.plans[sheet.from - 1] as SheetPlan;
  }

  named(title: string): SheetPlan | undefined {
    return this.byTitle.get(title.toLowerCase());
  }
}

/** For a dialect: `drop` and `keep` of rows, columns and sheets. */
export const GRID_TARGETS: NonNullable<Dialect['customTargets']> = {
  row(condition, count) {
    const [sheet, row] = [around(condition.tag, Sheet), around(condition.tag, Row)];
    if (!sheet || !row) return false;
    const rows = stripsIn(sheet.rows, row.from, row.from + count - 1);
    for (const each of rows) if (each.isWithin(sheet)) guard(each, condition);
    return true;
  },
  col(condition, count) {
    const [sheet, cell] = [around(condition.tag, Sheet), around(condition.tag, Cell)];
    if (cell) sheet?.columnDrops.push({ from: cell.from, to: Math.min(LAST_COLUMN, cell.from + count - 1), condition });
    return cell !== undefined;
  },
  sheet(condition: Condition) {
    const sheet = around(condition.tag, Sheet);
    if (sheet) guard(sheet, condition);
    return sheet !== undefined;
  },
};

/**
 * Call it once the tags are found. It returns the parts to structure: `whole` if a loop runs over sheets, and else one
 * for each sheet, so that a loop left open in one sheet does not end in the next.
 */
export function prepareSheets(whole: Part, sheets: readonly Sheet[], { tags }: Compilation): Part[] {
  // A bound colour may be that of any cell.
  const bindsColors = tags.some((tag) => tag.binding?.name === 'bindColor');
  for (const sheet of sheets) {
    if (bindsColors) for (const row of sheet.rows) row.unfold();
    for (const row of sheet.rows) for (const cell of row.openCells) if (cell.children.length > 0) noteContent(cell);
    for (const tag of tagsIn(sheet)) {
      const [row, call] = [around(tag, Row), tag.call('drop', 'keep')];
      const count = Number(literal(call, 1));
      if (row && Number.isInteger(count) && count > 1) sheet.rowAt(row.from + count - 1);
    }
  }
  const named = sheets.flatMap((sheet) => closeLoopsOfName(sheet, sheets));
  if (named.length > 0 || sheets.some(endsForeignLoop)) return [whole];
  return sheets.map((sheet) => {
    const { name, place, dialect } = partOf(sheet);
    return wrapNode(sheet, new Part(name, place, dialect, []));
  });
}

function noteContent(cell: Cell): void {
  const printers = printersOf(cell);
  cell.content = printers.map((node) => (node instanceof Tag ? node.site.tag : (node as Text).text)).join('');
  cell.isNumeric ||= cell.formula !== undefined || (printers.length === 1 && printers[0] instanceof Tag);
}

const isNext = (level: Level): boolean => level.selector.iterator?.next === true;

function endsForeignLoop(sheet: Sheet): boolean {
  const levels = tagsIn(sheet).flatMap((tag) => tag.levels);
  const started = new Set(levels.filter((level) => !isNext(level)).map((level) => level.key));
  return levels.some((level, at) => isNext(level) && !started.has(level.key) && at === 0);
}

/** A loop in a sheet's name needs no second sheet: its end marker may stand in the same name, or be left out. */
function closeLoopsOfName(sheet: Sheet, sheets: readonly Sheet[]): Tag[] {
  const tags = tagsIn(nameOf(sheet)).filter((tag) => tag.levels.length > 0);
  const starts = tags.filter((tag) => !tag.levels.some(isNext));
  const later = starts.length > 0 ? sheets.slice(sheet.from).flatMap(tagsIn) : [];
  const closed = new Set<string>();
  let last: Container = sheet;
  for (const start of starts) {
    for (const { key, selector } of start.levels.toReversed()) {
      if (closed.has(key) || later.some((tag) => endsLoop(tag, key)) || !start.path || !selector.iterator) continue;
      closed.add(key);
      const next = { ...selector, iterator: { ...selector.iterator, next: true } };
      const steps = [...start.path.steps.slice(0, start.path.steps.indexOf(selector)), next];
      const marker: Tag =
        tags.find((tag) => endsLoop(tag, key)) ??
        new Tag(start.site, { kind: 'path', path: { ...start.path, steps } }, []);
      marker.remove();
      last.after(new Part(marker.site.part, '', partOf(sheet).dialect, [marker]));
      last = marker.parent as Container;
    }
  }
  return tags;
}
