import { PlatenError } from '../../problems/problem.js';
import { toPixels } from '../lengths.js';
import { attribute, childrenNamed, declarationsOf, type HtmlElement } from './element.js';
import type { Block, Cell, Row, Table } from './model.js';
import { backgroundOf } from './styles.js';

/** Word opens no wider table. */
const MOST_COLUMNS = 63;
/** What a width in pixels is taken as a share of. */
const USUAL_WIDTH = 640;
const NO_LINE = /(^|\s)(0(\.0*)?([a-z]{2})?|none|hidden|transparent)(\s|$)/;
const VERTICAL_ALIGNMENTS = ['top', 'middle', 'bottom'] as const;

/** Gives a cell's content. `path` runs from the table's child down to the cell, for inherited styles. */
type ReadCell = (path: HtmlElement[]) => Block[];

/** Lays the cells on a full grid: spans are cut to fit, and short rows are filled. */
export function readTable(table: HtmlElement, readCell: ReadCell): Table | undefined {
  const sections = ['thead', 'tbody', 'tfoot'].flatMap((name) => childrenNamed(table, name));
  const sources = sections
    .flatMap((section) =>
      childrenNamed(section, 'tr').map((row) => ({ section, row, cells: childrenNamed(row, 'td', 'th') })),
    )
    .filter(({ cells }) => cells.length > 0);
  if (sources.length === 0) return undefined;
  const grid: (Row['cells'][number] | undefined)[][] = sources.map(() => []);
  const widths = childrenNamed(table, 'colgroup')
    .flatMap((group) => childrenNamed(group, 'col'))
    .slice(0, MOST_COLUMNS)
    .flatMap((column) => Array<number | undefined>(spanOf(column, 'span', MOST_COLUMNS)).fill(shareOf(column)));

  sources.forEach(({ section, row, cells }, y) => {
    const line = grid[y] ?? [];
    let x = 0;
    for (const element of cells) {
      while (line[x]) x++;
      if (x >= MOST_COLUMNS) {
        throw new PlatenError({
          code: 'rich-text-invalid',
          message: `A table can have ${MOST_COLUMNS} columns at most.`,
        });
      }
      const widest = spanOf(element, 'colspan', MOST_COLUMNS - x);
      let columnSpan = 1;
      while (columnSpan < widest && !line[x + columnSpan]) columnSpan++;
      const css = declarationsOf(element);
      const cell: Cell = {
        ...emptyCell(readCell([section, row, element])),
        columnSpan,
        rowSpan: spanOf(element, 'rowspan', sources.length - y),
        background: [element, row, section, table]
          .map((owner) => backgroundOf(owner, declarationsOf(owner)))
          .find(Boolean),
        verticalAlign: VERTICAL_ALIGNMENTS.find(
          (name) => name === (css.get('vertical-align') ?? attribute(element, 'valign')),
        ),
      };
      for (const covered of grid.slice(y, y + cell.rowSpan)) {
        for (let across = 0; across < columnSpan; across++)
          covered[x + across] = { kind: 'covered', by: cell, below: across === 0 };
      }
      line[x] = cell;
      if (columnSpan === 1) widths[x] ??= shareOf(element);
    }
  });

  const count = grid.reduce((most, line) => Math.max(most, line.length), 0);
  const rows = sources.map(({ section, cells }, y) => ({
    header: section.tagName === 'thead' || (y === 0 && cells.every((cell) => cell.tagName === 'th')),
    cells: Array.from({ length: count }, (_, x) => grid[y]?.[x] ?? emptyCell([])),
  }));
  // Word and Google Docs give the table no lines, and each cell its own.
  const borders =
    !NO_LINE.test(declarationsOf(table).get('border') ?? attribute(table, 'border') ?? '') ||
    sources.some(({ cells }) => cells.some(hasLine));
  return { kind: 'table', columns: columnShares(Array.from({ length: count }, (_, x) => widths[x])), rows, borders };
}

function emptyCell(content: Block[]): Cell {
  const blocks: Block[] = content.length > 0 ? content : [{ kind: 'paragraph', inlines: [] }];
  return { kind: 'cell', blocks, columnSpan: 1, rowSpan: 1, background: undefined, verticalAlign: undefined };
}

function hasLine(cell: HtmlElement): boolean {
  return [...declarationsOf(cell)].some(
    ([property, value]) =>
      /^border(-(top|right|bottom|left))?$/.test(property) && !NO_LINE.test(value.replace(/\(.*\)/, '')),
  );
}

function spanOf(element: HtmlElement, name: string, most: number): number {
  return Math.min(most, Math.max(1, Number.parseInt(attribute(element, name) ?? '', 10) || 1));
}

function shareOf(element: HtmlElement): number | undefined {
  const width = declarationsOf(element).get('width') ?? attribute(element, 'width') ?? '';
  const amount = toPixels(width.replace(/%$/, ''));
  return amount && Math.min(10, amount / (width.endsWith('%') ? 100 : USUAL_WIDTH));
}

/** Columns with no width share what the others leave. */
function columnShares(wanted: (number | undefined)[]): number[] {
  const sum = (shares: (number | undefined)[]): number =>
    shares.reduce<number>((total, share) => total + (share ?? 0), 0);
  const rest = Math.max(0.05, (1 - sum(wanted)) / wanted.filter((share) => share === undefined).length);
  const shares = wanted.map((share) => share ?? rest);
  const total = sum(shares);
  return shares.map((share) => share / total);
}
