import type { Archive } from '../../archive/archive.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Part } from '../../compiler/dialect.js';
import type { Step } from '../../executor/run.js';
import { hasCharts, nestCharts } from '../charts/index.js';
import { watchColumns } from '../features/columns.js';
import type { CompileFormat } from '../format.js';
import { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { readProperties } from '../ooxml/properties.js';
import { watchReferences } from '../ooxml/references.js';
import { nestSmartArt } from '../ooxml/smart-art.js';
import { fitControls, releaseControls } from './controls.js';
import { docxDialect } from './dialect.js';
import { Features } from './features.js';
import { openControls } from './forms.js';
import { renewIds } from './ids.js';
import { keepAttributesShort } from './lengths.js';
import { nestNotes } from './notes.js';
import { keepRangesWhole } from './ranges.js';
import { tidyRuns } from './runs.js';
import { tableModel } from './tables.js';

export const compile: CompileFormat = async ({ archive }, compilation, binder) => {
  const template = new OoxmlPackage(archive as Archive);
  const main = template.read(template.main, 'body', docxDialect);
  const stores = nestNotes(template, main);
  const stories = [main, ...readMargins(template, main)];
  const parts = [...stories, ...readProperties(template)];

  const features = new Features(template, main, stories);
  const settleCharts = await Promise.all(parts.map((part) => nestCharts(template, part)));
  const settleSmartArt = parts.map((part) => nestSmartArt(template, part));
  compilation.findTags(parts);
  warnOfImports(template, compilation);
  await features.load(compilation);
  for (const [at, part] of parts.entries()) {
    const settleReferences = watchReferences(template, part);
    const settleColumns = watchColumns(part, tableModel(features.page));
    openControls(part);
    releaseControls(part);
    compilation.structure(part);
    settleSmartArt[at]?.(compilation);
    settleCharts[at]?.(compilation);
    fitControls(part);
    if (stories.includes(part)) await features.place(part, compilation);
    settleColumns();
    keepRangesWhole(part);
    keepAttributesShort(part);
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
    features.finish(run);
    return { content: await output.finish() };
  };
};

/** A header with no tag is copied unread, unless a `bindColor` may change its colours. */
function readMargins(template: OoxmlPackage, main: Part): Part[] {
  const bindsColors = main.text.includes('bindColor');
  return ['header', 'footer'].flatMap((kind) => {
    const names = template
      .related(template.main, kind)
      .filter(
        (name) =>
          bindsColors ||
          template.mayHoldTags(name) ||
          hasCharts(template, name) ||
          template.related(name, 'diagramData').length > 0,
      );
    return names.map((name) => template.read(name, kind, docxDialect));
  });
}

/** Some libraries wrap a web page in a DOCX, which Word turns into paragraphs only when it opens the file. */
function warnOfImports(template: OoxmlPackage, compilation: Compilation): void {
  for (const part of template.related(template.main, 'aFChunk')) {
    if (!/\{[dc]\./.test(template.archive.bytes(part).toString('latin1'))) continue;
    const message = `The tags in ${part} stay as text, since that part is an imported file. Open the template in Word and save it.`;
    compilation.warnings.push({ code: 'unreadable-tag', message, part });
  }
}
