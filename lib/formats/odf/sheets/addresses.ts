// The attributes that name cells: of names, filters, validations, conditional formats, pivot tables, charts and links.
import { computed, type Dynamic } from '../../../executor/binder.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { type Container, Element } from '../../../markup/tree.js';
import { named } from '../../roles.js';
import { type Area, cellName } from '../../sheets/address.js';
import { AreaCopies } from '../../sheets/areas.js';
import { type Book, hostOf, type SheetPlan } from '../../sheets/book.js';
import { followingText, replaceByStep, unlessEmpty } from '../../sheets/cursor.js';
import { areaOf, type Formula, isReference, sourceOf, withEnds, withOffsets } from '../../sheets/formula.js';
import { always, bindFormula, type FormulaText } from '../../sheets/formulas.js';
import { Sheet } from '../../sheets/grid.js';
import { bindRule, type PrintedRule } from '../../sheets/rules.js';
import { bindSeries } from '../../sheets/series.js';
import { OPEN_FORMULA, readAddresses, readFormula, sheetText } from './syntax.js';

const BASES = ['table:base-cell-address', 'style:base-cell-address'];
const CONDITIONS = ['table:condition', 'style:condition'];
const ADDRESS =
  /^(?:table|chart|loext|form|draw):(?:(?:[a-z]+-)*cell-(?:range-)?address(?:es)?|(?:target|data|label)-range-address|print-ranges|buttons|linked-cell|source-cell-range|error-(?:lower|upper)-range|custom-label-range|notify-on-update-of-ranges)$/;
const isApart = named('calcext:conditional-format calcext:sparkline table:tracked-changes');

const attributeValue = (text: FormulaText): Dynamic =>
  followingText((cursor, run) => escapeAttribute(text(run, cursor)));
const areasIn = (text: string | undefined): Area[] =>
  readAddresses(text ?? '')
    .filter(isReference)
    .map(areaOf);

export function followAddresses(root: Container, book: Book): void {
  const elements: Element[] = [];
  root.walk((node) => (node instanceof Element ? elements.push(node) && !isApart(node) : true));
  const lists = root.findAll('calcext:conditional-formats', 'calcext:sparkline-group', 'calcext:sparkline-groups');
  const users = usersOfValidations(book);
  for (const element of elements) {
    if (element.name === 'calcext:conditional-format') followRule(element, book);
    else if (element.name === 'calcext:sparkline') followSparkline(element, book);
    else if (element.attributes.some(({ name }) => mayNameCells(name))) {
      const isValidation = element.name === 'table:content-validation';
      followAttributes(element, book, isValidation ? users.get(element.get('table:name')) : undefined);
    }
  }
  for (const list of lists) unlessEmpty(list, list.name.replace(/s$|-group$/, ''));
}

const mayNameCells = (name: string): boolean =>
  name !== 'table:end-cell-address' &&
  (ADDRESS.test(name) || BASES.includes(name) || ['table:expression', 'xlink:href'].includes(name));

/** LibreOffice may store a validation's base cell on any sheet, so the cells that use it say more. */
function usersOfValidations(book: Book): Map<string | undefined, SheetPlan> {
  const users = new Map<string | undefined, SheetPlan>();
  for (const plan of book.plans.toReversed()) {
    for (const row of plan.sheet.rows)
      for (const cell of row.openCells) users.set(cell.get('table:content-validation-name'), plan);
  }
  return users;
}

/** What stands outside the sheets is written for the first copy of the one that it reads. */
function onFirstCopy(plan: SheetPlan, text: string | FormulaText, otherwise: string): string | FormulaText {
  if (typeof text === 'string') return text;
  return (run, cursor) => {
    const [first] = cursor.copiesOf(plan);
    if (first) cursor.sheet = first;
    return first ? text(run, cursor) : otherwise;
  };
}

function followAttributes(element: Element, book: Book, user: SheetPlan | undefined): void {
  const base = readAddresses(BASES.map((name) => element.get(name) ?? '').join('')).find(isReference);
  const own = element instanceof Sheet ? book.planOf(element).hostAt() : hostOf(book, element);
  const home = own.plan ? undefined : (user ?? book.named(base?.sheet ?? ''));
  const isInChart = element.closest('office:chart') !== undefined || element.name === 'draw:object';
  const setting = { book, host: own, syntax: OPEN_FORMULA };
  const bindAtHome = (formula: Formula): string | FormulaText =>
    home
      ? onFirstCopy(home, bindFormula(formula, { ...setting, host: home.hostAt() }), sourceOf(formula))
      : bindFormula(formula, setting);
  const bindValue = (name: string, value: string): string | FormulaText => {
    if (BASES.includes(name))
      return bindFormula(
        withEnds(readAddresses(value), (end) => ({ ...end, follows: 'kept' })),
        setting,
      );
    if (CONDITIONS.includes(name) || name === 'table:expression') return bindAtHome(withOffsets(readFormula(value)));
    if (name === 'xlink:href' ? value[0] !== '#' : !mayNameCells(name)) return value;
    const addresses =
      base && element.name === 'table:named-range' ? withOffsets(readAddresses(value)) : readAddresses(value);
    return isInChart ? bindSeries(addresses, setting, name.includes('label-cell')) : bindFormula(addresses, setting);
  };
  for (const { name, value, expanded } of [...element.attributes]) {
    const text = expanded ? value : bindValue(name, value);
    if (typeof text !== 'string') element.set(name, attributeValue(text));
  }
}

function followRule(element: Element, book: Book): void {
  const plan = hostOf(book, element).plan as SheetPlan;
  const areas = areasIn(element.get('calcext:target-range-address'));
  const holders = element.findAll('calcext:condition', 'calcext:color-scale-entry', 'calcext:formatting-entry');
  const [first] = areas;
  if (!first) return;
  const base = areasIn(holders[0]?.get('calcext:base-cell-address'))[0] ?? first;
  const formulas = holders.map((holder) => readFormula(holder.get('calcext:value') ?? ''));
  const rules = bindRule(book, plan, { areas, formulas, base, syntax: OPEN_FORMULA, read: readFormula });
  const current = (): { rule: PrintedRule; sheet: string } => ({ rule: { areas: [], formulas: [] }, sheet: '' });
  const value = (text: (rule: PrintedRule, sheet: string) => string): Dynamic =>
    computed(() => (run) => escapeAttribute(text(run.state(current).rule, run.state(current).sheet)));
  const range = ({ top, left, bottom, right }: Area, sheet: string): string =>
    `${sheet}.${cellName(top, left)}:${sheet}.${cellName(bottom, right)}`;
  element.set(
    'calcext:target-range-address',
    value((rule, sheet) => rule.areas.map((area) => range(area, sheet)).join(' ')),
  );
  holders.forEach((holder, at) => {
    if (holder.attribute('calcext:value'))
      holder.set(
        'calcext:value',
        value((rule) => rule.formulas[at] ?? ''),
      );
    if (!holder.attribute('calcext:base-cell-address')) return;
    holder.set(
      'calcext:base-cell-address',
      value(({ areas: [area = first] }, sheet) => `${sheet}.${cellName(area.top, area.left)}`),
    );
  });
  replaceByStep(element, (step) => (run, out, cursor) => {
    for (const rule of rules(run, cursor)) {
      Object.assign(run.state(current), { rule, sheet: sheetText(cursor.sheet.name) });
      step(run, out);
    }
  });
}

function followSparkline(element: Element, book: Book): void {
  const [area] = areasIn(element.get('calcext:cell-address'));
  if (!area) return;
  const copies = new AreaCopies(hostOf(book, element).plan as SheetPlan, area, 'each');
  const source = readAddresses(element.get('calcext:data-range') ?? '');
  element.set(
    'calcext:data-range',
    attributeValue(always(bindFormula(source, { book, host: copies.host, syntax: OPEN_FORMULA }))),
  );
  element.set(
    'calcext:cell-address',
    attributeValue((_, { sheet, row, column }) => `${sheetText(sheet.name)}.${cellName(row, column)}`),
  );
  replaceByStep(element, (step) => (run, out, cursor) => {
    copies.forEach(cursor.sheet, ({ top, left }) => {
      Object.assign(cursor, { row: top, column: left });
      step(run, out);
    });
  });
}
