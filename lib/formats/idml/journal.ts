// Rows and paragraphs are counted as they are printed, but a block may take one back once it proves empty.
import { Cut, wrapNode } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Node, Raw } from '../../markup/tree.js';
import { hasGrown } from '../slides/printed.js';

const journal = (): unknown[][] => [];

/** Adds to a list, for as long as what is being printed stays. */
export function record<T>(run: Run, list: T[], entry: T): void {
  list.push(entry);
  run.state(journal).push(list);
}

export function undoWithCuts(part: Container): void {
  const cuts: Node[] = [];
  part.walk((node) => (node instanceof Cut ? cuts.push(node) : true));
  for (const cut of cuts) {
    const undoing = new Dynamic((binder, children) => {
      const print = binder.nodes(children);
      return (run, out) => {
        const lists = run.state(journal);
        const [before, { length }] = [out.mark(), lists];
        print(run, out);
        if (!hasGrown(out, before)) for (const list of lists.splice(length)) list.pop();
      };
    });
    wrapNode(cut, undoing);
  }
}

/** A node whose `start` runs as it is printed, and gives what to write there once all else has been. */
export function deferred(start: (run: Run) => (() => string) | undefined): Dynamic {
  const node = new Dynamic(() => (run, out) => {
    const write = start(run);
    if (write) out.later(write);
  });
  // With no child it would count as something visible.
  node.append(new Raw(''));
  return node;
}
