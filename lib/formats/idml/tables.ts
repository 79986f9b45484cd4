// A table lists its rows, its columns and then its cells, each cell named `column:row`, and states how many there are.
import type { Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { type Container, type Element, serialize } from '../../markup/tree.js';
import { ROW, standIn } from './dialect.js';
import { type Area, type Layout, layOut, type PrintedRow } from './grid.js';
import { deferred, record } from './journal.js';

interface Printing {
  id: string;
  rows: PrintedRow[];
  layout?: Layout;
}

const numberOf = (element: Element, name: string, usual: number): number => Number(element.get(name) ?? usual) || 0;

/** Groups each table's cells into rows, which loops can then repeat, and makes the numbers follow what is printed. */
export function readTables(story: Container, freshId: (run: Run) => string): void {
  for (const table of story.findAll('Table')) readTable(table, freshId);
}

function readTable(table: Element, freshId: (run: Run) => string): void {
  const [rows, columns, cells] = ['Row', 'Column', 'Cell'].map((name) => table.elements(name)) as [
    Element[],
    Element[],
    Element[],
  ];
  const slot = (): { printing?: Printing } => ({});
  const current = (run: Run): Printing => run.state(slot).printing as Printing;
  const layoutOf = (printing: Printing): Layout => {
    printing.layout ??= layOut(printing.rows, columns.length);
    return printing.layout;
  };
  const later = (write: (printing: Printing) => string | number): Dynamic =>
    deferred((run) => {
      const printing = current(run);
      return () => String(write(printing));
    });

  const self = deferred((run) => {
    const printing = { id: freshId(run), rows: [] };
    run.state(slot).printing = printing;
    return () => printing.id;
  });
  const [headers, footers] = [numberOf(table, 'HeaderRowCount', 0), numberOf(table, 'FooterRowCount', 0)];
  const kindOf = (index: number): string =>
    index < headers ? 'Header' : index < rows.length - footers ? 'Body' : 'Footer';
  const count = (printed: readonly PrintedRow[], kind: string): number => {
    // A table must have a body row, so with none left its other rows count as such.
    const hasBody = printed.some(({ index }) => kindOf(index) === 'Body');
    return printed.filter(({ index }) => (hasBody ? kindOf(index) : 'Body') === kind).length;
  };
  table.set('Self', self);
  table.attributes.sort((one, other) => Number(other.name === 'Self') - Number(one.name === 'Self'));
  for (const kind of ['Header', 'Body', 'Footer'])
    table.set(
      `${kind}RowCount`,
      later((each) => count(each.rows, kind)),
    );
  table.set(
    'ColumnCount',
    later((printing) => layoutOf(printing).columns.length),
  );

  const lines = later((printing) => {
    const renamed = (line: Element | undefined, at: number): string => {
      const copy = line?.clone();
      copy?.set('Self', `${printing.id}${copy.name}${at}`);
      copy?.set('Name', String(at));
      return copy ? serialize(copy) : '';
    };
    const printedRows = printing.rows.map(({ index }, at) => renamed(rows[index], at));
    return [...printedRows, ...layoutOf(printing).columns.map((index, at) => renamed(columns[index], at))].join('');
  });
  const listed = new Set([...rows, ...columns, ...cells]);
  table.setChildren([...table.children.filter((child) => !listed.has(child as Element)), lines]);

  const groups = rows.map((_, index) =>
    standIn(ROW, [deferred((run) => void record(run, current(run).rows, { index, cells: [] }))]),
  );
  const placed = cells.map((cell) => ({ cell, area: areaOf(cell) })).sort((one, other) => one.area.x - other.area.x);
  for (const { cell, area } of placed) {
    const latest = (): { copy?: Area } => ({});
    const attribute = (write: (own: Area, printing: Printing) => string | number, isFirst = false): Dynamic =>
      deferred((run) => {
        const printing = current(run);
        if (isFirst) {
          run.state(latest).copy = { ...area };
          record(run, printing.rows.at(-1)?.cells ?? [], run.state(latest).copy as Area);
        }
        const copy = run.state(latest).copy as Area;
        return () => String(write(layoutOf(printing).areas.get(copy) ?? copy, printing));
      });
    for (const name of ['Self', 'Name', 'RowSpan', 'ColumnSpan']) cell.unset(name);
    cell.set(
      'Self',
      attribute(({ x, y }, { id }) => `${id}i${x}i${y}`, true),
    );
    cell.set(
      'Name',
      attribute(({ x, y }) => `${x}:${y}`),
    );
    cell.set(
      'RowSpan',
      attribute(({ height }) => height),
    );
    cell.set(
      'ColumnSpan',
      attribute(({ width }) => width),
    );
    groups[area.y]?.append(cell);
  }
  for (const group of groups) table.append(group);
}

function areaOf(cell: Element): Area {
  const [x = 0, y = 0] = (cell.get('Name') ?? '').split(':').map(Number);
  return { x, y, width: numberOf(cell, 'ColumnSpan', 1), height: numberOf(cell, 'RowSpan', 1) };
}
