// OpenFormula, where a reference stands in brackets, and the bare addresses that attributes hold.
import { columnNumber } from '../../sheets/address.js';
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
} from '../../sheets/formula.js';
import { needsQuotes, quoted, unquoted } from '../../sheets/names.js';

const CORNER = String.raw`(?:\$?('(?:[^']|'')*'|[^\s.'\[\]:$#"]+))?\.(\$?[A-Za-z]{1,3})?(\$?\d+)?`;
const AREA = `${CORNER}(?::${CORNER})?`;
const IN_FORMULA = new RegExp(String.raw`"(?:[^"]|"")*"|\[${AREA}\]|\[(?:'(?:[^']|'')*'|[^\]'])*\]`, 'g');
const BARE = new RegExp(String.raw`(?<![^\s;#])${AREA}(?![^\s;])`, 'g');

function readToken([source, sheet, left, top, lastSheet, right, bottom]: RegExpExecArray): Token {
  if (source[0] === '"') return quotedToken(source);
  const [columns, rows] = [readEnds(left, right, columnNumber), readEnds(top, bottom, Number)];
  const reference: Reference = {
    kind: 'reference',
    source,
    sheet: sheet && unquoted(sheet),
    lastSheet: sheet && lastSheet && lastSheet !== sheet ? unquoted(lastSheet) : undefined,
    rows,
    columns,
    isCell: right === undefined && bottom === undefined,
  };
  return (rows || columns) && isOnSheet(reference) ? reference : source;
}

export const readFormula = (text: string): Formula => tokenize(text, IN_FORMULA, readToken);
export const readAddresses = (text: string): Formula => tokenize(text, BARE, readToken);

export const sheetText = (name: string): string => (needsQuotes(name) ? quoted(name) : name);

function write(reference: Reference, printed: Printed): string {
  const isBracketed = reference.source[0] === '[';
  const sign = /^\[?\$/.test(reference.source) ? '$' : '';
  const prefix = (name: string | undefined): string => (name === undefined ? '.' : `${sign}${sheetText(name)}.`);
  const first = prefix(printed.sheet) + cornerText(reference, 0, printed);
  const last =
    prefix(printed.lastSheet ?? (isBracketed ? undefined : printed.sheet)) + cornerText(reference, 1, printed);
  const text = reference.isCell ? first : `${first}:${last}`;
  return isBracketed ? `[${text}]` : text;
}

export const OPEN_FORMULA: Syntax = { write, separator: ';', union: '~' };
