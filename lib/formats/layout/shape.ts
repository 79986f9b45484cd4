// A layout's schema and sample. Each path that an expression or a field reads counts as a tag that reads it.
import type { Formatters } from '../../../formatters/formatter.js';
import { DataShape } from '../../compiler/inspection/data-shape.js';
import { sampleDataOf } from '../../compiler/inspection/sample.js';
import { jsonSchemaOf } from '../../compiler/inspection/schema.js';
import { Tag } from '../../compiler/plan.js';
import { readsOf } from '../../expression/reads.js';
import type { Binding, Element, Field, Layout } from '../../layout/model.js';
import { toDataUri } from '../../media/pictures/picture.js';
import { drawPlaceholder } from '../../media/pictures/placeholder.js';
import type { Step } from '../../parser/ast.js';

/** Formatters that tell `DataShape` what a value is, and that it may be absent. */
const READS = { number: 'formatN', array: 'arrayJoin', Number: 'formatN', Date: 'formatD' } as Record<string, string>;
const OPTIONAL = 'ifEM';

/** Values for the symbologies that take only so many digits. Any other takes `12345678`. */
const DIGITS: Readonly<Record<string, string>> = {
  ean13: '400638133393',
  ean8: '9638507',
  upca: '03600029145',
  itf14: '1234567890123',
  'gs1-128': '(01)09521234543213',
};

/** Both are worked out when they are read. */
export function shapeOf(
  layout: Layout,
  tags: readonly Tag[],
  formatters: Formatters,
): { schema: Record<string, unknown>; sample: unknown } {
  const shape = (): DataShape => new DataShape([...tags, ...standIns(layout, tags)], formatters);
  return {
    get schema() {
      return layout.schema ?? jsonSchemaOf(shape().root);
    },
    get sample() {
      return layout.sample ?? sampleDataOf(shape().root);
    },
  };
}

function standIns({ elements, bindings }: Layout, tags: readonly Tag[]): Tag[] {
  const examples = new Map(elements.flatMap(examplesOf));
  const conditions = new Set(elements.map(({ visible }) => visible));
  const byPlace = new Map(
    [...examples].flatMap(([binding, example]) => (binding.kind === 'tags' ? [[binding.place, example]] : [])),
  );
  for (const tag of tags) tag.example ??= byPlace.get(tag.site.place);
  return bindings.flatMap((binding) => {
    if (binding.kind === 'tags') return [];
    if (binding.kind === 'field') return binding.source === 'data' ? [fieldTag(binding, examples.get(binding))] : [];
    return readsOf(binding.tree)
      .filter(({ path }) => path[0] !== 'c')
      .map(({ path, kind }) => tagOf(path.slice(1), kind, !conditions.has(binding), examples.get(binding)));
  });
}

/** What a sample needs where plain text would not do. */
function examplesOf({ body }: Element): [Binding, unknown][] {
  const colours =
    body.type === 'picture' ? [] : [body.fill, body.type === 'code' ? body.background : body.stroke?.colour];
  const found = colours.flatMap((colour): [Binding, unknown][] =>
    colour && 'kind' in colour ? [[colour, '#336699']] : [],
  );
  if (body.type === 'picture') found.push([body.content, toDataUri(drawPlaceholder())]);
  if (body.type === 'code') found.push([body.content, DIGITS[body.symbology] ?? '12345678']);
  return found;
}

function fieldTag({ name, type, required, fallbacks }: Field, example: unknown): Tag {
  const [first] = fallbacks;
  const own = first?.kind === 'constant' ? first.value : type === 'Boolean' || undefined;
  return tagOf(name.split('.'), type, required && !first, own ?? example);
}

function tagOf(keys: string[], kind: string | undefined, isRequired: boolean, example: unknown): Tag {
  const steps = keys.map((key): Step => (key === '[]' ? { kind: 'selector', filters: [] } : { kind: 'key', key }));
  const names = [isRequired ? undefined : OPTIONAL, READS[kind ?? '']].filter((name) => name !== undefined);
  const site = { tag: '', part: '', place: '', excerpt: '' };
  const tag = new Tag(
    site,
    { kind: 'path', path: { root: 'd', steps } },
    names.map((name) => ({ name, args: [] })),
  );
  tag.example = example;
  return tag;
}
