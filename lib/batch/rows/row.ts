import type { Problem } from '../../problems/problem.js';

/** A path, or the bytes of a file with the name that it had. */
export type RowSource = string | { bytes: Uint8Array; name?: string };

export type DateOrder = 'dmy' | 'mdy';
export type DecimalMark = '.' | ',';

export interface RowOptions {
  /** JSON Schemas of one row. Headers are matched to their keys, and their numbers and dates are read. */
  schemas?: unknown[];
  /** Headers by key, for columns whose name is not like their key. */
  columns?: Record<string, string>;
  /** What becomes of a row that has no value for a required key. By default, nothing. */
  blanks?: 'warn' | 'fail';
  keepOriginal?: boolean;
  encoding?: string;
  separator?: string;
  sheet?: string;
  dates?: DateOrder;
  decimal?: DecimalMark;
}

export interface Row {
  /** The line of the file, or the row of the sheet, that it starts on. */
  line: number;
  data: Record<string, unknown>;
  /** The data before its numbers and dates were read, if there were any. */
  original?: Record<string, unknown>;
  /** Why no document can be made from it. */
  problem?: Problem;
}

/** One line of a table. A cell that the spreadsheet could not compute is an `Error`. */
export interface TableLine {
  line: number;
  cells: unknown[];
  /** The cells were cut at a separator, so one too many means that the others have shifted. */
  split?: boolean;
}

export interface Column {
  header: string;
  /** The template's key that it fills, if any. */
  key?: string;
}

/** Rows as their file has them, before numbers and dates are read. */
export interface RawRows {
  /** How the file was understood, such as `CSV, utf-8, separated by ";"`. */
  description: string;
  /** Complete once the rows have been read through. */
  columns(): Column[];
  warnings: Problem[];
  /** Reads the file again on each call. */
  read(): AsyncIterable<Row>;
}
