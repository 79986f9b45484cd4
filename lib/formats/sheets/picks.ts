// Which turn of a loop each end of a reference means. These are the rules that docs/spreadsheets.md states.
import { type Axis, type Locate, locator, type Pick, type Side } from './axis.js';
import { type LoopBand, loopsIn, type Plan } from './bands.js';
import type { End } from './formula.js';

export interface Reading {
  ends: [End, End];
  isCell: boolean;
  /** The loops of this plan that the formula stands in. */
  own: readonly LoopBand[];
  /** For a loop that it does not stand in: one of its own that runs in step with it. */
  partnerOf(loop: LoopBand, depth: number): LoopBand | undefined;
}

function pickForCell(loop: LoopBand, isExample: boolean, depth: number, reading: Reading): Pick {
  const [{ isFixed, follows }] = reading.ends;
  if (!reading.own.includes(loop)) return isExample ? 'last' : (reading.partnerOf(loop, depth) ?? 'first');
  if (isExample) return isFixed ? 'last' : 'next';
  if (loop !== reading.own.at(-1)) return 'own';
  return follows === 'previous' ? 'previous' : isFixed ? 'first' : 'own';
}

function pickForRange(loop: LoopBand, isExample: boolean, depth: number, side: Side, reading: Reading): Pick {
  const [first, last] = reading.ends;
  const outermost = side === 'start' ? 'first' : 'last';
  if (isExample) return 'whole';
  if (!reading.own.includes(loop)) return (last.line <= loop.to && reading.partnerOf(loop, depth)) || outermost;
  const end = side === 'start' ? first : last;
  const isInnermost = loop === reading.own.at(-1);
  if (isInnermost && end.follows === 'previous') return 'previous';
  const leaves = first.line < loop.from || last.line > loop.to;
  if (!end.isFixed) return side === 'start' && leaves && !last.isFixed ? 'first' : 'own';
  if (leaves) return outermost;
  // `$B$3:$B$4` over a group's own rows is that group's subtotal.
  const isSubtotal =
    first.isFixed &&
    last.isFixed &&
    loopsIn(loop.bands).some(({ from, end }) => first.line <= end && last.line >= from);
  return !isInnermost || isSubtotal ? 'own' : outermost;
}

/** `host` is the line at which the holder of the formula is being printed. It gives 0 for a missing line. */
export type LocateEnd = (axis: Axis, hostAxis: Axis, host: number) => number;

export function bindEnd(plan: Plan, side: Side, reading: Reading): LocateEnd {
  const end = reading.ends[side === 'end' ? 1 : 0];
  if (end.follows === 'host') return (_axis, _hostAxis, host) => host;
  if (end.follows === 'kept' || (side === 'end' && end.line >= plan.last)) return () => end.line;
  const trail = plan.trail(end.line);
  const picks: Pick[] = [];
  for (const { loop, isExample } of trail.steps) {
    const depth = picks.length;
    const pick =
      side === 'cell'
        ? pickForCell(loop, isExample, depth, reading)
        : pickForRange(loop, isExample, depth, side, reading);
    // Only inside its own turn of the outer loops has a formula a turn of its own in an inner one.
    const isLost = picks.some((each) => each !== 'own') && ['own', 'previous', 'next'].includes(pick as string);
    const followsExample = side === 'cell' && picks.includes('last');
    picks.push(followsExample ? 'last' : isLost ? (side === 'end' ? 'last' : 'first') : pick);
  }
  const locate: Locate = locator(trail, side, picks);
  if (end.otherwise === undefined) return (axis, hostAxis) => locate(axis, 0, hostAxis);
  const plain = { line: end.otherwise, isFixed: false };
  const otherwise = bindEnd(plan, side, { ...reading, ends: [plain, plain] });
  return (axis, hostAxis, host) => locate(axis, 0, hostAxis) || otherwise(axis, hostAxis, host);
}
