import { Cut, wrapNode } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import type { Node } from '../../markup/tree.js';

/** Calls `printed` each time that the node leaves something in the output. */
export function whenPrinted(node: Node, printed: (run: Run) => void, starting?: (run: Run) => void): Dynamic {
  const watcher = new Dynamic((binder, children) => {
    const step = binder.nodes(children);
    return (run, out) => {
      const before = extentOf(out);
      starting?.(run);
      step(run, out);
      if (extentOf(out) !== before) printed(run);
    };
  });
  return wrapNode(node.parent instanceof Cut ? node.parent : node, watcher);
}

const extentOf = (out: Output): number => out.mark().position;
