// Formulas as an XLSX file stores them.
import { columnNumber } from '../sheets/address.js';
import {
  cornerText,
  type Formula,
  isOnSheet,
  type Printed,
  quotedToken,
  type Reference,
  readEnds,
  type Syntax,
  type Token,
  tokenize,
} from '../sheets/formula.js';
import { needsQuotes, quoted, unquoted } from '../sheets/names.js';

const WORD = String.raw`[\p{L}\p{M}\p{N}_.\\?]+`;
const SHEET = String.raw`'(?:[^']|'')+'|(?:\[\d+\])?${WORD}(?::${WORD})?`;
const [COLUMN, ROW] = [String.raw`\$?[A-Za-z]{1,3}`, String.raw`\$?\d+`];
const AREA = [
  String.raw`(?<left>${COLUMN})(?<top>${ROW})(?::(?:\k<sheet>!)?(?<right>${COLUMN})(?<bottom>${ROW}))?`,
  `(?<firstColumn>${COLUMN}):(?<lastColumn>${COLUMN})`,
  `(?<firstRow>${ROW}):(?<lastRow>${ROW})`,
].join('|');
const TOKEN = new RegExp(
  [
    '"(?:[^"]|"")*"',
    '#[A-Z/0_]+[!?]',
    String.raw`(?:(?<sheet>${SHEET})!)?(?:${AREA})(?![\p{L}\p{N}_.\\?(\[!])`,
    `(?<scope>${SHEET})!(?=[\\p{L}_\\\\])`,
    String.raw`(?<table>${WORD})?\[(?<specifier>(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*)\](?!!)`,
    "'(?:[^']|'')+'",
    WORD,
  ].join('|'),
  'gu',
);

export function readFormula(text: string): Formula {
  return tokenize(text, TOKEN, ({ 0: source, groups = {} }): Token => {
    if (source[0] === '"') return quotedToken(source);
    if (groups.specifier !== undefined)
      return { kind: 'table', source, table: groups.table ?? '', specifier: groups.specifier };
    const columns = readEnds(groups.left ?? groups.firstColumn, groups.right ?? groups.lastColumn, columnNumber);
    const rows = readEnds(groups.top ?? groups.firstRow, groups.bottom ?? groups.lastRow, Number);
    const prefix = groups.sheet ?? groups.scope;
    const [sheet, lastSheet] = prefix === undefined ? [] : unquoted(prefix).split(':');
    const isCell = groups.left !== undefined && groups.right === undefined;
    const reference: Reference = { kind: 'reference', source, sheet, lastSheet, rows, columns, isCell };
    return (rows || columns || sheet) && isOnSheet(reference) ? reference : source;
  });
}

function sheetPrefix({ sheet, lastSheet }: Pick<Printed, 'sheet' | 'lastSheet'>): string {
  if (sheet === undefined) return '';
  if (lastSheet === undefined) return `${needsQuotes(sheet) ? quoted(sheet) : sheet}!`;
  return needsQuotes(sheet) || needsQuotes(lastSheet)
    ? `${quoted(`${sheet}:${lastSheet}`)}!`
    : `${sheet}:${lastSheet}!`;
}

export const EXCEL: Syntax = {
  separator: ',',
  union: ',',
  write(reference, printed) {
    const first = sheetPrefix(printed) + cornerText(reference, 0, printed);
    // With neither rows nor columns, it is the sheet before a name.
    return reference.isCell || !(reference.rows || reference.columns)
      ? first
      : `${first}:${cornerText(reference, 1, printed)}`;
  },
};
