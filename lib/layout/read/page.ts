// What labels and canvases have in common above their elements.
import type { BoundPaint, Element, Layout } from '../model.js';
import type { Size } from '../scene/geometry.js';
import { type Json, Properties } from './properties.js';

export type Page = Omit<Layout, 'bindings' | 'schema' | 'sample' | 'warnings'>;

export const DPI_RANGE = [10, 2400] as const;

export function readDpi(layout: Properties): number | undefined {
  return layout.number(['dpi', 'dimensions.dpi'], ...DPI_RANGE);
}

/** Gives each item its place in messages, from the property that names it, which must be unique. */
export function readItems(
  layout: Properties,
  sources: Json[],
  noun: 'element' | 'field',
  keyName: string,
): { key: string; properties: Properties }[] {
  const keys = new Set<string>();
  return sources.map((source, index) => {
    const written = source[keyName];
    const key = ['string', 'number'].includes(typeof written) ? String(written) : '';
    const place = key === '' ? `${noun} ${index + 1}` : `${noun} "${key}"`;
    const properties = new Properties(source, place, layout.findings, layout.bareUnit);
    if (properties.require(keyName, `"${noun}-${index + 1}"`) && properties.text(keyName) === '')
      properties.fail(keyName, 'it is empty.');
    if (key !== '' && keys.has(key))
      properties.fail(keyName, `an earlier ${noun} has the same ${keyName}. Rename one of them.`);
    keys.add(key);
    return { key, properties };
  });
}

/** An element that covers the whole page. */
export function covering(size: Size, place: string, body: Element['body']): Element {
  return { place, offset: { x: 0, y: 0 }, ...size, rotation: 0, pivot: 'position', body };
}

export function backdrop(size: Size, fill: BoundPaint): Element {
  return covering(size, 'the background', { type: 'rect', fill, stroke: undefined, radius: 0 });
}
