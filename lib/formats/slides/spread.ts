// Shapes do not flow, so the copies that a loop makes would hide each other. Each moves on as far as the second example did.
import { Repeat, tagsIn } from '../../compiler/plan.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { Container, Element } from '../../markup/tree.js';
import type { Selector } from '../../parser/ast.js';
import type { Box, Point } from './geometry.js';
import { whenPrinted } from './printed.js';

export interface ShapeModel {
  isShape(element: Element): boolean;
  boxOf(shape: Element): Box | undefined;
  /** The width of the slide, if this element holds the shapes that lie on it directly. */
  widthOf(holder: Element): number | undefined;
}

export class Spread {
  /** For each end marker's brackets: the shapes around it, by what holds them. */
  private readonly examples = new Map<Selector, Map<Element | undefined, Box | undefined>>();
  private readonly shifts = new Map<Element, Evaluate<Point>[]>();

  /** Create it before the part is structured. */
  constructor(
    part: Container | undefined,
    private readonly model: ShapeModel,
  ) {
    const { isShape, boxOf } = model;
    for (const tag of part ? tagsIn(part) : []) {
      for (const { selector } of tag.levels.filter((level) => level.selector.iterator?.next)) {
        const shapes = tag.ancestors().filter((each): each is Element => each instanceof Element && isShape(each));
        this.examples.set(selector, new Map(shapes.map((shape) => [shape.closest(() => true), boxOf(shape)])));
      }
    }
  }

  /** How far the copy that is being written lies from the template's shape. */
  shiftOf(shape: Element, run: Run): Point {
    const total = { x: 0, y: 0 };
    for (const shift of this.shifts.get(shape) ?? []) {
      const { x, y } = shift(run);
      Object.assign(total, { x: total.x + x, y: total.y + y });
    }
    return total;
  }

  /** Call it with the shapes of the structured part. Returns those that move. */
  settle(shapes: readonly Element[]): Element[] {
    const loops = shapes.flatMap((shape) =>
      shape.ancestors().slice(0, shape.ancestors().indexOf(shape.closest(() => true) as Element)),
    );
    for (const loop of new Set(loops)) if (loop instanceof Repeat) this.spread(loop);
    return [...this.shifts.keys()];
  }

  private spread(loop: Repeat): void {
    const { isShape, boxOf, widthOf } = this.model;
    const [holder, shapes] = [loop.closest(() => true), loop.elements().filter(isShape)];
    const first = shapes[0] && boxOf(shapes[0]);
    const second = this.examples.get(loop.loops[0]?.selectors[0] as Selector)?.get(holder);
    if (!first || !second) return;
    const step = { x: second.x - first.x, y: second.y - first.y };
    // A row that reaches the slide's edge goes on below, with the same gap.
    const width = holder && widthOf(holder);
    const isRow = width !== undefined && step.x > 0 && Math.abs(step.y) < first.height / 10;
    const room = (width ?? 0) - first.x - first.width;
    const perRow = isRow ? Math.max(1, Math.floor(room / step.x) + 1) : Number.POSITIVE_INFINITY;
    const rowStep = first.height + Math.max(0, step.x - first.width);

    const counter = (): { copies: number } => ({ copies: 0 });
    whenPrinted(loop.wrap(0, loop.children.length, new Container()), (run) => void run.state(counter).copies++);
    whenPrinted(
      loop,
      () => {},
      (run) => void Object.assign(run.state(counter), { copies: 0 }),
    );
    const shift = (run: Run): Point => {
      const { copies } = run.state(counter);
      return isRow
        ? { x: (copies % perRow) * step.x, y: Math.floor(copies / perRow) * rowStep }
        : { x: copies * step.x, y: copies * step.y };
    };
    for (const shape of shapes) this.shifts.set(shape, [...(this.shifts.get(shape) ?? []), shift]);
  }
}
