// Tables in text and on slides whose rows or columns depend on the data.
import { controlsOf, tagsIn } from '../../../compiler/plan.js';
import { Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { type Container, type Element, serialize } from '../../../markup/tree.js';
import { type ChangingTable, watchColumns } from '../../features/columns.js';
import { named } from '../../roles.js';
import { COLUMN_GROUPS, isInChart } from '../elements.js';
import { cellsOf, columnsOf, countOf, rowsOf, spellOutCells } from '../grid.js';
import { invisible } from '../spaces.js';
import { CELL, type Sheets, type StyleSheet } from '../styles/sheet.js';

const COVERED = 'table:covered-table-cell';
const COLUMN_SPAN = 'table:number-columns-spanned';
const ROW_SPAN = 'table:number-rows-spanned';
const declaresColumns = named(`table:table-column ${COLUMN_GROUPS}`);

/** A cell that spans rows, with the covered cells below it. */
interface Merge {
  cell: Element;
  below: Element[];
}

/** Call it before the part is structured, and call what it returns afterwards. */
export function watchTables(part: Container, sheets: Sheets): () => void {
  const tables = part.findAll('table:table').filter((table) => !isInChart(table) && tagsIn(table).length > 0);
  const besideSpan = new Set<Element>();
  const merges = new Map<Element, Merge[]>();
  const grids = new Map<Element, Element[][]>();
  for (const table of tables) {
    // A slide's table comes with a picture of itself, tags and all.
    if (table.closest(() => true)?.name === 'draw:frame') table.parent?.element('draw:image')?.remove();
    for (const row of rowsOf(table)) spellOutCells(row);
    const grid = rowsOf(table).map(cellsOf);
    merges.set(table, mergesIn(grid));
    grids.set(table, grid);
    for (const cells of grid) {
      cells.forEach((cell, x) => {
        for (const each of cells.slice(x + 1, x + countOf(cell, COLUMN_SPAN)))
          if (each.name === COVERED) besideSpan.add(each);
      });
    }
  }
  const spanOf = (cell: Element): number => (besideSpan.has(cell) ? 0 : countOf(cell, COLUMN_SPAN));
  const follow = (table: ChangingTable): void => {
    if (!grids.has(table.element)) return;
    followColumns(table);
    for (const cells of grids.get(table.element) ?? []) closeRightEdge(cells, sheets(table.element));
  };
  const settleColumns = watchColumns(part, { spanOf, follow });
  return () => {
    settleColumns();
    for (const [table, each] of merges) if (each.length > 0 && table.isWithin(part)) followRows(table, each);
  };
}

/** LibreOffice scales the columns to the table's width, so each keeps its style. */
function followColumns({ element, cells, markup }: ChangingTable): void {
  const columns = columnsOf(element).map((column) => {
    const single = column.cloneEmpty();
    single.unset('table:number-columns-repeated');
    single.unset('xml:id');
    return serialize(single);
  });
  const [first, ...others] = element.elements().filter(declaresColumns);
  first?.replaceWith(markup((printed) => printed.map((at) => columns[at] ?? '<table:table-column/>').join('')));
  for (const other of others) other.remove();
  for (const cell of cells) {
    if (!cell.isSpanning) continue;
    cell.element.set(
      COLUMN_SPAN,
      cell.markup((own) => String(own.length)),
    );
    cell.element.after(cell.markup((own) => `<${COVERED}/>`.repeat(own.length - 1)));
  }
}

/** LibreOffice draws each line on a cell's left, and the table's right edge on the last cell, which may now be another. */
function closeRightEdge(cells: readonly Element[], sheet: StyleSheet): void {
  const border = (cell: Element | undefined, side: string): string | undefined => {
    const box = sheet.properties('table-cell', cell?.get('table:style-name'))[CELL];
    return box?.[`fo:border-${side}`] ?? box?.['fo:border'];
  };
  const edge =
    border(
      cells.findLast(({ name }) => name !== COVERED),
      'right',
    ) ?? 'none';
  const open = cells.filter((cell, x) => border(cell, 'right') === 'none' && border(cells[x + 1], 'left') === edge);
  for (const cell of edge === 'none' ? [] : open) {
    const closed = sheet.deriveNow('table-cell', cell.get('table:style-name'), { [CELL]: { 'fo:border-right': edge } });
    cell.set('table:style-name', closed);
  }
}

function mergesIn(grid: readonly Element[][]): Merge[] {
  return grid.flatMap((cells, y) =>
    cells.flatMap((cell, x) => {
      const rows = grid.slice(y + 1, y + countOf(cell, ROW_SPAN));
      const below = rows.flatMap((row) => row.slice(x, x + countOf(cell, COLUMN_SPAN)));
      return rows.length > 0 ? { cell, below: below.filter(({ name }) => name === COVERED) } : [];
    }),
  );
}

/** A merged cell spans the rows that are printed below it. A covered cell that has lost its own is an empty one. */
function followRows(table: Element, merges: readonly Merge[]): void {
  const rows = rowsOf(table);
  const isFixed =
    rows.every((row) => controlsOf(row).length === controlsOf(table).length) &&
    merges.every(({ cell, below }) => [cell, ...below].every((each) => each.isWithin(table)));
  if (isFixed) return;
  const counter = (): { row: number } => ({ row: 0 });
  const rowOf = (run: Run): number => run.state(counter).row;
  for (const row of rows) row.prepend(invisible(() => (run) => void run.state(counter).row++));
  for (const { cell, below } of merges) {
    const latest = (): { span?: { first: number; last: number } } => ({});
    const count = new Dynamic(() => (run, out) => {
      const span = { first: rowOf(run), last: rowOf(run) };
      run.state(latest).span = span;
      out.later(() => String(span.last - span.first + 1));
    });
    cell.set(ROW_SPAN, count);
    const style = cell.attribute('table:style-name');
    const empty = `<table:table-cell${style ? serialize(style) : ''}><text:p/></table:table-cell>`;
    for (const covered of below) {
      const choice = new Dynamic((binder, children) => {
        const print = binder.nodes(children);
        return (run, out) => {
          const { span } = run.state(latest);
          if (!span || span.last < rowOf(run) - 1) return out.write(empty);
          span.last = rowOf(run);
          print(run, out);
        };
      });
      covered.parent?.wrap(covered.index, covered.index + 1, choice);
    }
  }
}
