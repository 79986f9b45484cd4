// The parts of a worksheet that name cells and hold no formula: merges, widths, views and filters.
import type { Element } from '../../markup/tree.js';
import { type Area, areaName, cellArea, LAST_COLUMN, readArea } from '../sheets/address.js';
import { AreaCopies, bindArea, isEmpty, soundMerges } from '../sheets/areas.js';
import type { SheetPlan } from '../sheets/book.js';
import { following, followingText, type PrintedSheet, replaceByStep } from '../sheets/cursor.js';
import { attributesBut } from '../sheets/grid.js';
import { forEachColumnBand } from '../sheets/write.js';
import { followBreaks } from './breaks.js';
import { followView } from './views.js';

export class Addresses {
  constructor(
    private readonly plan: SheetPlan,
    private readonly root: Element,
  ) {}

  follow(): void {
    const { root, plan } = this;
    if (plan.isStill) return;
    this.dimension(root.element('dimension'));
    this.merges(root.element('mergeCells'));
    this.columns(root.elements('cols'));
    for (const element of root.findAll('sheetView', 'customSheetView')) followView(element, plan);
    for (const element of root.findAll('autoFilter', 'sortState', 'sortCondition', 'dataRef')) this.range(element);
    for (const element of root.findAll('rowBreaks', 'colBreaks')) followBreaks(element, plan);
  }

  private place(area: Area): (printed: PrintedSheet) => Area {
    return bindArea(this.plan.hostAt(), area);
  }

  private dimension(element: Element | undefined): void {
    const rows = this.plan.sheet.rows.filter((row) => row.right > 0);
    const left = rows.reduce((least, row) => Math.min(least, row.left), LAST_COLUMN);
    const right = rows.reduce((most, row) => Math.max(most, row.right), left);
    const place = this.place({ top: rows[0]?.from ?? 1, left, bottom: rows.at(-1)?.to ?? 1, right });
    const before = bindArea(this.plan.hostAt(), { top: 1, left: 1, bottom: rows.at(-1)?.to ?? 1, right });
    element?.set(
      'ref',
      followingText(({ sheet }) =>
        areaName([place(sheet), before(sheet)].find((area) => !isEmpty(area)) ?? cellArea(1, 1)),
      ),
    );
  }

  private merges(element: Element | undefined): void {
    const areas = element?.elements().flatMap((each) => readArea(each.get('ref')) ?? []) ?? [];
    const copies = areas.map((area) => new AreaCopies(this.plan, area, 'each'));
    element?.replaceWith(
      following(() => (_, out, { sheet }) => {
        const merges = soundMerges(copies.flatMap((each) => each.all(sheet)));
        if (merges.length === 0) return;
        out.write(`<mergeCells count="${merges.length}">`);
        for (const merge of merges) {
          out.write(`<mergeCell ref="${areaName(merge)}"/>`);
          out.checkpoint();
        }
        out.write('</mergeCells>');
      }),
    );
  }

  private columns([element, ...others]: Element[]): void {
    const columns = [element ?? [], ...others]
      .flat()
      .flatMap((each) => each.elements('col'))
      .map((each) => ({
        min: Number(each.get('min')),
        max: Number(each.get('max')),
        rest: attributesBut(each, 'min', 'max'),
      }));
    for (const other of others) other.remove();
    element?.replaceWith(
      followingText(({ sheet }) => {
        let markup = '';
        forEachColumnBand(sheet, (from, to, start) => {
          for (const { min, max, rest } of columns) {
            const [first, last] = [
              Math.max(min, from) - from + start,
              Math.min(LAST_COLUMN, Math.min(max, to) - from + start),
            ];
            if (first <= last) markup += `<col min="${first}" max="${last}"${rest}/>`;
          }
        });
        return markup && `<cols>${markup}</cols>`;
      }),
    );
  }

  private range(element: Element): void {
    const area = readArea(element.get('ref'));
    if (!area || element.attribute('sheet')) return;
    const place = this.place(area);
    element.set(
      'ref',
      followingText(({ sheet }) => areaName(place(sheet))),
    );
    for (const filter of element.elements('filterColumn')) {
      const column = this.place(cellArea(area.top, area.left + Number(filter.get('colId'))));
      filter.set(
        'colId',
        followingText(({ sheet }) => String(column(sheet).left - place(sheet).left)),
      );
      unlessGone(filter, column);
    }
    unlessGone(element, place);
  }
}

function unlessGone(element: Element, place: (printed: PrintedSheet) => Area): void {
  replaceByStep(
    element,
    (step) =>
      (run, out, { sheet }) =>
        void (isEmpty(place(sheet)) || step(run, out)),
  );
}
