// A formula as one render prints it.
import { tagsIn } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { decodeXml } from '../../markup/escape.js';
import { type Axis, locator } from './axis.js';
import type { LoopBand, Plan } from './bands.js';
import type { Book, Host, SheetPlan } from './book.js';
import type { Cursor } from './cursor.js';
import {
  DIRECTIONS,
  type Direction,
  type End,
  type Formula,
  isReference,
  type Quoted,
  type Reference,
  type Syntax,
  withEnds,
} from './formula.js';
import type { Cell } from './grid.js';
import { bindReference } from './references.js';

/** Excel refuses longer text in one pair of quotes. */
const QUOTED_PIECE = /.{1,127}/gsu;

export type FormulaText = (run: Run, cursor: Cursor) => string;

export interface FormulaSetting {
  book: Book;
  host: Host;
  syntax: Syntax;
}

/** The formula's text, or a function for it if it can change. It is not escaped. */
export function bindFormula(
  formula: Formula,
  { book, host, syntax }: FormulaSetting,
  binder?: Binder,
): string | FormulaText {
  const pieces = formula.map((token): string | FormulaText => {
    if (typeof token === 'string') return token;
    if (token.kind !== 'reference') return token.kind === 'quoted' && binder ? bindQuoted(token, binder) : token.source;
    const follow = bindReference(book, host, token, syntax);
    return typeof follow === 'string' ? follow : (_, cursor) => follow(cursor);
  });
  if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('');
  return (run, cursor) => {
    let text = '';
    for (const piece of pieces) text += typeof piece === 'string' ? piece : piece(run, cursor);
    return text;
  };
}

export const always = (text: string | FormulaText): FormulaText => (typeof text === 'string' ? () => text : text);

/** The repeated sheets that a name's formula reads. Each copy of one gets a name of its own, as in Excel. */
export function repeatedSheetsOf(formula: Formula, book: Book): SheetPlan[] {
  const plans = formula
    .filter(isReference)
    .flatMap(({ sheet, lastSheet }) => (lastSheet ? [] : (book.named(sheet ?? '') ?? [])));
  return [...new Set(plans)].filter(({ sheet }) => book.tabs.loopsAround(sheet.from).length > 0);
}

function bindQuoted({ element, source }: Quoted, binder: Binder): string | FormulaText {
  if (tagsIn(element).length === 0) return source;
  const step = binder.nodes(element.children);
  const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;
  return (run) => {
    const text = decodeXml(run.capture(step));
    return text.length <= 255 ? quote(text) : `(${text.match(QUOTED_PIECE)?.map(quote).join('&')})`;
  };
}

/**
 * The formula of a cell. One that builds on the turn before, as a running total does, is written in one of two ways:
 * it reads the cell above the loop, or the second example holds the formula for all turns but the first.
 */
export function bindCellFormula(
  cell: Cell,
  line: number,
  setting: FormulaSetting,
  binder: Binder,
): string | FormulaText {
  const { host } = setting;
  const plan = host.plan as SheetPlan;
  let formula = cell.formula as Formula;
  for (const direction of DIRECTIONS) {
    const loop = host[direction].at(-1);
    if (!loop) continue;
    const size = loop.to - loop.from + 1;
    const own = direction === 'rows' ? line : cell.from;
    const across = (at: number, other: number): Cell | undefined =>
      direction === 'rows' ? plan.sheet.peek(at, other) : plan.sheet.peek(other, at);
    const twin =
      own + size <= loop.end ? across(own + size, direction === 'rows' ? cell.from : line)?.formula : undefined;
    if (!twin) formula = lookingBack(formula, loop, direction, own, across);
    else if (twin.filter(isReference).some((each) => each.isCell && isInBody(each, each[direction]?.[0], loop))) {
      const first = always(bindFormula(formula, setting, binder));
      const later = always(bindFormula(asTurnOf(twin, loop, direction, formula), setting, binder));
      const hasPrevious = bindHasPrevious(host, direction, own);
      return (run, cursor) => (hasPrevious(cursor) ? later : first)(run, cursor);
    }
  }
  return bindFormula(formula, setting, binder);
}

function isInBody({ sheet }: Reference, end: End | undefined, loop: LoopBand): boolean {
  return sheet === undefined && end !== undefined && !end.isFixed && end.line >= loop.from && end.line <= loop.to;
}

/** A cell just before the loop stands for the turn before, if the loop goes on with its column in a formula. */
function lookingBack(
  formula: Formula,
  loop: LoopBand,
  direction: Direction,
  own: number,
  across: (at: number, other: number) => Cell | undefined,
): Formula {
  return withEnds(formula, (end, along, reference) => {
    const other = reference[direction === 'rows' ? 'columns' : 'rows']?.[0].line;
    if (along !== direction || !reference.isCell || reference.sheet || end.isFixed || !other) return end;
    const line = [loop.to, own].find((each) => across(each, other)?.formula);
    return end.line === loop.from - 1 && line
      ? { line, isFixed: false, follows: 'previous', otherwise: end.line }
      : end;
  });
}

/** A formula of the second example, as any turn after the first would hold it. */
function asTurnOf(twin: Formula, loop: LoopBand, direction: Direction, first: Formula): Formula {
  const shared = new Set(first.filter(isReference).flatMap((each) => (each.isCell ? [] : each.source)));
  return withEnds(twin, (end, along, reference) => {
    if (along !== direction || reference.sheet || end.isFixed || shared.has(reference.source)) return end;
    if (isInBody(reference, end, loop)) return { ...end, follows: 'previous' };
    const isExample = end.line > loop.to && end.line <= loop.end;
    return isExample ? { ...end, line: Math.min(loop.to, end.line - (loop.to - loop.from + 1)) } : end;
  });
}

function bindHasPrevious(host: Host, direction: Direction, line: number): (cursor: Cursor) => boolean {
  const { rows, columns } = host.plan as SheetPlan;
  const trail = (direction === 'rows' ? rows : (columns.plans[host.columnPlan] as Plan)).trail(line);
  const locate = locator(
    trail,
    'cell',
    trail.steps.map((step) => (step === trail.steps.at(-1) ? 'previous' : 'own')),
  );
  return ({ sheet }) => {
    const axis = direction === 'rows' ? sheet.rows : (sheet.columns[host.columnPlan] as Axis);
    return locate(axis, 0, axis) > 0;
  };
}
