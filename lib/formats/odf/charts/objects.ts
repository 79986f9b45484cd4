import type { Part } from '../../../compiler/dialect.js';
import { wrapNode } from '../../../compiler/plan.js';
import { computed, Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import type { Element } from '../../../markup/tree.js';
import { OdfOutput } from '../output.js';
import { packageName } from '../references.js';
import type { OdfTemplate } from '../template.js';

/** Gives each copy of an embedded object its own folder. `content` replaces the object's main file. */
export function writeObject(object: Element, content: Part | undefined, { manifest }: OdfTemplate): void {
  const folder = packageName(object.get('xlink:href') ?? '');
  const files = manifest?.entries.filter(({ name }) => name.startsWith(`${folder}/`)) ?? [];
  if (!manifest || files.length === 0) return;
  let stem = `${folder}_`;
  while (manifest.entries.some(({ name }) => name.startsWith(stem))) stem += '_';
  const state = (): { copies: number; folder: string } => ({ copies: 0, folder });

  const startCopy = (run: Run): string => {
    const [output, copy] = [OdfOutput.of(run), run.state(state)];
    if (++copy.copies > 1) copy.folder = stem + copy.copies;
    output.setType(`${copy.folder}/`, manifest.typeOf(`${folder}/`) ?? '');
    for (const { name, packed } of files)
      output.put(copy.folder + name.slice(folder.length), packed, manifest.typeOf(name));
    return escapeAttribute(`./${copy.folder}`);
  };
  object.set(
    'xlink:href',
    computed(() => startCopy),
  );
  if (!content) return;
  const elsewhere = new Dynamic((binder, children) => {
    const step = binder.nodes(children);
    return (run) => step(run, OdfOutput.of(run).open(`${run.state(state).folder}/content.xml`));
  });
  wrapNode(content, elsewhere);
}
