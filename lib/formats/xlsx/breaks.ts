// A page break stands after the line that it names, and belongs to the line after that.
import type { Element } from '../../markup/tree.js';
import { LAST_COLUMN, LAST_ROW } from '../sheets/address.js';
import { AreaCopies } from '../sheets/areas.js';
import type { SheetPlan } from '../sheets/book.js';
import { following, type PrintedSheet } from '../sheets/cursor.js';
import { attributesBut } from '../sheets/grid.js';

/** The Open XML SDK allows no more in one direction. */
const MOST_BREAKS = 1022;

function bindRowBreak(plan: SheetPlan, line: number): (printed: PrintedSheet) => number[] {
  // One between a loop's body and its second example stands between any two turns.
  const loop = plan.rows.trail(line).steps.find((step) => step.loop.to + 1 === line)?.loop;
  const [top, bottom] = loop ? [loop.from, loop.to] : [line, line];
  const copies = new AreaCopies(plan, { top, left: 1, bottom, right: LAST_COLUMN }, 'each');
  return (printed) => {
    const lines: number[] = [];
    copies.forEach(printed, (copy) => void ((!loop || printed.rows.of(loop).position > 0) && lines.push(copy.top)));
    return lines;
  };
}

function bindColumnBreak(plan: SheetPlan, line: number): (printed: PrintedSheet) => number[] {
  const copies = new AreaCopies(plan, { top: 1, left: line, bottom: LAST_ROW, right: line }, 'each');
  return (printed) => copies.all(printed).map(({ left }) => left);
}

export function followBreaks(list: Element, plan: SheetPlan): void {
  const [bind, last] = list.name === 'rowBreaks' ? [bindRowBreak, LAST_ROW] : [bindColumnBreak, LAST_COLUMN];
  const breaks = list.elements('brk').map((each) => ({
    linesIn: bind(plan, Math.max(1, Math.min(Math.floor(Number(each.get('id'))) + 1 || 1, last))),
    rest: attributesBut(each, 'id'),
  }));
  const printed = following(() => (run, out, { sheet }) => {
    const all = new Map(breaks.flatMap(({ linesIn, rest }) => linesIn(sheet).map((line) => [line - 1, rest] as const)));
    all.delete(0);
    if (all.size > MOST_BREAKS) {
      run.warn(
        undefined,
        'limit-exceeded',
        `Sheet ${sheet.name} holds 1,022 page breaks, so the others were left out.`,
      );
    }
    const kept = [...all].sort(([one], [other]) => one - other).slice(0, MOST_BREAKS);
    const inside = kept.map(([id, rest]) => `<brk id="${id}"${rest}/>`).join('');
    if (inside)
      out.write(`<${list.name} count="${kept.length}" manualBreakCount="${kept.length}">${inside}</${list.name}>`);
  });
  list.replaceWith(printed);
}
