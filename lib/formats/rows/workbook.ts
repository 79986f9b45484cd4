// Reads the values of an XLSX sheet, a row at a time.
import { Archive } from '../../archive/archive.js';
import { kindOf, readRelationships } from '../../archive/relationships.js';
import type { Element } from '../../markup/tree.js';
import { DEFAULT_LIMITS } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';
import { columnNumber, LAST_COLUMN } from '../sheets/address.js';
import { unescapeCellText } from '../xlsx/strings.js';
import { type NumberReader, numberReaders, plainNumber } from './cell-formats.js';
import { childrenNamed, localName, streamElements } from './elements.js';

export interface Sheet {
  name: string;
  hidden: boolean;
  /** Dates are ISO 8601 text, and a cell that has no value because of a mistake is an `Error`. */
  lines(): AsyncIterable<{ line: number; cells: unknown[] }>;
}

/** Sheets are streamed, so they may be far larger than a template. */
const LIMITS = { ...DEFAULT_LIMITS, unpackedSize: 2048 * 1024 * 1024 };

export async function openWorkbook(bytes: Uint8Array, name: string): Promise<Sheet[]> {
  const archive = await Archive.open(bytes, LIMITS);
  const main = readRelationships(archive, '').find((each) => kindOf(each) === 'officeDocument')?.target ?? '';
  const workbook = main.endsWith('.xml') ? archive.xml(main).elements()[0] : undefined;
  if (!workbook || localName(workbook.name) !== 'workbook') {
    const message = `${name} is not an XLSX workbook. Save the rows as XLSX or CSV.`;
    throw new PlatenError({ code: 'unsupported-format', message });
  }
  const related = readRelationships(archive, main);
  const partOf = (kind: string): string | undefined =>
    related.find((each) => kindOf(each) === kind && archive.has(each.target))?.target;

  const strings: string[] = [];
  const stringsPart = partOf('sharedStrings');
  if (stringsPart) for await (const item of streamElements(archive, stringsPart, 'si')) strings.push(richText(item));
  const stylesPart = partOf('styles');
  const from1904 = /^(1|true)$/.test(childrenNamed(workbook, 'workbookPr')[0]?.get('date1904') ?? '');
  const readers = numberReaders(stylesPart ? archive.xml(stylesPart).elements()[0] : undefined, from1904);

  return childrenNamed(childrenNamed(workbook, 'sheets')[0], 'sheet').flatMap((sheet) => {
    const id = sheet.attributes.find((attribute) => attribute.name.endsWith(':id'))?.value;
    const part = related.find((each) => each.id === id && kindOf(each) === 'worksheet')?.target;
    if (!part) return [];
    return {
      name: sheet.get('name') ?? '',
      hidden: /hidden/i.test(sheet.get('state') ?? ''),
      async *lines() {
        let line = 0;
        for await (const row of streamElements(archive, part, 'row')) {
          line = Number(row.get('r')) || line + 1;
          const cells: unknown[] = [];
          for (const cell of childrenNamed(row, 'c')) {
            const column = columnOf(cell.get('r')) ?? cells.length;
            const value = cellValue(cell, strings, readers);
            // Whole rows are often styled to the last column, with nothing in them.
            if (column >= LAST_COLUMN || (value === '' && column > cells.length)) continue;
            while (cells.length < column) cells.push('');
            cells[column] = value;
          }
          yield { line, cells };
        }
      },
    };
  });
}

function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]+/.exec(reference?.toUpperCase() ?? '')?.[0];
  return letters ? columnNumber(letters) - 1 : undefined;
}

function cellValue(cell: Element, strings: string[], readers: NumberReader[]): unknown {
  const type = cell.get('t');
  if (type === 'inlineStr') return richText(childrenNamed(cell, 'is')[0]);
  const stored = childrenNamed(cell, 'v')[0]?.text ?? '';
  if (type === 'str') return tidy(stored);
  if (stored === '') {
    return childrenNamed(cell, 'f').length > 0 ? new Error('a formula that was never computed') : '';
  }
  if (type === 's') return strings[Number(stored)] ?? '';
  if (type === 'b') return stored === '1' || stored === 'true';
  if (type === 'e') return new Error(`the error ${stored}`);
  if (type === 'd') return stored.replace(/T00:00:00(\.0+)?Z?$/, '');
  const number = Number(stored);
  return Number.isFinite(number) ? (readers[Number(cell.get('s') ?? 0)] ?? plainNumber)(number) : tidy(stored);
}

/** Leaves out `rPh`, the reading aid of Japanese text. */
function richText(item: Element | undefined): string {
  const holders = item ? [item, ...childrenNamed(item, 'r')] : [];
  return tidy(holders.flatMap((holder) => childrenNamed(holder, 't').map((text) => text.text)).join(''));
}

function tidy(text: string): string {
  return unescapeCellText(text).replace(/\r\n?/g, '\n').trim().normalize();
}
