// Colours in DrawingML: shapes in all three formats, and the text and tables of slides and drawings.
import type { Tag } from '../../compiler/plan.js';
import { type Container, type Element, Raw } from '../../markup/tree.js';
import { parseColor } from '../../media/colors.js';
import { colored, type Paint } from '../features/colors.js';
import { ensureChild, overrideChild } from './order.js';

const FILLS = ['a:solidFill', 'a:noFill', 'a:gradFill', 'a:blipFill', 'a:pattFill', 'a:grpFill'];
const SHAPE_ORDER = ['a:xfrm', 'a:custGeom', 'a:prstGeom', ...FILLS, 'a:ln'];
const RUN_ORDER = ['a:ln', ...FILLS, 'a:effectLst', 'a:effectDag', 'a:highlight'];
const SIDES = ['a:lnL', 'a:lnR', 'a:lnT', 'a:lnB'];
const CELL_ORDER = [...SIDES, 'a:lnTlToBr', 'a:lnBlToTr', 'a:cell3D', ...FILLS];

const fill = (color: string): string =>
  color === 'transparent' ? '<a:noFill/>' : `<a:solidFill><a:srgbClr val="${color}"/></a:solidFill>`;
const highlight = (color: string): string =>
  color === 'transparent' ? '' : `<a:highlight><a:srgbClr val="${color}"/></a:highlight>`;

function refill(properties: Element, order: readonly string[], tags: Tag[]): void {
  overrideChild(properties, FILLS, order, (originals) => colored(tags, fill, originals));
}

/**
 * The element is a run (`a:r`, `a:fld`) for text and highlight; for background and border, a table cell (`a:tc`) or
 * a shape's properties (`spPr`, with any prefix).
 */
export function paintDrawing({ element, type, tags }: Paint): void {
  if (type === 'text') refill(ensureChild(element, 'a:rPr'), RUN_ORDER, tags);
  else if (type === 'highlight') {
    overrideChild(ensureChild(element, 'a:rPr'), ['a:highlight'], RUN_ORDER, (originals) =>
      colored(tags, highlight, originals),
    );
  } else if (element.name === 'a:tc') {
    const properties = ensureChild(element, 'a:tcPr', ['a:txBody', 'a:tcPr']);
    if (type === 'background') refill(properties, CELL_ORDER, tags);
    else for (const side of SIDES) refill(ensureChild(properties, side, CELL_ORDER), FILLS, tags);
  } else if (type === 'background') refill(element, SHAPE_ORDER, tags);
  else refill(ensureChild(element, 'a:ln', SHAPE_ORDER), FILLS, tags);
}

/** Makes an attribute that holds a bound colour follow its tag. Returns whether it holds one. */
export function bindColorAttribute(
  element: Element,
  name: string,
  bindings: ReadonlyMap<string, Tag>,
  write: (color: string) => string,
): boolean {
  const attribute = element.attribute(name);
  const tag = attribute && !attribute.expanded && bindings.get(parseColor(attribute.value) ?? '');
  if (tag) element.set(name, colored([tag], write, [new Raw(attribute.source)]));
  return Boolean(tag);
}

/** Applies `bindColor` to all the DrawingML in a structured part. Call it before `paintDrawing`. */
export function bindDrawingColors(part: Container, bindings: ReadonlyMap<string, Tag>): void {
  if (bindings.size === 0) return;
  for (const color of part.findAll('a:srgbClr')) {
    bindColorAttribute(color, 'val', bindings, (given) => (given === 'transparent' ? 'FFFFFF' : given));
  }
}
