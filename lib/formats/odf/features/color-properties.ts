// Which properties of a style hold each type of colour.
import type { ColorType } from '../../features/colors.js';
import { CELL, type Family, FOREIGN_GRAPHIC, GRAPHIC, PARAGRAPH, type Properties, TEXT } from '../styles/sheet.js';
import type { Surface } from './surface.js';

const HEX = /#([\da-f]{6})\b/i;
const HOLDS_COLOR = /color|border/;
const SIDES = ['', '-top', '-right', '-bottom', '-left'];

interface Place {
  family: Family;
  surface: Surface;
  current: Properties;
}

const written = (color: string): string => (color === 'transparent' ? color : `#${color.toLowerCase()}`);

export function colorProperties(type: ColorType, color: string, { family, surface, current }: Place): Properties {
  const isClear = color === 'transparent';
  if (type === 'text')
    return isClear ? {} : { [TEXT]: { 'fo:color': written(color), 'style:use-window-font-color': 'false' } };
  const isText = family === 'text' || (family === 'paragraph' && (type === 'highlight' || surface !== 'page'));
  const isShape = family === 'graphic' || family === 'presentation';
  // A cell on a slide is filled like a shape and framed like a paragraph.
  const isSlideCell = family === 'table-cell' && surface === 'shape';
  const box = isText ? TEXT : isShape ? GRAPHIC : family === 'paragraph' || isSlideCell ? PARAGRAPH : CELL;
  if (type === 'border') {
    if (!isShape) return { [box]: borders(current[box], color, isText ? 'loext' : 'fo') };
    const isLined = (current[GRAPHIC]?.['draw:stroke'] ?? 'none') !== 'none';
    const line: Record<string, string> = isLined ? {} : { 'draw:stroke': 'solid' };
    const stroke: Record<string, string> = isClear
      ? { 'draw:stroke': 'none' }
      : { ...line, 'svg:stroke-color': written(color) };
    return { [box]: { ...stroke, ...borders(current[box], color) } };
  }
  const background = { 'fo:background-color': written(color) };
  const fill = isClear ? { 'draw:fill': 'none' } : { 'draw:fill': 'solid', 'draw:fill-color': written(color) };
  if (isShape) return { [GRAPHIC]: { ...fill, ...background, 'style:background-transparency': '0%' } } as Properties;
  if (isSlideCell) return { [FOREIGN_GRAPHIC]: fill } as Properties;
  // LibreOffice states a paragraph's background twice, and this one wins.
  const twin = !isText && current[FOREIGN_GRAPHIC] ? { [FOREIGN_GRAPHIC]: fill } : {};
  return { [box]: background, ...twin } as Properties;
}

/** The lines that are there take the colour. With none, all four sides get one. Text has them under `loext`. */
function borders(current: Record<string, string> = {}, color: string, prefix = 'fo'): Record<string, string> {
  const all = SIDES.map((side) => `${prefix}:border${side}`);
  const drawn = all.filter((name) => HEX.test(current[name] ?? ''));
  const names = drawn.length > 0 ? drawn : all.filter((name) => name === all[0] || current[name]);
  const line = (name: string): string => (drawn.length > 0 ? (current[name] as string) : '0.75pt solid #000000');
  return Object.fromEntries(names.map((name) => [name, swapped(name, line(name), color)]));
}

function swapped(name: string, value: string, color: string): string {
  if (color !== 'transparent') return value.replace(HEX, written(color));
  return name.endsWith('background-color') ? color : name.includes('border') ? 'none' : value;
}

const colorOf = (name: string, value: string): string | undefined =>
  HOLDS_COLOR.test(name) ? HEX.exec(value)?.[1]?.toUpperCase() : undefined;

export function colorsIn(properties: Properties): Set<string> {
  const all = Object.values(properties).flatMap((values) => Object.entries(values));
  return new Set(all.flatMap(([name, value]) => colorOf(name, value) ?? []));
}

/** The changes that put one colour in the place of another. */
export function recolored(properties: Properties, from: string, to: string): Properties {
  const changes: Properties = {};
  for (const [group, values] of Object.entries(properties)) {
    for (const [name, value] of Object.entries(values)) {
      if (colorOf(name, value) !== from) continue;
      const unfilled = to === 'transparent' && name === 'draw:fill-color' ? { 'draw:fill': 'none' } : undefined;
      changes[group] = { ...changes[group], ...unfilled, [name]: swapped(name, value, to) };
    }
  }
  return changes;
}
