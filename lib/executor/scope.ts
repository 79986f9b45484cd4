import type { Formatters } from '../../formatters/formatter.js';
import type { Reporter } from '../compiler/reporter.js';
import type { Selector } from '../parser/ast.js';
import type { Evaluate } from './run.js';

/** The items that a loop prints. */
export interface Selection {
  items: readonly unknown[];
  /** Indexes into `items`, in printed order. Undefined stands for all of them. */
  order: readonly number[] | undefined;
  /** The same before a distinct loop left its repeats out, which aggregators still count. */
  withRepeats?: readonly number[];
}

/** A loop that is running around the place being bound. */
export interface Frame {
  /** The array's key for a loop of the template, or the brackets themselves for a range that one tag walks. */
  key: string | Selector;
  /** Where the run keeps its current item. */
  slot: number;
  select: Evaluate<Selection>;
  /** The loops around it that its items depend on. */
  needs: Set<Frame>;
  /** What a section calls its item. */
  itemName?: string;
}

/** What all the places of one template share while they are bound. */
export class Program {
  private readonly slots = new Map<object, number>();

  constructor(
    readonly formatters: Formatters,
    readonly reporter: Reporter,
  ) {}

  slotOf(loop: object): number {
    if (!this.slots.has(loop)) this.slots.set(loop, this.slots.size);
    return this.slots.get(loop) as number;
  }
}

/** The loops around one place in a plan, outermost first. */
export interface Scope {
  program: Program;
  frames: readonly Frame[];
  /** Collects the frames that what is being bound turns out to read. */
  reads?: Set<Frame>;
}

export function findFrame(scope: Scope, key: Frame['key']): Frame | undefined {
  const frame = scope.frames.findLast((each) => each.key === key);
  if (frame) scope.reads?.add(frame);
  return frame;
}
