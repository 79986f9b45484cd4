import type { Binder } from '../../../executor/binder.js';
import { computed } from '../../../executor/binder.js';
import type { Evaluate } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { Attribute, type Element } from '../../../markup/tree.js';
import { isCell, isDrawing, isParagraph } from '../elements.js';
import { columnsOf, gridOf } from '../grid.js';
import type { Family } from './sheet.js';

/** Where an element names its style. */
export interface StyleReference {
  attribute: string;
  family: Family;
  name: string | undefined;
}

export function styleOf(element: Element): StyleReference | undefined {
  const at = (attribute: string, family: Family): StyleReference => ({
    attribute,
    family,
    name: element.get(attribute),
  });
  if (isParagraph(element)) return at('text:style-name', 'paragraph');
  if (element.name === 'text:span') return at('text:style-name', 'text');
  if (element.attribute('presentation:style-name')) return at('presentation:style-name', 'presentation');
  if (isDrawing(element)) return at('draw:style-name', 'graphic');
  if (element.name === 'table:table') return at('table:style-name', 'table');
  if (!isCell(element)) return undefined;
  return { ...at('table:style-name', 'table-cell'), name: element.get('table:style-name') ?? defaultStyleOf(element) };
}

function defaultStyleOf(cell: Element): string | undefined {
  const attribute = 'table:default-cell-style-name';
  return cell.closest('table:table-row')?.get(attribute) ?? columnOf(cell)?.get(attribute);
}

/** The `table:table-column` over a cell. */
export function columnOf(cell: Element): Element | undefined {
  const [row, table] = [cell.closest('table:table-row'), cell.closest('table:table')];
  return row && table && columnsOf(table)[gridOf(row).indexOf(cell)];
}

/** Names the element's style at render time. With no name, it has none. */
export function restyle(
  element: Element,
  attribute: string,
  bind: (binder: Binder) => Evaluate<string | undefined>,
): void {
  const own = element.get(attribute);
  const whole = new Attribute(attribute, own ?? '', '', '', '');
  const markup = computed((binder) => {
    const nameOf = bind(binder);
    return (run) => {
      const name = nameOf(run) ?? own;
      return name === undefined ? '' : ` ${attribute}="${escapeAttribute(name)}"`;
    };
  });
  whole.setChildren([markup]);
  element.unset(attribute);
  element.addAttribute(whole);
}
