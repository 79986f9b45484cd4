// Where one render prints the lines of a plan. A band is visited once for each turn of the loop around it.
import type { Band, LoopBand, Plan, Trail } from './bands.js';

export class Track {
  /** For each visit: where the band starts. Negative if it is not printed there. */
  readonly starts: number[] = [];
  /** For each visit of a loop: the line after its last, its first turn, and how many it has. */
  readonly ends: number[] = [];
  readonly firsts: number[] = [];
  readonly counts: number[] = [];
  turns = 0;
  /** The turn that is being written, counted over all visits, and within its own. */
  turn = 0;
  position = 0;
}

export class Axis {
  next = 1;
  private readonly tracks: Track[];

  constructor(plan: Plan) {
    this.tracks = Array.from({ length: plan.size }, () => new Track());
  }

  of(band: Band): Track {
    return this.tracks[band.id] as Track;
  }

  /** Notes that a band starts here. `size` is how many lines it takes itself. */
  place(band: Band, size: number): void {
    this.of(band).starts.push(this.next);
    this.next += size;
  }

  close(loop: LoopBand): void {
    const track = this.of(loop);
    const first = (track.firsts.at(-1) ?? 0) + (track.counts.at(-1) ?? 0);
    track.firsts.push(first);
    track.counts.push(track.turns - first);
    track.ends.push(this.next);
  }

  skip(band: Band): void {
    this.of(band).starts.push(band.kind === 'loop' ? this.next : -this.next);
    if (band.kind === 'loop') this.close(band);
    else if (band.kind === 'optional') for (const each of band.bands) this.skip(each);
  }

  /** The visit that is being written, of a band directly inside this loop. */
  visitIn(loop: LoopBand | undefined): number {
    return loop ? this.of(loop).turn : 0;
  }

  /** Makes this the turn that is being written. */
  enter(loop: LoopBand, visit: number, position: number): void {
    const track = this.of(loop);
    track.position = position;
    track.turn = (track.firsts[visit] as number) + position;
  }
}

/** A range starts at the first printed line from its own on, and ends at the last up to it. A cell may be missing. */
export type Side = 'start' | 'end' | 'cell';

/**
 * Which turn of a loop is meant. `whole` is the edge of all its turns, and `after` the line behind them. Another loop
 * means the turn with the position of that loop's current one.
 */
export type Pick = 'own' | 'first' | 'last' | 'previous' | 'next' | 'whole' | 'after' | LoopBand;

/** Gives 0 for a line that is missing. `hostAxis` is the one that has the other loop of a pick. */
export type Locate = (axis: Axis, visit: number, hostAxis: Axis) => number;

export function locator({ steps, lines, offset }: Trail, side: Side, picks: readonly Pick[]): Locate {
  const inLines: Locate = (axis, visit) => {
    const start = axis.of(lines).starts[visit] as number;
    if (start > 0) return start + offset;
    return side === 'cell' ? 0 : side === 'start' ? -start : -start - 1;
  };
  return steps.reduceRight((inner, { loop }, at) => inLoop(loop, side, picks[at] as Pick, inner), inLines);
}

function inLoop(loop: LoopBand, side: Side, pick: Pick, inner: Locate): Locate {
  if (pick === 'own') return (axis, _, hostAxis) => inner(axis, axis.of(loop).turn, hostAxis);
  if (pick === 'after') return (axis, visit) => axis.of(loop).ends[visit] as number;
  const edge: Locate = (axis, visit) => {
    const track = axis.of(loop);
    return side === 'cell' ? 0 : side === 'start' ? (track.starts[visit] as number) : (track.ends[visit] as number) - 1;
  };
  if (pick === 'whole') return edge;
  if (typeof pick === 'object') {
    return (axis, visit, hostAxis) => {
      const [track, { position }] = [axis.of(loop), hostAxis.of(pick)];
      return position < (track.counts[visit] as number)
        ? inner(axis, (track.firsts[visit] as number) + position, hostAxis)
        : 0;
    };
  }
  const step = pick === 'first' || pick === 'next' ? 1 : -1;
  const isNeighbour = pick === 'previous' || pick === 'next';
  // Turns that print nothing are passed over, and a long search is not made again for each row.
  const searched = new WeakMap<Axis, [visit: number, turn: number]>();
  return (axis, visit, hostAxis) => {
    const track = axis.of(loop);
    const first = track.firsts[visit] as number;
    const last = first + (track.counts[visit] as number) - 1;
    const start = isNeighbour ? track.turn + step : step > 0 ? first : last;
    for (let turn = start; turn >= first && turn <= last; turn += step) {
      const found = inner(axis, turn, hostAxis);
      if (found > 0 || side !== 'cell') {
        if (turn !== start && !isNeighbour) searched.set(axis, [visit, turn]);
        return found;
      }
      const known = turn === start && !isNeighbour ? searched.get(axis) : undefined;
      if (known?.[0] === visit) turn = known[1] - step;
    }
    return isNeighbour ? 0 : edge(axis, visit, hostAxis);
  };
}
