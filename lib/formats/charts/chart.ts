import { store } from '../../archive/entry.js';
import { kindOf, type Relationship } from '../../archive/relationships.js';
import type { Compilation } from '../../compiler/compilation.js';
import { Part } from '../../compiler/dialect.js';
import { Dynamic } from '../../executor/binder.js';
import { type Attribute, Container, type Element, Raw } from '../../markup/tree.js';
import { limitError } from '../../problems/limits.js';
import { checkControls } from '../ooxml/controls.js';
import { Copies, plainReferences } from '../ooxml/copies.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { named } from '../roles.js';
import { readCachedSheet } from './cached-sheet.js';
import { chartDialect } from './dialects.js';
import { RANGES, type Range, readRange, wantedOf } from './ranges.js';
import { followSeries } from './series.js';
import { ChartSheet, type Wanted } from './sheet.js';
import { Workbook } from './workbook.js';

const mayVary = named('a:p a:r a:br a:fld row cell text');
const ADVICE = 'In a chart, put both ends in its sheet, or both in one title.';

/** Puts the chart's sheets and texts in the element that names it. Undefined if it has no tags. */
export async function nestChart(
  template: OoxmlPackage,
  host: Part,
  reference: Attribute,
  relationship: Relationship,
): Promise<((compilation: Compilation) => void) | undefined> {
  const { archive } = template;
  const name = relationship.target;
  const embedded = template.relationships(name).find((each) => kindOf(each) === 'package' && archive.has(each.target));
  const hasDates = embedded !== undefined && archive.text(name).includes('dateAx');
  const workbook = embedded && (await Workbook.open(archive.bytes(embedded.target), archive.limits, hasDates));
  const hasTexts = [name, ...template.related(name, 'chartUserShapes')].some((each) => template.mayHoldTags(each));
  if (!hasTexts && !workbook?.sheets.length) return undefined;

  const place = `${host.place}, chart`;
  const chart = template.read(name, place, chartDialect(host.dialect));
  const cached = workbook ? undefined : readCachedSheet(chart);
  const sheets = (workbook?.sheets ?? (cached ? [cached] : [])).map(
    (source) => new ChartSheet(source, embedded?.target ?? name, `${place} data`, host.dialect),
  );
  const ranges: Range[] = cached
    ? [...cached.areas].map(([element, area]) => ({
        element,
        sheet: sheets[0] as ChartSheet,
        areas: [area],
        prefix: undefined,
      }))
    : chart.findAll(...RANGES).flatMap((element) => readRange(element, sheets) ?? []);
  nestTextBoxes(template, chart);

  const copies = new Copies(template, host.name, relationship);
  reference.setChildren([copies.starter(true)]);
  const holder = new Container([...sheets.map(({ part }) => part), copies.writer(chart)]);
  (reference.parent as Element).append(holder);
  if (embedded && workbook && sheets.length > 0)
    holder.append(workbookWriter(workbook, sheets, copies, new Copies(template, name, embedded)));

  return (compilation) => {
    const parts: Container[] = [holder];
    holder.walk((node) => (node instanceof Part ? parts.push(node) : true));
    if (!parts.every((part) => checkControls(part, compilation, mayVary, ADVICE))) return;
    const shown = ranges.filter(({ element }) => !element.closest(isFiltered));
    for (const filtered of sheets.length > 0 ? chart.findAll('c:ext') : [])
      if (filtered.elements().some(isFiltered)) filtered.remove();
    for (const sheet of sheets) {
      const own = shown
        .filter((range) => range.sheet === sheet)
        .map((range) => ({ ...range, wanted: wantedOf(range) }));
      const wantedAt = (line: number, column: number): Wanted =>
        own.find(({ areas, wanted }) =>
          areas.some(
            ({ top, bottom, left, right }) =>
              wanted && line >= top && line <= bottom && column >= left && column <= right,
          ),
        )?.wanted;
      sheet.settle(compilation, wantedAt);
    }
    if (shown.length > 0) followSeries(chart, shown);
  };
}

/** What the author has filtered out of the chart. It would keep its old ranges. */
const isFiltered = ({ name }: Element): boolean =>
  /^c15:(?:filtered|fullRef|formulaRef|levelRef|categoryFilter)/.test(name);

function nestTextBoxes(template: OoxmlPackage, chart: Part): void {
  for (const [reference, relationship] of plainReferences(template, chart)) {
    const { target } = relationship;
    if (kindOf(relationship) !== 'chartUserShapes' || !template.archive.has(target)) continue;
    const copies = new Copies(template, chart.name, relationship);
    reference.setChildren([copies.starter(true)]);
    reference.parent?.append(copies.writer(template.read(target, chart.place, chart.dialect)));
  }
}

function workbookWriter(workbook: Workbook, sheets: readonly ChartSheet[], charts: Copies, books: Copies): Dynamic {
  return new Dynamic(
    () => (run) => {
      const bytes = workbook.write(sheets.map((sheet) => sheet.grid(run)));
      run.written += bytes.length;
      if (run.written > run.limits.outputSize)
        throw limitError('outputSize', run.limits, 'The size of the result, in bytes,');
      PackageOutput.of(run).put(books.start(run, charts.current(run).name).name, store(bytes));
    },
    [new Raw('')],
  );
}
