import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { toText } from '../../../formatters/values.js';
import { DEFAULT_LIMITS } from '../../problems/limits.js';
import { suggestion } from '../../problems/nearest.js';
import { PlatenError, type Problem, TemplateError } from '../../problems/problem.js';
import { checkNesting, isLabel, layoutJson, readLayout } from '../read/layout.js';
import { isObject, type Json, toFlag } from '../read/properties.js';

/** Properties that exclude each other: setting one of a pair removes the other. */
const RIVALS: ReadonlyMap<string, string> = new Map([
  ['value', 'expression'],
  ['expression', 'value'],
  ['size', 'expectedSize'],
  ['expectedSize', 'size'],
]);

/**
 * Merges `changes` into a layout file, and gives the new file. Objects merge, and null removes a property. Items of
 * `fields` and `elements` merge with the item of the same name or id, or are added; `delete: true` removes one. A
 * fixed item changes only with `force: true`. Either all the changes are made, or an error lists those that cannot be.
 */
export function patchLayout(layout: Uint8Array, changes: unknown): Buffer {
  return layoutFile(patched(layoutJson(layout), changes));
}

/** As `patchLayout`, for a new layout: it gets the name that `changes` gives, or else one of its own. */
export function extendLayout(layout: Uint8Array, changes: unknown): Buffer {
  const parent = layoutJson(layout);
  const oldName = layoutName(parent);
  const child = patched(parent, changes);
  if (layoutName(child) !== oldName) return layoutFile(child);
  const name = `${oldName ?? 'layout'}-${randomUUID().slice(0, 8)}`;
  return layoutFile(merge(child, isLabel(child) ? { meta: { name } } : { name }));
}

export function layoutName(source: Json): string | undefined {
  const name = isLabel(source) && isObject(source.meta) ? source.meta.name : source.name;
  return typeof name === 'string' ? name : undefined;
}

/** Checks a layout, dates it if it is a canvas, and writes it as a file. */
export function layoutFile(source: Json): Buffer {
  const dated = isLabel(source) ? source : { ...source, date: new Date().toISOString() };
  readLayout(dated);
  return Buffer.from(`${JSON.stringify(dated, null, 2)}\n`);
}

function patched(source: Json, changes: unknown): Json {
  const [listName, keyName, otherList] = isLabel(source)
    ? ['elements', 'id', 'fields']
    : ['fields', 'name', 'elements'];
  if (!isObject(changes)) throw new PlatenError(badPatch('The changes must be a JSON object.'));
  checkNesting(changes, DEFAULT_LIMITS);
  const { [listName]: items = [], ...rest } = changes;
  if (!Array.isArray(items) || otherList in rest) {
    throw new PlatenError(badPatch(`The changes must list this layout's items under "${listName}".`));
  }
  // A label keeps its name under "meta", but one request can rename either kind of layout.
  const { name, ...unnamed } = rest;
  const own = isLabel(source) && name !== undefined ? merge(unnamed, { meta: { name } }) : rest;
  const existing = Array.isArray(source[listName]) ? source[listName].filter(isObject) : [];
  return { ...merge(source, own), [listName]: patchItems(existing, items, listName.slice(0, -1), keyName) };
}

function patchItems(existing: Json[], changes: unknown[], noun: string, keyName: string): Json[] {
  const items = new Map(existing.map((item) => [toText(item[keyName]), item]));
  const problems: Problem[] = [];
  for (const [index, change] of changes.entries()) {
    if (!isObject(change) || !['string', 'number'].includes(typeof change[keyName])) {
      problems.push(badPatch(`Change ${index + 1} does not say which ${noun} it is for. Add "${keyName}".`));
      continue;
    }
    const { delete: remove, force, ...properties } = change;
    const key = toText(change[keyName]);
    const before = items.get(key);
    const after = toFlag(remove) ? undefined : merge(before ?? {}, properties);
    if (!before && !after) {
      problems.push(badPatch(`There is no ${noun} "${key}" to delete.${suggestion(key, items.keys())}`));
    } else if (toFlag(before?.fixed) && !toFlag(force) && !isDeepStrictEqual(before, after)) {
      const message = `The ${noun} "${key}" is fixed. To change it all the same, add "force": true to it.`;
      problems.push({ code: 'fixed-field', message });
    } else if (after) items.set(key, after);
    else items.delete(key);
  }
  if (problems.length > 0) throw new TemplateError(problems);
  return [...items.values()];
}

function merge(target: Json, changes: Json): Json {
  // A position that changes its mode has no use for the properties of the old one.
  const isNewMode = typeof changes.mode === 'string' && typeof target.mode === 'string' && changes.mode !== target.mode;
  const merged = new Map(isNewMode ? [] : Object.entries(target));
  for (const [key, change] of Object.entries(changes)) {
    const rival = RIVALS.get(key) ?? '';
    const old = merged.get(key) ?? merged.get(rival);
    if (change === null) {
      merged.delete(key);
      continue;
    }
    if (rival && !Object.hasOwn(changes, rival)) merged.delete(rival);
    // Sample data and schemas are the author's own JSON, where null is a value: they are replaced whole.
    const merges = isObject(change) && key !== 'sample' && key !== 'schema';
    merged.set(key, merges ? merge(isObject(old) ? old : {}, change) : change);
  }
  return Object.fromEntries(merged);
}

function badPatch(message: string): Problem {
  return { code: 'bad-patch', message };
}
