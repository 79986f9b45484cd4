import { parseExpression } from '../../expression/parse.js';
import { readsOf } from '../../expression/reads.js';
import { nextTag } from '../../parser/find-tags.js';
import { messageOf } from '../../problems/problem.js';
import type { Binding, Computed, Tags } from '../model.js';
import { isObject, type Names, type Properties } from './properties.js';

/** The names that an expression starts from. */
const ROOTS = ['data', 'd', 'c'];

/** A value as it is written, unless it is text that holds tags. */
export function bindValue(properties: Properties, name: string, value: unknown): Binding {
  if (typeof value !== 'string' || value.startsWith('data:') || !nextTag(value, 0, undefined))
    return { kind: 'constant', value };
  const tags: Tags = { kind: 'tags', source: value, place: `${properties.place}, ${name}` };
  properties.findings.bindings.push(tags);
  return tags;
}

function bindExpression(properties: Properties, name: string, source: string): Computed | undefined {
  try {
    const tree = parseExpression(source);
    const stray = readsOf(tree).find(({ path }) => !ROOTS.includes(path[0] ?? ''));
    if (stray) {
      const path = stray.path.join('.');
      return properties.fail(
        name,
        `"${stray.path[0]}" means nothing here. Write data.${path} for a value, or '${path}' for text.`,
      );
    }
    const computed: Computed = { kind: 'expression', source, tree, place: `${properties.place}, ${name}` };
    properties.findings.bindings.push(computed);
    return computed;
  } catch (error) {
    return properties.fail(name, `${JSON.stringify(source.slice(0, 80))} cannot be read. ${messageOf(error)}`);
  }
}

/** Reads `{ "value": … }`, `{ "expression": … }` or a plain value. */
export function readBinding(properties: Properties, names: Names): Binding | undefined {
  const name = [names].flat().find((spelling) => properties.peek(spelling) !== undefined);
  if (name === undefined || !isObject(properties.peek(name))) {
    const { value } = properties.find(name ?? names);
    if (name === undefined) return undefined;
    return Array.isArray(value) ? properties.fail(name, 'a list is not a value.') : bindValue(properties, name, value);
  }
  const expression = properties.text(`${name}.expression`);
  const { value } = properties.find(`${name}.value`);
  if (expression && value !== undefined && value !== '')
    return properties.fail(name, 'give "value" or "expression", not both.');
  if (expression) return bindExpression(properties, `${name}.expression`, expression);
  if (value !== undefined && typeof value !== 'object') return bindValue(properties, `${name}.value`, value);
  return properties.fail(name, 'it needs text as its "value", or an "expression".');
}

/** `visible` is an expression, a tag or a flag. */
export function readVisible(properties: Properties): Binding | undefined {
  const binding = readBinding(properties, 'visible');
  if (binding?.kind !== 'constant' || typeof binding.value !== 'string') return binding;
  return binding.value.trim() === '' ? undefined : bindExpression(properties, 'visible', binding.value);
}

export const NOTHING: Binding = { kind: 'constant', value: undefined };
