// The data of one document: JSON, YAML or a table.
import { basename, extname } from 'node:path';
import { isZip } from '../../lib/archive/archive.js';
import { parseExactJson } from '../../lib/batch/rows/exact-json.js';
import { decodeText } from '../../lib/markup/decode.js';
import { PlatenError, type Problem } from '../../lib/problems/problem.js';
import type { DataFlags, DataFormat } from './flags.js';
import { nameOf, parseYaml, readInput } from './input.js';

interface Schema {
  type?: unknown;
  items?: Schema;
  properties?: Record<string, Schema>;
}

interface Data {
  data: unknown;
  warnings: Problem[];
}

const FORMATS: ReadonlyMap<string, DataFormat> = new Map([
  ['.json', 'json'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.jsonl', 'csv'],
  ['.ndjson', 'csv'],
  ['.xlsx', 'csv'],
]);

function guessFormat(bytes: Buffer): DataFormat {
  // The reader of rows also says what is wrong with an old or locked workbook.
  if (isZip(bytes) || bytes.toString('hex', 0, 4) === 'd0cf11e0') return 'csv';
  // Only ASCII matters here, so marks and the zeros of UTF-16 can go.
  const start = bytes
    .toString('latin1', 0, 4096)
    .replaceAll('\0', '')
    .replace(/^[\x80-\xff]+/, '')
    .trimStart();
  if (start === '' || /^[{[]/.test(start)) return 'json';
  return /^(?:---|%YAML|-\s|#\s|[^,;\t\r\n]*:(?:\s|$))/.test(start) ? 'yaml' : 'csv';
}

/** `schemaOf` gives the schema of the data that the template reads, which tells where a table's rows belong. */
export async function readData(path: string | undefined, flags: DataFlags, schemaOf: () => Schema): Promise<Data> {
  if (path === undefined) return { data: {}, warnings: [] };
  const bytes = await readInput(path);
  const format = flags.dataFormat ?? FORMATS.get(extname(path).toLowerCase()) ?? guessFormat(bytes);
  if (format === 'csv') return readTable(bytes, path, flags, schemaOf());
  const text = decodeData(bytes, path, flags.encoding);
  return { data: await (format === 'yaml' ? parseYaml : parseExactJson)(text, nameOf(path)), warnings: [] };
}

function decodeData(bytes: Buffer, path: string, encoding: string | undefined): string {
  try {
    return decodeText(bytes, nameOf(path), encoding);
  } catch (cause) {
    if (!(cause instanceof PlatenError) || encoding) throw cause;
    const message = `${cause.message} Or name its encoding, as in --encoding windows-1252.`;
    throw new PlatenError({ code: cause.code, message }, { cause });
  }
}

/** The rows are `d` itself, or else the template's only list, or else one row is `d`. */
async function readTable(bytes: Buffer, path: string, flags: DataFlags, schema: Schema): Promise<Data> {
  const { readAllRows } = await import('../../lib/batch/rows/open.js');
  const lists = Object.entries(schema.properties ?? {}).filter(([, property]) => property.items);
  const [listName, list] = (!schema.items && lists.length === 1 && lists[0]) || [];
  const { encoding, separator, sheet, dates, decimal } = flags;
  const { data: rows, warnings } = await readAllRows(
    { bytes, name: path === '-' ? nameOf(path) : basename(path) },
    { schemas: [schema.items ?? list?.items ?? schema], encoding, separator, sheet, dates, decimal },
  );
  if (listName !== undefined) return { data: { ...rows[0], [listName]: rows }, warnings };
  if (schema.items || Object.keys(schema.properties ?? {}).length === 0) return { data: rows, warnings };
  if (rows.length === 1) return { data: rows[0], warnings };
  throw new PlatenError({
    code: 'rows-without-a-list',
    message: `${nameOf(path)} has ${rows.length} rows, but the template has no single list for them. Loop over them with {d[i].name}, or make a document of each with "platen batch".`,
  });
}
