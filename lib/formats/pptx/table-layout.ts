// Fits the cells that a table printed to its grid, whatever loops and conditions did to each row.
import { PlatenError } from '../../problems/problem.js';

const MOST_LINES = 1000;

/** PowerPoint would repair a file with a larger table. */
export function checkTableSize(count: number, lines: 'rows' | 'columns', place: string): void {
  if (count <= MOST_LINES) return;
  const message = `A table on ${place} has more than 1,000 ${lines}, which PowerPoint cannot open. Loop over groups of ${lines}, with one slide for each.`;
  throw new PlatenError({ code: 'limit-exceeded', message });
}

export interface TemplateCell {
  column: number;
  /** It is merged with cells to its right. */
  isSpanning: boolean;
  /** It lies under a merged cell of a row above. */
  continues: boolean;
  /** It is merged with cells below. */
  reachesDown: boolean;
  /** The inside of an empty cell like it. */
  filler: string;
}

export interface PrintedCell {
  planned: TemplateCell;
}

export interface CellLayout {
  columns: number;
  rows: number;
  isCovered: boolean;
  /** The cells that must follow it. */
  fillers: string;
}

interface Placed extends CellLayout {
  planned: TemplateCell;
  /** How many columns lie between its start and the next cell's. */
  room: number;
}

/** `grid` gives the template's column for each printed one, and is at least as long as any row. */
export function layOutCells(rows: readonly PrintedCell[][], grid: readonly number[]): Map<PrintedCell, CellLayout> {
  const layout = new Map<PrintedCell, Placed>();
  let heads = new Map<number, Placed>();
  for (const row of rows) {
    const above = heads;
    heads = new Map();
    let start = 0;
    for (const [at, cell] of row.entries()) {
      const { planned } = cell;
      const next = row[at + 1]?.planned;
      const wanted = next ? startOfNext(grid, start, next.column, planned.isSpanning) : grid.length;
      // Each cell that follows needs a column.
      const end = Math.max(start + 1, Math.min(wanted, grid.length - (row.length - at - 1)));
      const columns = planned.isSpanning ? end - start : 1;
      const head = planned.continues && above.get(start)?.columns === columns ? above.get(start) : undefined;
      const placed = { planned, columns, room: end - start, rows: 1, isCovered: head !== undefined, fillers: '' };
      if (head) head.rows++;
      if (planned.continues || planned.reachesDown) heads.set(start, head ?? placed);
      layout.set(cell, placed);
      start = end;
    }
  }
  for (const placed of layout.values()) placed.fillers = fillersOf(placed);
  return layout;
}

/** Under the column that the next cell came from. If that is gone, a merged cell reaches as far as its own columns. */
function startOfNext(grid: readonly number[], start: number, column: number, isSpanning: boolean): number {
  const own = grid.indexOf(column, start + 1);
  return own < 0 && isSpanning ? grid.findIndex((each, at) => at > start && each > column) : own;
}

function fillersOf({ planned, room, rows, isCovered }: Placed): string {
  const down = isCovered ? ' vMerge="1"' : rows > 1 ? ` rowSpan="${rows}"` : '';
  return `<a:tc${planned.isSpanning ? ` hMerge="1"${down}` : ''}>${planned.filler}</a:tc>`.repeat(room - 1);
}
