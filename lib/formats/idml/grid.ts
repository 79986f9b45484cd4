/** A cell's place and spans. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** `index` is that of the template's row, and `cells` have the template's places. */
export interface PrintedRow {
  index: number;
  cells: Area[];
}

export interface Layout {
  /** The template's column for each printed one. */
  columns: number[];
  areas: Map<Area, Area>;
}

/** Where each printed cell stands. A merged cell spans the copies of the rows and columns that it spanned. */
export function layOut(rows: readonly PrintedRow[], templateColumns: number): Layout {
  const columns = columnsOf(rows, templateColumns);
  const areas = new Map<Area, Area>();
  rows.forEach((row, y) => {
    let next = 0;
    for (const cell of row.cells) {
      const covers = (column: number): boolean => column >= cell.x && column < cell.x + cell.width;
      const found = columns.findIndex((column, at) => at >= next && covers(column));
      const x = found === -1 ? next : found;
      const isAlone = row.cells.filter((other) => other.x === cell.x).length === 1;
      const width = isAlone ? Math.max(1, columns.filter(covers).length) : cell.width;
      let height = 1;
      const isBelow = (other: PrintedRow | undefined): boolean =>
        other !== undefined && other.index > cell.y && other.index < cell.y + cell.height;
      while (isBelow(rows[y + height])) height++;
      areas.set(cell, { x, y, width, height });
      next = x + width;
      while (columns.length < next) columns.push(cell.x);
    }
  });
  return { columns, areas };
}

/** Each of the template's columns, as often as any row printed it. Narrow cells know better than merged ones. */
function columnsOf(rows: readonly PrintedRow[], templateColumns: number): number[] {
  const counts = new Array<number>(templateColumns).fill(0);
  for (const { cells } of rows) {
    const own = new Array<number>(templateColumns).fill(0);
    for (const { x } of cells) own[x] = (own[x] ?? 0) + 1;
    own.forEach((count, x) => {
      counts[x] = Math.max(counts[x] ?? 0, count);
    });
  }
  return counts.flatMap((count, x) => new Array<number>(count).fill(x));
}
