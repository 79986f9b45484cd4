import { Cut, wrapNode } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Mark, Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import type { Node } from '../../markup/tree.js';

/** Calls `printed` each time that the node leaves something in the output. */
export function whenPrinted(node: Node, printed: (run: Run) => void, starting?: (run: Run) => void): Dynamic {
  const watcher = new Dynamic((binder, children) => {
    const step = binder.nodes(children);
    return (run, out) => {
      const before = out.mark();
      starting?.(run);
      step(run, out);
      if (hasGrown(out, before)) printed(run);
    };
  });
  return wrapNode(node.parent instanceof Cut ? node.parent : node, watcher);
}

/** Long static markup is not copied to the output, so it leaves the position where it was. */
export function hasGrown(out: Output, since: Mark): boolean {
  const { position, inserts } = out.mark();
  return position !== since.position || inserts !== since.inserts;
}
