import type { Compilation } from '../../compiler/compilation.js';
import type { Tag } from '../../compiler/plan.js';
import { Attribute, type Container, type Element, type Node, Raw, Text } from '../../markup/tree.js';
import { parseColor } from '../../media/colors.js';
import { type ColorScope, claimColors, colored } from '../features/colors.js';
import { named } from '../roles.js';
import { addStyle } from './attributes.js';

const isSvgShape = named('rect circle ellipse path polygon polyline line text g');
const SCOPES: Record<ColorScope, (element: Element) => boolean> = {
  part: () => true,
  p: named('p h1 h2 h3 h4 h5 h6 li dt dd td th caption figcaption blockquote pre div body'),
  cell: named('td th'),
  row: named('tr'),
  shape: (element) => isSvgShape(element) || element.name === 'div' || element.name === 'img',
};
const PROPERTIES = {
  text: 'color',
  highlight: 'background-color',
  background: 'background-color',
  border: 'border-color',
};
const COLOR_ATTRIBUTES = ['style', 'color', 'bgcolor', 'fill', 'stroke'];

const cssColor = (color: string): string => (color === 'transparent' ? color : `#${color}`);

export function placeColors(part: Container, compilation: Compilation): void {
  const paints = claimColors(part, compilation, ({ tag, scope }) => {
    const element = tag.closest(SCOPES[scope]);
    return element && [element];
  });
  for (const { element, type, tags } of paints) {
    const property = isSvgShape(element) ? (type === 'border' ? 'stroke' : 'fill') : PROPERTIES[type];
    addStyle(
      element,
      colored(tags, (color) => `${property}:${cssColor(color)}`),
    );
  }
}

/** Applies `bindColor` to the hexadecimal colours in style sheets and attributes. */
export function bindStyleColors(part: Container, bindings: ReadonlyMap<string, Tag>): void {
  if (bindings.size === 0) return;
  const split = (source: string): Node[] =>
    source.split(/(#[\da-f]{6}\b|#[\da-f]{3}\b)/i).map((piece, at) => {
      const tag = at % 2 === 1 && bindings.get(parseColor(piece) ?? '');
      return tag ? colored([tag], cssColor, [new Raw(piece)]) : new Text(piece, piece);
    });
  const holders: Container[] = part.findAll('style');
  part.walk((node) => {
    if ('attributes' in node)
      holders.push(...(node as Element).attributes.filter(({ name }) => COLOR_ATTRIBUTES.includes(name)));
  });
  for (const holder of holders) {
    const isPlain = holder instanceof Attribute && !holder.expanded;
    holder.setChildren(
      isPlain
        ? split(holder.source)
        : holder.children.flatMap((child) => (child instanceof Text ? split(child.source) : child)),
    );
  }
}
