// Word expects `w:tblGrid` to define each column that the rows have.
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { problemAt } from '../../compiler/site.js';
import type { Element } from '../../markup/tree.js';
import { TemplateError } from '../../problems/problem.js';
import { type TableModel, widthScale } from '../features/columns.js';
import { gridSpanOf, gridWidthsOf, type Page } from './page.js';

const MOST_COLUMNS = 63;

function checkColumns(table: Element, count: number): void {
  if (count <= MOST_COLUMNS) return;
  const tags = tagsIn(table);
  const { site } = tags.find((tag) => tag.levels.length > 0 || tag.section) ?? (tags[0] as Tag);
  const message = `this table would have ${count} columns, and Word opens none with more than ${MOST_COLUMNS}. Repeat rows instead, or filter the list.`;
  throw new TemplateError(problemAt(site, 'limit-exceeded', message));
}

export function tableModel(page: Page): TableModel {
  return {
    spanOf: gridSpanOf,
    marginsOf(row) {
      const count = (name: string): number => Number(row.element('w:trPr')?.element(name)?.get('w:val')) || 0;
      return [count('w:gridBefore'), count('w:gridAfter')];
    },
    follow({ element, cells, markup }) {
      const widths = gridWidthsOf(element);
      const available = page.widthAt(element);
      const widthOf = (own: readonly number[], all: readonly number[]): number =>
        Math.round(own.reduce((sum, column) => sum + (widths[column] ?? 0), 0) * widthScale(widths, all, available));
      const grid = markup((all) => {
        checkColumns(element, all.length);
        return all.map((column) => `<w:gridCol w:w="${widthOf([column], all)}"/>`).join('');
      });
      element.element('w:tblGrid')?.setChildren([grid]);
      const whole = element.element('w:tblPr')?.element('w:tblW');
      if (whole?.get('w:type') === 'dxa')
        whole.set(
          'w:w',
          markup((all) => String(widthOf(all, all))),
        );
      for (const cell of cells) {
        const properties = cell.element.element('w:tcPr');
        if (cell.isSpanning)
          properties?.element('w:gridSpan')?.set(
            'w:val',
            cell.markup((own) => String(own.length)),
          );
        const stated = properties?.element('w:tcW');
        if (!stated || !/^(?:dxa|pct)$/.test(stated.get('w:type') ?? '') || !widths.some(Boolean)) continue;
        stated.set('w:type', 'dxa');
        stated.set(
          'w:w',
          cell.markup((own, all) => String(widthOf(own, all))),
        );
      }
    },
  };
}
