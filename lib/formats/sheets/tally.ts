// How often each loop over columns turns: as often as it does in its longest row, so that the columns line up.
import type { Repeat } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Run, Step } from '../../executor/run.js';
import type { Axis } from './axis.js';
import { type Band, type LoopBand, loopsIn, type Plan } from './bands.js';
import type { SheetPlan } from './book.js';
import { bindAll } from './conditions.js';
import { cursorOf, type PrintedSheet, type Write } from './cursor.js';
import { around, conditionsBelow, Row, type Sheet } from './grid.js';

type Drop = Sheet['columnDrops'][number];

/** One turn of a loop over columns, or the whole row. */
class Turn {
  readonly inner = new Map<LoopBand, Turn[]>();
  /** Whether the test of a `drop` or `keep` was met in any row. */
  readonly fired = new Map<Drop, boolean>();
}

/** Runs a row's own loop over columns, and tells the body which turn it is. */
export function bindOwnLoop(
  row: Row,
  repeat: Repeat,
  binder: Binder,
  bindBody: (inside: Binder) => (...args: [...Parameters<Write>, position: number]) => void,
): Step {
  const isShown = bindAll(conditionsBelow(row, repeat), binder);
  const slot = binder.scope.program.slotOf(repeat.loops[0] as object);
  const turns = binder.repeat(repeat, (inside) => {
    const body = bindBody(inside);
    return (run, out) => body(run, out, cursorOf(run), run.positions[slot] as number);
  });
  return isShown ? (run, out) => void (isShown(run) && turns(run, out)) : turns;
}

export class ColumnTally {
  private readonly state = (): { roots: Turn[]; current?: Turn } => ({ roots: [] });
  private readonly wholeDrops: [Drop, (run: Run) => boolean][];

  constructor(
    private readonly plan: SheetPlan,
    binder: Binder,
  ) {
    const whole = plan.sheet.columnDrops.filter((drop) => !this.loopOf(drop));
    this.wholeDrops = whole.map((drop) => [drop, binder.condition(drop.condition)]);
  }

  start(run: Run): void {
    const roots = this.plan.columns.plans.map(() => new Turn());
    run.state(this.state).roots = roots;
    for (const [drop, isShown] of this.wholeDrops) {
      const fired = isShown(run) === drop.condition.shows;
      for (const root of roots) root.fired.set(drop, fired);
    }
  }

  bindRow(row: Row, binder: Binder): Write | undefined {
    const index = this.plan.columns.indexOf(row);
    const loops = this.bindLoops(row, (this.plan.columns.plans[index] as Plan).bands, binder);
    if (loops.length === 0) return undefined;
    return (run, out) => {
      const state = run.state(this.state);
      state.current = state.roots[index];
      for (const loop of loops) loop(run, out);
    };
  }

  finish(run: Run, printed: PrintedSheet): void {
    const { roots } = run.state(this.state);
    this.plan.columns.plans.forEach(({ bands }, at) => {
      layOut(bands, roots[at] as Turn, [], printed.columns[at] as Axis);
    });
  }

  private bindLoops(row: Row, bands: readonly Band[], binder: Binder): Step[] {
    return loopsIn(bands).flatMap((loop): Step[] => {
      const own = this.plan.columns.ownLoop(row, loop);
      if (!own) return [];
      const drops = this.plan.sheet.columnDrops.filter((drop) => this.loopOf(drop) === own);
      const turns = bindOwnLoop(row, own.repeat, binder, (inside) => {
        const tests = drops.map((drop) => [drop, inside.condition(drop.condition)] as const);
        const inner = this.bindLoops(row, loop.bands, inside);
        return (run, out, _, position) => {
          const state = run.state(this.state);
          const outer = state.current as Turn;
          const known = outer.inner.get(loop) ?? [];
          if (known.length === position) outer.inner.set(loop, known).get(loop)?.push(new Turn());
          const turn = known[position] as Turn;
          for (const [drop, isShown] of tests) {
            turn.fired.set(drop, turn.fired.get(drop) || isShown(run) === drop.condition.shows);
          }
          state.current = turn;
          for (const step of inner) step(run, out);
          state.current = outer;
        };
      });
      return [turns];
    });
  }

  /** The innermost loop over columns that the tag of a drop stands in. */
  private loopOf({ from, condition }: Drop): LoopBand | undefined {
    const row = around(condition.tag, Row) as Row;
    const { columns } = this.plan.hostAt(row.from, from);
    return columns.map((loop) => this.plan.columns.ownLoop(row, loop)).findLast(Boolean);
  }
}

function layOut(bands: readonly Band[], turn: Turn, outer: readonly Drop[], axis: Axis): void {
  const dropped = [
    ...outer,
    ...[...turn.fired].flatMap(([drop, fired]) => (fired === drop.condition.shows ? [] : drop)),
  ];
  for (const band of bands) {
    if (band.kind === 'loop') {
      axis.place(band, 0);
      for (const each of turn.inner.get(band) ?? []) {
        layOut(band.bands, each, dropped, axis);
        axis.of(band).turns++;
      }
      axis.close(band);
    } else if (dropped.some(({ from, to }) => from <= band.from && band.to <= to)) axis.skip(band);
    else axis.place(band, band.to - band.from + 1);
  }
}
