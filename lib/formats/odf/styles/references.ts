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

export type BindName = (binder: Binder) => Evaluate<string | undefined>;

/** A style's name that is chosen at render time. With no name, the attribute is left out. */
class ChosenStyle extends Attribute {
  constructor(
    name: string,
    own: string | undefined,
    readonly bindName: BindName,
  ) {
    super(name, own ?? '', '', '', '');
    const markup = computed((binder) => {
      const nameOf = bindName(binder);
      return (run) => {
        const style = nameOf(run);
        return style === undefined ? '' : ` ${name}="${escapeAttribute(style)}"`;
      };
    });
    this.setChildren([markup]);
  }
}

/** Where `choose` gives no name, the element keeps the style that it has. */
export function restyle(element: Element, attribute: string, choose: BindName): void {
  const [own, otherwise] = [element.get(attribute), styleNameOf(element, attribute)];
  const bindName: BindName = (binder) => {
    const [chosen, usual] = [choose(binder), otherwise(binder)];
    return (run) => chosen(run) ?? usual(run);
  };
  element.unset(attribute);
  element.addAttribute(new ChosenStyle(attribute, own, bindName));
}

/** The style that the element has in a render, colours included. */
export function styleNameOf(element: Element | undefined, attribute: string): BindName {
  const own = element?.attribute(attribute);
  return own instanceof ChosenStyle ? own.bindName : () => () => own?.value || undefined;
}
