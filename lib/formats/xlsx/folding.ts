// Most of a large sheet is plain values. Rows of them are taken out before the sheet is parsed, and stay markup.
import { columnNumber, LAST_COLUMN, rowName } from '../sheets/address.js';
import type { Write } from '../sheets/cursor.js';
import type { Folded } from '../sheets/grid.js';
import { MAY_HIDE_TAG, type SharedStrings } from './strings.js';

const ROW_START = /<((?:\w+:)?)row(?=\s)[^<>]*?\sr="(\d+)"[^<>]*(?<!\/)>/g;
const PLAIN_CELL =
  /\s*<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"((?: [st]="\w+")*) ?(?:\/>|>\s*(?:<(?:\w+:)?v>([^<]*)<\/(?:\w+:)?v>|<is><t(?: xml:space="preserve")?>([^<]*)<\/t><\/is>)?\s*<\/(?:\w+:)?c>)/y;
const ROW_END = /\s*<\/(?:\w+:)?row>/y;
const ROW_OF_CELL = /(<(?:\w+:)?c r="[A-Z]+)\d+/g;

export type PlainRow = Omit<Folded, 'read'> & { prefix: string };

/** The sheet with the cells of its plain rows left out, and those by their row's number. */
export function foldRows(source: string, strings: SharedStrings): { rest: string; plain: Map<number, PlainRow> } {
  const plain = new Map<number, PlainRow>();
  let [rest, from] = ['', 0];
  for (const { 0: opening, 1: prefix = '', 2: line = '', index } of source.matchAll(ROW_START)) {
    const start = index + opening.length;
    const row = plainRowAt(source, start, line, strings);
    if (!row) continue;
    plain.set(Number(line), { ...row, prefix });
    rest += source.slice(from, start);
    from = start + row.markup.length;
  }
  return { rest: rest + source.slice(from), plain };
}

function plainRowAt(
  source: string,
  start: number,
  line: string,
  strings: SharedStrings,
): Omit<Folded, 'read'> | undefined {
  let [end, left, right, lastFilled] = [start, 0, 0, 0];
  PLAIN_CELL.lastIndex = start;
  for (let cell = PLAIN_CELL.exec(source); cell; cell = PLAIN_CELL.exec(source)) {
    const [column, value] = [columnNumber(cell[1] as string), cell[4] ?? cell[5]];
    if (cell[2] !== line || column <= right || column > LAST_COLUMN) return undefined;
    if (value && cell[3]?.includes('t="s"') && strings.hasMoved(Number(value))) return undefined;
    left ||= column;
    right = column;
    if (value) lastFilled = column;
    end = PLAIN_CELL.lastIndex;
  }
  ROW_END.lastIndex = end;
  const markup = source.slice(start, end);
  return markup && ROW_END.test(source) && !MAY_HIDE_TAG.test(markup) ? { markup, left, right, lastFilled } : undefined;
}

/** Writes the cells of a plain row in the row that the cursor is on. */
export const movedCells =
  (markup: string): Write =>
  (_, out, { row }) =>
    out.write(markup.replace(ROW_OF_CELL, `$01${rowName(row)}`));
