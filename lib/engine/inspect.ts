import { DataShape } from '../compiler/data-shape.js';
import type { Tag } from '../compiler/plan.js';
import { NESTED_TRANSLATION, type Operand } from '../parser/ast.js';
import { translationKey } from '../parser/operands.js';
import type { Inspection } from './api.js';
import type { Compiled } from './compiled.js';

export function inspect({ extension, compilation, warnings }: Compiled): Inspection {
  const shape = new DataShape(compilation.tags, compilation.settings.formatters);
  return structuredClone({
    format: extension,
    tags: compilation.sites,
    translationKeys: [...new Set(compilation.tags.flatMap(translationKeysOf))].sort(),
    problems: warnings,
    schema: shape.schema(),
    sample: shape.sample(),
    ...compilation.ownShape,
  });
}

function translationKeysOf(tag: Tag): string[] {
  const keysOf = (operand: Operand): string[] => {
    if (operand.kind === 'translation') return [operand.key];
    if (operand.kind === 'translated')
      return [...operand.text.matchAll(NESTED_TRANSLATION)].map((found) => translationKey(found[1] as string));
    if (operand.kind !== 'path') return [];
    return operand.path.steps.flatMap((step) =>
      step.kind === 'selector' ? step.filters.flatMap(({ right }) => keysOf(right)) : [],
    );
  };
  return [tag.subject, ...tag.calls.flatMap((call) => call.args)].flatMap(keysOf);
}
