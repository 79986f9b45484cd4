// Names and filters stand behind the sheets, so they do not repeat or go with a sheet by themselves.
import { escapeAttribute } from '../../../markup/escape.js';
import { Element } from '../../../markup/tree.js';
import type { Book } from '../../sheets/book.js';
import { following, followingText, forEachCopy, replaceByStep } from '../../sheets/cursor.js';
import { isReference } from '../../sheets/formula.js';
import { always, bindFormula, repeatedSheetsOf } from '../../sheets/formulas.js';
import { OPEN_FORMULA, readAddresses, readFormula } from './syntax.js';
import type { Table } from './table.js';

const [NAMES, TARGET] = ['table:named-expressions', 'table:target-range-address'];
const OF_SHEET = '__Anonymous_Sheet_DB__';

export function copyNames(spreadsheet: Element, book: Book, tables: readonly Table[]): void {
  for (const name of spreadsheet.element(NAMES)?.elements() ?? []) {
    const formula = [
      ...readAddresses(name.get('table:cell-range-address') ?? ''),
      ...readFormula(name.get('table:expression') ?? ''),
    ];
    for (const { sheet } of repeatedSheetsOf(formula, book)) {
      const { tail } = tables[sheet.from - 1] as Table;
      if (!tail.element(NAMES)) tail.prepend(new Element(NAMES));
      const own = tail.element(NAMES) as Element;
      if (!own.elements().some((each) => each.get('table:name') === name.get('table:name'))) own.append(name.clone());
    }
  }
}

export function copyFilters(spreadsheet: Element, book: Book): void {
  for (const range of spreadsheet.findAll('table:database-range')) {
    const address = readAddresses(range.get(TARGET) ?? '');
    const plan = book.named(address.find(isReference)?.sheet ?? '');
    if (!plan || book.tabs.isStill) continue;
    const name = range.get('table:name') ?? '';
    const target = always(bindFormula(address, { book, host: plan.hostAt(), syntax: OPEN_FORMULA }));
    range.set(
      TARGET,
      followingText((cursor, run) => escapeAttribute(target(run, cursor))),
    );
    const nameOfCopy = following(() => (_, out, cursor) => {
      const { sheet } = cursor;
      const own = cursor.copiesOf(plan)[0] === sheet ? name : `${name}_${sheet.index + 1}`;
      out.write(escapeAttribute(name.startsWith(OF_SHEET) ? OF_SHEET + sheet.index : own));
    });
    range.set('table:name', nameOfCopy);
    replaceByStep(range, (step) => forEachCopy(plan, step));
  }
}
