import { CONTENT_TYPES } from '../../archive/content-types.js';
import { deflate, type Entry, type Packed } from '../../archive/entry.js';
import { type Relationship, relationshipsName, writeRelationships } from '../../archive/relationships.js';
import { writeZip } from '../../archive/zip-writer.js';
import { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import type { OoxmlPackage } from './package.js';

const slot = (): { output?: PackageOutput } => ({});

/** The package that one render writes. What it does not touch is copied from the template, still compressed. */
export class PackageOutput {
  private readonly files = new Map<string, Output | Packed>();
  private readonly types = new Map<string, string>();
  private readonly relations = new Map<string, Map<string, Relationship>>();
  private readonly added = new Map<string, string>();
  private readonly waits: Promise<unknown>[] = [];
  private mayHaveOrphans = false;

  /** Starts the render's package, which `of` then finds. */
  constructor(
    readonly template: OoxmlPackage,
    private readonly run: Run,
  ) {
    run.state(slot).output = this;
    for (const part of template.conditional.keys()) this.relationsOf(part);
  }

  static of(run: Run): PackageOutput {
    return run.state(slot).output as PackageOutput;
  }

  /** The output that replaces this part or becomes it. Asking again goes on with the same one. */
  open(name: string, contentType?: string): Output {
    const existing = this.files.get(name);
    if (existing instanceof Output) return existing;
    const output = this.run.output(name);
    this.put(name, output, contentType);
    return output;
  }

  put(name: string, content: Output | Packed, contentType?: string): void {
    this.files.set(name, content);
    if (contentType) this.types.set(name, contentType);
  }

  has(name: string): boolean {
    return this.files.has(name) || this.template.archive.has(name);
  }

  /** Gives a new part the type and the relationships of one in the template. */
  inherit(name: string, original: string): void {
    this.types.set(name, this.template.contentTypes.of(original) ?? 'application/xml');
    this.relations.set(name, this.templateRelations(original));
  }

  /** Adds a relationship, unless an equal one was added before, and returns its id. */
  relate(part: string, type: string, target: string, external = false): string {
    const key = `${part} ${type} ${target}`;
    const id = this.added.get(key) ?? `rIdP${this.added.size + 1}`;
    if (this.relationsOf(part).has(id) && !this.added.has(key)) {
      // The template is itself a result, and has this id already.
      this.added.set(id, id);
      return this.relate(part, type, target, external);
    }
    this.added.set(key, id);
    this.keep(part, { id, type, target, external });
    return id;
  }

  /** Sets the relationship that has this id. */
  keep(part: string, relationship: Relationship): void {
    this.relationsOf(part).set(relationship.id, relationship);
  }

  /** Parts that nothing else points at then leave the package. */
  unrelate(part: string, id: string): void {
    this.relationsOf(part).delete(id);
    this.mayHaveOrphans = true;
  }

  /** `finish` waits for this work, which may still add parts and relationships. */
  waitFor(work: Promise<unknown>): void {
    work.catch(() => {});
    this.waits.push(work);
  }

  async finish(): Promise<Buffer> {
    for (const work of this.waits) await work;
    const packed = new Map<string, Packed>();
    for (const [name, file] of this.files) packed.set(name, file instanceof Output ? await file.packed() : file);
    for (const [part, relations] of this.relations) {
      packed.set(relationshipsName(part), deflate(writeRelationships(part, relations.values())));
    }
    const { archive, contentTypes } = this.template;
    let entries: Entry[] = archive.entries.map((entry) => ({
      name: entry.name,
      packed: packed.get(entry.name) ?? entry.packed,
    }));
    for (const [name, content] of packed)
      if (archive.entry(name)?.name !== name) entries.push({ name, packed: content });
    const isChanged = entries.length > archive.entries.length;
    const orphans = this.orphans();
    if (!isChanged && orphans.size === 0) return writeZip(entries);
    entries = entries.filter(({ name }) => !orphans.has(name) && name !== CONTENT_TYPES);
    const types = contentTypes.write(
      entries.map(({ name }) => name),
      this.types,
    );
    return writeZip([{ name: CONTENT_TYPES, packed: deflate(types) }, ...entries]);
  }

  private relationsOf(part: string): Map<string, Relationship> {
    if (!this.relations.has(part)) this.relations.set(part, this.templateRelations(part));
    return this.relations.get(part) as Map<string, Relationship>;
  }

  private templateRelations(part: string): Map<string, Relationship> {
    const conditional = this.template.conditional.get(part);
    this.mayHaveOrphans ||= conditional !== undefined;
    return new Map(
      this.template.relationships(part).flatMap((each) => (conditional?.has(each.id) ? [] : [[each.id, each]])),
    );
  }

  /** The files that the template or this render related, and that nothing leads to any more. */
  private orphans(): Set<string> {
    if (!this.mayHaveOrphans) return new Set();
    const reached = (relationsOf: (part: string) => Iterable<Relationship>): Set<string> => {
      const parts = new Set(['']);
      for (const part of parts) for (const each of relationsOf(part)) if (!each.external) parts.add(each.target);
      return parts;
    };
    const now = reached((part) => this.relations.get(part)?.values() ?? this.template.relationships(part));
    const before = reached((part) => this.template.relationships(part));
    const gone = [...before, ...this.files.keys()].filter((part) => !now.has(part));
    return new Set(gone.flatMap((part) => [part, relationshipsName(part)]));
  }
}
