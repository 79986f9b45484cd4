// A table of contents holds copies of the headings, tags and all, but none of the markers that stand between them.
import { endsLoop } from '../../../compiler/extent.js';
import { literal, type Tag, tagsIn } from '../../../compiler/plan.js';
import { branchOf, type Container, Element } from '../../../markup/tree.js';

const BEGINS = ['showBegin', 'hideBegin'];
const ENDS = ['showEnd', 'hideEnd'];

/** Makes the copies stand by themselves, so that an entry repeats as its heading does. */
export function detachIndexes(part: Container): void {
  const indexes = part.findAll('text:index-body');
  const markers = markersAmong(indexes.length > 0 ? tagsIn(part) : []);
  for (const index of indexes) {
    for (const entry of index.elements()) removeStrays(tagsIn(entry));
    const tags = tagsIn(index);
    const lasts = new Map(tags.flatMap((tag) => tag.levels.map(({ key }) => [key, tag] as const)));
    const ended = markersAmong(tags);
    // Each marker goes straight after its last entry, so an outer loop's must be put there first.
    for (const [key, last] of [...lasts].sort(([one], [other]) => one.length - other.length)) {
      const marker = markers.get(key);
      if (!marker || ended.has(key)) continue;
      const copy = Object.assign(marker.clone(), { calls: [] });
      branchOf(last, index).after(new Element('text:p', {}, [copy]));
    }
  }
}

/** The first end marker of each loop. */
function markersAmong(tags: readonly Tag[]): Map<string, Tag> {
  const markers = tags.flatMap((tag) =>
    tag.levels.filter(({ key }) => endsLoop(tag, key)).map(({ key }) => [key, tag] as const),
  );
  return new Map(markers.reverse());
}

function removeStrays(tags: readonly Tag[]): void {
  const count = (names: string[]): number => tags.filter((tag) => tag.call(...names)).length;
  const isBalanced = count(BEGINS) === count(ENDS);
  for (const tag of tags) {
    const drop = tag.call('drop', 'keep');
    if (tag.call('set', 'color') || tag.binding || (!isBalanced && tag.call(...BEGINS, ...ENDS))) tag.remove();
    else if (drop && !/^[ph]$/i.test(literal(drop, 0) ?? '')) tag.remove();
    else if (drop)
      tag.calls = tag.calls.map((call) => (call === drop ? { ...drop, args: [{ kind: 'text', text: 'p' }] } : call));
  }
}

/** These fields show text from elsewhere, which the reader's program works out again. Call it before tags are found. */
export function clearCopiedTags(part: Container): void {
  for (const field of part.findAll('text:chapter', 'text:bookmark-ref', 'text:reference-ref', 'text:sequence-ref')) {
    if (/\[\s*i|Begin|End|:\s*(?:drop|keep|set)\b/.test(field.text) && /[{<]/.test(field.text)) field.setChildren([]);
  }
}
