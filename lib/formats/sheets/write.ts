// The pass that writes. It runs the loops again, and follows the layout for all else.
import { type Binder, Dynamic } from '../../executor/binder.js';
import { Sequence } from '../../executor/sequence.js';
import { LAST_COLUMN, LAST_ROW, rowName } from './address.js';
import type { Axis } from './axis.js';
import type { Band, Lines, LoopBand, Plan } from './bands.js';
import type { Book, SheetPlan } from './book.js';
import { bindAll } from './conditions.js';
import { type Cursor, cursorOf, inTurn, type PrintedSheet, type Write } from './cursor.js';
import { type Cell, conditionsBelow, type Row, type Sheet, stripsIn } from './grid.js';
import { bindOwnLoop } from './tally.js';

/** Stands for the number of the row that is being written. */
export const ROW = Symbol('row');
export type Piece = string | typeof ROW | Write;

export interface CellPlace {
  row: Row;
  /** Undefined if it depends on the data. The cursor has it then. */
  column: number | undefined;
  /** How many equal cells to write. */
  count: number;
  /** Only its format is printed. */
  isEmptied: boolean;
}

export interface GridWriter {
  /** With no row, it is a blank one that the template did not have. */
  row(row: Row | undefined, cells: Piece[], binder: Binder): Piece[];
  cell(cell: Cell, place: CellPlace, binder: Binder): Piece[];
  /** The cells of a folded row that is printed at another line, for a format whose cells name their row. */
  moved?(markup: string): Write;
}

export function joinPieces(all: readonly Piece[]): Write {
  const pieces: (Uint8Array | typeof ROW | Write)[] = [];
  let pending = '';
  for (const piece of [...all, undefined]) {
    if (typeof piece === 'string') pending += piece;
    else {
      if (pending) pieces.push(Buffer.from(pending));
      if (piece) pieces.push(piece);
      pending = '';
    }
  }
  return (run, out, cursor) => {
    let row: string | undefined;
    for (let at = 0; at < pieces.length; at++) {
      const piece = pieces[at] as (typeof pieces)[number];
      if (typeof piece === 'function') piece(run, out, cursor);
      else if (piece === ROW) {
        row ??= rowName(cursor.row);
        out.write(row);
      } else out.bytes(piece);
    }
  };
}

interface Walk {
  axisOf(cursor: Cursor): Axis;
  bindLines(lines: Lines, binder: Binder, outer: LoopBand | undefined): Write;
  bindSpare?(start: (cursor: Cursor) => number, binder: Binder): Write;
}

function bindBands(bands: readonly Band[], binder: Binder, outer: LoopBand | undefined, walk: Walk): Write {
  const { axisOf } = walk;
  const writes = bands.map((band): Write => {
    const start = (cursor: Cursor): number => axisOf(cursor).of(band).starts[axisOf(cursor).visitIn(outer)] as number;
    if (band.kind === 'lines') return walk.bindLines(band, binder, outer);
    if (band.kind === 'spare') return walk.bindSpare?.(start, binder) as Write;
    if (band.kind === 'optional') {
      const inside = bindBands(band.bands, binder, outer, walk);
      return (run, out, cursor) => void (start(cursor) > 0 && inside(run, out, cursor));
    }
    const slot = binder.scope.program.slotOf(band.repeat.loops[0] as object);
    return binder.repeat(band.repeat, (inside) => {
      const lead = bindLead(band, inside);
      const body = bindBands(band.bands, inside, band, walk);
      return (run, out) => {
        const cursor = cursorOf(run);
        const axis = axisOf(cursor);
        axis.enter(band, axis.visitIn(outer), run.positions[slot] as number);
        lead?.(run, out, cursor);
        body(run, out, cursor);
      };
    });
  });
  return inTurn(writes);
}

/** The steps that others have put at the head of a loop, such as a counter of its turns. */
function bindLead({ repeat }: LoopBand, binder: Binder): Write | undefined {
  const steps = repeat.children.filter((child) => child instanceof Dynamic);
  return steps.length > 0 ? binder.nodes(steps) : undefined;
}

/** Runs the step of each printed sheet, with the cursor on it. */
export function bindSheets(book: Book, binder: Binder, bindSheet: (plan: SheetPlan, binder: Binder) => Write): Write {
  return bindBands(book.tabs.bands, binder, undefined, {
    axisOf: (cursor) => cursor.tabs,
    bindLines(lines, inside, outer) {
      const sheets = lines.strips.map((sheet): Write => {
        const write = bindSheet(book.planOf(sheet as Sheet), inside);
        return (run, out, cursor) => {
          const start = cursor.tabs.of(lines).starts[cursor.tabs.visitIn(outer)] as number;
          cursor.sheet = cursor.sheets[start - 1 + sheet.from - lines.from] as PrintedSheet;
          write(run, out, cursor);
        };
      });
      return inTurn(sheets);
    },
  });
}

export function bindRows(plan: SheetPlan, binder: Binder, writer: GridWriter): Write {
  const piecesOf = (row: Row, inside: Binder, mayMove: boolean): Piece[] => {
    const markup = plan.keepsColumns ? row.folded?.markup : undefined;
    if (markup === undefined) return writer.row(row, cellPieces(plan, row, inside, writer), inside);
    return writer.row(row, [(mayMove && writer.moved?.(markup)) || markup], inside);
  };
  const at = (line: (cursor: Cursor) => number, pieces: Piece[]): Write => {
    const write = joinPieces(pieces);
    return (run, out, cursor) => {
      cursor.row = line(cursor);
      if (cursor.row > 0 && cursor.row <= LAST_ROW) write(run, out, cursor);
      out.checkpoint();
    };
  };
  return bindBands(plan.rows.bands, binder, undefined, {
    axisOf: (cursor) => cursor.sheet.rows,
    bindSpare: (start, inside) => at(start, writer.row(undefined, [], inside)),
    bindLines(lines, inside, outer) {
      const rows = lines.strips as Row[];
      if (lines === plan.rows.bands[0])
        return bindFixedRows(rows.map((row) => [row.from, piecesOf(row, inside, false)]));
      const start = ({ sheet }: Cursor): number => sheet.rows.of(lines).starts[sheet.rows.visitIn(outer)] as number;
      return inTurn(
        rows.map((row) => at((cursor) => start(cursor) + row.from - lines.from, piecesOf(row, inside, true))),
      );
    },
  });
}

/** Rows above all loops never move, so long stretches of them are deflated once. */
function bindFixedRows(rows: readonly [line: number, pieces: Piece[]][]): Write {
  const sequence = new Sequence(true);
  for (const [line, pieces] of rows) {
    for (const piece of pieces) {
      if (typeof piece !== 'function') sequence.text(piece === ROW ? String(line) : piece);
      else {
        sequence.step((run, out) => {
          const cursor = cursorOf(run);
          cursor.row = line;
          piece(run, out, cursor);
        });
      }
    }
  }
  return sequence.finish();
}

/** Which cells of a row a turn of a loop over columns prints with their contents. */
type Filling = 'all' | 'repeating' | 'none';

function cellPieces(plan: SheetPlan, row: Row, rowBinder: Binder, writer: GridWriter): Piece[] {
  const index = plan.columns.indexOf(row);
  const axisOf = (cursor: Cursor): Axis => cursor.sheet.columns[index] as Axis;

  const cellOf = (cell: Cell, place: CellPlace, binder: Binder): Piece[] => {
    const isShown = place.isEmptied ? undefined : bindAll(conditionsBelow(row, cell), binder);
    if (!isShown) return writer.cell(cell, place, binder);
    const [shown, hidden] = [false, true].map((isEmptied) =>
      joinPieces(writer.cell(cell, { ...place, isEmptied }, binder)),
    );
    return [(run, out, cursor) => ((isShown(run) ? shown : hidden) as Write)(run, out, cursor)];
  };

  const linesOf = (lines: Band, binder: Binder, outer: LoopBand | undefined, filling: Filling): Piece[] =>
    stripsIn(row.cells, lines.from, lines.to).flatMap((cell): Piece[] => {
      const from = Math.max(cell.from, lines.from);
      const isFilled = filling === 'all' || (filling === 'repeating' && plan.columns.repeating.has(cell));
      const place = { row, count: Math.min(cell.to, lines.to) - from + 1, isEmptied: !isFilled || !cell.isWithin(row) };
      const isFixed = lines.id === 0 && !plan.sheet.columnDrops.some((drop) => drop.from === 1);
      if (isFixed) return cellOf(cell, { ...place, column: from }, binder);
      const write = joinPieces(cellOf(cell, { ...place, column: undefined }, binder));
      return [
        (run, out, cursor) => {
          const start = axisOf(cursor).of(lines).starts[axisOf(cursor).visitIn(outer)] as number;
          cursor.column = start + from - lines.from;
          if (start > 0 && cursor.column <= LAST_COLUMN) write(run, out, cursor);
        },
      ];
    });

  const loopOf = (loop: LoopBand, binder: Binder, outer: LoopBand | undefined, filling: Filling): Write => {
    const own = filling === 'all' ? plan.columns.ownLoop(row, loop) : undefined;
    const turnOf = (inside: Binder, each: Filling): Write => joinPieces(bandsOf(loop.bands, inside, loop, each));
    const first = own ? undefined : turnOf(binder, filling);
    const others = turnOf(binder, own || filling === 'none' ? 'none' : 'repeating');
    const items =
      own &&
      bindOwnLoop(row, own.repeat, binder, (inside) => {
        const [lead, body] = [bindLead(own, inside), turnOf(inside, 'all')];
        return (run, out, cursor, position) => {
          axisOf(cursor).enter(loop, axisOf(cursor).visitIn(outer), position);
          lead?.(run, out, cursor);
          body(run, out, cursor);
        };
      });
    return (run, out, cursor) => {
      const axis = axisOf(cursor);
      const [track, visit] = [axis.of(loop), axis.visitIn(outer)];
      track.position = -1;
      items?.(run, out);
      for (let position = track.position + 1; position < (track.counts[visit] as number); position++) {
        axis.enter(loop, visit, position);
        (position === 0 && first ? first : others)(run, out, cursor);
      }
    };
  };

  const bandsOf = (bands: readonly Band[], binder: Binder, outer: LoopBand | undefined, filling: Filling): Piece[] =>
    bands.flatMap((band) =>
      band.kind === 'loop' ? loopOf(band, binder, outer, filling) : linesOf(band, binder, outer, filling),
    );

  return bandsOf((plan.columns.plans[index] as Plan).bands, rowBinder, undefined, 'all');
}

/** Calls `visit` for each stretch of printed columns, in order, with the column of the template that it starts at. */
export function forEachColumnBand(
  printed: PrintedSheet,
  visit: (from: number, to: number, start: number) => void,
  bands: readonly Band[] = (printed.plan.columns.plans[0] as Plan).bands,
  outer?: LoopBand,
): void {
  const axis = printed.columns[0] as Axis;
  const at = axis.visitIn(outer);
  for (const band of bands) {
    const track = axis.of(band);
    if (band.kind !== 'loop' && (track.starts[at] as number) > 0) visit(band.from, band.to, track.starts[at] as number);
    for (let position = 0; band.kind === 'loop' && position < (track.counts[at] as number); position++) {
      axis.enter(band, at, position);
      forEachColumnBand(printed, visit, band.bands, band);
    }
  }
}
