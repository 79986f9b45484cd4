// What is attached to cells, such as a merge or a colour rule, and where its copies are printed.
import { type Area, LAST_COLUMN, LAST_ROW } from './address.js';
import { type Axis, locator, type Pick } from './axis.js';
import type { LoopBand, Plan } from './bands.js';
import type { Host, SheetPlan } from './book.js';
import type { PrintedSheet } from './cursor.js';

/** `each`: a copy for each turn of the loops around it. `cover`: one over all turns, where they lie end to end. */
export type Spread = 'each' | 'cover';

/** Where some lines start and end while the turns of `own` are being written. It is empty if it ends before it starts. */
export function bindSpan(
  plan: Plan,
  from: number,
  to: number,
  own: readonly LoopBand[],
): (axis: Axis) => [number, number] {
  const [first, last] = [plan.trail(from), plan.trail(to)];
  const picksOf = (steps: typeof first.steps, inBody: Pick, inExample: Pick): Pick[] =>
    steps.map(({ loop, isExample }) => (isExample ? inExample : own.includes(loop) ? 'own' : inBody));
  const start = locator(first, 'start', picksOf(first.steps, 'first', 'after'));
  const end = locator(last, 'end', picksOf(last.steps, 'last', 'whole'));
  // What reaches the edge of the sheet goes on doing so.
  return (axis) => [start(axis, 0, axis), to >= plan.last ? plan.last : Math.min(plan.last, end(axis, 0, axis))];
}

/** The loops that print a copy of these lines in each of their turns. */
export function loopsCopying(plan: Plan, from: number, to: number, spread: Spread): LoopBand[] {
  const loops = plan.loopsAround(from, to);
  if (spread === 'each') return loops;
  return loops.filter((loop) => from > loop.from || to < loop.to);
}

/** Enters each turn of `loops` in order, inside the current turn of `outer`. */
export function forEachTurn(
  axis: Axis,
  outer: LoopBand | undefined,
  loops: readonly LoopBand[],
  visit: () => void,
): void {
  const [loop, ...inner] = loops;
  if (!loop) {
    visit();
    return;
  }
  const at = axis.visitIn(outer);
  for (let position = 0, count = axis.of(loop).counts[at] as number; position < count; position++) {
    axis.enter(loop, at, position);
    if (inner.length === 0) visit();
    else forEachTurn(axis, loop, inner, visit);
  }
}

/** Where an area is printed, for the turns that its host is in. It may be empty. */
export function bindArea(host: Host, area: Area): (printed: PrintedSheet) => Area {
  const plan = host.plan as SheetPlan;
  if (plan.isStill) return () => area;
  const rows = bindSpan(plan.rows, area.top, area.bottom, host.rows);
  const columns = [...new Set([host.columnPlan, ...plan.columns.indexesIn(area.top, area.bottom)])]
    .slice(0, host.columns.length > 0 ? 1 : undefined)
    .map((index) => ({
      index,
      span: bindSpan(plan.columns.plans[index] as Plan, area.left, area.right, host.columns),
    }));
  return (printed) => {
    const [top, bottom] = rows(printed.rows);
    let [left, right] = [LAST_COLUMN + 1, 0];
    for (const { index, span } of columns) {
      const [start, end] = span(printed.columns[index] as Axis);
      [left, right] = [Math.min(left, start), Math.max(right, end)];
    }
    return { top, left, bottom, right };
  };
}

/** The host of an area whose first cell has this one: only the loops that hold all of it. */
export function hostAround(host: Host, { bottom, right }: Area): Host {
  return {
    ...host,
    line: undefined,
    rows: host.rows.filter(({ to }) => bottom <= to),
    columns: host.columns.filter(({ to }) => right <= to),
  };
}

export const isEmpty = ({ top, left, bottom, right }: Area): boolean =>
  top > bottom || left > right || top > LAST_ROW || left > LAST_COLUMN;

export class AreaCopies {
  /** The turns of its loops are entered while a copy is visited. */
  readonly host: Host;
  private readonly place: (printed: PrintedSheet) => Area;

  constructor(
    plan: SheetPlan,
    readonly area: Area,
    spread: Spread,
  ) {
    const [columnPlan = 0] = plan.columns.indexesIn(area.top, area.bottom);
    const rows = loopsCopying(plan.rows, area.top, area.bottom, spread);
    const columns = loopsCopying(plan.columns.plans[columnPlan] as Plan, area.left, area.right, spread);
    this.host = { plan, rows, columns, columnPlan };
    this.place = bindArea(this.host, area);
  }

  /** Not while the rows of its loops are being written. */
  forEach(printed: PrintedSheet, visit: (copy: Area) => void): void {
    const { rows, columns, columnPlan } = this.host;
    const visitCopy = (): void => {
      const copy = this.place(printed);
      if (!isEmpty(copy)) visit(copy);
    };
    forEachTurn(printed.rows, undefined, rows, () =>
      forEachTurn(printed.columns[columnPlan] as Axis, undefined, columns, visitCopy),
    );
  }

  all(printed: PrintedSheet): Area[] {
    const copies: Area[] = [];
    this.forEach(printed, (copy) => copies.push(copy));
    return copies;
  }
}

/** Leaves out each merge that has become one cell, or that would overlap one before it, which Excel would repair. */
export function soundMerges(merges: Area[]): Area[] {
  const busyUntil = new Int32Array(merges.length > 1 ? LAST_COLUMN + 1 : 0);
  merges.sort((one, other) => one.top - other.top || one.left - other.left || other.bottom - one.bottom);
  return merges.filter(({ top, left, bottom, right }) => {
    if (top === bottom && left === right) return false;
    for (let column = left; column <= right; column++) if ((busyUntil[column] ?? 0) >= top) return false;
    busyUntil.fill(bottom, left, right + 1);
    return true;
  });
}
