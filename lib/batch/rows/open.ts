import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { isZip } from '../../archive/archive.js';
import { nearest } from '../../problems/nearest.js';
import { messageOf, PlatenError, type Problem } from '../../problems/problem.js';
import { Blanks } from './blanks.js';
import { csvRows } from './csv.js';
import { DateReader } from './dates.js';
import { checkChosenKeys, type Field, fieldsOf, wantedHeader } from './fields.js';
import { jsonRows, listedRows } from './json.js';
import type { Column, RawRows, Row, RowOptions, RowSource } from './row.js';
import { sheetRows } from './sheets.js';
import { type Bytes, openTextFile } from './text-file.js';
import { TypedColumn } from './typed-column.js';

export interface Rows {
  /** How the file was understood. */
  description: string;
  /** `reading` says how a column of numbers or dates is read. */
  columns: (Column & { reading?: string })[];
  /** Keys of the template that no column fills. */
  missing: string[];
  warnings: Problem[];
  count: number;
  read(): AsyncIterable<Row>;
}

const CHUNK_SIZE = 32 * 1024;
const NOT_ROWS = /^(%PDF-|\x89PNG|\xFF\xD8\xFF|.\x8B|\{\\rtf|(\xEF\xBB\xBF)?\s*<(\?xml|!doctype|html|table))/i;

/**
 * Reads the rows through once, to count them and to learn how their dates and numbers are written. So a file that is
 * broken as a whole is refused before any row is used.
 */
export async function openRows(source: RowSource | unknown[], options: RowOptions = {}): Promise<Rows> {
  const fields = fieldsOf(options.schemas ?? []);
  checkChosenKeys(options.columns ?? {}, fields);
  const raw = Array.isArray(source) ? listedRows(source, fields, options) : await rawRows(source, fields, options);
  const dates = new DateReader();
  const typed = fields.filter(({ kind }) => kind !== 'text').map((field) => new TypedColumn(field, options, dates));
  const blanks = new Blanks(options.blanks ? fields.filter(({ required }) => required) : []);
  let count = 0;
  for await (const row of raw.read()) {
    count++;
    for (const column of typed) column.observe(row);
    blanks.observe(row);
  }
  const columns = raw.columns();
  const missing = count === 0 ? [] : fields.filter((field) => !columns.some(({ key }) => key === field.key));
  return {
    description: raw.description,
    columns: columns.map((column) => ({
      ...column,
      reading: typed.find(({ field }) => field.key === column.key)?.describe(),
    })),
    missing: missing.map(({ key }) => key),
    warnings: [
      ...raw.warnings,
      ...missing.filter(({ required }) => required).map((field) => missingColumn(field, columns, options)),
      ...(options.blanks === 'warn' ? blanks.warnings(missing) : []),
    ],
    count,
    async *read() {
      for await (const row of raw.read()) {
        if (options.keepOriginal && typed.length > 0) row.original = structuredClone(row.data);
        for (const column of typed) column.read(row);
        if (options.blanks === 'fail') row.problem ??= blanks.problemOf(row);
        yield row;
      }
    },
  };
}

/** All rows at once, for one document. A bad row is an error. */
export async function readAllRows(
  source: RowSource,
  options: RowOptions = {},
): Promise<{ data: Row['data'][]; warnings: Problem[] }> {
  const rows = await openRows(source, options);
  const data: Row['data'][] = [];
  const problems: Problem[] = [];
  for await (const { line, problem, data: row } of rows.read()) {
    data.push(row);
    if (problem && problems.push({ ...problem, message: `Line ${line}: ${problem.message}` }) === 20) break;
  }
  if (problems.length > 0) throw new PlatenError(problems);
  return { data, warnings: rows.warnings };
}

function missingColumn(field: Field, columns: Column[], options: RowOptions): Problem {
  const unused = columns.filter(({ key }) => key === undefined).map(({ header }) => header);
  const wanted = wantedHeader(field, options.columns);
  const near = nearest(wanted, unused) ?? unused.find((name) => name.toLowerCase().includes(wanted.toLowerCase()));
  const hint = near === undefined ? '' : ` If it is "${near}", rename that column.`;
  return { code: 'missing-column', message: `The template reads d.${field.key}, but no column is "${wanted}".${hint}` };
}

async function rawRows(source: RowSource, fields: Field[], options: RowOptions): Promise<RawRows> {
  const name = typeof source === 'string' ? basename(source) : (source.name ?? 'The data');
  const { bytes, whole } = await openBytes(source);
  let start: Buffer = Buffer.alloc(0);
  for await (start of bytes()) break;
  if (isZip(start)) return sheetRows(await whole(), name, fields, options);
  if (start.toString('hex', 0, 4) === 'd0cf11e0') {
    const isLocked = (await whole()).includes('EncryptedPackage', 0, 'utf16le');
    throw new PlatenError(
      isLocked
        ? { code: 'password-protected', message: `${name} has a password. Remove it, and save the file again.` }
        : { code: 'old-format', message: `${name} is in the old binary format. Save it as XLSX or CSV.` },
    );
  }
  if (NOT_ROWS.test(start.toString('latin1', 0, 200))) {
    const message = `${name} holds no rows that Platen reads. Save them as CSV, TSV, XLSX, JSON or JSON Lines.`;
    throw new PlatenError({ code: 'unsupported-format', message });
  }
  const file = await openTextFile(bytes, name, start, options.encoding);
  if (file.head.trim() === '') throw new PlatenError({ code: 'empty-file', message: `${name} is empty.` });
  const isJson = /^\s*(\[\s*[{\]]|\{\s*["}])/.test(file.head) || /\.(jsonl?|ndjson)$/i.test(name);
  return isJson ? jsonRows(file, fields, options) : csvRows(file, fields, options);
}

async function openBytes(source: RowSource): Promise<{ bytes: Bytes; whole(): Promise<Buffer> }> {
  if (typeof source !== 'string') {
    const buffer = Buffer.from(source.bytes.buffer, source.bytes.byteOffset, source.bytes.byteLength);
    return {
      whole: async () => buffer,
      async *bytes() {
        for (let at = 0; at < buffer.length; at += CHUNK_SIZE) {
          // A long upload must not keep a server from its other requests.
          await new Promise(setImmediate);
          yield buffer.subarray(at, at + CHUNK_SIZE);
        }
      },
    };
  }
  try {
    // A pipe can be read only once.
    if (!(await stat(source)).isFile()) return openBytes({ bytes: await readFile(source) });
  } catch (cause) {
    const reason = (cause as { code?: string }).code === 'ENOENT' ? 'there is no such file' : messageOf(cause);
    throw new PlatenError({ code: 'unreadable-file', message: `Cannot read ${source}: ${reason}.` }, { cause });
  }
  return { whole: () => readFile(source), bytes: () => createReadStream(source, { highWaterMark: CHUNK_SIZE }) };
}
