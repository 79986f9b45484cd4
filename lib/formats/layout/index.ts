// JSON layouts. Each of their strings that holds tags is a part of plain text; lib/layout does the rest.
import type { Compilation, CompileSettings } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { excerptOf } from '../../compiler/site.js';
import type { Binder } from '../../executor/binder.js';
import type { Step } from '../../executor/run.js';
import type { Layout, Tags } from '../../layout/model.js';
import { Press } from '../../layout/press.js';
import { readTarget } from '../../layout/target.js';
import { Text } from '../../markup/tree.js';
import { createMedia } from '../features/media.js';
import type { CompileFormat } from '../format.js';
import { plainDialect } from '../text/dialects.js';
import { shapeOf } from './shape.js';

const PART = 'layout';

export const compile: CompileFormat = async ({ bytes }, compilation, binder) => {
  const press = await pressOf(compilation.settings);
  const layout = press.read(bytes);
  const steps = bindTags(layout, compilation, binder);
  for (const binding of layout.bindings) {
    if (binding.kind === 'tags' || (binding.kind === 'field' && binding.source !== 'data')) continue;
    const tag = binding.kind === 'field' ? binding.name : binding.source;
    compilation.register({ tag, part: PART, place: binding.place, excerpt: excerptOf(tag, 0, tag.length) });
  }
  for (const warning of layout.warnings) compilation.warnings.push(warning);
  compilation.schema = layout.schema;
  compilation.ownShape = shapeOf(layout, compilation.tags, compilation.settings.formatters);

  return async (run, asked) => {
    const target = readTarget(layout, asked);
    const fill = (tags: Tags): string => run.capture(steps.get(tags) as Step);
    const { content, warnings } = await press.draw(layout, target, { run, fill, media: run.service(createMedia) });
    for (const warning of warnings) run.warnings.push(warning);
    return { content, convertedTo: target.extension, remaining: target.rest };
  };
};

/** One for each engine, since it holds the parsed fonts. */
function pressOf(settings: CompileSettings): Promise<Press> {
  const { services, limits } = settings;
  const press = (services?.get(Press) as Promise<Press> | undefined) ?? Press.open(limits, settings);
  services?.set(Press, press);
  press.catch(() => services?.delete(Press));
  return press;
}

function bindTags(layout: Layout, compilation: Compilation, binder: Binder): Map<Tags, Step> {
  const dialect = { ...plainDialect, isHandWritten: false };
  const parts = layout.bindings
    .filter((binding) => binding.kind === 'tags')
    .map((tags) => ({ tags, part: new Part(PART, tags.place, dialect, [new Text(tags.source, tags.source)]) }));
  compilation.findTags(parts.map(({ part }) => part));
  for (const { part } of parts) compilation.structure(part);
  return new Map(parts.map(({ tags, part }) => [tags, binder.nodes(part.children)]));
}
