// LibreOffice lets nobody type a tag where a chart has a number, so `{bindChart(3) = d.x}` names the cell by its value.
import { isEmpty } from '../../../../formatters/values.js';
import type { Compilation } from '../../../compiler/compilation.js';
import { literal, type Tag, tagsIn } from '../../../compiler/plan.js';
import { computed, type Dynamic } from '../../../executor/binder.js';
import { Element, Text } from '../../../markup/tree.js';
import { cellsOf, rowsOf, spellOutCells } from '../grid.js';

/** Moves each `bindChart` tag into its cell, where it also marks that row's or column's loop. */
export function bindValues(chart: Element, compilation: Compilation): void {
  const table = chart.element('table:table');
  const rows = table ? rowsOf(table) : [];
  for (const row of rows) spellOutCells(row);
  const grid = rows.map(cellsOf);
  const free = new Set(grid.flat().filter((cell) => cell.attribute('office:value')));
  for (const tag of tagsIn(chart)) {
    if (tag.binding?.name !== 'bindChart') continue;
    const written = literal(tag.binding, 0) ?? '';
    const own = tag.closest('table:table-cell') as Element;
    const row = grid.find((cells) => cells.includes(own)) ?? [];
    const column = grid.flatMap((cells) => cells[row.indexOf(own)] ?? []);
    const matches = (cell: Element): boolean => free.has(cell) && Number(cell.get('office:value')) === Number(written);
    const cell = [...row, ...column, ...free].find(matches);
    removeWithSpace(tag);
    if (!cell) {
      compilation.warn(
        tag.site,
        'no-target',
        `this does nothing, since the chart's data has no cell with the value ${written}.`,
      );
      continue;
    }
    free.delete(cell);
    Object.assign(tag, { binding: undefined, example: Number(written) });
    cell.set('office:value', numberOf(tag));
    cell.setChildren([new Element('text:p', {}, [tag, numberOf(tag)])]);
  }
}

function removeWithSpace(tag: Tag): void {
  const before = tag.parent?.children[tag.index - 1];
  if (before instanceof Text) before.replaceWith(new Text(before.text.trimEnd()));
  tag.remove();
}

/** `NaN` is how a chart writes a gap. */
function numberOf(tag: Tag): Dynamic {
  return computed((binder) => {
    const value = binder.value(tag);
    return (run) => {
      const given = value(run);
      if (isEmpty(given)) return 'NaN';
      const number = typeof given === 'object' || typeof given === 'symbol' ? Number.NaN : Number(given);
      if (Number.isFinite(number)) return String(number);
      run.warn(tag.site, 'not-a-number', 'this leaves a gap in the chart, since its value is no number.');
      return 'NaN';
    };
  });
}
