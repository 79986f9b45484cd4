// The size of a table of rich text, as far as it can be told without the viewer.
import { plainText } from '../../media/rich-text/flatten.js';
import type { Table } from '../../media/rich-text/model.js';
import { textHeight } from './flow.js';
import { type Look, sum } from './geometry.js';

/** Of both sides of a cell, together. */
export const CELL_MARGINS = { across: 182_880, down: 91_440 };
/** In points. */
export const LARGEST_TABLE_TEXT = 16;

export function rowHeights({ columns, rows }: Table, look: Look, width: number): number[] {
  return rows.map(({ cells }) => {
    const tallest = cells.reduce((most, cell, x) => {
      if (cell.kind !== 'cell') return most;
      const room = sum(columns.slice(x, x + cell.columnSpan)) * width - CELL_MARGINS.across;
      return Math.max(most, textHeight(plainText(cell.blocks), look, room) / cell.rowSpan);
    }, look.lineHeight);
    return Math.round(tallest + CELL_MARGINS.down);
  });
}
