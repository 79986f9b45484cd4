import type { Archive } from '../../archive/archive.js';
import type { Part } from '../../compiler/dialect.js';
import type { Step } from '../../executor/run.js';
import type { CompileFormat } from '../format.js';
import { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { readProperties } from '../ooxml/properties.js';
import { watchReferences } from '../ooxml/references.js';
import { docxDialect } from './dialect.js';
import { renewIds } from './ids.js';
import { nestNotes } from './notes.js';
import { keepRangesWhole } from './ranges.js';
import { releaseControls, tidyRuns } from './runs.js';

export const compile: CompileFormat = ({ archive }, compilation, binder) => {
  const template = new OoxmlPackage(archive as Archive);
  const main = template.read(template.main, 'body', docxDialect);
  const stores = nestNotes(template, main);
  const stories = [main, ...readMargins(template, 'header'), ...readMargins(template, 'footer')];
  const parts = [...stories, ...readProperties(template)];

  compilation.findTags(parts);
  for (const part of parts) {
    const settleReferences = watchReferences(template, part);
    releaseControls(part);
    compilation.structure(part);
    keepRangesWhole(part);
    tidyRuns(part);
    settleReferences();
  }
  renewIds(stories);

  const around = stores.map((store) => ({ name: store.part.name, steps: store.bind(binder) }));
  const writes: [string, Step][] = [
    ...around.map(({ name, steps }): [string, Step] => [name, steps[0]]),
    ...parts.map((part): [string, Step] => [part.name, binder.nodes(part.children)]),
    ...around.map(({ name, steps }): [string, Step] => [name, steps[1]]),
  ];
  return async (run) => {
    const output = new PackageOutput(template, run);
    for (const [name, step] of writes) step(run, output.open(name));
    return { content: await output.finish() };
  };
};

function readMargins(template: OoxmlPackage, kind: 'header' | 'footer'): Part[] {
  const names = template.related(template.main, kind).filter((name) => template.mayHoldTags(name));
  return names.map((name) => template.read(name, kind, docxDialect));
}
