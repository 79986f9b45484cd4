// Tables whose columns depend on the data: column loops, blocks between cells, and `drop(col)`.
import { type Condition, controlsOf, literal, Repeat, Tag, tagsIn, When, wrapNode } from '../../compiler/plan.js';
import { closestRole, roleOf } from '../../compiler/shape.js';
import { Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Element, type Node, Raw } from '../../markup/tree.js';

/** How a format lays out its tables. Tables, rows and cells are known by their roles in its dialect. */
export interface TableModel {
  /** How many columns a cell covers; 0 for an element that only fills the place under a cell to its left. */
  spanOf(cell: Element): number;
  /** Only where the rows below have no element under such a cell. */
  rowSpanOf?(cell: Element): number;
  /** Columns that a row leaves empty, before and after its cells. */
  marginsOf?(row: Element): [number, number];
  /** Called for each table whose columns may change. It puts `markup` nodes where the format states the grid. */
  follow(table: ChangingTable): void;
}

/** Columns are given as their indexes in the template, in printed order: `[0, 1, 1, 1, 3]`. */
export interface ChangingTable {
  element: Element;
  /** A node for anywhere inside the table's element, which is written once the table is complete. */
  markup(write: (columns: number[]) => string): Dynamic;
  cells: ChangingCell[];
}

export interface ChangingCell {
  element: Element;
  /** Its span may change. The elements of span 0 that followed it are gone: write them again after the element. */
  isSpanning: boolean;
  /** A node for inside the cell or straight after it. `own` are the columns that it covers, at least one. */
  markup(write: (own: number[], all: number[]) => string): Dynamic;
}

interface Place {
  cell: Element;
  columns: number[];
  fillers: Element[];
}

interface RowPlan {
  row: Element;
  places: Place[];
  before: number[];
  after: number[];
}

/** One printing of a table. The row with the most cells tells its columns. */
interface Printing {
  columns: number[];
  mostCells: number;
  dropped: Set<number>;
  row: number[];
  cells: number;
}

/** For a dialect's `customTargets`. The work is done by `watchColumns`. */
export const columnTarget = { col: ({ tag }: Condition): boolean => closestRole(tag, 'cell') !== undefined };

/** What to multiply the columns' widths by: a table grows up to the `available` width, and never gets narrower. */
export function widthScale(widths: readonly number[], columns: readonly number[], available = 0): number {
  const total = widths.reduce((sum, width) => sum + width, 0);
  const wanted = columns.reduce((sum, column) => sum + (widths[column] ?? 0), 0);
  return wanted > 0 ? Math.max(total, Math.min(wanted, available)) / wanted : 1;
}

const range = (start: number, count: number): number[] =>
  Array.from({ length: Math.min(count, 1000) }, (_, at) => start + at);

/** Call it before the part is structured, and call what it returns afterwards. */
export function watchColumns(part: Container, model: TableModel): () => void {
  const tables = new Map<Element, RowPlan[]>();
  for (const table of new Set(
    tagsIn(part).flatMap((tag) => tag.ancestors().filter((each) => roleOf(each) === 'table')),
  )) {
    tables.set(table as Element, planRows(table, model));
  }
  return () => {
    for (const [table, rows] of tables) if (table.isWithin(part)) followTable(table, rows, model);
  };
}

function nearest(container: Container, role: string): Element[] {
  return container
    .elements()
    .flatMap((child) => (roleOf(child) === role ? child : roleOf(child) ? [] : nearest(child, role)));
}

function planRows(table: Container, model: TableModel): RowPlan[] {
  /** For each column, the first row that no cell from above covers. */
  const freeFrom: number[] = [];
  return nearest(table, 'row').map((row, y) => {
    const [lead, trail] = model.marginsOf?.(row) ?? [0, 0];
    const places: Place[] = [];
    let x = lead;
    for (const cell of nearest(row, 'cell')) {
      const span = model.spanOf(cell);
      if (span === 0) {
        places.at(-1)?.fillers.push(cell);
        continue;
      }
      while ((freeFrom[x] ?? 0) > y) x++;
      const columns = range(x, span);
      for (const column of columns) freeFrom[column] = y + (model.rowSpanOf?.(cell) ?? 1);
      places.push({ cell, columns, fillers: [] });
      x += columns.length;
    }
    return { row, places, before: range(0, lead), after: range(x, trail) };
  });
}

function followTable(table: Element, planned: readonly RowPlan[], model: TableModel): void {
  const rows = planned
    .filter(({ row }) => row.isWithin(table))
    .map((plan) => ({ ...plan, places: plan.places.filter(({ cell }) => cell.isWithin(plan.row)) }));
  const places = rows.flatMap(({ row, places }) =>
    places.map((place) => ({ ...place, controls: controlsOf(place.cell).filter((control) => control.isWithin(row)) })),
  );
  const isLooped = (place: (typeof places)[number]): boolean => place.controls.some((each) => each instanceof Repeat);
  const drops = places.flatMap((place) => dropsIn(place).map((drop) => ({ ...drop, isLooped: isLooped(place) })));
  if (drops.length === 0 && places.every(({ controls }) => controls.length === 0)) return;

  const slot = (): { printing?: Printing } => ({});
  const current = (run: Run): Printing => run.state(slot).printing as Printing;
  const later = (write: (printing: Printing) => string): Dynamic =>
    new Dynamic(
      () => (run, out) => {
        const printing = current(run);
        out.later(() => write(printing));
      },
      [new Raw('')],
    );

  const cells = places.map((place): ChangingCell => {
    const { cell, columns, fillers } = place;
    for (const filler of fillers) filler.remove();
    const counter = around(cell, (run, print) => {
      const printing = current(run);
      const left = columns.filter((column) => !printing.dropped.has(column));
      if (left.length === 0) return;
      printing.row.push(...left);
      printing.cells++;
      print();
    });
    for (const { condition, columns: dropped, isLooped: isEachItem } of drops) {
      if (!columns.some((column) => dropped.includes(column))) continue;
      // The row must know that the cell may go, also where `counter` is what leaves it out.
      if (!isEachItem) wrapNode(counter, new When(always(condition), 'drop'));
      else if (isLooped(place)) wrapNode(counter, new When(condition, 'drop'));
    }
    const ownOf = ({ columns: all, dropped }: Printing): number[] => {
      const stretches = columns.length > 1 && !isLooped(place);
      const own = stretches
        ? all.filter((each) => columns.includes(each))
        : columns.filter((each) => !dropped.has(each));
      return own.length > 0 ? own : columns.slice(0, 1);
    };
    return {
      element: cell,
      isSpanning: columns.length > 1,
      markup: (write) => later((printing) => write(ownOf(printing), printing.columns)),
    };
  });

  for (const { row, before, after } of rows) {
    around(row, (run, print) => {
      const printing = Object.assign(current(run), { row: [], cells: 0 });
      print();
      if (printing.cells <= printing.mostCells) return;
      Object.assign(printing, { mostCells: printing.cells, columns: [...before, ...printing.row, ...after] });
    });
  }
  // Decided once for the table, so that a tag in a row loop takes the column from all rows or from none.
  const wholeColumns = drops.filter((drop) => !drop.isLooped);
  const start = new Dynamic((binder, children) => {
    const [print, kept] = [binder.nodes(children), wholeColumns.map(({ condition }) => binder.condition(condition))];
    return (run, out) => {
      const dropped = new Set(wholeColumns.flatMap(({ columns }, at) => (kept[at]?.(run) ? [] : columns)));
      run.state(slot).printing = { columns: [], mostCells: 0, dropped, row: [], cells: 0 };
      print(run, out);
    };
  });
  wrapNode(table, start);
  model.follow({ element: table, cells, markup: (write) => later(({ columns }) => write(columns)) });
}

function dropsIn({ cell, columns }: Place): { condition: Condition; columns: number[] }[] {
  return tagsIn(cell).flatMap((tag) => {
    const call = tag.call('drop', 'keep');
    if (literal(call, 0)?.toLowerCase() !== 'col' || closestRole(tag, 'cell') !== cell) return [];
    const count = columns.length + (Number(literal(call, 1)) || 1) - 1;
    return { condition: { tag, shows: call?.name === 'keep' }, columns: range(columns[0] as number, count) };
  });
}

function always({ tag }: Condition): Condition {
  return { tag: new Tag(tag.site, { kind: 'text', text: 'true' }, []), shows: true };
}

function around(node: Node, step: (run: Run, print: () => void) => void): Dynamic {
  return wrapNode(
    node,
    new Dynamic((binder, children) => {
      const print = binder.nodes(children);
      return (run, out) => step(run, () => print(run, out));
    }),
  );
}
