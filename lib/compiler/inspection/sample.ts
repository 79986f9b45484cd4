import { toNumber } from '../../../formatters/values.js';
import type { Filter } from '../../parser/ast.js';
import { type Field, isEntries, isList, newField, valueOfText } from './field.js';

export function sampleDataOf(root: Field): unknown {
  return root.item || root.keys.size > 0 ? sampleOf(root, 'value', 0) : {};
}

function sampleOf(field: Field, name: string, index: number, depth = 0): unknown {
  const { item, keys, kind, example } = field;
  if (isEntries(item))
    return Object.fromEntries(
      [0, 1].map((at) => [`key${at + 1}`, sampleOf(item?.keys.get('val') ?? newField(), name, at, depth + 1)]),
    );
  if (isList(field)) {
    // Lists inside lists multiply, so deep ones get one item.
    const length = depth > 5 ? 1 : Math.max(field.length, field.searches.length);
    return Array.from({ length }, (_, at) =>
      satisfy(sampleOf(item ?? newField(), name, at, depth + 1), field.searches[at] ?? []),
    );
  }
  if (keys.size > 0)
    return Object.fromEntries([...keys].map(([key, each]) => [key, sampleOf(each, key, index, depth)]));
  if (kind === 'number') return typeof example === 'number' && example !== 0 ? example : index + 1;
  if (kind === 'date') return new Date(Date.UTC(2024, 2, 5 + index)).toISOString().slice(0, 10);
  return example ?? (depth > 0 ? `${name} ${index + 1}` : name);
}

/** Changes a sample item so that it passes these filters. */
function satisfy(item: unknown, filters: readonly Filter[]): unknown {
  for (const { left, comparison, right } of filters) {
    if (left === 'index' || right.kind !== 'text' || comparison === '!=') continue;
    const keys = left.steps.map((step) => (step.kind === 'key' ? step.key : ''));
    const own = (holder: unknown, key: string): unknown => Object.getOwnPropertyDescriptor(holder ?? {}, key)?.value;
    const holder = keys.slice(0, -1).reduce(own, item);
    const number = toNumber(right.text);
    const value =
      number === undefined || comparison.endsWith('=')
        ? right.text && valueOfText(right.text)
        : number + (comparison === '>' ? 1 : -1);
    if (typeof holder === 'object' && own(holder, keys.at(-1) ?? '') !== undefined)
      Object.defineProperty(holder, keys.at(-1) as string, { value });
  }
  return item;
}
