// A table of rich text, as a table of the slide that lies over the text.
import type { Run } from '../../../executor/run.js';
import type { Block, Cell, Table } from '../../../media/rich-text/model.js';
import type { Floating } from '../../slides/flow.js';
import { sum } from '../../slides/geometry.js';
import { CELL_MARGINS, LARGEST_TABLE_TEXT, rowHeights } from '../../slides/tables.js';
import { lookOf } from '../pages/floats.js';
import { EMU_PER_PIXEL, lengthOf, placeOf } from '../pages/layout.js';
import { FOREIGN_GRAPHIC, PARAGRAPH, TEXT } from '../styles/sheet.js';
import type { Setting } from './setting.js';

const HEADER_FILL = 'E6E6E6';

/** `textOf` gives the markup of a cell's blocks, at a width in pixels. */
export function slideTable(
  table: Table,
  { sheet, fontSize = LARGEST_TABLE_TEXT }: Setting,
  run: Run,
  width: number,
  textOf: (blocks: readonly Block[], width: number) => string,
): Floating {
  const { columns, rows, borders } = table;
  const look = lookOf(Math.min(fontSize, LARGEST_TABLE_TEXT));
  const styleOf = ({ background, verticalAlign = 'middle' }: Cell, isHeader: boolean): string => {
    const color = background && background !== 'transparent' ? background : isHeader && HEADER_FILL;
    const fill: Record<string, string> = color
      ? { 'draw:fill': 'solid', 'draw:fill-color': `#${color}` }
      : { 'draw:fill': 'none' };
    const padding = {
      'fo:padding-left': lengthOf(CELL_MARGINS.across / 2),
      'fo:padding-right': lengthOf(CELL_MARGINS.across / 2),
      'fo:padding-top': lengthOf(CELL_MARGINS.down / 2),
      'fo:padding-bottom': lengthOf(CELL_MARGINS.down / 2),
    };
    return sheet.derive(run, 'table-cell', undefined, {
      [FOREIGN_GRAPHIC]: { ...fill, ...padding, 'draw:textarea-vertical-align': verticalAlign },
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
  const heights = rowHeights(table, look, width);
  for (const [y, { header, cells }] of rows.entries()) {
    const markup = cells.map((cell, x) => {
      if (cell.kind === 'covered') return '<table:covered-table-cell/>';
      const room = sum(columns.slice(x, x + cell.columnSpan)) * width - CELL_MARGINS.across;
      const spans = span('columns', cell.columnSpan) + span('rows', cell.rowSpan);
      return `<table:table-cell table:style-name="${styleOf(cell, !!header)}"${spans}>${textOf(cell.blocks, room / EMU_PER_PIXEL)}</table:table-cell>`;
    });
    xml += `<table:table-row table:style-name="${sized('row', 'height', heights[y] as number)}">${markup.join('')}</table:table-row>`;
  }
  return {
    width,
    height: sum(heights),
    shrinks: false,
    write: (box) => `<draw:frame${placeOf(box)}><table:table>${xml}</table:table></draw:frame>`,
  };
}
