import { toNumber, toText } from '../../../formatters/values.js';
import type { Binding, BoundPaint, BoundStroke, TextBody } from '../model.js';
import { POINTS_PER_PIXEL } from '../scene/geometry.js';
import { BLACK } from '../scene/scene.js';
import { OVERFLOWS } from '../text/typeset.js';
import type { Names, Properties } from './properties.js';
import { FONT_SIZE_NAMES, FONT_UNITS } from './units.js';

/** How the two kinds of layout differ in their text. */
export interface TextDialect {
  /** What the names of its properties start with. */
  prefix: string;
  family: string;
  size: number;
  wrap: boolean;
  overflow: TextBody['overflow'];
}

const WEIGHTS: Readonly<Record<string, number>> = {
  light: 300,
  normal: 400,
  regular: 400,
  medium: 500,
  semibold: 600,
  bold: 700,
};
const VERTICAL = { top: 0, middle: 0.5, center: 0.5, centre: 0.5, bottom: 1, baseline: 0 };
const SMALLEST = 4;

export function readFontSize(properties: Properties, names: Names): number | undefined {
  const named = FONT_SIZE_NAMES.get(toText(properties.find(names).value).trim().toLowerCase());
  return named ? named * POINTS_PER_PIXEL : properties.length(names, 0.1, properties.bareUnit ?? 'pt', FONT_UNITS);
}

export function readText(
  properties: Properties,
  dialect: TextDialect,
  parts: { content: Binding; fill: BoundPaint | undefined; stroke: BoundStroke | undefined },
): TextBody {
  const named = (...names: string[]): string[] => names.map((name) => dialect.prefix + name);
  const direction = properties.choice(named('direction'), ['ltr', 'rtl']) ?? 'ltr';
  const start = direction === 'rtl' ? 1 : 0;
  const aligns = { start, end: 1 - start, left: 0, centre: 0.5, center: 0.5, right: 1 };
  const vertical =
    properties.choice(named('verticalAlign'), Object.keys(VERTICAL) as (keyof typeof VERTICAL)[]) ?? 'top';
  const weight = properties.read(
    named('fontWeight', 'font.weight'),
    '"normal", "bold" or a number from 1 to 1000',
    toWeight,
  );
  const isBold = properties.flag(named('bold'));
  const slant = properties.choice(named('fontStyle', 'font.style'), ['normal', 'italic', 'oblique']) ?? 'normal';
  const minSize = readFontSize(properties, named('minFontSize'));
  const shrinks = properties.flag(named('shrinkToFit')) ?? minSize !== undefined;
  const overflow = properties.choice(named('overflow'), OVERFLOWS) ?? (shrinks ? 'shrink' : dialect.overflow);
  return {
    type: 'text',
    ...parts,
    fill: parts.fill ?? BLACK,
    font: {
      family: properties.text(named('fontFamily', 'font.family')) || dialect.family,
      weight: weight ?? (isBold ? 700 : 400),
      italic: properties.flag(named('italic')) ?? slant !== 'normal',
    },
    size: readFontSize(properties, named('fontSize', 'font.size')) ?? dialect.size,
    minSize: minSize ?? SMALLEST,
    lineHeight: properties.number(named('lineHeight'), 0.5, 10) ?? 1.2,
    direction,
    align: properties.meaning(named('align', 'textAlign'), aligns) ?? start,
    verticalAlign: VERTICAL[vertical],
    onBaseline: vertical === 'baseline',
    wrap: properties.flag(named('wrap')) ?? dialect.wrap,
    overflow,
    maxLines: Math.floor(properties.number(named('maxLines'), 1, 100_000) ?? Number.POSITIVE_INFINITY),
    maxChars: Math.floor(properties.number(named('maxChars'), 0, 1_000_000) ?? Number.POSITIVE_INFINITY),
    selectable: properties.flag(named('selectable')) ?? true,
  };
}

function toWeight(value: unknown): number | undefined {
  const word = toText(value).trim().toLowerCase();
  const weight = Object.hasOwn(WEIGHTS, word) ? WEIGHTS[word] : toNumber(value);
  return weight !== undefined && weight >= 1 && weight <= 1000 ? weight : undefined;
}
