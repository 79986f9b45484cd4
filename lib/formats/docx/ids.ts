// Word repairs a file in which two drawings, bookmarks, notes or controls share an id.
import { isRepeated } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { type Container, Element } from '../../markup/tree.js';
import { numbersAbove, Renewal } from '../renewal.js';
import { VML_SHAPES } from './dialect.js';

/** The attribute that holds the id, and the kind of thing among which it must be unique. */
const IDS: ReadonlyMap<string, [attribute: string, kind: string]> = new Map([
  ['wp:docPr', ['id', 'drawing']],
  ['w:id', ['w:val', 'control']],
  ...['bookmark', 'perm', 'moveFromRange', 'moveToRange', 'commentRange'].flatMap((kind) =>
    ['Start', 'End'].map((side): [string, [string, string]] => [`w:${kind}${side}`, ['w:id', kind]]),
  ),
  ['w:commentReference', ['w:id', 'commentRange']],
  ['w:comment', ['w:id', 'commentRange']],
  ...['footnote', 'endnote'].flatMap((kind) =>
    ['', 'Reference'].map((end): [string, [string, string]] => [`w:${kind}${end}`, ['w:id', kind]]),
  ),
  ...'ins del moveFrom moveTo rPrChange pPrChange tblPrChange trPrChange tcPrChange cellIns cellDel'
    .split(' ')
    .map((name): [string, [string, string]] => [`w:${name}`, ['w:id', 'change']]),
]);
/** Optional, and quicker to leave out than to renew. */
const DISPENSABLE = ['w14:paraId', 'w14:textId', 'wp14:anchorId', 'wp14:editId', 'o:spid'];
const SHAPES = [...VML_SHAPES, 'v:group'];
const LONGEST_BOOKMARK = 40;
const LAST_NOTE_ID = 32_767;
/** Above the ids in parts that hold no tag and were not read. */
const FIRST_NEW_ID = 1_000_000;

export function renewIds(parts: readonly Container[]): void {
  const elements: Element[] = [];
  for (const part of parts) part.walk((node) => (node instanceof Element ? elements.push(node) : true));
  const taken = new Set(elements.map((element) => element.get(IDS.get(element.name)?.[0] ?? '')));
  const freshAbove = (highest: number): ((run: Run) => string) => {
    const counter = numbersAbove(highest);
    return (run) => {
      let id = counter(run);
      while (taken.has(id)) id = counter(run);
      return id;
    };
  };
  // All notes are in parts that were read, so their ids can start low.
  const notes = new Map(['footnote', 'endnote'].map((kind) => [kind, withinNoteIds(freshAbove(1), kind)]));
  const fresh = freshAbove(FIRST_NEW_ID);
  const renewals = new Map<string, Renewal>();
  const names = new Set(
    elements.filter(({ name }) => name === 'w:bookmarkStart').map((element) => element.get('w:name')),
  );
  const repeated = elements.filter(isRepeated);
  for (const element of repeated) {
    for (const name of DISPENSABLE) element.unset(name);
    const [attribute = '', kind] = IDS.get(element.name) ?? [];
    const id = element.get(attribute);
    if (id !== undefined) {
      const standsAlone = kind === 'drawing' || kind === 'control' || kind === 'change';
      const known = standsAlone ? undefined : renewals.get(`${kind} ${id}`);
      // A run that a loop split leaves the same id outside the loop too, so these never keep theirs.
      const renewal = known ?? new Renewal(id, notes.get(kind as string) ?? fresh);
      renewals.set(`${kind} ${id}`, renewal);
      element.set(
        attribute,
        known ? known.current() : standsAlone && kind !== 'drawing' ? Renewal.always(fresh) : renewal.next(),
      );
    }
    if (element.name === 'w:bookmarkStart') renewName(element, 'w:name', names);
    const shape = SHAPES.includes(element.name) ? element.get('id') : undefined;
    // Shapes that were pasted share their id, so counting the copies of each would not do.
    if (shape) element.set('id', new Renewal(shape, (run) => `${shape}_${fresh(run)}`).next());
  }
  followBookmarks(repeated, names);
}

function withinNoteIds(fresh: (run: Run) => string, kind: string): (run: Run) => string {
  return (run) => {
    const id = fresh(run);
    const message = `The result would have more ${kind}s than Word opens, which is 32,767. Move the ${kind} out of its loop.`;
    return Number(id) > LAST_NOTE_ID ? run.fail(undefined, 'limit-exceeded', message) : id;
  };
}

function renewName(element: Element, attribute: string, taken: ReadonlySet<string | undefined>): void {
  const name = element.get(attribute);
  if (name === undefined) return;
  const numbered = (_: Run, copy: number): string => {
    let suffix = `_${copy}`;
    while (taken.has(name.slice(0, LONGEST_BOOKMARK - suffix.length) + suffix)) suffix = `_${suffix}`;
    return name.slice(0, LONGEST_BOOKMARK - suffix.length) + suffix;
  };
  element.set(attribute, new Renewal(name, numbered).next());
}

/** In each copy, a link to a repeated bookmark leads to that copy's bookmark. */
function followBookmarks(repeated: readonly Element[], names: ReadonlySet<string | undefined>): void {
  const renamed = new Set(
    repeated.filter(({ name }) => name === 'w:bookmarkStart').map((element) => element.get('w:name')),
  );
  for (const link of repeated) {
    if (link.name === 'w:hyperlink' && renamed.has(link.get('w:anchor'))) renewName(link, 'w:anchor', names);
  }
}
