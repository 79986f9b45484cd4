// A label: `elements` in boxes, with lengths in units and JavaScript expressions.
import { toText } from '../../../formatters/values.js';
import { suggestion } from '../../problems/nearest.js';
import { type Element, FITS, type Layout } from '../model.js';
import { BLACK, WHITE } from '../scene/scene.js';
import { NOTHING, readBinding, readVisible } from './bindings.js';
import { pictureOrCode, readCode } from './code.js';
import { backdrop, type Page, readDpi, readItems } from './page.js';
import { readPaint, readPoint, readStroke } from './paint.js';
import { isObject, type Json, type Properties } from './properties.js';
import { readText, type TextDialect } from './text.js';

const TYPES = ['text', 'barcode', 'qrcode', 'datamatrix', 'image', 'line', 'rect'] as const;
const TEXT: TextDialect = { prefix: '', family: 'sans-serif', size: 10, wrap: true, overflow: 'visible' };
const CORNERS = {
  'top-left': { x: 0, y: 0 },
  'top-right': { x: 1, y: 0 },
  'bottom-left': { x: 0, y: 1 },
  'bottom-right': { x: 1, y: 1 },
};

export function readLabel(label: Properties): Page {
  if (label.require('formatVersion', '1')) {
    label.read(
      'formatVersion',
      '1, the only version that this release reads',
      (value) => toText(value) === '1' || undefined,
    );
  }
  label.require('meta.name', '"Shipping label"');
  label.text('meta.description');
  label.read(
    'meta.tags',
    'a list of words',
    (tags) => (Array.isArray(tags) && tags.every((tag) => typeof tag === 'string')) || undefined,
  );
  label.require('dimensions.width', '"4in"');
  label.require('dimensions.height', '"6in"');
  label.require('elements', '[]');
  const size = { width: label.length('dimensions.width', 1) ?? 1, height: label.length('dimensions.height', 1) ?? 1 };
  // Designers' tools often keep an element's looks under "style".
  const flatten = ({ style, ...rest }: Json): Json => (isObject(style) ? { ...style, ...rest } : { style, ...rest });
  const items = readItems(label, label.objects('elements').map(flatten), 'element', 'id');
  const elements = items.map(({ properties }) => readElement(properties));
  const byId = new Map(items.map(({ key }, index) => [key, elements[index] as Element]));
  for (const [index, { properties }] of items.entries()) readPosition(properties, elements[index] as Element, byId);
  refuseCircles(elements, items);
  for (const { properties } of items) if (TYPES.some((type) => type === properties.peek('type'))) properties.finish();
  return {
    ...size,
    title: label.text('meta.name'),
    date: undefined,
    dpi: readDpi(label),
    usualDpi: 300,
    safeMargin: label.length('dimensions.safeMargin', 0) ?? 0,
    elements: [backdrop(size, readPaint(label, ['backgroundColor']) ?? WHITE), ...elements],
  };
}

function readElement(properties: Properties): Element {
  properties.require('type', '"text"');
  const type = properties.choice('type', TYPES);
  const [width, height] = ['width', 'height'].map((side) => {
    if (type === 'text' && properties.find(side).value === 'auto') return undefined;
    if (type !== 'line') properties.require(side, '"20mm"');
    return properties.length(side, type === 'line' || type === 'rect' ? 0 : 0.1) ?? 0;
  });
  if (type === 'line' && !width && !height) properties.fail('width', 'a line needs a width or a height above zero.');
  return {
    place: properties.place,
    offset: { x: 0, y: 0 },
    width,
    height,
    rotation: properties.number('rotation', -3600, 3600) ?? 0,
    pivot: 'centre',
    visible: readVisible(properties),
    body: readBody(properties, type ?? 'rect', Math.min(width ?? 0, height ?? 0)),
  };
}

/** A line's box that is thinner than this, in points, is the line itself. */
const THIN = 6;

function readBody(properties: Properties, type: (typeof TYPES)[number], thickness: number): Element['body'] {
  if (type === 'line') {
    const usualWidth = thickness > 0 && thickness < THIN ? thickness : 1;
    const stroke = readStroke(properties, { colour: 'color', width: 'thickness', usualWidth });
    return { type, fill: undefined, radius: 0, stroke: stroke ?? { colour: BLACK, width: usualWidth } };
  }
  if (type === 'rect') {
    const fill = readPaint(properties, ['fill', 'fillColor', 'backgroundColor']);
    const radius = properties.length(['radius', 'borderRadius', 'cornerRadius', 'border.radius'], 0, 'pt') ?? 0;
    return { type, fill, radius, stroke: readStroke(properties) ?? (fill ? undefined : { colour: BLACK, width: 1 }) };
  }
  const names = type === 'image' ? ['content', 'src', 'url', 'source'] : ['content'];
  properties.require(names, '{ "value": "…" } or { "expression": "data.…" }');
  const content = readBinding(properties, names) ?? NOTHING;
  if (type === 'text') {
    return readText(properties, TEXT, {
      content,
      fill: readPaint(properties, ['color', 'font.color']),
      stroke: readStroke(properties),
    });
  }
  if (type !== 'image') return readCode(properties, '', content, type === 'barcode' ? 'code128' : type);
  return pictureOrCode({ type: 'picture', content, fit: properties.choice(['fit', 'objectFit'], FITS) ?? 'contain' });
}

function readPosition(properties: Properties, element: Element, byId: ReadonlyMap<string, Element>): void {
  const written = properties.choice('position.mode', ['absolute', 'relative']);
  if (written === 'absolute' || (!written && properties.peek('position.anchor') === undefined)) {
    element.offset = readPoint(properties, 'position');
    return;
  }
  element.offset = { x: properties.length('position.offset.x') ?? 0, y: properties.length('position.offset.y') ?? 0 };
  const at = properties.meaning('position.from', CORNERS) ?? CORNERS['top-left'];
  properties.require('position.anchor', 'the id of another element');
  const id = properties.text('position.anchor');
  if (id === undefined) return;
  const anchor = byId.get(id);
  if (anchor) element.anchor = { element: anchor, at };
  else properties.fail('position.anchor', `no element has the id "${id}".${suggestion(id, byId.keys())}`);
}

function refuseCircles(elements: Layout['elements'], items: { key: string; properties: Properties }[]): void {
  const itemOf = new Map(elements.map((element, index) => [element, items[index]]));
  const cleared = new Set<Element>();
  for (const start of elements) {
    const chain = new Set<Element>();
    let link: Element | undefined = start;
    for (; link && !cleared.has(link) && !chain.has(link); link = link.anchor?.element) chain.add(link);
    if (link && chain.has(link)) {
      const ids = [...[...chain].slice([...chain].indexOf(link)), link].map((element) => itemOf.get(element)?.key);
      itemOf.get(link)?.properties.fail('position.anchor', `the anchors go round in a circle: ${ids.join(' → ')}.`);
    }
    for (const element of chain) cleared.add(element);
  }
}
