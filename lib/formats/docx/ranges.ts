// Bookmarks, comments and fields are marks that must be printed together, though they stand apart.
import { controlsOf } from '../../compiler/plan.js';
import { type Container, Element, type Node } from '../../markup/tree.js';

const ENDS: ReadonlyMap<string, string> = new Map([
  ['w:bookmarkStart', 'w:bookmarkEnd'],
  ['w:permStart', 'w:permEnd'],
  ['w:moveFromRangeStart', 'w:moveFromRangeEnd'],
  ['w:moveToRangeStart', 'w:moveToRangeEnd'],
]);

function arePrintedTogether(nodes: readonly Node[]): boolean {
  // One block makes several wrappers, which share its condition.
  const [first = [], ...others] = nodes.map((node) =>
    controlsOf(node).map((each) => ('condition' in each ? each.condition : each)),
  );
  return others.every((other) => other.length === first.length && other.every((each, at) => each === first[at]));
}

function byId(part: Container, name: string): Map<string | undefined, Element> {
  return new Map(part.findAll(name).map((element) => [element.get('w:id'), element]));
}

/** A range that a loop or a block would tear shrinks to its start. One that lost its start goes. */
export function keepRangesWhole(part: Container): void {
  for (const [startName, endName] of ENDS) {
    const ends = byId(part, endName);
    for (const [id = '', start] of byId(part, startName)) {
      const end = ends.get(id);
      ends.delete(id);
      if (end && arePrintedTogether([start, end])) continue;
      end?.remove();
      start.after(new Element(endName, { 'w:id': id }));
    }
    for (const end of ends.values()) end.remove();
  }
  keepCommentsWhole(part);
  keepFieldsWhole(part);
}

/** A comment needs only its reference. */
function keepCommentsWhole(part: Container): void {
  const [starts, ends, references] = ['w:commentRangeStart', 'w:commentRangeEnd', 'w:commentReference'].map((name) =>
    byId(part, name),
  );
  for (const id of new Set([...(starts?.keys() ?? []), ...(ends?.keys() ?? [])])) {
    const marks = [starts?.get(id), ends?.get(id), references?.get(id)];
    if (marks.includes(undefined) || !arePrintedTogether(marks as Element[]))
      for (const mark of marks.slice(0, 2)) mark?.remove();
  }
}

/** A field that would be torn becomes the text of its result. */
function keepFieldsWhole(part: Container): void {
  const open: Element[][] = [];
  const torn: Element[] = [];
  for (const mark of part.findAll('w:fldChar', 'w:instrText')) {
    const type = mark.get('w:fldCharType');
    if (type === 'begin') open.push([]);
    (open.at(-1) ?? torn).push(mark);
    const field = type === 'end' ? open.pop() : undefined;
    if (field && !arePrintedTogether(field.filter(({ name }) => name === 'w:fldChar'))) torn.push(...field);
  }
  for (const mark of [...torn, ...open.flat()]) mark.remove();
}
