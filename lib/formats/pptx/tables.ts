// Each row of a slide's table has one `a:tc` for each column. Those under a merged cell say so with `hMerge` and `vMerge`.
import { type Part, partOf } from '../../compiler/dialect.js';
import { controlsOf, Repeat, wrapNode } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Element, Raw, serialize } from '../../markup/tree.js';
import { type ChangingTable, watchColumns, widthScale } from '../features/columns.js';
import { ownElements } from '../ooxml/copies.js';
import { numbersAbove, Renewal } from '../renewal.js';
import { whenPrinted } from '../slides/printed.js';
import { emptyParagraph } from './elements.js';
import { type CellLayout, checkTableSize, layOutCells, type PrintedCell, type TemplateCell } from './table-layout.js';

const isOn = (value: string | undefined): boolean => value === '1' || value === 'true';
const spanOf = (cell: Element): number => (isOn(cell.get('hMerge')) ? 0 : Number(cell.get('gridSpan')) || 1);
const freshRowId = numbersAbove(1_000_000);

interface Printing {
  /** The template's column for each printed one. */
  columns: number[];
  rows: PrintedCell[][];
  row: PrintedCell[];
  count: number;
  height: number;
  layout?: Map<PrintedCell, CellLayout>;
}

/** Call it before the part is structured, and call what it returns once nothing else changes its cells. */
export function watchTables(part: Part): () => void {
  const tables = ownElements(part).filter(({ name }) => name === 'a:tbl');
  if (tables.length === 0) return () => {};
  const planned = tables.map((table) => ({ table, cells: planCells(table), rows: table.elements('a:tr').length }));
  const changing = new Map<Element, ChangingTable>();
  const model = { spanOf, follow: (table: ChangingTable): void => void changing.set(table.element, table) };
  const settles = tables.map((table) => watchColumns(table.closest('p:graphicFrame') ?? table, model));
  return () => {
    for (const [at, { table, cells, rows: count }] of planned.entries()) {
      if (!table.isWithin(part)) continue;
      settles[at]?.();
      const rows = table.elements('a:tr');
      for (const row of rows) {
        const repeats = controlsOf(row).some((each) => each instanceof Repeat && each.isWithin(part));
        if (repeats) row.element('a:extLst')?.find('a16:rowId')?.set('val', Renewal.always(freshRowId));
      }
      const varies = rows.length !== count || rows.some((row) => controlsOf(row).some((each) => each.isWithin(table)));
      if (varies || changing.has(table)) followTable(table, cells, changing.get(table));
    }
  };
}

function planCells(table: Element): Map<Element, TemplateCell> {
  const cells = new Map<Element, TemplateCell>();
  for (const row of table.elements('a:tr')) {
    for (const [column, cell] of row.elements('a:tc').entries()) {
      if (spanOf(cell) === 0) continue;
      const properties = cell.element('a:tcPr')?.clone();
      // A picture fill names a relationship, which may be gone with the cell.
      properties?.element('a:blipFill')?.remove();
      const filler = `<a:txBody><a:bodyPr/><a:lstStyle/>${emptyParagraph(cell)}</a:txBody>${properties ? serialize(properties) : ''}`;
      const [continues, reachesDown] = [isOn(cell.get('vMerge')), Number(cell.get('rowSpan')) > 1];
      cells.set(cell, { column, isSpanning: spanOf(cell) > 1, continues, reachesDown, filler });
    }
  }
  return cells;
}

function followTable(table: Element, cells: ReadonlyMap<Element, TemplateCell>, changing?: ChangingTable): void {
  const [grid, { place }] = [table.element('a:tblGrid'), partOf(table)];
  const widths = grid?.elements('a:gridCol').map((column) => Number(column.get('w')) || 0) ?? [];
  const slot = (): { printing?: Printing } => ({});
  const current = (run: Run): Printing => run.state(slot).printing as Printing;
  const frame = table.closest('p:graphicFrame') ?? table;
  const start = (run: Run): void => {
    run.state(slot).printing = { columns: widths.map((_, column) => column), rows: [], row: [], count: 0, height: 0 };
  };
  whenPrinted(frame, () => {}, start);
  frame
    .element('p:xfrm')
    ?.element('a:ext')
    ?.set(
      'cy',
      later(current, ({ height }) => String(height)),
    );

  const laysOut = changing !== undefined || [...cells.values()].some((cell) => cell.continues);
  for (const row of table.elements('a:tr')) {
    const height = Number(row.get('h')) || 0;
    const commit = (run: Run): void => {
      const printing = current(run);
      checkTableSize(++printing.count, 'rows', place);
      printing.height += height;
      if (laysOut) printing.rows.push(printing.row);
    };
    whenPrinted(row, commit, laysOut ? (run) => void Object.assign(current(run), { row: [] }) : undefined);
    for (const cell of laysOut ? row.elements('a:tc') : []) followCell(cell, cells.get(cell), current);
  }

  if (!changing) return;
  const followGrid = new Dynamic(
    (binder) => (run, out) => {
      const printing = current(run);
      const markup = changing.markup((columns) => {
        checkTableSize(columns.length, 'columns', place);
        printing.columns = columns;
        const scale = widthScale(widths, columns);
        return columns.map((column) => `<a:gridCol w="${Math.round((widths[column] ?? 0) * scale)}"/>`).join('');
      });
      // The grid is written first, so the cells find the columns of this printing in place.
      markup.bind(binder, [])(run, out);
    },
    [new Raw('')],
  );
  grid?.setChildren([followGrid]);
}

function followCell(cell: Element, planned: TemplateCell | undefined, current: (run: Run) => Printing): void {
  if (!planned) {
    cell.remove();
    return;
  }
  const fromLayout = (write: (layout: CellLayout) => string): Dynamic =>
    later(
      (run) => [current(run), current(run).row.at(-1) as PrintedCell] as const,
      ([printing, printed]) => {
        printing.layout ??= layOutCells(printing.rows, printing.columns);
        return write(printing.layout.get(printed) as CellLayout);
      },
    );
  const entry = computed(() => (run) => {
    current(run).row.push({ planned });
    return '';
  });
  entry.append(new Raw(''));
  const whole = wrapNode(cell, new Dynamic((binder, children) => binder.nodes(children)));
  whole.prepend(entry);
  whole.append(fromLayout(({ fillers }) => fillers));
  cell.set(
    'rowSpan',
    fromLayout(({ rows }) => String(rows)),
  );
  cell.set(
    'gridSpan',
    fromLayout(({ columns }) => String(columns)),
  );
  if (planned.continues)
    cell.set(
      'vMerge',
      fromLayout(({ isCovered }) => (isCovered ? '1' : '0')),
    );
}

/** A node that takes what it needs now, and is written once the table is complete. */
function later<T>(take: (run: Run) => T, write: (taken: T) => string): Dynamic {
  return new Dynamic(
    () => (run, out) => {
      const taken = take(run);
      out.later(() => write(taken));
    },
    [new Raw('')],
  );
}
