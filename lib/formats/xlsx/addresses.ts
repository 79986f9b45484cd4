// The parts of a worksheet that name cells and hold no formula: merges, widths, views, filters and controls.
import type { Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import type { Element } from '../../markup/tree.js';
import { type Area, areaName, cellArea, cellName, LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { AreaCopies, bindArea, isEmpty, soundMerges } from '../sheets/areas.js';
import type { SheetPlan } from '../sheets/book.js';
import { type Cursor, following, type PrintedSheet, replaceByStep } from '../sheets/cursor.js';
import { attributesBut } from '../sheets/grid.js';
import { forEachColumnBand } from '../sheets/write.js';
import { anchored, areaUnder, followCells, movedTo } from './anchors.js';
import { followBreaks } from './breaks.js';

const text = (write: (cursor: Cursor, run: Run) => string): Dynamic =>
  following(() => (run, out, cursor) => out.write(write(cursor, run)));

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
    for (const element of root.findAll('sheetView', 'pane', 'selection')) this.view(element);
    for (const element of root.findAll('autoFilter', 'sortState', 'sortCondition', 'dataRef')) this.range(element);
    for (const element of root.findAll('rowBreaks', 'colBreaks')) followBreaks(element, plan);
    for (const element of root.findAll('anchor')) this.control(element);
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
      text(({ sheet }) => areaName([place(sheet), before(sheet)].find((area) => !isEmpty(area)) ?? cellArea(1, 1))),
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
      text(({ sheet }) => {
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

  private view(element: Element): void {
    const cellFor = (name: string | undefined): ((printed: PrintedSheet) => Area) | undefined => {
      const area = readArea(name);
      return area && this.place(cellArea(area.top, area.left));
    };
    const nameOf = ({ top, left }: Area): string => cellName(Math.min(LAST_ROW, top), Math.min(LAST_COLUMN, left));
    const active = cellFor(element.get('activeCell') ?? element.get('sqref')?.split(' ')[0]);
    if (active)
      for (const name of ['activeCell', 'sqref'])
        element.set(
          name,
          text(({ sheet }) => nameOf(active(sheet))),
        );
    element.unset('activeCellId');
    const corner = cellFor(element.get('topLeftCell'));
    if (!element.get('state')?.startsWith('frozen')) {
      if (corner)
        element.set(
          'topLeftCell',
          text(({ sheet }) => nameOf(corner(sheet))),
        );
      return;
    }
    const [rows, columns] = [Number(element.get('ySplit') ?? 0), Number(element.get('xSplit') ?? 0)];
    const frozen = this.place({ top: 1, left: 1, bottom: Math.max(1, rows), right: Math.max(1, columns) });
    const splitOf = (printed: PrintedSheet): number[] => [
      rows && frozen(printed).bottom,
      columns && frozen(printed).right,
    ];
    if (rows)
      element.set(
        'ySplit',
        text(({ sheet }) => String(splitOf(sheet)[0])),
      );
    if (columns)
      element.set(
        'xSplit',
        text(({ sheet }) => String(splitOf(sheet)[1])),
      );
    element.set(
      'topLeftCell',
      text(({ sheet }) => {
        const [top = 0, left = 0] = splitOf(sheet);
        return nameOf(cellArea(top + 1, left + 1));
      }),
    );
  }

  private range(element: Element): void {
    const area = readArea(element.get('ref'));
    if (!area || element.attribute('sheet')) return;
    const place = this.place(area);
    element.set(
      'ref',
      text(({ sheet }) => areaName(place(sheet))),
    );
    for (const filter of element.elements('filterColumn')) {
      const column = this.place(cellArea(area.top, area.left + Number(filter.get('colId'))));
      filter.set(
        'colId',
        text(({ sheet }) => String(column(sheet).left - place(sheet).left)),
      );
      unlessGone(filter, column);
    }
    unlessGone(element, place);
  }

  /** A form control or an embedded object. */
  private control(anchor: Element): void {
    const area = areaUnder(anchor, this.plan.sheet);
    if (!area) return;
    const place = this.place(area);
    followCells(anchor, area);
    anchor.prepend(
      following(() => (run, _, { sheet }) => {
        run.state(anchored).area = movedTo(area, place(sheet).top, place(sheet).left);
      }),
    );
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
