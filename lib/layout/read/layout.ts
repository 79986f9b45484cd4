import { decodeText } from '../../markup/decode.js';
import { parseJson } from '../../problems/json.js';
import { DEFAULT_LIMITS, type Limits, limitError } from '../../problems/limits.js';
import { PlatenError, TemplateError } from '../../problems/problem.js';
import type { Layout } from '../model.js';
import { readCanvas } from './canvas.js';
import { readLabel } from './label.js';
import { type Findings, isObject, type Json, Properties } from './properties.js';

/** The version of an exported layout. */
export const BUNDLE_VERSION = 1;

export function isLabel(source: Json): boolean {
  return 'elements' in source || ('formatVersion' in source && !('fields' in source));
}

/** The JSON of a layout file, in any encoding that the file marks. */
export function layoutJson(bytes: Uint8Array, limits: Limits = DEFAULT_LIMITS): Json {
  let source: unknown;
  try {
    source = parseJson(decodeText(bytes, 'The layout'), 'The layout');
  } catch (error) {
    throw error instanceof PlatenError ? new TemplateError(error.problems) : error;
  }
  if (!isObject(source) || !(isLabel(source) || 'fields' in source)) {
    const message = 'This is no layout: a label has "elements", and a canvas has "fields".';
    throw new TemplateError({ code: 'not-a-layout', message });
  }
  checkNesting(source, limits);
  return source;
}

export function checkNesting(value: unknown, limits: Limits, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.nesting) throw limitError('nesting', limits, 'The depth of the layout');
  for (const inner of Object.values(value)) checkNesting(inner, limits, depth + 1);
}

/** Throws one `TemplateError` that lists every mistake. */
export function readLayout(source: Json, limits: Limits = DEFAULT_LIMITS): Layout {
  const items = source.elements ?? source.fields;
  if (Array.isArray(items) && items.length > limits.tags) throw limitError('tags', limits, 'The number of elements');
  const findings: Findings = { errors: [], warnings: [], bindings: [] };
  const properties = new Properties(source, 'the layout', findings, isLabel(source) ? undefined : 'px');
  const expected = `${BUNDLE_VERSION}, so a later release exported this layout`;
  properties.read('bundleVersion', expected, (version) => version === BUNDLE_VERSION || undefined);
  const page = isLabel(source) ? readLabel(properties) : readCanvas(properties);
  const layout = {
    ...page,
    title: page.title?.normalize(),
    schema: properties.object('schema'),
    sample: properties.object('sample'),
  };
  properties.finish();
  // A misspelt property is often why a required one is missing, so its warning goes with the errors.
  if (findings.errors.length > 0) throw new TemplateError([...findings.errors, ...findings.warnings]);
  return { ...layout, bindings: findings.bindings, warnings: findings.warnings };
}
