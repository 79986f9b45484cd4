// A table of rich text, as a table of the slide that lies over the text.
import type { Run } from '../../../executor/run.js';
import { plainText } from '../../../media/rich-text/flatten.js';
import type { Block, Cell, Table } from '../../../media/rich-text/model.js';
import { type Floating, textHeight } from '../../slides/flow.js';
import { lookOf } from '../pages/floats.js';
import { EMU_PER_PIXEL, lengthOf, placeOf } from '../pages/layout.js';
import { GRAPHIC, PARAGRAPH, TEXT } from '../styles/sheet.js';
import type { Setting } from './setting.js';

const MARGINS = { across: 180_000, down: 90_000 };
const LARGEST_SIZE = 16;
const HEADER_FILL = 'E6E6E6';

/** `textOf` gives the markup of a cell's blocks, at a width in pixels. */
export function slideTable(
  { columns, rows, borders }: Table,
  { sheet, fontSize = LARGEST_SIZE }: Setting,
  run: Run,
  width: number,
  textOf: (blocks: readonly Block[], width: number) => string,
): Floating {
  const look = lookOf(Math.min(fontSize, LARGEST_SIZE));
  const styleOf = ({ background, verticalAlign = 'middle' }: Cell, isHeader: boolean): string => {
    const color = background && background !== 'transparent' ? background : isHeader && HEADER_FILL;
    const fill: Record<string, string> = color
      ? { 'draw:fill': 'solid', 'draw:fill-color': `#${color}` }
      : { 'draw:fill': 'none' };
    const padding = {
      'fo:padding-left': lengthOf(MARGINS.across / 2),
      'fo:padding-right': lengthOf(MARGINS.across / 2),
      'fo:padding-top': lengthOf(MARGINS.down / 2),
      'fo:padding-bottom': lengthOf(MARGINS.down / 2),
    };
    return sheet.derive(run, 'table-cell', undefined, {
      [GRAPHIC]: { ...fill, ...padding, 'draw:textarea-vertical-align': verticalAlign },
      [PARAGRAPH]: { 'fo:border': borders ? '0.75pt solid #bfbfbf' : 'none' },
      [TEXT]: { 'fo:font-size': `${look.size}pt`, 'fo:font-weight': isHeader ? 'bold' : 'normal' },
    });
  };
  const sized = (kind: 'row' | 'column', side: string, size: number): string =>
    sheet.derive(run, `table-${kind}`, undefined, {
      [`style:table-${kind}-properties`]: { [`style:${kind}-${side}`]: lengthOf(size) },
    });
  const span = (name: string, count: number): string => (count > 1 ? ` table:number-${name}-spanned="${count}"` : '');

  let xml = columns
    .map((share) => `<table:table-column table:style-name="${sized('column', 'width', share * width)}"/>`)
    .join('');
  let height = 0;
  for (const { header, cells } of rows) {
    let tallest = look.lineHeight;
    const markup = cells.map((cell, x) => {
      if (cell.kind === 'covered') return '<table:covered-table-cell/>';
      const room = columns.slice(x, x + cell.columnSpan).reduce((sum, share) => sum + share * width, -MARGINS.across);
      tallest = Math.max(tallest, textHeight(plainText(cell.blocks), look, room) / cell.rowSpan);
      const spans = span('columns', cell.columnSpan) + span('rows', cell.rowSpan);
      return `<table:table-cell table:style-name="${styleOf(cell, !!header)}"${spans}>${textOf(cell.blocks, room / EMU_PER_PIXEL)}</table:table-cell>`;
    });
    xml += `<table:table-row table:style-name="${sized('row', 'height', tallest + MARGINS.down)}">${markup.join('')}</table:table-row>`;
    height += tallest + MARGINS.down;
  }
  return {
    width,
    height,
    shrinks: false,
    write: (box) => `<draw:frame${placeOf(box)}><table:table>${xml}</table:table></draw:frame>`,
  };
}
