// The parts that belong to a sheet. The first copy of one keeps its name, and each other copy gets the next free one.
import { kindOf, type Relationship } from '../../archive/relationships.js';
import type { Part } from '../../compiler/dialect.js';
import { Cut, wrapNode } from '../../compiler/plan.js';
import type { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Element, Raw, serialize } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { watchReferences } from '../ooxml/references.js';

/** What two copies may both point at. */
const SHARED = ['image', 'hdphoto', 'pivotCacheDefinition'];

const fileState = (): { claimed: Set<string>; numbers: Map<string, number>; sheet: string } => ({
  claimed: new Set(),
  numbers: new Map(),
  sheet: '',
});

/** A name like this one that the package does not have yet. */
export function freeName(run: Run, like: string): string {
  const { claimed, numbers } = run.state(fileState);
  const [, stem = '', extension = ''] = /^(.*?)\d*(\.\w+)?$/s.exec(like) ?? [];
  let number = numbers.get(stem) ?? 0;
  const nameOf = (): string => stem + number + extension;
  do number++;
  while (claimed.has(nameOf()) || PackageOutput.of(run).has(nameOf()));
  numbers.set(stem, number);
  claimed.add(nameOf());
  return nameOf();
}

/** The name for one more copy of a part. The copy has its type and relationships, but no content yet. */
export function claimFile(run: Run, original: string): string {
  const { claimed } = run.state(fileState);
  if (!claimed.has(original)) return claimed.add(original) && original;
  const output = PackageOutput.of(run);
  const name = freeName(run, original);
  output.inherit(name, original);
  for (const relationship of output.template.relationships(original)) {
    const { id, external, target } = relationship;
    const isOwn =
      !external && !SHARED.includes(kindOf(relationship)) && !output.template.conditional.get(original)?.has(id);
    if (!isOwn || !output.template.archive.has(target) || /sheets\//.test(target)) continue;
    claimed.add(target);
    output.keep(name, { ...relationship, target: copyFile(run, target) });
  }
  return name;
}

/** One more copy, with the template's content. */
export function copyFile(run: Run, original: string): string {
  const output = PackageOutput.of(run);
  const [name, entry] = [claimFile(run, original), output.template.archive.entry(original)];
  if (name !== original && entry) output.put(name, entry.packed);
  return name;
}

/** The part of the sheet that is being written. */
export const sheetFile = (run: Run): string => run.state(fileState).sheet;

export function startSheet(run: Run, name: string): void {
  run.state(fileState).sheet = name;
}

/** A render then keeps these relationships only if it says so. */
export function takeOver(template: OoxmlPackage, part: string, relationships: readonly Relationship[]): void {
  const ids = template.conditional.get(part) ?? new Set();
  for (const { id } of relationships) template.conditional.set(part, ids.add(id));
}

export function relationshipsOf(template: OoxmlPackage, part: string, kind: string): Relationship[] {
  return template
    .relationships(part)
    .filter((each) => kindOf(each) === kind && !each.external && template.archive.has(each.target));
}

/** Like `watchReferences`, for a piece of a part that is written apart from the others, and may not be written at all. */
export function watchPiece(template: OoxmlPackage, piece: Part): () => void {
  for (const child of [...piece.children]) wrapNode(child, new Cut([]));
  return watchReferences(template, piece);
}

/** What stands before the end tag of this element of a tree, and what from there on. */
export function splitAt(tree: Container, holder: Element): [string, string] {
  const mark = new Raw('\0');
  holder.append(mark);
  const [head = '', tail = ''] = serialize(tree).split('\0');
  mark.remove();
  return [head, tail];
}

/** A part that cells add to while their sheet is written. A copy of the sheet that adds nothing has no such part. */
export class SideFile {
  private readonly state = (): { out?: Output } => ({});

  constructor(
    private readonly relationship: Relationship,
    private readonly frame: [head: string, tail: string],
    /** Given for a part that the template lacks. */
    private readonly contentType?: string,
  ) {}

  open(run: Run): Output {
    const state = run.state(this.state);
    if (!state.out) {
      const output = PackageOutput.of(run);
      const target = (this.contentType ? freeName : claimFile)(run, this.relationship.target);
      output.keep(sheetFile(run), { ...this.relationship, target });
      state.out = output.open(target, this.contentType);
      state.out.write(this.frame[0]);
    }
    return state.out;
  }

  /** Returns whether the sheet has the part. */
  close(run: Run): boolean {
    const state = run.state(this.state);
    const { out } = state;
    out?.write(this.frame[1]);
    state.out = undefined;
    return out !== undefined;
  }
}
