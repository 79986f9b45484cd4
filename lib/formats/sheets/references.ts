// A reference as one render prints it.
import { type Area, LAST_COLUMN, LAST_ROW, rowName } from './address.js';
import { bindSpan, forEachTurn, loopsCopying } from './areas.js';
import type { Axis } from './axis.js';
import type { LoopBand, Plan } from './bands.js';
import type { Book, Host, SheetPlan } from './book.js';
import type { Cursor, PrintedSheet } from './cursor.js';
import { areaOf, type Direction, type End, type Printed, type Reference, type Syntax } from './formula.js';
import { stripsIn } from './grid.js';
import { bindEnd, type Reading } from './picks.js';

/** Excel takes no more arguments than 255, so a longer list becomes one argument. */
const LONGEST_LIST = 60;
/** One argument cannot hold areas of several sheets. */
const MOST_SHEETS = 200;

export type Follow = (cursor: Cursor) => string;
type Span = (axis: Axis, hostAxis: Axis, host: number, into: [number, number]) => void;

const sharesList = (one: LoopBand, other: LoopBand): boolean =>
  one.repeat.loops.some(({ key }) => other.repeat.loops.some((loop) => loop.key === key));

/** The reference's text, or a function for it if it can change. */
export function bindReference(book: Book, host: Host, reference: Reference, syntax: Syntax): string | Follow {
  const target = reference.sheet === undefined ? host.plan : book.named(reference.sheet);
  const lastTarget = reference.lastSheet === undefined ? target : book.named(reference.lastSheet);
  if (!target || !lastTarget) return reference.source;
  const keepsName = reference.sheet === undefined || (target.keepsName && lastTarget.keepsName);
  const spanned = book.plans.slice(target.sheet.from - 1, lastTarget.sheet.from);
  if (spanned.every((plan) => plan.isStill) && keepsName) return reference.source;

  const isInOwnRow = reference.rows?.every(({ line, isFixed, follows }) => line === host.line && !isFixed && !follows);
  if (isInOwnRow && reference.sheet === undefined && target.keepsColumns) {
    const area = { ...areaOf(reference), top: LAST_ROW, bottom: LAST_ROW };
    const [before, between = '', after] = syntax.write(reference, area).split(String(LAST_ROW)) as [
      string,
      ...string[],
    ];
    return ({ row }) => before + rowName(row) + between + (after === undefined ? '' : rowName(row) + after);
  }

  const sheets = bindSheets(book, host, reference, target, lastTarget);
  const place = bindPlace(host, reference, target);
  const copies = bindCopies(host, reference, target);
  const asRange = { ...reference, isCell: false };
  const write = (printed: Printed): string =>
    syntax.write(printed.top === printed.bottom && printed.left === printed.right ? reference : asRange, printed);
  // The cells may have moved differently on each sheet, so a total over sheets names them one by one.
  const places = new Map(
    reference.totalled === 'list' && spanned.length > 1
      ? spanned.map((plan) => [plan, bindPlace(host, reference, plan)])
      : [],
  );
  return (cursor) => {
    const [first, last] = sheets(cursor);
    if (first && last && places.size > 0 && last.index - first.index < MOST_SHEETS) {
      const each = cursor.sheets.slice(first.index, last.index + 1);
      const placeOn = (sheet: PrintedSheet): Area => places.get(sheet.plan)?.(sheet, cursor) ?? areaOf(reference);
      return each.map((sheet) => write({ ...placeOn(sheet), sheet: sheet.name })).join(syntax.separator);
    }
    // What is gone reads as an empty cell, so that a sum over it is 0 and no formula shows #REF!.
    if (!first) {
      const sheet = cursor.sheets[0]?.name;
      return write({ top: LAST_ROW, left: LAST_COLUMN, bottom: LAST_ROW, right: LAST_COLUMN, sheet });
    }
    const printed: Printed = first.plan === target ? place(first, cursor) : areaOf(reference);
    if (reference.sheet !== undefined) printed.sheet = first.name;
    if (last && last !== first) printed.lastSheet = last.name;
    const areas = (first.plan === target ? copies : undefined)?.(first).map(([top, bottom]) =>
      write({ ...printed, top, bottom }),
    );
    if (!areas) return write(printed);
    if (areas.length === 0) return write({ ...printed, top: LAST_ROW, bottom: LAST_ROW });
    return areas.length > LONGEST_LIST ? `(${areas.join(syntax.union)})` : areas.join(syntax.separator);
  };
}

function bindSheets(
  book: Book,
  host: Host,
  reference: Reference,
  target: SheetPlan,
  lastTarget: SheetPlan,
): (cursor: Cursor) => (PrintedSheet | undefined)[] {
  const isCell = reference.lastSheet === undefined;
  if (target === host.plan && isCell) return (cursor) => [cursor.sheet];
  const ends = [target, lastTarget].map(({ sheet }) => ({ line: sheet.from, isFixed: false })) as [End, End];
  const reading: Reading = {
    ends,
    isCell,
    own: host.plan ? book.tabs.loopsAround(host.plan.sheet.from) : [],
    partnerOf: (loop) => (isCell ? host.rows.find((each) => sharesList(each, loop)) : undefined),
  };
  const locators = (isCell ? (['cell'] as const) : (['start', 'end'] as const)).map((side) =>
    bindEnd(book.tabs, side, reading),
  );
  return (cursor) => {
    const [first = 0, last = first] = locators.map((locate) => locate(cursor.tabs, cursor.sheet?.rows, 0));
    return first <= last ? [cursor.sheets[first - 1], cursor.sheets[last - 1]] : [];
  };
}

function bindLines(plan: Plan, host: Host, reference: Reference, direction: Direction, isOwn: boolean): Span {
  const ends = reference[direction];
  if (!ends) return (_axis, _hostAxis, _host, into) => void Object.assign(into, [1, plan.last]);
  const loops = host[direction];
  const isCell = reference.isCell && !reference.totalled;
  const { top, left, bottom, right } = areaOf(reference);
  // A copy reads the matching turn of another loop, as a formula that is filled down would.
  const isOneLine = ends[0].line === ends[1].line && !ends[0].isFixed && !ends[1].isFixed;
  const partnerOf = (loop: LoopBand, depth: number): LoopBand | undefined => {
    if (!isOneLine || (!isCell && top === bottom && left === right)) return undefined;
    return loops.find((each) => sharesList(each, loop)) ?? (isCell ? loops[depth] : undefined);
  };
  const reading: Reading = { ends, isCell, own: isOwn ? loops : [], partnerOf };
  const isOwnCell = reference.isCell && isOwn && plan.loopsAround(ends[0].line).every((loop) => loops.includes(loop));
  if (isCell || (isOwnCell && !plan.trail(ends[0].line).steps.some((step) => step.isExample))) {
    const cell = bindEnd(plan, 'cell', reading);
    return (axis, hostAxis, at, into) => {
      into[0] = into[1] = Math.min(plan.last, cell(axis, hostAxis, at));
    };
  }
  const [start, end] = [bindEnd(plan, 'start', reading), bindEnd(plan, 'end', reading)];
  return (axis, hostAxis, at, into) => {
    into[0] = start(axis, hostAxis, at);
    into[1] = Math.min(plan.last, end(axis, hostAxis, at));
  };
}

function bindPlace(host: Host, reference: Reference, target: SheetPlan): (sheet: PrintedSheet, cursor: Cursor) => Area {
  const area = areaOf(reference);
  const isOwn = target === host.plan;
  const rows = bindLines(target.rows, host, reference, 'rows', isOwn);
  const indexes = target.columns.indexesIn(area.top, area.bottom);
  const isInOwnLoop = isOwn && host.columns.length > 0 && indexes.includes(host.columnPlan);
  const columns = (isInOwnLoop ? [host.columnPlan] : indexes).map((index) => ({
    index,
    span: bindLines(
      target.columns.plans[index] as Plan,
      host,
      reference,
      'columns',
      isOwn && index === host.columnPlan,
    ),
  }));
  return (sheet, cursor) => {
    const lines: [number, number] = [0, 0];
    const hostSheet = host.plan ? cursor.sheet : sheet;
    rows(sheet.rows, hostSheet.rows, cursor.row, lines);
    const isGone = lines[0] < 1 || lines[0] > lines[1];
    const printed = {
      top: isGone ? LAST_ROW : lines[0],
      left: LAST_COLUMN,
      bottom: isGone ? LAST_ROW : lines[1],
      right: 0,
    };
    for (const { index, span } of columns) {
      span(sheet.columns[index] as Axis, hostSheet.columns[host.columnPlan] as Axis, cursor.column, lines);
      if (lines[0] < 1 || lines[0] > lines[1]) continue;
      printed.left = Math.min(printed.left, lines[0]);
      printed.right = Math.max(printed.right, lines[1]);
    }
    printed.right ||= LAST_COLUMN;
    return printed;
  };
}

/**
 * A total over some rows of a group, from outside it, would take in the group's other numbers if it were one range.
 * It lists the rows of each turn instead.
 */
function bindCopies(
  host: Host,
  reference: Reference,
  target: SheetPlan,
): ((sheet: PrintedSheet) => [number, number][]) | undefined {
  if (reference.totalled !== 'list' || reference.lastSheet !== undefined) return undefined;
  const { top, left, bottom, right } = areaOf(reference);
  const around = loopsCopying(target.rows, top, bottom, 'cover');
  const others = around.filter((loop) => !host.rows.includes(loop));
  const [outermost] = others;
  if (!outermost || host.rows.some((loop) => sharesList(loop, outermost))) return undefined;
  const rows = [
    ...stripsIn(target.sheet.rows, outermost.from, top - 1),
    ...stripsIn(target.sheet.rows, bottom + 1, outermost.to),
  ];
  const holdsNumbers = rows.some(
    (row) => row.isWithin(target.sheet) && stripsIn(row.cells, left, right).some((cell) => cell.isNumeric),
  );
  if (!holdsNumbers) return undefined;
  const span = bindSpan(target.rows, top, bottom, around);
  return (sheet) => {
    const spans: [number, number][] = [];
    forEachTurn(sheet.rows, around[around.length - others.length - 1], others, () => spans.push(span(sheet.rows)));
    return spans.filter(([start, end]) => start <= end);
  };
}
