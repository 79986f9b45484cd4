// A canvas: typed `fields` at points on a background picture, with lengths in pixels.
import { fieldValue } from '../fill/field-types.js';
import { unknownDirective } from '../fill/strftime.js';
import { type Binding, type BoundPaint, type Element, FIELD_TYPES, FITS, type Field, PLACEHOLDERS } from '../model.js';
import { POINTS_PER_PIXEL } from '../scene/geometry.js';
import { BLACK } from '../scene/scene.js';
import { bindValue, readBinding, readVisible } from './bindings.js';
import { pictureOrCode, readCode } from './code.js';
import { backdrop, covering, type Page, readDpi, readItems } from './page.js';
import { bothSpellings, readColour, readGradient, readPaint, readPoint } from './paint.js';
import { type Properties, shown } from './properties.js';
import { readText, type TextDialect } from './text.js';

const TEXT: TextDialect = {
  prefix: 'textFormat.',
  family: 'monospace',
  size: 10 * POINTS_PER_PIXEL,
  wrap: false,
  overflow: 'squeeze',
};

export function readCanvas(canvas: Properties): Page {
  const { x: width, y: height } = readPoint(canvas, 'dimensions', POINTS_PER_PIXEL);
  const size = { width, height };
  const elements: Element[] = [];
  canvas.require(
    ['background', ...bothSpellings('backgroundColour')],
    'a URL or a data URI; or give a "backgroundColour"',
  );
  const colour = readPaint(canvas, ['backgroundColour']);
  if (colour) elements.push(backdrop(size, colour));
  const content = readBinding(canvas, 'background');
  if (content && !(content.kind === 'constant' && content.value === '')) {
    elements.push(covering(size, 'the background', { type: 'picture', content, fit: 'fill' }));
  }
  const sources = canvas.objects('fields');
  if (sources.length === 0) canvas.fail('fields', 'it needs at least one field.');
  for (const { key, properties } of readItems(canvas, sources, 'field', 'name')) {
    elements.push(readField(properties, key));
    properties.finish();
  }
  const name = canvas.text('name');
  const title = canvas.text('title') ?? name;
  return { ...size, title, date: canvas.text('date'), dpi: readDpi(canvas), usualDpi: 96, safeMargin: 0, elements };
}

function readField(properties: Properties, name: string): Element {
  const content = readContent(properties, name);
  const common = {
    place: properties.place,
    offset: readPoint(properties, 'position'),
    rotation: properties.number('rotation', -3600, 3600) ?? 0,
    pivot: 'position' as const,
    visible: readVisible(properties),
  };
  properties.find('date');
  if (content.type === 'Image' || content.type === 'Barcode') {
    const isImage = content.type === 'Image';
    const imageSize =
      properties.peek('image.expectedSize') && !properties.peek('image.size') ? 'image.expectedSize' : 'image.size';
    const { x: width, y: height } = readPoint(properties, isImage ? imageSize : 'barcode.size', 0.1);
    // Stored canvases carry these on every field, whatever its type.
    properties.find(['textFormat', 'image.expectedSize']);
    const body = isImage
      ? pictureOrCode({ type: 'picture', content, fit: properties.choice('image.fit', FITS) ?? 'fill' })
      : readCode(properties, 'barcode.', content, 'qrcode');
    return { ...common, width, height, body };
  }
  properties.find('image');
  const strokeColour = readColour(properties, 'textFormat.stroke.colour');
  const strokeWidth = properties.length('textFormat.stroke.width', 0) ?? (strokeColour ? POINTS_PER_PIXEL : 0);
  const stroke = { colour: strokeColour ?? BLACK, width: strokeWidth };
  return {
    ...common,
    width: properties.length('textFormat.maxWidth', 0.1),
    height: properties.length('textFormat.maxHeight', 0.1),
    body: readText(properties, TEXT, { content, fill: readStyle(properties), stroke }),
  };
}

function readStyle(properties: Properties): BoundPaint | undefined {
  const colour = readColour(properties, 'textFormat.style.colour');
  const gradient = 'textFormat.style.gradient';
  if (properties.choice('textFormat.style.type', ['colour', 'color', 'gradient']) === 'gradient') {
    return properties.require(gradient, '{ "start": …, "end": …, "stops": … }')
      ? readGradient(properties, gradient)
      : undefined;
  }
  properties.find(gradient);
  return colour;
}

function readContent(properties: Properties, name: string): Field {
  const type = properties.choice('type', FIELD_TYPES) ?? 'String';
  const isPlaceholder = properties.flag('placeholder');
  const isFixed = properties.flag('fixed');
  const required = properties.flag('required') ?? true;
  const dateFormat = properties.text('dateFormat') || '%d/%m/%Y';
  const unknown = unknownDirective(dateFormat);
  if (unknown) properties.fail('dateFormat', `${unknown} is no strftime directive. Write %% for a percent sign.`);

  const given = ['value', 'defaultValue'].filter((key) => (properties.find(key).value ?? '') !== '');
  const fallbacks = given.flatMap((key): Binding[] => {
    if (isPlaceholder) {
      const placeholder = properties.choice(key, PLACEHOLDERS);
      return placeholder ? [{ kind: 'placeholder', name: placeholder }] : [];
    }
    const binding = bindValue(properties, key, properties.peek(key));
    if (binding.kind === 'constant' && fieldValue(binding.value, type) === undefined) {
      properties.fail(key, `${shown(binding.value)} is not of the type ${type}.`);
    }
    return [binding];
  });
  if (given.length === 0 && (isPlaceholder || (isFixed && required))) {
    properties.fail(
      'value',
      `it is missing, and the data cannot give one to a ${isPlaceholder ? 'placeholder' : 'fixed'} field.`,
    );
  }
  const isDerived = isPlaceholder || (given[0] === 'value' && fallbacks[0]?.kind === 'tags');
  const source = isDerived ? 'derived' : isFixed ? 'fixed' : 'data';
  const field: Field = { kind: 'field', name, type, required, source, fallbacks, dateFormat, place: properties.place };
  properties.findings.bindings.push(field);
  return field;
}
