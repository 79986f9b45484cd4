// `Stock[Qty]` needs its table to keep its name and its columns. Where data can change those, it becomes an address.
import type { Area } from '../sheets/address.js';
import { areaOf, type End, type Formula, type Reference, type TableReference } from '../sheets/formula.js';
import { EXCEL } from './syntax.js';

export interface TableShape {
  name: string;
  sheet: string;
  area: Area;
  /** The rows between the headings and the totals. */
  body: Area;
  columns: readonly string[];
  isStable: boolean;
}

export interface Standpoint {
  sheet: string | undefined;
  line?: number;
  column?: number;
}

export function resolveTables(formula: Formula, tables: readonly TableShape[], at: Standpoint): Formula {
  const { line = 0, column = 0 } = at;
  const holds = ({ sheet, area }: TableShape): boolean =>
    sheet === at.sheet && line >= area.top && line <= area.bottom && column >= area.left && column <= area.right;
  return formula.map((token) => {
    if (typeof token === 'string' || token.kind !== 'table') return token;
    const table = tables.find((each) =>
      token.table ? each.name.toLowerCase() === token.table.toLowerCase() : holds(each),
    );
    return (table && !table.isStable && addressOf(token, table, at)) || token;
  });
}

function addressOf({ specifier }: TableReference, table: TableShape, at: Standpoint): Reference | undefined {
  const written =
    specifier.replace(/^@/, specifier.includes('[') ? '[#This Row],' : '[#This Row],[') +
    (/^@[^[]*$/.test(specifier) ? ']' : '');
  const items = written.trimStart().startsWith('[')
    ? [...written.matchAll(/\[((?:'.|[^\]'])*)\]/g)].map(([, item = '']) => item)
    : [written];
  const parts = items.filter((item) => item[0] === '#').map((item) => item.toLowerCase());
  const columns = items
    .filter((item) => item && item[0] !== '#')
    .map((item) => table.columns.findIndex((name) => name.toLowerCase() === item.replace(/'(.)/g, '$1').toLowerCase()));
  if (columns.includes(-1)) return undefined;
  const { area, body } = table;
  const lines: Readonly<Record<string, number[]>> = {
    '#all': [area.top, area.bottom],
    '#headers': [area.top],
    '#totals': [area.bottom],
    '#this row': [at.line ?? body.top],
  };
  const rows = (parts.length > 0 ? parts : ['#data']).flatMap((part) => lines[part] ?? [body.top, body.bottom]);
  const ends = (numbers: number[], isFixed: boolean): [End, End] => [
    { line: Math.min(...numbers), isFixed },
    { line: Math.max(...numbers), isFixed },
  ];
  const isOneRow = parts.length === 1 && !['#all', '#data'].includes(parts[0] as string);
  const reference: Reference = {
    kind: 'reference',
    source: '',
    sheet: table.sheet === at.sheet ? undefined : table.sheet,
    rows: ends(rows, !isOneRow),
    columns:
      columns.length > 0
        ? ends(
            columns.map((index) => area.left + index),
            false,
          )
        : ends([area.left, area.right], true),
    isCell: isOneRow && columns.length === 1,
  };
  return { ...reference, source: EXCEL.write(reference, { ...areaOf(reference), sheet: reference.sheet }) };
}
