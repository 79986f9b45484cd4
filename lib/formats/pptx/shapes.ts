// Which shapes a slide prints, for their ids and for the connectors and animations that name them.
import type { Part } from '../../compiler/dialect.js';
import { controlsOf, Repeat } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Element, type Node, Raw } from '../../markup/tree.js';
import { ownElements } from '../ooxml/copies.js';
import { whenPrinted } from '../slides/printed.js';
import { descriptionOf, isShape } from './elements.js';

/** How often each counted element was printed, in the copy of the part that is being written. */
export type Tally = Map<Element, number>;

/** Keynote names a shape after its text, tags and all. Call it before tags are found. */
export function clearCopiedNames(part: Part): void {
  for (const shape of ownElements(part).filter(({ name }) => name === 'p:sp')) {
    const description = descriptionOf(shape);
    const name = description?.get('name')?.replace(/…$/, '') ?? '';
    if (/[{<]/.test(name) && shape.element('p:txBody')?.text.includes(name))
      description?.set('name', `Text ${description.get('id')}`);
  }
}

export class ShapeRegister {
  /** The shapes of the template by id. A shape with a fallback is there twice. */
  private readonly byId = new Map<string, Element[]>();
  private readonly latest = (): { tally: Tally; added: number } => ({ tally: new Map(), added: 0 });
  private readonly counted = new Set<Element>();
  private readonly ordinals: ReadonlyMap<string, number>;
  private readonly highest: number;

  /** Create it before the part is structured. */
  constructor(readonly part: Part) {
    for (const shape of ownElements(part).filter(isShape)) {
      const id = descriptionOf(shape)?.get('id');
      if (id !== undefined && !this.byId.get(id)?.push(shape)) this.byId.set(id, [shape]);
    }
    this.ordinals = new Map([...this.byId.keys()].map((id, ordinal) => [id, ordinal]));
    // The tree of shapes has an id too.
    const described = ownElements(part).filter(({ name }) => name === 'p:cNvPr');
    this.highest = described.reduce((highest, each) => Math.max(highest, Number(each.get('id')) || 0), 1);
  }

  /** Call it once the part is structured. */
  renewIds(): void {
    const { latest } = this;
    const start = new Dynamic(
      () => (run) => void Object.assign(run.state(latest), { tally: new Map(), added: 0 }),
      [new Raw('')],
    );
    this.part.prepend(start);
    for (const [id, shapes] of this.byId) {
      for (const shape of shapes.filter((each) => this.repeats(each))) {
        const copies = this.count(shape);
        const description = descriptionOf(shape) as Element;
        description.set(
          'id',
          computed(() => (run) => this.idOfCopy(id, copies(this.tally(run)))),
        );
        description.find('a16:creationId')?.closest('a:ext')?.remove();
      }
    }
    for (const end of ownElements(this.part)) if (/^a:(?:st|end)Cxn$/.test(end.name)) this.followConnector(end);
  }

  tally(run: Run): Tally {
    return run.state(this.latest).tally;
  }

  /** An id for a shape that the template lacks. Copies take the odd ones. */
  freshId(run: Run): number {
    return this.highest + 2 * ++run.state(this.latest).added;
  }

  shape(id: string): Element | undefined {
    return this.byId.get(id)?.[0];
  }

  /** Whether loops, conditions or second examples in the part change this element or what it holds. */
  varies(element: Element): boolean {
    if (!element.isWithin(this.part) || this.controlsAround(element).length > 0) return true;
    return ownElements(element).some((each) => this.controlsAround(each).length > 0);
  }

  /** Starts to count an element. */
  count(element: Element): (tally: Tally) => number {
    if (!this.counted.has(element) && element.isWithin(this.part)) {
      whenPrinted(element, (run) => this.tally(run).set(element, (this.tally(run).get(element) ?? 0) + 1));
    }
    this.counted.add(element);
    return (tally) => tally.get(element) ?? 0;
  }

  private controlsAround(node: Node): Container[] {
    return controlsOf(node).filter((control) => control.isWithin(this.part));
  }

  private repeats(shape: Element): boolean {
    return this.controlsAround(shape).some((control) => control instanceof Repeat);
  }

  /** `earlier` is how many copies came before. */
  private idOfCopy(id: string, earlier: number): string {
    const ordinal = this.ordinals.get(id) as number;
    return earlier === 0 ? id : String(this.highest + 1 + 2 * ((earlier - 1) * this.byId.size + ordinal));
  }

  /** A connector holds on to the copy of its own turn, and lets go of a shape that is gone. */
  private followConnector(end: Element): void {
    const id = end.get('id') ?? '';
    const [shape, connector] = [this.shape(id), end.closest('p:cxnSp')];
    if (!shape || !connector || !this.varies(shape)) return;
    const [shapes, connectors] = [this.count(shape), this.count(connector)];
    const site = Number(end.get('idx')) || 0;
    const follower = new Dynamic(
      () => (run, out) => {
        const tally = this.tally(run);
        const turn = connectors(tally);
        out.later(() => {
          const copy = Math.min(turn, shapes(tally) - 1);
          return copy < 0 ? '' : `<${end.name} id="${this.idOfCopy(id, copy)}" idx="${site}"/>`;
        });
      },
      [new Raw('')],
    );
    end.replaceWith(follower);
  }
}
