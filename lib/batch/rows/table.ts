// Turns the lines of a CSV file or a sheet into rows.
import { PlatenError } from '../../problems/problem.js';
import { type Field, loose, matchHeaders, setValue, wantedHeader } from './fields.js';
import type { RawRows, Row, RowOptions, TableLine } from './row.js';

/** How many lines with content are searched for the header. */
export const SAMPLE_LINES = 50;

const isFilled = (cell: unknown): boolean => cell !== '' && cell !== undefined;
const widthOf = ({ cells }: TableLine): number => cells.findLastIndex(isFilled) + 1;
const filledIn = ({ cells }: TableLine): number => cells.filter(isFilled).length;
const headerText = (cell: unknown): string =>
  String(cell ?? '')
    .replace(/\s+/g, ' ')
    .trim();

const isCodeFence = (line: TableLine): boolean => filledIn(line) === 1 && /^```\w*$/.test(String(line.cells[0]));

const TOTAL_ROW = { code: 'invalid-row', message: 'The last row looks like a total of the others. Remove it.' };

function isTotal(line: TableLine, width: number): boolean {
  const [label, ...values] = line.cells.filter(isFilled).map(String);
  const isLabel = /^((grand |sub)?total[es]?|sum|summe|gesamt|totaal):?$/i.test(label ?? '');
  return isLabel && filledIn(line) < width && values.every((value) => !/\p{L}{4}/u.test(value));
}

export const hasContent = (line: TableLine): boolean => line.cells.some(isFilled);

export async function sampleOf(lines: AsyncIterable<TableLine>): Promise<TableLine[]> {
  const sample: TableLine[] = [];
  for await (const line of lines) if (hasContent(line) && sample.push(line) === SAMPLE_LINES) break;
  return sample;
}

/** The value that occurs most; the larger one of a tie. */
export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The line that names most of the template's keys or, if none names any, the first that is as wide as the table. */
export function findHeader(
  sample: TableLine[],
  fields: Field[],
  options: RowOptions,
): { header: TableLine | undefined; matches: number } {
  const wanted = new Set(fields.map((field) => loose(wantedHeader(field, options.columns))));
  const scores = sample.map(
    ({ cells }) => new Set(cells.map((cell) => loose(headerText(cell))).filter((name) => wanted.has(name))).size,
  );
  const matches = Math.max(0, ...scores);
  const candidates = sample.filter((_, index) => scores[index] === matches);
  const width = commonest(sample.filter((line) => filledIn(line) > 1).map(widthOf));
  const isWide = (line: TableLine): boolean => widthOf(line) >= width && filledIn(line) > width / 2;
  // A single column may have a stray separator in some of its values.
  const isOneColumn = sample.filter((line) => widthOf(line) === 1).length > sample.length / 2 + 1;
  return { header: (isOneColumn ? undefined : candidates.find(isWide)) ?? candidates[0], matches };
}

export async function tableRows(
  lines: () => AsyncIterable<TableLine>,
  name: string,
  fields: Field[],
  options: RowOptions,
): Promise<Omit<RawRows, 'warnings'>> {
  const { header } = findHeader(await sampleOf(lines()), fields, options);
  if (!header) throw new PlatenError({ code: 'empty-file', message: `${name} is empty.` });

  const headers = header.cells.map(headerText);
  const matches = matchHeaders(headers, fields, options.columns);
  const taken = new Set(matches.flat().map((field) => field.path[0]));
  const paths = headers.map((text, index) => {
    const matched = matches[index] ?? [];
    if (matched.length > 0) return matched.map((field) => field.path);
    if (text === '' || taken.has(text)) return [];
    taken.add(text);
    return [[text]];
  });

  const toRow = (source: TableLine): Row => {
    const row: Row = { line: source.line, data: {} };
    paths.forEach((targets, index) => {
      const cell = source.cells[index] ?? '';
      if (cell instanceof Error && matches[index]?.length) {
        row.problem ??= { code: 'invalid-row', message: `Column "${headers[index]}" holds ${cell.message}.` };
      }
      for (const path of targets) setValue(row.data, path, cell instanceof Error ? '' : cell);
    });
    if (source.split && widthOf(source) > headers.length) {
      row.problem ??= {
        code: 'invalid-row',
        message: `The row has ${widthOf(source)} cells, but the header has ${headers.length}. Put a value that holds the separator in double quotes.`,
      };
    }
    return row;
  };
  // Exports that were pasted together repeat their header.
  const repeatsHeader = ({ cells }: TableLine): boolean =>
    headers.length > 1 && headers.every((text, index) => headerText(cells[index]) === text);

  return {
    description: `header on line ${header.line}`,
    columns: () =>
      headers.flatMap((text, index) => {
        const keys = matches[index]?.map((field) => ({ header: text, key: field.key })) ?? [];
        return keys.length > 0 || text === '' ? keys : [{ header: text }];
      }),
    async *read() {
      let last: TableLine | undefined;
      for await (const line of lines()) {
        if (line.line <= header.line || !hasContent(line) || repeatsHeader(line) || isCodeFence(line)) continue;
        if (last) yield toRow(last);
        last = line;
      }
      if (last) yield isTotal(last, headers.length) ? { ...toRow(last), problem: TOTAL_ROW } : toRow(last);
    },
  };
}
