// A note or a comment is compiled inside its reference, so it reads that place's loops, and repeats or goes with it.
import { Part } from '../../compiler/dialect.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Step } from '../../executor/run.js';
import { type Element, Raw } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { docxDialect } from './dialect.js';

const KINDS = ['footnote', 'endnote', 'comment'];

/** What is left of a part of notes once those with a reference have moved there. */
export class NoteStore {
  constructor(readonly part: Part) {}

  /** What to write before the document's notes, and after them. */
  bind(binder: Binder): [Step, Step] {
    const root = this.part.elements()[0] as Element;
    const closing = `</${root.name}>`;
    root.append(new Raw(''));
    root.closing = '';
    return [binder.nodes(this.part.children), (_, out) => out.write(closing)];
  }
}

export function nestNotes(template: OoxmlPackage, main: Part): NoteStore[] {
  return KINDS.flatMap((kind) =>
    template.related(main.name, `${kind}s`).flatMap((name) => {
      const references = main.findAll(`w:${kind}Reference`);
      if (references.length === 0) return [];
      const store = template.read(name, kind, docxDialect);
      const notes = new Map(store.findAll(`w:${kind}`).map((note) => [note.get('w:id'), note]));
      for (const reference of references) {
        const note = notes.get(reference.get('w:id'));
        if (!note?.isWithin(store)) continue;
        note.remove();
        reference.append(elsewhere(new Part(name, kind, docxDialect, [note])));
      }
      // What is left has no reference. Only the separators are needed, and a new note could take another's id.
      for (const note of store.findAll('w:footnote', 'w:endnote'))
        if ((note.get('w:type') ?? 'normal') === 'normal') note.remove();
      return new NoteStore(store);
    }),
  );
}

function elsewhere(note: Part): Dynamic {
  return new Dynamic(
    (binder, children) => {
      const step = binder.nodes(children);
      return (run) => step(run, PackageOutput.of(run).open(note.name));
    },
    [note],
  );
}
