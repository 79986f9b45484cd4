import { type Element, serialize } from '../../markup/tree.js';
import type { TableModel } from '../features/columns.js';

const countOf = (element: Element, name: string): number =>
  Math.min(1000, Math.max(1, Number.parseInt(element.get(name) ?? '', 10) || 1));

export const htmlTables: TableModel = {
  spanOf: (cell) => countOf(cell, 'colspan'),
  rowSpanOf: (cell) => countOf(cell, 'rowspan'),
  follow({ element, cells, markup }) {
    for (const cell of cells)
      if (cell.isSpanning)
        cell.element.set(
          'colspan',
          cell.markup((own) => String(own.length)),
        );
    const [group, ...others] = element.elements('colgroup');
    // Definitions that are themselves a loop already follow the data.
    if (
      !group ||
      others.length > 0 ||
      group
        .elements('col')
        .some((each) => each.parent !== group || each.attributes.some((attribute) => attribute.expanded))
    )
      return;
    const definitions = group.elements('col').flatMap((column) => {
      const count = countOf(column, 'span');
      column.unset('span');
      return Array<string>(count).fill(serialize(column));
    });
    if (definitions.length > 0)
      group.setChildren([markup((all) => all.map((column) => definitions[column] ?? '<col/>').join(''))]);
  },
};
