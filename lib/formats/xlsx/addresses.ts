// All that a worksheet holds beside its rows and that names cells.
import { computed, type Dynamic } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import {
  type Area,
  areaName,
  cellArea,
  cellName,
  LAST_COLUMN,
  LAST_ROW,
  readArea,
  readAreas,
} from '../sheets/address.js';
import { AreaCopies, bindArea, isEmpty, soundMerges } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import { type Cursor, following, type PrintedSheet, replaceByStep, unlessEmpty } from '../sheets/cursor.js';
import type { Formula } from '../sheets/formula.js';
import { always, bindFormula } from '../sheets/formulas.js';
import { attributesBut } from '../sheets/grid.js';
import { bindRule } from '../sheets/rules.js';
import { forEachColumnBand } from '../sheets/write.js';
import { anchored, areaUnder, followCells, movedTo } from './anchors.js';
import { followBreaks } from './breaks.js';
import { EXCEL, readFormula } from './syntax.js';

const RULES = [
  'conditionalFormatting',
  'dataValidation',
  'x14:conditionalFormatting',
  'x14:dataValidation',
  'protectedRange',
  'ignoredError',
];
const FORMULAS = ['formula', 'formula1', 'formula2', 'xm:f'];
/** Each of these must hold one of the elements after it. */
const LISTS: readonly [string, string][] = [
  ['dataValidations', 'dataValidation'],
  ['protectedRanges', 'protectedRange'],
  ['ignoredErrors', 'ignoredError'],
  ['x14:conditionalFormattings', 'x14:conditionalFormatting'],
  ['x14:dataValidations', 'x14:dataValidation'],
  ['x14:sparklineGroup', 'x14:sparkline'],
  ['x14:sparklineGroups', 'x14:sparklineGroup'],
];

const text = (write: (cursor: Cursor, run: Run) => string): Dynamic =>
  following(() => (run, out, cursor) => out.write(write(cursor, run)));

export class Addresses {
  constructor(
    private readonly book: Book,
    private readonly plan: SheetPlan,
    private readonly root: Element,
    private readonly read: (text: string) => Formula,
  ) {}

  follow(): void {
    const { root, plan } = this;
    const lists = LISTS.map(([name, item]) => ({ elements: root.findAll(name), item }));
    for (const element of root.findAll(...RULES)) this.rule(element);
    for (const element of root.findAll('x14:sparkline')) this.sparkline(element);
    for (const { elements, item } of lists) for (const element of elements) unlessEmpty(element, item);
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

  private rule(element: Element): void {
    const list = element.element('xm:sqref');
    const areas = readAreas(list?.text ?? element.get('sqref'));
    const holders = element.findAll(...FORMULAS);
    const limits = element.findAll('cfvo').filter((each) => /[A-Z]/i.test(each.get('val') ?? ''));
    if (areas.length === 0) return;
    const base = { top: Math.min(...areas.map(({ top }) => top)), left: Math.min(...areas.map(({ left }) => left)) };
    const formulas = [...holders.map((each) => each.text), ...limits.map((each) => each.get('val') ?? '')].map(
      this.read,
    );
    const rules = bindRule(this.book, this.plan, { areas, formulas, base, syntax: EXCEL, read: readFormula });
    const current = (): { areas: string; formulas: string[] } => ({ areas: '', formulas: [] });
    const formula = (at: number): Dynamic =>
      computed(
        () => (run) =>
          escapeText(run.state(current).formulas[at] ?? '').replaceAll('"', at < holders.length ? '"' : '&quot;'),
      );
    holders.forEach((holder, at) => void holder.setChildren([formula(at)]));
    limits.forEach((limit, at) => void limit.set('val', formula(holders.length + at)));
    const printedAreas = computed(() => (run) => run.state(current).areas);
    if (list) list.setChildren([printedAreas]);
    else element.set('sqref', printedAreas);
    element.unset('xr:uid');
    replaceByStep(element, (step) => (run, out, cursor) => {
      for (const rule of rules(run, cursor)) {
        Object.assign(run.state(current), { areas: rule.areas.map(areaName).join(' '), formulas: rule.formulas });
        step(run, out);
      }
    });
  }

  private sparkline(element: Element): void {
    const [area] = readAreas(element.element('xm:sqref')?.text);
    if (!area) return;
    const copies = new AreaCopies(this.plan, area, 'each');
    const source = always(
      bindFormula(this.read(element.element('xm:f')?.text ?? ''), {
        book: this.book,
        host: copies.host,
        syntax: EXCEL,
      }),
    );
    element.replaceWith(
      following(
        () => (run, out, cursor) =>
          copies.forEach(cursor.sheet, (copy) =>
            out.write(
              `<x14:sparkline><xm:f>${escapeText(source(run, cursor))}</xm:f><xm:sqref>${areaName(copy)}</xm:sqref></x14:sparkline>`,
            ),
          ),
      ),
    );
  }

  private dimension(element: Element | undefined): void {
    const rows = this.plan.sheet.rows.filter((row) => row.cells.length > 0);
    const left = rows.reduce((least, row) => Math.min(least, row.cells[0]?.from ?? 1), LAST_COLUMN);
    const right = rows.reduce((most, row) => Math.max(most, row.cells.at(-1)?.to ?? 1), left);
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
