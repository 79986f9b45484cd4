// An axis of the template (its sheets, a sheet's rows, or their columns) cut into bands that are printed as one.
import { endsLoop } from '../../compiler/extent.js';
import { Cut, Repeat, tagsIn, When } from '../../compiler/plan.js';
import { Container, type Node } from '../../markup/tree.js';
import type { Strip } from './grid.js';

interface Extent {
  /** Its place among the bands of its plan. */
  id: number;
  from: number;
  to: number;
}

export interface Lines extends Extent {
  kind: 'lines';
  strips: Strip[];
}

/** Its lines repeat. Those after them, up to `end`, were the second example. */
export interface LoopBand extends Extent {
  kind: 'loop';
  end: number;
  repeat: Repeat;
  bands: Band[];
}

/** With no control, its lines were removed from the template. */
export interface Optional extends Extent {
  kind: 'optional';
  control: When | Cut | undefined;
  bands: Band[];
}

/** A blank line that is printed if nothing has been since `heading`. It stands for no line of the template. */
export interface Spare extends Extent {
  kind: 'spare';
  heading: Lines;
  offset: number;
}

export type Band = Lines | LoopBand | Optional | Spare;

/** The way to a line. A line of a second example leads on to its twin in the loop's body. */
export interface Trail {
  steps: { loop: LoopBand; isExample: boolean }[];
  lines: Lines;
  offset: number;
}

export const linesOf = (from: number, to: number, strips: Strip[] = []): Lines => ({
  kind: 'lines',
  id: 0,
  from,
  to,
  strips,
});

const lastLineOf = (band: Band): number => (band.kind === 'loop' ? band.end : band.to);

export function allBands(bands: readonly Band[]): Band[] {
  return bands.flatMap((band) => ('bands' in band ? [band, ...allBands(band.bands)] : band));
}

/** The loops among these bands that no other loop among them holds. */
export function loopsIn(bands: readonly Band[]): LoopBand[] {
  return bands.flatMap((band) => (band.kind === 'loop' ? band : band.kind === 'optional' ? loopsIn(band.bands) : []));
}

/** The first band that ends at this line or after it. A spare one ends where the one before it does. */
function bandAt(bands: readonly Band[], line: number): Exclude<Band, Spare> {
  let [low, high] = [0, bands.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lastLineOf(bands[middle] as Band) < line) low = middle + 1;
    else high = middle;
  }
  return bands[low] as Exclude<Band, Spare>;
}

/** Its bands cover the lines from 1 to `last`. */
export class Plan {
  size = 0;

  constructor(
    readonly bands: Band[],
    readonly last: number,
  ) {
    const tail = bands.at(-1);
    if (tail?.kind === 'lines') tail.to = last;
    else if (!tail || lastLineOf(tail) < last) bands.push(linesOf(tail ? lastLineOf(tail) + 1 : 1, last));
    for (const band of allBands(bands)) band.id = this.size++;
  }

  /** Whether each line is printed where it stood. */
  get isStill(): boolean {
    return this.size === 1;
  }

  trail(wanted: number): Trail {
    const steps: Trail['steps'] = [];
    let [bands, line] = [this.bands, Math.max(1, Math.min(wanted, this.last))];
    for (;;) {
      const band = bandAt(bands, line);
      if (band.kind === 'lines') return { steps, lines: band, offset: line - band.from };
      if (band.kind === 'loop') {
        steps.push({ loop: band, isExample: line > band.to });
        if (line > band.to) line = Math.min(band.to, band.from + line - band.to - 1);
      }
      bands = band.bands;
    }
  }

  /** The loops whose body holds these lines, outermost first. */
  loopsAround(from: number, to = from): LoopBand[] {
    const found: LoopBand[] = [];
    for (const { loop, isExample } of this.trail(from).steps) {
      if (isExample || to > loop.to) break;
      found.push(loop);
    }
    return found;
  }

  /** Makes sure that a line is printed after `heading`, even if all those up to `last` go. */
  addSpare(heading: number, last: number): void {
    const { lines, offset } = this.trail(heading);
    const holder = allBands(this.bands).find((band) => 'bands' in band && band.bands.includes(lines));
    const siblings = holder && 'bands' in holder ? holder.bands : this.bands;
    const at = siblings.findLastIndex((band) => band.kind !== 'spare' && band.from <= last);
    if (siblings[at]?.kind === 'lines') return;
    const to = lastLineOf(siblings[at] as Band);
    siblings.splice(at + 1, 0, { kind: 'spare', id: this.size++, from: to + 1, to, heading: lines, offset });
  }
}

/** The bands that the compiler's wrappers make of these strips, which `container` held before it was structured. */
export function readBands(container: Container, strips: readonly Strip[]): Band[] {
  return new BandReader(container, strips).read(container.children, [], []);
}

class BandReader {
  private readonly known: ReadonlySet<Node>;
  private at = 0;
  private line = 1;

  constructor(
    private readonly container: Container,
    private readonly strips: readonly Strip[],
  ) {
    this.known = new Set(strips);
  }

  read(nodes: readonly Node[], bands: Band[], outer: readonly Repeat[]): Band[] {
    for (const node of nodes) {
      const first = this.firstIn(node);
      if (!first) continue;
      this.advanceTo(first, bands);
      if (node === first) this.addLines(bands, first.to, [this.strips[this.at++] as Strip]);
      else if (node instanceof Repeat) bands.push(this.readLoop(node, outer));
      else if (node instanceof When || node instanceof Cut) {
        const from = this.line;
        const inside = this.read(node.children, [], outer);
        bands.push({ kind: 'optional', id: 0, from, to: this.line - 1, control: node, bands: inside });
      } else this.read((node as Container).children, bands, outer);
    }
    return bands;
  }

  private readLoop(repeat: Repeat, outer: readonly Repeat[]): LoopBand {
    const from = this.line;
    const bands = this.read(repeat.children, [], [...outer, repeat]);
    this.addLines(bands, (this.nextRemoved()?.from ?? 0) - 1);
    const to = this.line - 1;
    const endsOuter = (strip: Strip): boolean =>
      tagsIn(strip).some((tag) => outer.some(({ loops }) => loops.some(({ key }) => endsLoop(tag, key))));
    for (let strip = this.nextRemoved(); strip && !endsOuter(strip); strip = this.nextRemoved()) {
      this.line = strip.to + 1;
      this.at++;
    }
    return { kind: 'loop', id: 0, from, to, end: this.line - 1, repeat, bands };
  }

  private nextRemoved(): Strip | undefined {
    const strip = this.strips[this.at];
    return strip?.isWithin(this.container) ? undefined : strip;
  }

  private advanceTo(strip: Strip, bands: Band[]): void {
    for (let removed = this.nextRemoved(); removed; removed = this.nextRemoved()) {
      const [from, to] = [this.line, removed.to];
      bands.push({ kind: 'optional', id: 0, from, to, control: undefined, bands: [linesOf(from, to)] });
      this.line = to + 1;
      this.at++;
    }
    this.addLines(bands, strip.from - 1);
  }

  private addLines(bands: Band[], to: number, strips: Strip[] = []): void {
    if (to < this.line) return;
    const last = bands.at(-1);
    if (last?.kind === 'lines') {
      last.to = to;
      last.strips.push(...strips);
    } else bands.push(linesOf(this.line, to, strips));
    this.line = to + 1;
  }

  private firstIn(node: Node): Strip | undefined {
    if (this.known.has(node)) return node as Strip;
    for (const child of node instanceof Container ? node.children : []) {
      const first = this.firstIn(child);
      if (first) return first;
    }
    return undefined;
  }
}
