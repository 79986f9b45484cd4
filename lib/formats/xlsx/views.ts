// What a window shows of a sheet: its frozen panes, its first cell and its cursor.
import type { Element } from '../../markup/tree.js';
import { type Area, cellArea, cellName, LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { bindArea } from '../sheets/areas.js';
import type { SheetPlan } from '../sheets/book.js';
import { followingText, type PrintedSheet, replaceByStep } from '../sheets/cursor.js';

const nameOf = ({ top, left }: Area): string => cellName(Math.min(LAST_ROW, top), Math.min(LAST_COLUMN, left));

export function followView(view: Element, plan: SheetPlan): void {
  const follow = (element: Element, cell: string | undefined, ...names: string[]): void => {
    const area = readArea(cell);
    const place = area && bindArea(plan.hostAt(), cellArea(area.top, area.left));
    for (const name of names)
      if (place)
        element.set(
          name,
          followingText(({ sheet }) => nameOf(place(sheet))),
        );
  };
  follow(view, view.get('topLeftCell'), 'topLeftCell');
  const selections = view.elements('selection');
  for (const selection of selections) {
    follow(selection, selection.get('activeCell') ?? selection.get('sqref')?.split(' ')[0], 'activeCell', 'sqref');
    selection.unset('activeCellId');
  }
  const pane = view.element('pane');
  if (pane?.get('state')?.startsWith('frozen')) followFrozen(pane, selections, plan);
  else if (pane) follow(pane, pane.get('topLeftCell'), 'topLeftCell');
}

/** A pane goes with the last of its frozen lines, and nothing may name it then. */
function followFrozen(pane: Element, selections: readonly Element[], plan: SheetPlan): void {
  const linesOf = (name: string, last: number): number => Math.min(last, Math.floor(Number(pane.get(name))) || 0);
  const [rows, columns] = [linesOf('ySplit', LAST_ROW), linesOf('xSplit', LAST_COLUMN)];
  const frozen = bindArea(plan.hostAt(), { top: 1, left: 1, bottom: Math.max(1, rows), right: Math.max(1, columns) });
  const above = (sheet: PrintedSheet): number => (rows > 0 ? frozen(sheet).bottom : 0);
  const beside = (sheet: PrintedSheet): number => (columns > 0 ? frozen(sheet).right : 0);
  const scrolling = (sheet: PrintedSheet): string =>
    (above(sheet) ? 'bottom' : 'top') + (beside(sheet) ? 'Right' : 'Left');
  const set = (element: Element, name: string, value: (sheet: PrintedSheet) => string | number): void =>
    element.set(
      name,
      followingText(({ sheet }) => String(value(sheet))),
    );

  const active = selections.find((each) => each.get('pane') === pane.get('activePane'));
  for (const selection of selections) if (selection !== active) selection.remove();
  if (active) set(active, 'pane', scrolling);
  if (rows > 0) set(pane, 'ySplit', above);
  if (columns > 0) set(pane, 'xSplit', beside);
  set(pane, 'activePane', scrolling);
  set(pane, 'topLeftCell', (sheet) => nameOf(cellArea(above(sheet) + 1, beside(sheet) + 1)));
  replaceByStep(
    pane,
    (step) =>
      (run, out, { sheet }) =>
        void (above(sheet) + beside(sheet) > 0 && step(run, out)),
  );
}
