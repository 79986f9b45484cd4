// Turns a plan into steps: closures that append to an output.
import { printed } from '../../formatters/values.js';
import { partOf } from '../compiler/dialect.js';
import { type Condition, Cut, Repeat, Tag, When } from '../compiler/plan.js';
import { isVisible } from '../compiler/shape.js';
import { Attribute, Container, Element, type Node, Raw, Text } from '../markup/tree.js';
import type { Operand } from '../parser/ast.js';
import { argumentSetting, bindMarkup, bindValue } from './chain.js';
import { bindOperand } from './paths.js';
import { type Outlook, outlookOf } from './requirements.js';
import type { Evaluate, Run, Step } from './run.js';
import { findFrame, type Scope } from './scope.js';
import { bindLoop, enter, forEachRow, lengthOf } from './selection.js';
import { Sequence } from './sequence.js';

/**
 * A format's own step in a plan. It may stand among children or as an attribute's value. Its children are written
 * only if its step does so, through `binder.nodes(children)`.
 */
export class Dynamic extends Container {
  constructor(
    readonly bind: (binder: Binder, children: readonly Node[]) => Step,
    children: Node[] = [],
  ) {
    super(children);
  }

  override clone(): Dynamic {
    return new Dynamic(this.bind, this.cloneChildren());
  }
}

/** A node that writes the markup which a function gives. That markup must be escaped already. */
export function computed(bind: (binder: Binder) => Evaluate<string>): Dynamic {
  return new Dynamic((binder) => {
    const markup = bind(binder);
    return (run, out) => out.write(markup(run));
  });
}

/** Binds what stands at one place in a plan, inside the loops around that place. */
export class Binder {
  constructor(
    readonly scope: Scope,
    /** Inside an element that a block has cut. */
    private readonly countsVisible = false,
    /** The elements that meet or undo the requirement of one around them. */
    private readonly deciders = new Map<Element, boolean>(),
  ) {}

  /** The tag's value after its formatters. The tag may stand anywhere: it reads the loops that run here. */
  value(tag: Tag): Evaluate {
    return bindValue(tag, this.scope);
  }

  /** An argument of one of the tag's formatters. */
  argument(tag: Tag, operand: Operand): Evaluate {
    return bindOperand(operand, argumentSetting(tag, this.scope));
  }

  /** The tag's value as text, not escaped. */
  text(tag: Tag): Evaluate<string> {
    const value = this.value(tag);
    return (run) => textOf(run, tag, value(run));
  }

  /** Whether what a condition guards is printed. A tag in a loop further in fires if it does for any item. */
  condition({ tag, shows }: Condition): Evaluate<boolean> {
    const frames = [...this.scope.frames];
    const scope = { ...this.scope, frames };
    for (const repeat of tag.ancestors().reverse()) {
      if (!(repeat instanceof Repeat)) continue;
      for (const loop of repeat.loops)
        if (!loop.section && !findFrame(scope, loop.key)) frames.push(bindLoop(loop, scope));
    }
    const further = frames.slice(this.scope.frames.length);
    const value = bindValue(tag, scope);
    const fires = (run: Run): boolean => {
      const result = value(run);
      return run.context.isConditionTrue ?? isTruthy(result);
    };
    if (further.length === 0) return (run) => fires(run) === shows;
    return (run) => {
      let any = false;
      forEachRow(run, further, () => {
        any ||= fires(run);
      });
      return any === shows;
    };
  }

  /** Runs the step that `bindBody` returns once for each item. */
  repeat({ loops }: Repeat, bindBody: (inside: Binder) => Step): Step {
    const frames = loops.map((loop) => bindLoop(loop, this.scope));
    const scope = { ...this.scope, frames: [...this.scope.frames, ...frames] };
    const body = bindBody(new Binder(scope, this.countsVisible, this.deciders));
    const slots = frames.map((frame) => frame.slot);
    return (run, out) => {
      const selections = frames.map((frame) => frame.select(run));
      const length = Math.max(...selections.map(lengthOf));
      for (let position = 0; position < length; position++) {
        run.repeat();
        for (let at = 0; at < slots.length; at++) enter(run, slots[at] as number, selections[at] as never, position);
        body(run, out);
        out.checkpoint();
      }
    };
  }

  nodes(nodes: readonly Node[]): Step {
    return this.sequence((sequence) => {
      for (const node of nodes) this.emit(node, sequence);
    });
  }

  private sequence(fill: (sequence: Sequence) => void): Step {
    const sequence = new Sequence(this.scope.frames.length === 0);
    fill(sequence);
    return sequence.finish();
  }

  private emit(node: Node, sequence: Sequence): void {
    if (
      this.countsVisible &&
      !sequence.countsVisible &&
      (isVisible(node) || (node instanceof Dynamic && node.children.length === 0))
    ) {
      sequence.countsVisible = true;
      sequence.step((_, out) => void out.visible++);
    }
    if (node instanceof Text || node instanceof Raw) sequence.text(node.source);
    else if (node instanceof Element) this.emitElement(node, sequence);
    else if (node instanceof Tag) this.emitTag(node, sequence);
    else if (node instanceof Attribute) this.emitAttribute(node, sequence);
    else if (node instanceof Dynamic) sequence.step(node.bind(this, node.children));
    else if (node instanceof Repeat) sequence.step(this.repeat(node, (inside) => inside.nodes(node.children)));
    else if (node instanceof When) sequence.step(this.when(node));
    else if (node instanceof Cut) sequence.step(this.cut(node));
    else if (node instanceof Container) for (const child of node.children) this.emit(child, sequence);
  }

  private emitTag(tag: Tag, sequence: Sequence): void {
    if (tag.silent) return;
    const escaped = partOf(tag).dialect.escaperFor(tag);
    const markup = bindMarkup(tag, this.scope, escaped) ?? (tag.isRaw ? this.value(tag) : undefined);
    if (markup) {
      sequence.step((run, out) => out.write(textOf(run, tag, markup(run))));
      return;
    }
    const value = this.value(tag);
    const keepsNumbers = escaped('-1.5e+21') === '-1.5e+21';
    sequence.step((run, out) => {
      const found = value(run);
      if (keepsNumbers && Number.isFinite(found)) out.number(found as number);
      else out.write(escaped(textOf(run, tag, found)));
    });
  }

  private emitElement(element: Element, sequence: Sequence): void {
    const outlook = outlookOf(element);
    const decides = this.deciders.get(element);
    const decide: Step = (_, out) => {
      if (decides !== undefined) out.need = decides ? 'met' : 'filled';
    };
    if (outlook && outlook.isMet === undefined) {
      sequence.step(this.guarded(element, outlook, decide));
      return;
    }
    const closing = this.emitOpened(
      element,
      sequence,
      outlook?.isMet === false ? outlook.requirement.filler : undefined,
    );
    sequence.text(closing);
    if (decides !== undefined) sequence.step(decide);
  }

  /** Writes all but the end tag, which it returns. */
  private emitOpened(element: Element, sequence: Sequence, filler?: string): string {
    if (filler) element.append(new Raw(filler));
    const [opening, ending, closing] = element.frame;
    sequence.text(opening);
    for (const attribute of element.attributes) this.emitAttribute(attribute, sequence);
    sequence.text(ending);
    for (const child of element.children) this.emit(child, sequence);
    if (filler) element.children.pop();
    return closing;
  }

  private emitAttribute(attribute: Attribute, sequence: Sequence): void {
    sequence.text(attribute.opening);
    if (!attribute.expanded) sequence.text(attribute.source);
    else for (const child of attribute.children) new Binder(this.scope).emit(child, sequence);
    sequence.text(attribute.closing);
  }

  private guarded(element: Element, { requirement, deciders }: Outlook, decide: Step): Step {
    for (const [decider, meets] of deciders) this.deciders.set(decider, meets);
    let closing = '';
    const opened = this.sequence((sequence) => {
      closing = this.emitOpened(element, sequence);
    });
    const { filler } = requirement;
    return (run, out) => {
      const mark = out.mark();
      out.need = filler ? 'filled' : 'dropped';
      opened(run, out);
      const isMet = (out.need as string) === 'met';
      if (!isMet && !filler) {
        out.rewind(mark);
        return;
      }
      out.write(isMet ? closing : filler + closing);
      out.need = mark.need;
      decide(run, out);
    };
  }

  private when({ condition, children }: When): Step {
    const isShown = this.condition(condition);
    const body = this.nodes(children);
    return (run, out) => {
      if (isShown(run)) body(run, out);
    };
  }

  private cut({ conditions, children }: Cut): Step {
    const shown = conditions.map((condition) => this.condition(condition));
    const body = new Binder(this.scope, true, this.deciders).nodes(children);
    return (run, out) => {
      if (shown.every((isShown) => isShown(run))) {
        body(run, out);
        return;
      }
      const [mark, visible] = [out.mark(), out.visible];
      out.holds++;
      body(run, out);
      out.holds--;
      if (out.visible === visible) out.rewind(mark);
    };
  }
}

function isTruthy(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** A value that has no text prints nothing, and warns. */
export function textOf(run: Run, tag: Tag, value: unknown): string {
  if (typeof value === 'string') return value;
  const text = printed(value);
  if (text !== undefined) return text;
  const what =
    typeof value === 'number' || value instanceof Date
      ? `is ${value}`
      : 'is an object or a list of them. Name one of its keys';
  // A bare {d.list[i]} only anchors its loop.
  if (tag.path?.steps.at(-1)?.kind !== 'selector' || tag.levels.length === 0 || tag.calls.length > 0) {
    run.warn(tag.site, 'unprintable-value', `this prints nothing, since its value ${what}.`);
  }
  return '';
}
