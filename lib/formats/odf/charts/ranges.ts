// A chart names its data by cell ranges, which must follow the rows and columns that are printed.
import { partOf } from '../../../compiler/dialect.js';
import { tagsIn } from '../../../compiler/plan.js';
import { precedes } from '../../../compiler/shape.js';
import type { Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { type Attribute, type Element, serialize } from '../../../markup/tree.js';
import { cellsOf, rowsOf } from '../grid.js';
import { invisible } from '../spaces.js';
import { seriesStyle } from './series-style.js';

const RANGE = /((?:'[^']*'|[^\s.']*)\.)\$?([A-Z]+)\$?(\d+)(?::((?:'[^']*'|[^\s.']*)\.)\$?([A-Z]+)\$?(\d+))?/g;
const VALUES = 'chart:values-cell-range-address';
const isRange = ({ name }: Attribute): boolean => /(?:cell-range-address|cell-address|ranges)$/.test(name);

/** The template's rows and columns, by index, in the order in which they were printed. */
interface Printed {
  rows: number[];
  columns: number[];
  /** What this copy of the table has at the end of its name. */
  suffix: string;
}
type Axis = 'rows' | 'columns';
/** The first and last index on each axis. */
type Area = Record<Axis, [number, number]>;
/** Which copy of a repeated row or column a series shows. */
interface Copy {
  axis: Axis;
  line: number;
  at: number;
}

export function tableNameOf(chart: Element): string | undefined {
  const address =
    chart.find('chart:series')?.get(VALUES) ?? chart.element('chart:plot-area')?.get('table:cell-range-address');
  const [, quoted, plain] = /^\$?(?:'((?:[^']|'')*)'|([^.]*))\./.exec(address ?? '') ?? [];
  return quoted?.replaceAll("''", "'") ?? plain;
}

/** Call it before the table is structured, and call what it returns afterwards. */
export function watchRanges(chart: Element, table: Element): () => void {
  const rows = rowsOf(table);
  const heads = rows[0] ? cellsOf(rows[0]) : [];
  const isOwn = table.isWithin(chart);
  // A loop may repeat the document's table with its chart, which shows the copy that is on its side of it.
  const isAhead = !isOwn && precedes(chart, table);
  const copies = (): Printed[] => [];
  const later = (write: (printed: Printed) => string): Dynamic =>
    invisible(() => (run, out) => {
      const all = run.state(copies);
      const at = isAhead ? all.length : all.length - 1;
      out.later(() => write(all[at] ?? all.at(-1) ?? { rows: [], columns: [], suffix: '' }));
    });
  const record = (axis: Axis, index: number): Dynamic =>
    invisible(() => (run: Run) => void run.state(copies).at(-1)?.[axis].push(index));

  return () => {
    const name = isOwn ? undefined : table.attribute('table:name');
    const { length } = name?.source ?? '';
    const start = invisible((binder) => {
      const step = name?.expanded && binder.nodes(name.children);
      return (run) =>
        void run.state(copies).push({ rows: [], columns: [], suffix: step ? run.capture(step).slice(length) : '' });
    });
    if (isOwn) partOf(chart).prepend(start);
    else table.before(start);
    for (const [y, row] of rows.entries()) row.prepend(record('rows', y));
    for (const [x, cell] of heads.entries()) cell.prepend(record('columns', x));
    const plot = chart.element('chart:plot-area');
    const styles = chart
      .closest((element) => element.element('office:body') !== undefined)
      ?.element('office:automatic-styles');
    for (const [number, series] of (plot?.elements('chart:series') ?? []).entries()) {
      if (tagsIn(series).length > 0) continue;
      const own = styles?.elements().find((style) => style.get('style:name') === series.get('chart:style-name'));
      const styleName = (copy: number): string => `series${number}_${copy}`;
      series.replaceWith(later((printed) => writeSeries(series, printed, styleName)));
      const further = (printed: Printed): string[] =>
        copiesOf(series, printed)
          .slice(1)
          .map((_, at) => seriesStyle(own, styleName(at + 1), number + at + 1));
      styles?.append(later((printed) => further(printed).join('')));
    }
    const object = chart.closest('draw:object');
    for (const element of [object ?? [], plot ?? [], chart.findAll('chart:categories')].flat()) {
      for (const { name, value } of element.attributes.filter(isRange))
        element.set(
          name,
          later((printed) => escapeAttribute(moved(value, printed))),
        );
    }
    if (!isOwn) return;
    // The last group of columns says how wide the table is.
    const columns = table.element('table:table-columns')?.element('table:table-column');
    columns?.set(
      'table:number-columns-repeated',
      later((printed) => String(Math.max(1, printed.columns.length - 1))),
    );
  };
}

/** A series whose row or column repeats is there once for each copy, and one whose row or column is gone goes too. */
function copiesOf(series: Element, printed: Printed): (Copy | undefined)[] {
  const [match] = (series.get(VALUES) ?? '').matchAll(RANGE);
  if (!match) return [undefined];
  const area = areaOf(match);
  const axis: Axis = area.columns[0] === area.columns[1] ? 'columns' : 'rows';
  const [line] = area[axis];
  return printed[axis].flatMap((each, at) => (each === line ? { axis, line, at } : []));
}

function writeSeries(series: Element, printed: Printed, styleName: (copy: number) => string): string {
  const copies = copiesOf(series, printed).map((copy, number) => {
    const written = series.clone();
    if (number > 0) written.set('chart:style-name', styleName(number));
    for (const element of [written, ...written.findAll('chart:domain')]) {
      for (const { name, value } of element.attributes.filter(isRange)) element.set(name, moved(value, printed, copy));
    }
    return serialize(written);
  });
  return copies.join('');
}

const columnIndex = (letters: string): number =>
  [...letters].reduce((sum, each) => sum * 26 + each.charCodeAt(0) - 64, 0) - 1;
const columnName = (index: number): string =>
  (index >= 26 ? columnName(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

function areaOf([, , column = 'A', row = '1', , lastColumn = column, lastRow = row]: readonly (
  | string
  | undefined
)[]): Area {
  return { columns: [columnIndex(column), columnIndex(lastColumn)], rows: [Number(row) - 1, Number(lastRow) - 1] };
}

function moved(ranges: string, printed: Printed, copy?: Copy): string {
  return ranges.replace(RANGE, (...match: string[]) => {
    const area = areaOf(match.slice(0, 7));
    const [[left, right], [top, bottom]] = (['columns', 'rows'] as const).map((axis): [number, number] => {
      const [from, to] = area[axis];
      if (copy?.axis === axis && from === copy.line && to === from) return [copy.at, copy.at];
      const isInside = (line: number): boolean => line >= from && line <= to;
      const first = printed[axis].findIndex(isInside);
      return first === -1 ? [from, from] : [first, printed[axis].findLastIndex(isInside)];
    }) as [[number, number], [number, number]];
    const [table, lastTable] = [match[1], match[4]].map((name = '.') =>
      name === '.' ? name : name.replace(/'?\.$/, (end) => printed.suffix + end),
    );
    const start = `${table}$${columnName(left)}$${top + 1}`;
    return left === right && top === bottom ? start : `${start}:${lastTable}$${columnName(right)}$${bottom + 1}`;
  });
}
