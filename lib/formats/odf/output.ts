import type { Entry, Packed } from '../../archive/entry.js';
import { writeZip } from '../../archive/zip-writer.js';
import { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import { foldersOf } from './manifest.js';
import type { OdfTemplate } from './template.js';

const slot = (): { output?: OdfOutput } => ({});

/** The document that one render writes. What it does not touch is copied from the template, still compressed. */
export class OdfOutput {
  private readonly files = new Map<string, Output | Packed>();
  private readonly types = new Map<string, string>();
  private readonly kept = new Set<string>();

  /** Starts the render's document, which `of` then finds. */
  constructor(
    readonly template: OdfTemplate,
    private readonly run: Run,
  ) {
    run.state(slot).output = this;
  }

  static of(run: Run): OdfOutput {
    return run.state(slot).output as OdfOutput;
  }

  /** The output that replaces this file or becomes it. */
  open(name: string): Output {
    const output = this.run.output(this.template.archive ? name : undefined);
    this.files.set(name, output);
    return output;
  }

  /** It may be called until the promises that `Output.later` was given have settled. */
  put(name: string, content: Packed, mediaType?: string): void {
    this.files.set(name, content);
    if (mediaType !== undefined) this.setType(name, mediaType);
  }

  /** Whether this render has written it. */
  has(name: string): boolean {
    return this.files.has(name);
  }

  /** The name of an embedded object's folder ends with a slash. */
  setType(name: string, mediaType: string): void {
    this.types.set(name, mediaType);
  }

  /** Keeps a file or folder of `template.conditional`. */
  keep(name: string): void {
    this.kept.add(name);
  }

  async finish(): Promise<Buffer> {
    const { manifest, conditional } = this.template;
    if (!manifest) return ([...this.files.values()][0] as Output).content();
    const written = new Map<string, Packed>();
    for (const [name, file] of this.files) written.set(name, file instanceof Output ? await file.packed() : file);
    const isGone = (name: string): boolean => conditional.has(name) && !this.kept.has(name);
    const entries: Entry[] = [];
    for (const { name, packed } of manifest.entries) {
      const fresh = written.get(name);
      written.delete(name);
      if (fresh) entries.push({ name, packed: fresh });
      else if (conditional.size === 0 || ![name, ...foldersOf(name)].some(isGone)) entries.push({ name, packed });
    }
    // Pictures arrive in any order, and the same data must give the same bytes.
    for (const name of [...written.keys()].sort()) entries.push({ name, packed: written.get(name) as Packed });
    return writeZip(manifest.around(entries, this.types));
  }
}
