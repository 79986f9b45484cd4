import { tagsIn } from '../../compiler/plan.js';
import type { CompileFormat } from '../format.js';
import { anchorCopies } from './anchors.js';
import { nestControls } from './controls.js';
import { odfDialect, pagesDialect } from './dialect.js';
import { Features } from './features/index.js';
import type { Flavour } from './flavour.js';
import { renewNames } from './names.js';
import { OdfOutput } from './output.js';
import { followTargets } from './pages/targets.js';
import { keepRangesWhole } from './ranges.js';
import { watchReferences } from './references.js';
import { readSpaces, writeSpaces } from './spaces.js';
import { type Kind, kindOf, OdfTemplate } from './template.js';

export const compile: CompileFormat = async (file, compilation, binder) => {
  const flavour = await flavourOf(kindOf(file.extension));
  const template = new OdfTemplate(file, compilation, flavour.dialect);
  const { files, stories, parts, rewritten } = template;
  const settleReferences = watchReferences(template);
  for (const story of stories) {
    // These record where pages broke in the template.
    for (const mark of story.findAll('text:soft-page-break')) mark.remove();
    readSpaces(story);
    nestControls(story);
  }
  const features = new Features(template);
  features.beforeTags();
  flavour.beforeTags?.(template);

  const lengths = files.map((each) => each.text.length);
  compilation.findTags(parts);
  files.forEach((each, at) => {
    // An alias or an option leaves no tag behind.
    if (at === 0 || each.text.length !== lengths[at] || tagsIn(each).length > 0) rewritten.add(each);
  });
  await features.beforeStructure();
  flavour.beforeStructure?.(template);
  for (const part of parts) compilation.structure(part);
  anchorCopies(template.body);
  await features.afterStructure();
  flavour.afterStructure?.(template);
  for (const story of stories) {
    keepRangesWhole(story);
    writeSpaces(story);
  }
  renewNames(template);
  if (template.hasPages) followTargets(template.body);
  settleReferences();
  flavour.beforeBinding?.(template);

  const writes = files
    .filter((each) => rewritten.has(each))
    .map(({ name, children }) => ({ name, step: binder.nodes(children) }));
  return async (run) => {
    const output = new OdfOutput(template, run);
    for (const { name, step } of writes) step(run, output.open(name));
    return { content: await output.finish() };
  };
};

async function flavourOf(kind: Kind): Promise<Flavour> {
  if (kind === 'spreadsheet') return (await import('./sheets/index.js')).spreadsheetFlavour();
  return { dialect: kind === 'text' ? odfDialect : pagesDialect() };
}
