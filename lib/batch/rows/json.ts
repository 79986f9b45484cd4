// Rows from a JSON array, from JSON Lines, or from an object that wraps one array.
import { messageOf, PlatenError } from '../../problems/problem.js';
import { parseExactJson } from './exact-json.js';
import { type Field, isBag, loose, setValue, valueAt, wantedHeader } from './fields.js';
import { arrayItems, type JsonText, textLines } from './json-items.js';
import type { Column, RawRows, Row, RowOptions } from './row.js';
import type { TextFile } from './text-file.js';

const MAX_COLUMNS_SHOWN = 1000;

export function jsonRows(file: TextFile, fields: Field[], options: RowOptions): RawRows {
  const start = file.head.trimStart();
  const isLines =
    !start.startsWith('[') && (/\.(jsonl|ndjson)$/i.test(file.name) || /^\{.*\}[ \t]*\n\s*\{/.test(start));
  async function* read(): AsyncIterable<Row> {
    if (isLines) for await (const item of textLines(file)) yield parseRow(item);
    else if (start.startsWith('[')) for await (const item of arrayItems(file)) yield parseRow(item);
    else yield* wrappedRows(file, fields);
  }
  const description = `${isLines ? 'JSON Lines' : 'JSON'} in ${file.encoding}`;
  return { ...withMatchedKeys(read, fields, options), description, warnings: file.warnings };
}

/** Rows that a caller has parsed already. Their lines count from 1. */
export function listedRows(values: unknown[], fields: Field[], options: RowOptions): RawRows {
  async function* read(): AsyncIterable<Row> {
    for (const [index, value] of values.entries()) yield toRow(structuredClone(value), index + 1);
  }
  return { ...withMatchedKeys(read, fields, options), description: 'JSON', warnings: [] };
}

function toRow(value: unknown, line: number): Row {
  if (isBag(value)) return { line, data: value };
  const message = `A row must be an object such as {"name": "…"}, not ${JSON.stringify(value)?.slice(0, 40)}.`;
  return { line, data: {}, problem: { code: 'invalid-row', message } };
}

function parseRow({ text, line, column }: JsonText): Row {
  try {
    return toRow(parseExactJson(text, 'The row'), line);
  } catch (error) {
    // The parser counts from the start of the row, and a person from the start of the file.
    const message = messageOf(error).replace(
      /line (\d+), column (\d+)/,
      (_, down, across) =>
        `line ${line + Number(down) - 1}, column ${Number(across) + (down === '1' ? column - 1 : 0)}`,
    );
    return { line, data: {}, problem: { code: 'invalid-json', message } };
  }
}

/** `{"people": [...]}` gives its array, unless the template reads that key: then the object is the one row. */
async function* wrappedRows(file: TextFile, fields: Field[]): AsyncIterable<Row> {
  let text = '';
  for await (const chunk of file.read()) text += chunk;
  const { data, problem } = toRow(parseExactJson(text, file.name), 1);
  if (problem) throw new PlatenError({ ...problem, message: `${file.name}: ${problem.message}` });
  const lists = Object.entries(data).filter(([, value]) => Array.isArray(value) && value.every(isBag));
  const [key, list] = lists[0] ?? [];
  if (lists.length !== 1 || fields.some((field) => field.path[0] === key)) yield { line: 1, data };
  else for (const [index, value] of (list as unknown[]).entries()) yield toRow(value, index + 1);
}

function withMatchedKeys(
  read: () => AsyncIterable<Row>,
  fields: Field[],
  options: RowOptions,
): Pick<RawRows, 'read' | 'columns'> {
  const columns = new Map<string, Column>();
  const note = (column: Column): void => {
    if (columns.size < MAX_COLUMNS_SHOWN) columns.set(`${column.header}\n${column.key}`, column);
  };
  const match = (data: Row['data']): void => {
    const unused = new Set(Object.keys(data));
    for (const field of fields) {
      const header = wantedHeader(field, options.columns);
      const path = findPath(data, header === field.key ? field.path : [header]) ?? findPath(data, [header]);
      if (!path) continue;
      note({ header: path.join('.'), key: field.key });
      unused.delete(path[0] ?? '');
      setValue(data, field.path, valueAt(data, path));
    }
    for (const header of unused) note({ header });
  };
  return {
    columns: () => [...columns.values()],
    async *read() {
      for await (const row of read()) {
        match(row.data);
        yield row;
      }
    },
  };
}

/** The path as the data spells it. */
function findPath(data: unknown, [name, ...rest]: string[]): string[] | undefined {
  if (name === undefined) return [];
  if (!isBag(data)) return undefined;
  const found = Object.hasOwn(data, name) ? name : Object.keys(data).find((key) => loose(key) === loose(name));
  const inner = found === undefined ? undefined : findPath(data[found], rest);
  return found === undefined || !inner ? undefined : [found, ...inner];
}
