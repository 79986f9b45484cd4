// A chart's sheet as a plain grid. Its loops give values, not markup: the chart and the workbook are written from them.
import { DAY } from '../../../formatters/dates/calendar.js';
import { toNumber } from '../../../formatters/values.js';
import type { Compilation } from '../../compiler/compilation.js';
import { type Dialect, Part } from '../../compiler/dialect.js';
import { Cut, literal, Repeat, type Tag, tagsIn } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { Container, Element, Text } from '../../markup/tree.js';
import { PlatenError } from '../../problems/problem.js';
import { cellName, LAST_COLUMN, LAST_ROW } from '../sheets/address.js';
import { bindLoneValue, bindTyped, printersOf } from '../sheets/values.js';
import { sheetDialect } from './dialects.js';

const MOST_CELLS = 200_000;

export interface SourceCell {
  line: number;
  column: number;
  value: string | number;
  style: number;
  formula?: string | undefined;
  isDate?: boolean;
}

export interface SheetSource {
  title: string;
  cells: SourceCell[];
}

/** A sheet as a render fills it. `lines` and `columns` give the template's row and column for each printed one. */
export interface Grid {
  rows: (SourceCell | undefined)[][];
  lines: number[];
  columns: number[];
}

/** What a cell must hold for the chart: a `number`, `either` that or text, or a date, as days from the `epoch`. */
export type Wanted = 'number' | 'either' | { epoch: number } | undefined;

interface PrintedRow {
  line: number;
  cells: SourceCell[];
  /** Loops or conditions decide which cells it has. */
  varies: boolean;
}

export class ChartSheet {
  readonly title: string;
  readonly part: Part;
  private readonly root = new Element('sheet');
  private readonly lines = new Map<Element, number>();
  private readonly sources = new Map<Element, SourceCell>();
  private readonly fixedLines = new Set<number>();
  private readonly width: number;
  private readonly latest = (): { rows: PrintedRow[]; grid?: Grid | undefined } => ({ rows: [] });

  constructor({ title, cells }: SheetSource, name: string, place: string, host: Dialect) {
    this.title = title;
    this.width = cells.reduce((most, cell) => Math.max(most, cell.column), 0);
    const height = cells.reduce((most, cell) => Math.max(most, cell.line), 0);
    if (height * this.width > MOST_CELLS) {
      const message = `The sheet of a chart (${place}) reaches to ${cellName(height, this.width)}, which is over the limit of ${MOST_CELLS.toLocaleString('en')} cells. Clear what the chart does not need.`;
      throw new PlatenError({ code: 'limit-exceeded', message, part: name });
    }
    const byName = new Map(cells.map((cell) => [cellName(cell.line, cell.column), cell]));
    for (let line = 1; line <= height; line++) {
      const row = new Element('row');
      this.root.append(row);
      this.lines.set(row, line);
      for (let column = 1; column <= this.width; column++) {
        const address = cellName(line, column);
        const source = byName.get(address) ?? { line, column, value: '', style: 0 };
        const text = String(source.value);
        const cell = new Element('cell', { name: address }, [new Element('text', {}, [new Text(text, text)])]);
        row.append(cell);
        this.sources.set(cell, source);
      }
    }
    this.part = new Part(name, place, sheetDialect(host), [this.root]);
  }

  /** Whether this row of the template is printed once at most. Known once the sheet is settled. */
  isFixed(line: number): boolean {
    return this.fixedLines.has(line);
  }

  /** What the sheet printed last. */
  grid(run: Run): Grid {
    const latest = run.state(this.latest);
    latest.grid ??= alignRows(latest.rows, this.width);
    return latest.grid;
  }

  /** Call it once the sheet is structured. */
  settle(compilation: Compilation, wantedAt: (line: number, column: number) => Wanted): void {
    const bindings = tagsIn(this.part).filter((tag) => tag.binding?.name === 'bindChart');
    for (const row of this.root.elements('row')) {
      const cells = row.elements('cell');
      const line = this.lines.get(row) as number;
      const varies = cells.length !== this.width || cells.some((cell) => cell.parent !== row);
      if (!row.ancestors().some((each) => each instanceof Repeat && each.isWithin(this.root)))
        this.fixedLines.add(line);
      const bound = (value: unknown): Tag | undefined => {
        const naming = bindings.filter((tag) => toNumber(literal(tag.binding, 0)) === value);
        return naming.find((tag) => tag.isWithin(row)) ?? naming[0];
      };
      for (const cell of cells) {
        const source = this.sources.get(cell) as SourceCell;
        if (source.formula !== undefined) this.warnOfFormula(source, compilation);
        const binding = bound(source.value);
        const wanted = wantedAt(line, source.column);
        const isDate = typeof wanted === 'object' && tagsIn(cell).length > 0;
        for (const tag of binding ? [binding] : wanted ? tagsIn(cell) : []) tag.example ??= isDate ? '2024-03-05' : 1;
        const reader: Dynamic = new Dynamic((binder) => {
          const value = bindCell(binder, reader, source, wanted, binding);
          return (run) =>
            void run
              .state(this.latest)
              .rows.at(-1)
              ?.cells.push({ ...source, isDate, value: value(run) });
        });
        // Only its text is written, to be read as the value.
        const text = cell.element('text');
        if (text) replace(text, new Container());
        replace(cell, reader);
      }
      replace(row, this.rowReader(line, varies, row.parent instanceof Cut));
    }
    const start = new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        Object.assign(run.state(this.latest), { rows: [], grid: undefined });
        step(run, out);
      };
    });
    replace(this.root, start);
  }

  private rowReader(line: number, varies: boolean, goesIfEmpty: boolean): Dynamic {
    return new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const { rows } = run.state(this.latest);
        const row: PrintedRow = { line, cells: [], varies };
        rows.push(row);
        step(run, out);
        if (goesIfEmpty && row.cells.every(({ value }) => value === '')) rows.pop();
        if (rows.length > LAST_ROW || row.cells.length > LAST_COLUMN)
          run.fail(tagsIn(this.part)[0]?.site, 'limit-exceeded', 'the chart has more data than a sheet can hold.');
      };
    });
  }

  private warnOfFormula({ line, column, formula }: SourceCell, compilation: Compilation): void {
    const { name, place } = this.part;
    const tag = `=${formula}`;
    compilation.warn(
      {
        tag,
        part: name,
        place: `${place}, cell ${cellName(line, column)}`,
        excerpt: `${tag}\n${'^'.repeat(tag.length)}`,
      },
      'chart-formula',
      'a chart does not compute formulas, so this keeps its last value. Compute it in a tag, as in {d.rows[i].price:mul(.count)}.',
    );
  }
}

/** `bound` is a `bindChart` that names the cell's number. */
function bindCell(
  binder: Binder,
  cell: Container,
  source: SourceCell,
  wanted: Wanted,
  bound: Tag | undefined,
): Evaluate<string | number> {
  const tag = bound ?? tagsIn(cell)[0];
  if (!tag && cell.text === String(source.value)) return () => source.value;
  const step = binder.nodes(cell.children);
  const text = (run: Run): string => run.capture(step);
  if (!wanted && !bound) return cell.text.trim() === '' ? (run) => text(run).trim() : text;
  const epoch = typeof wanted === 'object' ? wanted.epoch : undefined;
  // A date that the author has formatted stays as it is written.
  const typed = (each: Tag): ReturnType<typeof bindTyped> =>
    epoch === undefined || each.call('formatD')
      ? bindTyped(each, binder, undefined, 0)
      : bindTyped(each, binder, 'date', epoch);
  const lone = bound ? typed(bound) : bindLoneValue(cell, printersOf(cell), binder, typed);
  return (run) => {
    const given = lone?.(run) ?? text(run);
    if (typeof given === 'object' && 'date' in given) return (given.date - (epoch ?? 0)) / DAY;
    if (epoch !== undefined && typeof given === 'string') return given.trim();
    const [number, shown] = [toNumber(given), String(given).trim()];
    if (number === undefined && wanted === 'number' && shown !== '')
      run.warn(tag?.site, 'not-a-number', `"${shown.slice(0, 40)}" is no number, so the chart has a gap there.`);
    return number ?? shown;
  };
}

/** The reader takes the element's place and its children. */
function replace(element: Container, reader: Container): void {
  element.replaceWith(reader);
  reader.setChildren(element.setChildren([]));
}

/** The longest row whose cells vary tells the columns. Each other cell stands under the column that it came from. */
function alignRows(printed: readonly PrintedRow[], width: number): Grid {
  let longest: PrintedRow | undefined;
  for (const row of printed) if (row.varies && row.cells.length > (longest?.cells.length ?? -1)) longest = row;
  const columns = longest?.cells.map(({ column }) => column) ?? Array.from({ length: width }, (_, at) => at + 1);
  const rows = printed.map(({ cells }) => {
    if (!longest) return cells;
    const row: (SourceCell | undefined)[] = [];
    for (const cell of cells) {
      const at = columns.indexOf(cell.column, row.length);
      if (at >= 0) row[at] = cell;
    }
    return row;
  });
  return { rows, lines: printed.map(({ line }) => line), columns };
}
