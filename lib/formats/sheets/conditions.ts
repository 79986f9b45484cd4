import { type Condition, type Cut, Repeat, When } from '../../compiler/plan.js';
import { isVisible } from '../../compiler/shape.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Evaluate } from '../../executor/run.js';
import { Container, type Node } from '../../markup/tree.js';

/** Undefined if there is nothing to test. */
export function bindAll(conditions: readonly Condition[], binder: Binder): Evaluate<boolean> | undefined {
  const tests = conditions.map((condition) => binder.condition(condition));
  return tests.length < 2 ? tests[0] : (run) => tests.every((test) => test(run));
}

/** Whether what a control holds is printed. For a row that a block cuts, that must be known before it is written. */
export function bindIsPrinted(control: When | Cut | undefined, binder: Binder): Evaluate<boolean> {
  if (!control) return () => false;
  if (control instanceof When) return binder.condition(control.condition);
  const [isUncut, shows] = [bindAll(control.conditions, binder), bindShows(control.children, binder)];
  return (run) => !isUncut || isUncut(run) || shows(run);
}

function bindShows(nodes: readonly Node[], binder: Binder): Evaluate<boolean> {
  const tests = nodes.map((node): Evaluate<boolean> => {
    if (isVisible(node) || node instanceof Repeat || (node instanceof Dynamic && node.children.length === 0))
      return () => true;
    if (!(node instanceof Container)) return () => false;
    const inside = bindShows(node.children, binder);
    if (!(node instanceof When)) return inside;
    const isShown = binder.condition(node.condition);
    return (run) => isShown(run) && inside(run);
  });
  return (run) => tests.some((test) => test(run));
}
