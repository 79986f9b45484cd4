// The layout of one render, and the place in it that is being written.
import { wrapNode } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Output } from '../../executor/output.js';
import type { Run, Step } from '../../executor/run.js';
import { type Element, type Node, Raw } from '../../markup/tree.js';
import { Axis } from './axis.js';
import type { SheetPlan } from './book.js';

/** One copy of a sheet. */
export class PrintedSheet {
  readonly rows: Axis;
  /** One for each of the sheet's column plans. */
  readonly columns: Axis[];
  name = '';

  constructor(
    readonly plan: SheetPlan,
    /** Among the printed sheets, from 0. */
    readonly index: number,
  ) {
    this.rows = new Axis(plan.rows);
    this.columns = plan.columns.plans.map((each) => new Axis(each));
  }
}

export class Cursor {
  readonly sheets: PrintedSheet[] = [];
  tabs!: Axis;
  sheet!: PrintedSheet;
  row = 0;
  column = 0;
  private readonly copies = new Map<SheetPlan | undefined, PrintedSheet[]>();

  add(sheet: PrintedSheet): void {
    this.sheets.push(sheet);
    const copies = this.copies.get(sheet.plan);
    if (copies) copies.push(sheet);
    else this.copies.set(sheet.plan, [sheet]);
  }

  copiesOf(plan: SheetPlan | undefined): readonly PrintedSheet[] {
    return this.copies.get(plan) ?? [];
  }

  moveTo(column: number): void {
    this.column = column;
  }
}

const createCursor = (): Cursor => new Cursor();

export const cursorOf = (run: Run): Cursor => run.state(createCursor);

export type Write = (run: Run, out: Output, cursor: Cursor) => void;

/** A node whose step needs the layout. */
export function following(bind: (binder: Binder, children: readonly Node[]) => Write, children: Node[] = []): Dynamic {
  return new Dynamic((binder, inside) => {
    const write = bind(binder, inside);
    return (run, out) => write(run, out, cursorOf(run));
  }, children);
}

/** A node for markup that depends on the layout. */
export const followingText = (markup: (cursor: Cursor, run: Run) => string): Dynamic =>
  following(() => (run, out, cursor) => out.write(markup(cursor, run)));

/** Puts a step in a node's place, which decides whether and how often the node is written. */
export function replaceByStep(node: Node, control: (step: Step, binder: Binder) => Write): void {
  wrapNode(
    node,
    following((binder, children) => control(binder.nodes(children), binder)),
  );
}

/** A list is left out if none of its items is written, and its `count` follows them. `item` is a pattern for their name. */
export function unlessEmpty(list: Element, item: string): void {
  const start = new RegExp(`<${item}[ >]`, 'g');
  if (list.attribute('count')) list.set('count', new Raw('\0'));
  replaceByStep(list, (step) => (run, out) => {
    const markup = run.capture(step);
    const count = markup.match(start)?.length;
    if (count) out.write(markup.replace('\0', String(count)));
  });
}

/** Runs a step that stands outside the sheets once for each printed copy of one. */
export function forEachCopy(plan: SheetPlan, step: Step): Write {
  return (run, out, cursor) => {
    for (const sheet of cursor.copiesOf(plan)) {
      cursor.sheet = sheet;
      step(run, out);
    }
  };
}

export function inTurn(writes: readonly Write[]): Write {
  if (writes.length === 1) return writes[0] as Write;
  return (run, out, cursor) => {
    for (let at = 0; at < writes.length; at++) (writes[at] as Write)(run, out, cursor);
  };
}
