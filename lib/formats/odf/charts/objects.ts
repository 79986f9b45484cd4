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
  const files = manifest?.filesIn(folder) ?? [];
  if (!manifest || files.length === 0) return;
  const state = (): { copies: number; folder: string } => ({ copies: 0, folder });

  const startCopy = (run: Run): string => {
    const [output, copy] = [OdfOutput.of(run), run.state(state)];
    // The template may itself be a result, and have such a folder already.
    do copy.folder = ++copy.copies > 1 ? `${folder}_${copy.copies}` : folder;
    while (copy.copies > 1 && manifest.filesIn(copy.folder).length > 0);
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
