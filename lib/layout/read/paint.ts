import type { BoundColour, BoundPaint, BoundStroke } from '../model.js';
import type { Point } from '../scene/geometry.js';
import { BLACK, type Colour, type Gradient } from '../scene/scene.js';
import { readBinding } from './bindings.js';
import { COLOUR_ADVICE, parseColour } from './colour.js';
import { type Names, Properties } from './properties.js';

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

/** Reads `stroke: { color, width, style }`, the same under `border`, and `strokeWidth` and its like. */
export function readStroke(
  properties: Properties,
  extra: { colour?: string; width?: string } = {},
): BoundStroke | undefined {
  const spellings = (key: string, more: string | undefined): string[] => [
    ...['stroke', 'border'].flatMap((name) => [`${name}.${key.toLowerCase()}`, name + key]),
    ...(more ? [more] : []),
  ];
  const plain = ['stroke', 'border'].filter((name) => typeof properties.peek(name) === 'string');
  const unit = properties.bareUnit ?? 'pt';
  const colour = readColour(properties, [...spellings('Color', extra.colour), ...plain]);
  const width = properties.length(spellings('Width', extra.width), 0, unit);
  const dash = properties.meaning(spellings('Style', undefined), DASHES);
  if (colour === undefined && width === undefined && dash === undefined) return undefined;
  const drawn = width ?? (unit === 'px' ? 0.75 : 1);
  return { colour: colour ?? BLACK, width: drawn, dash: dash?.map((times) => times * drawn) };
}
