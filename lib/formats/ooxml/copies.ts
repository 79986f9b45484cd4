// Office repairs a file in which two places share a slide, a notes page or a chart, so each copy gets its own parts.
import { kindOf, type Relationship } from '../../archive/relationships.js';
import { Part } from '../../compiler/dialect.js';
import { isRepeated } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Attribute, type Container, Element, Raw } from '../../markup/tree.js';
import { PlatenError } from '../../problems/problem.js';
import type { OoxmlPackage } from './package.js';
import { PackageOutput } from './package-output.js';

const OWNED =
  /^(?:notesSlide|comments|tags|chart\w*|diagram\w+|package|oleObject|themeOverride|vmlDrawing|control|activeXControlBinary|customXml|aFChunk)$/;
/** A zip holds no more. Checking here stops a runaway loop before it fills the memory. */
const MOST_FILES = 0xffff;

const isOwned = (template: OoxmlPackage, relationship: Relationship): boolean =>
  !relationship.external && OWNED.test(kindOf(relationship)) && template.archive.has(relationship.target);

export interface Copy {
  name: string;
  /** By which its owner names it. */
  id: string;
  /** 1 for the first, which keeps the template's name. */
  number: number;
}

class Ledger {
  readonly counts = new Map<string, number>();
  /** The relationships of the template that a part of the result has taken, as `part id`. */
  readonly taken = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();
  private total = 0;

  freshName(output: PackageOutput, original: string): string {
    this.total += output.template.relationships(original).length > 0 ? 2 : 1;
    if (this.total > MOST_FILES) {
      const message = 'The result has too many slides or charts for an office file, which holds under 65,535 parts.';
      throw new PlatenError({ code: 'limit-exceeded', message });
    }
    const [, stem = '', extension = ''] = /^(.*?)\d*(\.[^./]*)?$/.exec(original) ?? [];
    let number = (this.lastNumbers.get(stem) ?? 0) + 1;
    while (output.has(stem + number + extension)) number++;
    this.lastNumbers.set(stem, number);
    return stem + number + extension;
  }
}

const createLedger = (): Ledger => new Ledger();

/** A new part like the template's, with new parts for all that it owns. `renamed` holds the copies that own it. */
function duplicate(run: Run, original: string, renamed: ReadonlyMap<string, string>): string {
  const output = PackageOutput.of(run);
  const { template } = output;
  const name = run.state(createLedger).freshName(output, original);
  const entry = template.archive.entry(original);
  if (entry) output.put(name, entry.packed);
  output.inherit(name, original);
  const within = new Map(renamed).set(original, name);
  for (const each of template.relationships(original)) {
    if (template.conditional.get(original)?.has(each.id)) continue;
    const target = within.get(each.target) ?? (isOwned(template, each) && duplicate(run, each.target, within));
    if (target) output.keep(name, { ...each, target });
  }
  return name;
}

/** One place in the template that leads to a part. Each time that the place is printed, it gets a copy of the part. */
export class Copies {
  private readonly latest = (): { copy?: Copy } => ({});

  constructor(
    template: OoxmlPackage,
    private readonly owner: string,
    readonly relationship: Relationship,
  ) {
    template.conditional.set(owner, (template.conditional.get(owner) ?? new Set<string>()).add(relationship.id));
  }

  /** `owner` is the copy of the owner that is being written. */
  start(run: Run, owner: string = this.owner): Copy {
    const { relationship } = this;
    const { counts, taken } = run.state(createLedger);
    const output = PackageOutput.of(run);
    const number = (counts.get(relationship.target) ?? 0) + 1;
    counts.set(relationship.target, number);
    const name = number > 1 ? duplicate(run, relationship.target, new Map([[this.owner, owner]])) : relationship.target;
    let { id } = relationship;
    if (taken.has(`${owner} ${id}`)) id = output.relate(owner, relationship.type, name);
    else output.keep(owner, { ...relationship, target: name });
    taken.add(`${owner} ${id}`);
    const copy = { name, id, number };
    run.state(this.latest).copy = copy;
    return copy;
  }

  /** The copy that was started last. */
  current(run: Run): Copy {
    return run.state(this.latest).copy as Copy;
  }

  /** A node that starts a copy: the value of the attribute that names the part, or else one that writes nothing. */
  starter(isReference: boolean): Dynamic {
    return new Dynamic(
      () => (run, out) => {
        const { id } = this.start(run, out.name);
        if (isReference) out.write(escapeAttribute(id));
      },
      [new Raw('')],
    );
  }

  /** A node that writes the part's tree into the current copy. Without one, the copy has the template's bytes. */
  writer(part: Part): Dynamic {
    return new Dynamic(
      (binder, children) => {
        const step = binder.nodes(children);
        return (run) => step(run, PackageOutput.of(run).open(this.current(run).name));
      },
      [part],
    );
  }
}

/** Its elements in document order, leaving out those of the parts inside it. */
export function ownElements(container: Container): Element[] {
  const found: Element[] = [];
  container.walk((node) => {
    if (node instanceof Element) found.push(node);
    return !(node instanceof Part);
  });
  return found;
}

/** The attributes of a part that name a relationship and are still as the template has them. */
export function plainReferences(template: OoxmlPackage, part: Part): [Attribute, Relationship][] {
  return ownElements(part).flatMap((element) =>
    element.attributes.flatMap((attribute): [Attribute, Relationship][] => {
      const relationship =
        attribute.name.startsWith('r:') && !attribute.expanded && template.relationship(part.name, attribute.value);
      return relationship ? [[attribute, relationship]] : [];
    }),
  );
}

/** Gives each copy of a repeated chart, diagram or object its own parts. Call it before references are settled. */
export function copyRepeatedParts(template: OoxmlPackage, part: Part): void {
  if (!template.relationships(part.name).some((each) => isOwned(template, each))) return;
  for (const [attribute, relationship] of plainReferences(template, part)) {
    if (isOwned(template, relationship) && isRepeated(attribute))
      attribute.setChildren([new Copies(template, part.name, relationship).starter(true)]);
  }
}
