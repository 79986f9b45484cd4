import type { BoundColour, BoundPaint, BoundStroke } from '../model.js';
import type { Point } from '../scene/geometry.js';
import { BLACK, type Colour, type Gradient } from '../scene/scene.js';
import { readBinding } from './bindings.js';
import { COLOUR_ADVICE, parseColour } from './colour.js';
import { MAX_LENGTH, type Names, Properties } from './properties.js';
import { parseLength, UNITS } from './units.js';

/** Each name in its American spelling too, or the other way round. */
export function bothSpellings(names: Names): string[] {
  return [
    ...new Set(
      [names].flat().flatMap((name) => [name, name.replace(/olor$/, 'olour'), name.replace(/olour$/, 'olor')]),
    ),
  ];
}

function fixedColour(properties: Properties, names: Names): Colour | undefined {
  return properties.read(names, COLOUR_ADVICE, (value) => (typeof value === 'string' ? parseColour(value) : undefined));
}

/** A colour, or tags or an expression that give one. */
export function readColour(properties: Properties, names: Names): BoundColour | undefined {
  const spellings = bothSpellings(names);
  const binding = readBinding(properties, spellings);
  if (binding?.kind === 'tags' || binding?.kind === 'expression') return binding;
  return (
    binding &&
    fixedColour(
      properties,
      spellings.flatMap((name) => [`${name}.value`, name]),
    )
  );
}

/** A colour, or an object with `stops`. */
export function readPaint(properties: Properties, names: readonly string[]): BoundPaint | undefined {
  const gradient = bothSpellings(names).find((name) => properties.peek(`${name}.stops`) !== undefined);
  return gradient ? readGradient(properties, gradient) : readColour(properties, names);
}

export function readPoint(properties: Properties, name: string, least?: number): Point {
  const example = properties.bareUnit ? '100' : '"10mm"';
  const isThere = properties.require(name, `{ "x": ${example}, "y": ${example} }`);
  const [x = 0, y = 0] = [`${name}.x`, `${name}.y`].map((axis) => {
    if (isThere) properties.require(axis, example);
    return properties.length(axis, least);
  });
  return { x, y };
}

export function readGradient(properties: Properties, name: string): Gradient | Colour | undefined {
  const start = readPoint(properties, `${name}.start`);
  const end = readPoint(properties, `${name}.end`);
  const stops = properties.objects(`${name}.stops`).map((source, index) => {
    const stop = new Properties(source, `${properties.place}, ${name}.stops[${index}]`, properties.findings);
    stop.require('fraction', '0.5');
    stop.require(bothSpellings('colour'), '"navy"');
    const read = {
      fraction: stop.number('fraction', 0, 1) ?? 0,
      colour: fixedColour(stop, bothSpellings('colour')) ?? BLACK,
    };
    stop.finish();
    return read;
  });
  stops.sort((a, b) => a.fraction - b.fraction);
  const [first, last] = [stops[0], stops.at(-1)];
  if (!first || !last)
    return properties.fail(`${name}.stops`, 'it needs a stop, such as { "fraction": 0, "colour": "navy" }.');
  if (stops.length === 1 || (start.x === end.x && start.y === end.y)) return last.colour;
  // A PDF's gradient must have stops at both of its ends.
  if (first.fraction > 0) stops.unshift({ ...first, fraction: 0 });
  if (last.fraction < 1) stops.push({ ...last, fraction: 1 });
  return { start, end, stops };
}

const DASHES = { solid: undefined, dashed: [4, 3], dotted: [1, 2] };

/** As in CSS: a width, a style and a colour in any order, such as `1pt dashed navy`. A colour alone is not one. */
function readShorthand(properties: Properties, name: string, unit: string): Partial<BoundStroke> | undefined {
  const written = String(properties.peek(name)).toLowerCase();
  if (parseColour(written)) return undefined;
  const words = written.match(/[^\s(]+(?:\([^()]*\))?/g) ?? [];
  const stroke: Partial<BoundStroke> = {};
  for (const word of words) {
    const [width, colour] = [parseLength(word, unit, UNITS), parseColour(word)];
    if (Object.hasOwn(DASHES, word)) stroke.dash = DASHES[word as keyof typeof DASHES];
    else if (width !== undefined && width >= 0 && width <= MAX_LENGTH) stroke.width = width;
    else if (colour) stroke.colour = colour;
    else return undefined;
  }
  properties.find(name);
  return words.length > 0 ? { colour: BLACK, ...stroke } : undefined;
}

/** Reads `stroke: { color, width, style }`, the same under `border`, and `strokeWidth` and its like. */
export function readStroke(
  properties: Properties,
  extra: { colour?: string; width?: string; usualWidth?: number } = {},
): BoundStroke | undefined {
  const spellings = (key: string, more: string | undefined): string[] => [
    ...['stroke', 'border'].flatMap((name) => [`${name}.${key.toLowerCase()}`, name + key]),
    ...(more ? [more] : []),
  ];
  const plain = ['stroke', 'border'].filter((name) => typeof properties.peek(name) === 'string');
  const unit = properties.bareUnit ?? 'pt';
  const short = plain.map((name) => readShorthand(properties, name, unit)).find(Boolean);
  const colour =
    readColour(properties, [...spellings('Color', extra.colour), ...(short ? [] : plain)]) ?? short?.colour;
  const width = properties.length(spellings('Width', extra.width), 0, unit) ?? short?.width;
  const dash = properties.meaning(spellings('Style', undefined), DASHES) ?? short?.dash;
  if (colour === undefined && width === undefined && dash === undefined) return undefined;
  const drawn = width ?? extra.usualWidth ?? (unit === 'px' ? 0.75 : 1);
  return { colour: colour ?? BLACK, width: drawn, dash: dash?.map((times) => times * drawn) };
}
