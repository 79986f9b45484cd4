import { pipeline, Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { PlatenError } from '../../problems/problem.js';
import type { Field } from './fields.js';
import type { RawRows, RowOptions, TableLine } from './row.js';
import { commonest, findHeader, hasContent, SAMPLE_LINES, tableRows } from './table.js';
import type { TextFile } from './text-file.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** Room for a picture in a cell. */
const MAX_ROW_BYTES = 64 * 1024 * 1024;
/** Excel reads this first line as the file's separator. */
const DECLARED = /^"?sep=(.)"?[^\n\p{L}]*?\n/iu;

export async function csvRows(file: TextFile, fields: Field[], options: RowOptions): Promise<RawRows> {
  const declaration = DECLARED.exec(file.head);
  const head = file.head.slice(declaration?.[0].length ?? 0);
  const chosen = options.separator?.replace(/^(\\t|tab)$/i, '\t');
  const separator = chosen || declaration?.[1] || detectSeparator(head, fields, options);
  const table = await tableRows(() => lines(file, separator, declaration ? 2 : 1), file.name, fields, options);
  const separated = separator === '\t' ? 'tabs' : `"${separator}"`;
  return {
    ...table,
    description: `CSV in ${file.encoding}, separated by ${separated}, ${table.description}`,
    warnings: file.warnings,
  };
}

function dialect(separator: string): Options {
  return { delimiter: separator, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
}

/** The separator that reveals most of the template's keys, then the one that cuts most lines alike. */
function detectSeparator(head: string, fields: Field[], options: RowOptions): string {
  const trials = SEPARATORS.map((separator) => {
    const records = parseAll(head, { ...dialect(separator), skip_records_with_error: true, to: SAMPLE_LINES * 4 });
    const sample = records.map((cells, line) => ({ line, cells: cells.map(clean) })).filter(hasContent);
    const widths = sample.map(({ cells }) => cells.length).filter((width) => width > 1);
    const width = commonest(widths);
    const { matches } = findHeader(sample.slice(0, SAMPLE_LINES), fields, options);
    return { separator, matches, alike: widths.filter((other) => other === width).length, width };
  });
  trials.sort((a, b) => b.matches - a.matches || b.alike - a.alike || b.width - a.width);
  return trials[0]?.separator ?? ',';
}

function clean(cell: string): string {
  // Exports write ="007" to make Excel keep the zeros.
  return cell
    .trim()
    .replace(/^="([^"]*)"$/, '$1')
    .normalize();
}

async function* lines(file: TextFile, separator: string, firstLine: number): AsyncIterable<TableLine> {
  // Counted as records are parsed, not as they are read, so that an error knows its line.
  let next = 1;
  const parser = parse({
    ...dialect(separator),
    ltrim: separator !== '\t' && separator !== ' ',
    max_record_size: MAX_ROW_BYTES,
    on_record: (cells: string[]) => {
      const line = next++;
      for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
      return Object.assign(cells, { line });
    },
  });
  // An error of either stream reaches the loop below.
  const records = pipeline(Readable.from(file.read(), { highWaterMark: 1 }), parser, () => {});
  try {
    for await (const cells of records as AsyncIterable<string[] & { line: number }>) {
      if (cells.line >= firstLine) yield { line: cells.line, cells: cells.map(clean), split: true };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const unclosed = error.code === 'CSV_QUOTE_NOT_CLOSED' || error.code === 'CSV_MAX_RECORD_SIZE';
    const cause = unclosed ? 'a double quote opens and never closes. Close it, or save the file again' : error.message;
    throw new PlatenError({ code: 'invalid-csv', message: `${file.name}, line ${next}: ${cause}.` }, { cause: error });
  }
}
