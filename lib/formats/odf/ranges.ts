// Bookmarks, comments and index marks have a start and an end that must be printed together, though they stand apart.
import { controlsOf, isRepeated } from '../../compiler/plan.js';
import type { Container, Element } from '../../markup/tree.js';

/** The start, the end, and the attribute that pairs them. */
const RANGES: ReadonlyArray<[string, string, string]> = [
  ['office:annotation', 'office:annotation-end', 'office:name'],
  ...Object.entries({
    bookmark: 'text:name',
    'reference-mark': 'text:name',
    'toc-mark': 'text:id',
    'user-index-mark': 'text:id',
    'alphabetical-index-mark': 'text:id',
    change: 'text:change-id',
  }).map(([kind, key]): [string, string, string] => [`text:${kind}-start`, `text:${kind}-end`, key]),
];

function arePrintedTogether(start: Element, end: Element): boolean {
  // One block makes several wrappers, which share its condition.
  const [one = [], other = []] = [start, end].map((node) =>
    controlsOf(node).map((each) => ('condition' in each ? each.condition : each)),
  );
  return one.length === other.length && one.every((each, at) => each === other[at]);
}

/** A range that a loop or a block would tear shrinks to its start. One that lost its start goes. */
export function keepRangesWhole(part: Container): void {
  // Each tracked change is described once, at the head of the document, so the copies of one count as accepted.
  for (const mark of part.findAll('text:change', 'text:change-start', 'text:change-end'))
    if (isRepeated(mark)) mark.remove();
  const marks = part.findAll(...RANGES.flatMap((names) => names.slice(0, 2)));
  for (const [startName, endName, key] of RANGES) {
    const ends = new Map(marks.filter(({ name }) => name === endName).map((end) => [end.get(key), end]));
    for (const start of marks.filter(({ name }) => name === startName)) {
      const end = ends.get(start.get(key));
      ends.delete(start.get(key));
      if (end && arePrintedTogether(start, end)) continue;
      end?.remove();
      shrink(start);
    }
    for (const end of ends.values()) end.remove();
  }
  keepFieldsWhole(part);
}

function shrink(start: Element): void {
  if (start.name === 'office:annotation') start.unset('office:name');
  else if (start.attribute('text:name')) start.name = start.name.replace(/-start$/, '');
  else start.remove();
}

/** A field that would be torn becomes the text of its result. */
function keepFieldsWhole(part: Container): void {
  const open: Element[] = [];
  for (const mark of part.findAll('field:fieldmark-start', 'field:fieldmark-end')) {
    if (mark.name === 'field:fieldmark-start') open.push(mark);
    else {
      const start = open.pop();
      if (start && arePrintedTogether(start, mark)) continue;
      start?.remove();
      mark.remove();
    }
  }
  for (const start of open) start.remove();
}
