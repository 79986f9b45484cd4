// LibreOffice saves a chart with no workbook, so its sheet is put together from the values that the chart keeps.
import type { Part } from '../../compiler/dialect.js';
import type { Element } from '../../markup/tree.js';
import type { Area } from '../sheets/address.js';
import type { SheetSource, SourceCell } from './sheet.js';

export interface CachedSheet extends SheetSource {
  areas: Map<Element, Area>;
}

/** Categories go in the first column, and each series in further ones, under its name. */
export function readCachedSheet(chart: Part): CachedSheet | undefined {
  const cells: SourceCell[] = [];
  const areas = new Map<Element, Area>();
  const lay = (holder: Element | undefined, top: number, column: number): void => {
    const range = holder?.element('c:strRef') ?? holder?.element('c:numRef');
    if (!range) return;
    let bottom = top + Math.max(0, Number(range.find('c:ptCount')?.get('val')) - 1 || 0);
    for (const point of range.findAll('c:pt')) {
      const [line, text] = [top + (Number(point.get('idx')) || 0), point.element('c:v')?.text ?? ''];
      const isNumber = range.name === 'c:numRef' && text !== '' && Number.isFinite(Number(text));
      cells.push({ line, column, value: isNumber ? Number(text) : text, style: 0 });
      bottom = Math.max(bottom, line);
    }
    areas.set(range, { top, bottom, left: column, right: column });
  };
  let column = 1;
  for (const series of chart.findAll('c:ser')) {
    lay(series.element('c:cat'), 2, 1);
    if (series.element('c:xVal')) lay(series.element('c:xVal'), 2, ++column);
    lay(series.element('c:val') ?? series.element('c:yVal'), 2, ++column);
    lay(series.element('c:tx'), 1, column);
    if (series.element('c:bubbleSize')) lay(series.element('c:bubbleSize'), 2, ++column);
  }
  return cells.some(({ value }) => /[{<]/.test(String(value))) ? { title: '', cells, areas } : undefined;
}
