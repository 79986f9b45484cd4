import { Element, type Node } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import { isCell, isDrawing } from '../elements.js';
import type { OdfTemplate } from '../template.js';
import { columnOf, styleOf } from './references.js';
import { type StyleSheet, TEXT } from './sheet.js';

/** A4 with margins of 2 cm, in pixels. */
const USUAL_TEXT_WIDTH = 642;
const USUAL_FONT_SIZE = { text: 16, slide: 24 };
export const CELL_PADDING = 4;

export const centimetres = (pixels: number): string => `${Number(((pixels * 2.54) / 96).toFixed(4))}cm`;

/** For a position, which may be negative. */
export const signedPixels = (length = ''): number =>
  (length[0] === '-' ? -1 : 1) * (toPixels(length.replace('-', '')) ?? 0);

/** How many pixels wide the text around this node may be. */
export function availableWidth(node: Node, template: OdfTemplate, sheet: StyleSheet): number {
  const holder = node.closest((element) => isCell(element) || (isDrawing(element) && element.name !== 'draw:g'));
  const width = holder && (isCell(holder) ? cellWidth(holder, sheet) : toPixels(holder.get('svg:width')));
  return width ? Math.max(1, width - 2 * CELL_PADDING) : textWidth(template);
}

/** In points. */
export function fontSizeAt(node: Node, sheet: StyleSheet): number {
  const sizes = node.ancestors().map((each) => {
    const style = each instanceof Element ? styleOf(each) : undefined;
    return style && toPixels(sheet.properties(style.family, style.name)[TEXT]?.['fo:font-size']);
  });
  return (sizes.find(Boolean) ?? USUAL_FONT_SIZE[node.closest('draw:page') ? 'slide' : 'text']) * 0.75;
}

function cellWidth(cell: Element, sheet: StyleSheet): number {
  const column = sheet.properties('table-column', columnOf(cell)?.get('table:style-name'));
  const width = toPixels(column['style:table-column-properties']?.['style:column-width']) ?? 0;
  return width * Number(cell.get('table:number-columns-spanned') ?? 1);
}

function textWidth(template: OdfTemplate): number {
  const page = template.pageLayout;
  const margin = (side: string): number => toPixels(page?.get(`fo:margin-${side}`) ?? page?.get('fo:margin')) ?? 0;
  const width = (toPixels(page?.get('fo:page-width')) ?? 0) - margin('left') - margin('right');
  return width > 0 ? width : USUAL_TEXT_WIDTH;
}
