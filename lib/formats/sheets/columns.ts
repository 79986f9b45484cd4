// A loop over columns is written in some rows only. Where that loses nothing it inserts whole columns. Where other rows
// have contents of their own under its second example, it shifts only the cells of its own block of rows.
import { tagsIn } from '../../compiler/plan.js';
import { LAST_COLUMN } from './address.js';
import { allBands, type Band, type LoopBand, linesOf, loopsIn, Plan, readBands } from './bands.js';
import { areaOf, isReference } from './formula.js';
import { type Cell, indexAt, type Row, type Sheet, stripAt, stripsIn } from './grid.js';

const isSame = (one: LoopBand, other: LoopBand): boolean => one.from === other.from && one.to === other.to;
const isApart = (one: LoopBand, other: LoopBand): boolean => one.end < other.from || other.end < one.from;
const extentOf = ({ from, to, end }: LoopBand): number[] => [from, to, end];
const flatLoops = (bands: readonly Band[]): LoopBand[] => allBands(bands).filter((band) => band.kind === 'loop');

/** Rows whose columns move together. */
interface Group {
  loops: LoopBand[];
  rows: Row[];
}

export class ColumnPlans {
  /** The first is for the sheet's own columns, with their widths, and for rows that hold nothing. */
  readonly plans: Plan[];
  /** Cells that are printed in each turn of a loop that their row does not have itself. */
  readonly repeating = new Set<Cell>();
  private readonly own = new Map<Row, LoopBand[]>();
  private readonly indexes = new Map<Row, number>();
  /** For each plan, its rows that hold something. */
  private readonly filled: Row[][];

  constructor(private readonly sheet: Sheet) {
    const live = sheet.rows.filter((row) => row.isWithin(sheet));
    const groups: Group[] = [];
    for (const row of live) {
      const { children, openCells } = row;
      const isPlain = children.length === openCells.length && children.every((each, at) => each === openCells[at]);
      const loops = isPlain ? [] : loopsIn(readBands(row, openCells));
      if (loops.length > 0) this.join(groups, row, loops);
    }
    const others = groups.length > 0 ? live.filter((row) => !this.own.has(row) && isFilled(row)) : [];
    for (const group of groups) this.findRepeating(group, [...others, ...group.rows]);
    const [only] = groups;
    const isWhole = only && groups.length === 1 && !others.some((row) => this.isForeign(row, only.loops));
    if (isWhole) groups.push({ loops: [], rows: others.filter((row) => this.staysPut(row, only.loops)) });
    else {
      const free = new Set(others);
      for (const group of groups) this.gatherBlock(group, free);
      groups.unshift({ loops: [], rows: [] });
    }
    this.plans = groups.map(({ loops }) => new Plan(this.bandsOf(loops, 1, LAST_COLUMN), LAST_COLUMN));
    groups.forEach(({ rows }, index) => {
      for (const row of rows) this.indexes.set(row, index);
    });
    this.filled = groups.map(() => []);
    for (const row of groups.length > 1 ? live : []) if (isFilled(row)) this.filled[this.indexOf(row)]?.push(row);
  }

  indexOf(row: Row | undefined): number {
    return (row && this.indexes.get(row)) ?? 0;
  }

  /** The plans of the rows that hold something between these lines. */
  indexesIn(top: number, bottom: number): number[] {
    if (this.plans.length === 1) return [0];
    const firsts = this.filled.flatMap((rows) => rows[indexAt(rows, top)] ?? []).filter((row) => row.from <= bottom);
    return firsts.length > 0 ? firsts.sort((one, other) => one.from - other.from).map((row) => this.indexOf(row)) : [0];
  }

  /** The row's own loop for one of its plan. */
  ownLoop(row: Row, loop: LoopBand): LoopBand | undefined {
    return flatLoops(this.own.get(row) ?? []).find((each) => isSame(each, loop) && depthOf(each) === depthOf(loop));
  }

  private join(groups: Group[], row: Row, loops: LoopBand[]): void {
    this.own.set(row, loops);
    for (const group of groups) {
      const merged = merge(group.loops, loops);
      const isNew =
        merged &&
        JSON.stringify(flatLoops(merged).map(extentOf)) !== JSON.stringify(flatLoops(group.loops).map(extentOf));
      if (!merged || [row, ...(isNew ? group.rows : [])].some((each) => this.clashes(each, merged))) continue;
      group.loops = merged;
      group.rows.push(row);
      return;
    }
    groups.push({ loops: merge([], loops) as LoopBand[], rows: [row] });
  }

  /** A cell repeats if the second example has its twin, or if its formula reads a cell that repeats. */
  private findRepeating({ loops }: Group, rows: readonly Row[]): void {
    const reads = (cell: Cell, loop: LoopBand): boolean =>
      (cell.formula ?? []).filter(isReference).some((reference) => {
        const { top, left, bottom, right } = areaOf(reference);
        if (reference.sheet || reference.columns?.[1].isFixed || right < loop.from || right > loop.to) return false;
        return stripsIn(this.sheet.rows, top, bottom).some(
          (row) => this.ownLoop(row, loop) || stripsIn(row.cells, left, right).some((each) => this.repeating.has(each)),
        );
      });
    for (let size = -1; size < this.repeating.size; ) {
      size = this.repeating.size;
      for (const loop of flatLoops(loops)) {
        for (const row of rows) {
          for (const cell of stripsIn(row.cells, loop.from, loop.to)) {
            const twin = stripAt(row.cells, cell.from + loop.to - loop.from + 1);
            const hasTwin = cell.content && twin && twin.from <= loop.end && twin.content === cell.content;
            if (hasTwin || (!this.repeating.has(cell) && reads(cell, loop))) this.repeating.add(cell);
          }
        }
      }
    }
  }

  /** Whether the row would lose something with the second example of these loops. */
  private clashes(row: Row, loops: readonly LoopBand[]): boolean {
    return flatLoops(loops).some((loop) =>
      stripsIn(row.cells, loop.to + 1, loop.end).some((cell) => {
        const twin = stripAt(row.cells, Math.max(cell.from, loop.to + 1) - (loop.to - loop.from + 1));
        const isTwin =
          twin && (twin.content === cell.content || (cell.formula && twin.formula && this.repeating.has(twin)));
        return cell.content !== '' && cell.isWithin(row) && !isTwin;
      }),
    );
  }

  /** Whether a row with no loop belongs to another table: it clashes, or has data or a formula in the loop's body. */
  private isForeign(row: Row, loops: readonly LoopBand[]): boolean {
    const isOwn = (cell: Cell): boolean => !this.repeating.has(cell) && (cell.isNumeric || tagsIn(cell).length > 0);
    const hasOwn = loops.some(({ from, to }) => stripsIn(row.cells, from, to).some(isOwn));
    return this.clashes(row, loops) || (hasOwn && !this.staysPut(row, loops));
  }

  /** A title in a loop's first column, with nothing to its right, must not go with an empty list. */
  private staysPut(row: Row, loops: readonly LoopBand[]): boolean {
    const filled = stripsIn(row.cells, (loops[0] as LoopBand).from, LAST_COLUMN).filter((cell) => cell.content);
    const isTitle = (cell: Cell): boolean => cell.to <= (loops[0] as LoopBand).to && !this.repeating.has(cell);
    return filled.length > 0 && filled.every(isTitle);
  }

  private gatherBlock(group: Group, free: Set<Row>): void {
    const { rows } = this.sheet;
    for (const start of [...group.rows]) {
      for (const step of [-1, 1]) {
        for (let at = indexAt(rows, start.from) + step; rows[at]; at += step) {
          const row = rows[at] as Row;
          if (!row.isWithin(this.sheet)) continue;
          if (!free.has(row) || this.isForeign(row, group.loops) || this.staysPut(row, group.loops)) break;
          free.delete(row);
          group.rows.push(row);
        }
      }
    }
  }

  /** Each column that may be dropped starts or ends a band. */
  private bandsOf(loops: readonly LoopBand[], first: number, last: number): Band[] {
    const cuts = this.sheet.columnDrops.flatMap(({ from, to }) => [from, to + 1]);
    const bands: Band[] = [];
    let next = first;
    const fillUpTo = (end: number): void => {
      for (const cut of [...new Set([...cuts, end])].sort((one, other) => one - other)) {
        if (cut <= next || cut > end) continue;
        bands.push(linesOf(next, cut - 1));
        next = cut;
      }
    };
    for (const loop of loops) {
      fillUpTo(loop.from);
      bands.push({ ...loop, bands: this.bandsOf(loopsIn(loop.bands), loop.from, loop.to) });
      next = loop.end + 1;
    }
    fillUpTo(last + 1);
    return bands;
  }
}

const isFilled = (row: Row): boolean => row.lastFilled > 0 || tagsIn(row).length > 0;

/** Two flattened loops have the same columns, so the number of loops inside tells them apart. */
function depthOf(loop: LoopBand): number {
  const inner = loopsIn(loop.bands).find((each) => isSame(each, loop));
  return inner ? depthOf(inner) + 1 : 0;
}

/** The loops of both, or undefined if two of them cross. */
function merge(known: readonly LoopBand[], added: readonly LoopBand[]): LoopBand[] | undefined {
  const merged = [...known];
  for (const loop of added) {
    const twin = merged.find((each) => isSame(each, loop));
    if (twin && depthOf(twin) !== depthOf(loop)) return undefined;
    const bands = merge(loopsIn(twin?.bands ?? []), loopsIn(loop.bands));
    if (!bands) return undefined;
    const joined = { ...loop, end: Math.max(loop.end, twin?.end ?? 0), bands };
    if (twin) merged.splice(merged.indexOf(twin), 1);
    if (!merged.every((each) => isApart(each, joined))) return undefined;
    merged.push(joined);
  }
  return merged.sort((one, other) => one.from - other.from);
}
