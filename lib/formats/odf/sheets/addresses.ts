// The attributes that name cells: of names, filters, validations, conditional formats, pivot tables, charts and links.
import { computed, type Dynamic } from '../../../executor/binder.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { type Container, Element } from '../../../markup/tree.js';
import { named } from '../../roles.js';
import { type Area, cellName } from '../../sheets/address.js';
import { AreaCopies } from '../../sheets/areas.js';
import { type Book, type Host, hostOf, NO_HOST, type SheetPlan } from '../../sheets/book.js';
import { following, replaceByStep, unlessEmpty } from '../../sheets/cursor.js';
import { areaOf, type Formula, isReference, withEnds } from '../../sheets/formula.js';
import { always, bindFormula, type FormulaText } from '../../sheets/formulas.js';
import { bindRule, type PrintedRule } from '../../sheets/rules.js';
import { bindSeries } from '../../sheets/series.js';
import { OPEN_FORMULA, readAddresses, readFormula, sheetText } from './syntax.js';

const BASES = ['table:base-cell-address', 'style:base-cell-address'];
const CONDITIONS = ['table:condition', 'style:condition'];
const ADDRESS =
  /^(?:table|chart|loext|form|draw):(?:(?:[a-z]+-)*cell-(?:range-)?address(?:es)?|(?:target|data|label)-range-address|print-ranges|buttons|linked-cell|source-cell-range|error-(?:lower|upper)-range|custom-label-range|notify-on-update-of-ranges)$/;
const isApart = named('calcext:conditional-format calcext:sparkline table:tracked-changes');

const attributeValue = (text: FormulaText): Dynamic =>
  following(() => (run, out, cursor) => out.write(escapeAttribute(text(run, cursor))));
const areasIn = (text: string | undefined): Area[] =>
  readAddresses(text ?? '')
    .filter(isReference)
    .map(areaOf);

export function followAddresses(root: Container, book: Book): void {
  const elements: Element[] = [];
  root.walk((node) => (node instanceof Element ? elements.push(node) && !isApart(node) : true));
  const lists = root.findAll('calcext:conditional-formats', 'calcext:sparkline-group', 'calcext:sparkline-groups');
  for (const element of elements) {
    if (element.name === 'calcext:conditional-format') followRule(element, book);
    else if (element.name === 'calcext:sparkline') followSparkline(element, book);
    else if (element.attributes.some(({ name }) => mayNameCells(name))) followAttributes(element, book);
  }
  for (const list of lists) unlessEmpty(list, list.name.replace(/s$|-group$/, ''));
}

const mayNameCells = (name: string): boolean =>
  name !== 'table:end-cell-address' &&
  (ADDRESS.test(name) || BASES.includes(name) || ['table:expression', 'xlink:href'].includes(name));

function followAttributes(element: Element, book: Book): void {
  const base = readAddresses(BASES.map((name) => element.get(name) ?? '').join('')).find(isReference);
  const own =
    element.name === 'table:table'
      ? (book.plans.find(({ sheet }) => sheet === element)?.hostAt() ?? NO_HOST)
      : hostOf(book, element);
  const home = own.plan ? undefined : book.named(base?.sheet ?? '');
  const isInChart = element.closest('office:chart') !== undefined || element.name === 'draw:object';
  const set = (name: string, formula: Formula, host: Host): void => {
    const setting = { book, host, syntax: OPEN_FORMULA };
    const text = isInChart ? bindSeries(formula, setting, name.includes('label-cell')) : bindFormula(formula, setting);
    if (typeof text !== 'string') element.set(name, attributeValue(text));
  };
  // What stands outside the sheets reads the one that its base cell is on.
  const onHome = (formula: Formula): Formula =>
    formula.map((token) =>
      isReference(token) && home && token.sheet === undefined && !home.isStill
        ? { ...token, sheet: home.sheet.title }
        : token,
    );
  for (const { name, value, expanded } of [...element.attributes]) {
    if (expanded) continue;
    if (BASES.includes(name))
      set(
        name,
        withEnds(readAddresses(value), (end) => ({ ...end, follows: 'kept' })),
        own,
      );
    else if (CONDITIONS.includes(name) && base) {
      set(
        name,
        withEnds(onHome(readFormula(value)), (end) => (end.isFixed ? end : { ...end, follows: 'kept' })),
        own,
      );
    } else if (name === 'table:expression') set(name, onHome(readFormula(value)), own);
    else if (name === 'xlink:href' ? value[0] === '#' : mayNameCells(name)) set(name, readAddresses(value), own);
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
