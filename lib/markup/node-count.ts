// A node takes a hundred times the memory of its markup, so a file within `unpackedSize` could still exhaust the heap.
import { type Limits, limitError } from '../problems/limits.js';

const NODE_START = /<[^/]|=["']|&/g;

/** About how many nodes the markup gives, found without building them. The count stops just past the limit. */
export function countNodes(source: string, limits: Limits, start: RegExp = NODE_START): number {
  const pattern = new RegExp(start);
  let count = 0;
  while (count <= limits.nodes && pattern.test(source)) count++;
  return count;
}

export function checkNodeCount(count: number, limits: Limits): void {
  if (count > limits.nodes) throw limitError('nodes', limits, 'The number of elements and attributes to read');
}

/** For a text that is read by itself. `start` finds where each of its nodes starts. */
export function checkNodesIn(source: string, limits: Limits, start?: RegExp): void {
  if (source.length > limits.nodes) checkNodeCount(countNodes(source, limits, start), limits);
}
