import { DataShape } from '../compiler/inspection/data-shape.js';
import { sampleDataOf } from '../compiler/inspection/sample.js';
import { jsonSchemaOf } from '../compiler/inspection/schema.js';
import { asPathTags } from '../compiler/inspection/section-paths.js';
import type { Tag } from '../compiler/plan.js';
import { NESTED_TRANSLATION, type Operand } from '../parser/ast.js';
import { translationKey } from '../parser/operands.js';
import type { Inspection, RenderOptions } from './api.js';
import type { Compiled } from './compiled.js';

export function inspect({ extension, compilation, warnings }: Compiled, options: RenderOptions): Inspection {
  const isCarbone = compilation.syntax === 'carbone';
  const { root } = new DataShape(
    isCarbone ? compilation.tags : asPathTags(compilation.tags),
    compilation.settings.formatters,
    options.enum,
  );
  return structuredClone({
    format: extension,
    tags: compilation.sites,
    translationKeys: [...new Set(compilation.tags.flatMap(translationKeysOf))].sort(),
    problems: warnings,
    schema: isCarbone ? jsonSchemaOf(root) : loosened(jsonSchemaOf(root)),
    sample: sampleDataOf(root),
    ...compilation.ownShape,
  });
}

/** A section takes a list, an object or a switch, and a name inside it may belong to the data around it. */
function loosened(schema: Record<string, unknown>): Record<string, unknown> {
  const loosen = (_: string, value: { type?: unknown; items?: object } | null): unknown =>
    value?.type === 'array' ? { items: value.items && { ...value.items, required: undefined } } : value;
  return JSON.parse(JSON.stringify(schema, loosen));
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
