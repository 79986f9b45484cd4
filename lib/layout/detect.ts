import { createRequire } from 'node:module';
import { decodeText } from '../markup/decode.js';

type Shape = Record<string, unknown>;

const OPENS_WITH_BRACE = /^\s*\{\s*["'“/\w]/;
const COMMENTS = /\/\/.*|\/\*.*?\*\//g;
const HAS_KEYWORD = /\b(?:formatVersion|elements|fields)\b/;

/**
 * Whether bytes are meant as a label or a canvas. A layout with a mistake in its JSON still is one, so that the
 * mistake is reported. Any other JSON is not.
 */
export function isLayout(bytes: Uint8Array): boolean {
  const brace = bytes.subarray(0, 4096).indexOf(0x7b);
  if (brace < 0 || bytes[0] === 0x50 || bytes[0] === 0x3c) return false;
  // A layout that was pasted with its Markdown fence is still meant as one.
  const text = textOf(bytes).replace(/^```\w*\s([^`]*)```\s*$/, '$1');
  if (!OPENS_WITH_BRACE.test(text.slice(0, 4096).replace(COMMENTS, '')) || !HAS_KEYWORD.test(text)) return false;
  return isLayoutShape(shapeOf(text));
}

function isLayoutShape({ formatVersion, dimensions, background, elements, fields }: Shape): boolean {
  const has = (items: unknown, ...keys: string[]): boolean =>
    Array.isArray(items) && items.some((item) => keys.some((key) => item?.[key] !== undefined));
  const isSized = typeof dimensions === 'object' && dimensions !== null;
  if (formatVersion !== undefined && (isSized || has(elements, 'position'))) return true;
  if (has(fields, 'textFormat') || (isSized && (has(elements, 'position') || has(fields, 'position')))) return true;
  return (
    background !== undefined && Array.isArray(fields) && (has(fields, 'position') || (isSized && 'x' in dimensions))
  );
}

function textOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    return Buffer.from(bytes).toString('latin1');
  }
}

function shapeOf(text: string): Shape {
  try {
    return JSON.parse(text);
  } catch {
    const jsonc: typeof import('jsonc-parser') = createRequire(import.meta.url)('jsonc-parser');
    // It is looked at as if its quotes, or their absence, were right.
    const quoted = text
      .replace(/(?<=[{[,:]\s{0,200})['“‘]|['”’](?=\s{0,200}[}\],:])/g, '"')
      .replace(/(?<=[{,]\s{0,200})\b\w+(?=:)/g, '"$&"');
    try {
      return [text, quoted].map((tried) => jsonc.parse(tried) ?? {}).find(isLayoutShape) ?? {};
    } catch {
      return {};
    }
  }
}
