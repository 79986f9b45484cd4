// A table's rows, cells and columns, seen through their groups and repeat counts.
import { Container, Element } from '../../markup/tree.js';
import { named } from '../roles.js';
import { COLUMN_GROUPS, isCell, ROW_GROUPS } from './elements.js';

/** A spreadsheet fills each row up to its last column with one element. */
const MOST_REPEATS = 1024;
const isGroup = named(`${ROW_GROUPS} ${COLUMN_GROUPS}`);

const isRows = named(`table:table-row ${ROW_GROUPS}`);

const within = (container: Container, name: string): Element[] =>
  container.elements().flatMap((child) => (child.name === name ? child : isGroup(child) ? within(child, name) : []));

export const rowsOf = (table: Element): Element[] => within(table, 'table:table-row');
export const cellsOf = (row: Element): Element[] => row.elements().filter(isCell);

/** An element for each column, so one that repeats is there several times. */
export function columnsOf(table: Container): Element[] {
  // Columns come first, and the rows after them may be many.
  const end = table.children.findIndex((child) =>
    child instanceof Element ? isRows(child) : child instanceof Container && child.elements().some(isRows),
  );
  const head = table.children.slice(0, end === -1 ? undefined : end);
  return head.flatMap((child) => {
    if (child instanceof Element && child.name === 'table:table-column') return repeated(child);
    return child instanceof Element && isGroup(child) ? columnsOf(child) : [];
  });
}

export const gridOf = (row: Element): Element[] => cellsOf(row).flatMap(repeated);

export const countOf = (element: Element, attribute: string): number =>
  Math.min(MOST_REPEATS, Math.max(1, Math.floor(Number(element.get(attribute))) || 1));

const repeated = (element: Element): Element[] =>
  new Array(countOf(element, 'table:number-columns-repeated')).fill(element);

/** Gives each cell of the row an element of its own. */
export function spellOutCells(row: Element): void {
  for (const cell of cellsOf(row)) {
    const copies = repeated(cell).slice(1);
    cell.unset('table:number-columns-repeated');
    if (copies.length > 0) cell.after(...copies.map((each) => each.clone()));
  }
}
