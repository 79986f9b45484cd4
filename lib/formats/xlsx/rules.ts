// Conditional formats, validations, sparklines and the like: formulas that belong to areas.
import { tagsIn } from '../../compiler/plan.js';
import { computed, type Dynamic } from '../../executor/binder.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import { Container, type Element } from '../../markup/tree.js';
import { areaName, readAreas } from '../sheets/address.js';
import { AreaCopies } from '../sheets/areas.js';
import type { Book, SheetPlan } from '../sheets/book.js';
import { following, replaceByStep, unlessEmpty } from '../sheets/cursor.js';
import { type Formula, quotedIn } from '../sheets/formula.js';
import { always, bindFormula } from '../sheets/formulas.js';
import { bindRule } from '../sheets/rules.js';
import { followedFormula } from './formulas.js';
import { cutTexts } from './lengths.js';
import { EXCEL, readFormula } from './syntax.js';

const RULES =
  'conditionalFormatting dataValidation x14:conditionalFormatting x14:dataValidation protectedRange ignoredError'.split(
    ' ',
  );
const FORMULAS = ['formula', 'formula1', 'formula2', 'xm:f'];
/** Each of these must hold one of the elements after it. */
const LISTS: readonly [string, string][] = [
  ['dataValidations', 'dataValidation'],
  ['protectedRanges', 'protectedRange'],
  ['ignoredErrors', 'ignoredError'],
  ['x14:conditionalFormattings', 'x14:conditionalFormatting'],
  ['x14:dataValidations', 'x14:dataValidation'],
  ['x14:sparklineGroup', 'x14:sparkline'],
  ['x14:sparklineGroups', 'x14:sparklineGroup'],
];
const LONGEST_CHOICES = 255;

export class Rules {
  private readonly formulas = new Map<Element, Formula>();
  /** Holds the text in quotes that may have tags, such as the choices of a list. */
  readonly quoted = new Container();

  constructor(private readonly root: Element) {
    for (const holder of root.findAll(...FORMULAS)) {
      const formula = readFormula(holder.text);
      this.formulas.set(holder, formula);
      for (const element of quotedIn(formula)) this.quoted.append(element);
    }
  }

  /** `resolve` turns the names of table columns into addresses where it must. */
  follow(book: Book, plan: SheetPlan, resolve: (formula: Formula) => Formula): void {
    const { root } = this;
    for (const [holder, formula] of this.formulas) this.formulas.set(holder, resolve(formula));
    for (const element of root.findAll('dataValidation')) cutTexts(element);
    const lists = LISTS.map(([name, item]) => ({ elements: root.findAll(name), item }));
    const extensions = (root.element('extLst')?.elements() ?? []).filter((each) =>
      each.find(...LISTS.map(([name]) => name)),
    );
    for (const element of root.findAll(...RULES)) this.rule(element, book, plan);
    for (const element of root.findAll('x14:sparkline')) this.sparkline(element, book, plan);
    for (const dates of root.findAll('x14:sparklineGroup').flatMap((group) => group.elements('xm:f')))
      dates.setChildren([followedFormula(dates.text, { book, host: plan.hostAt(), syntax: EXCEL }, escapeText)]);
    for (const { elements, item } of lists) for (const element of elements) unlessEmpty(element, item);
    for (const extension of extensions) unlessEmpty(extension, 'x14:\\w+');
    if (extensions.length > 0) unlessEmpty(root.element('extLst') as Element, 'ext');
  }

  private rule(element: Element, book: Book, plan: SheetPlan): void {
    const list = element.element('xm:sqref');
    const areas = readAreas(list?.text ?? element.get('sqref'));
    if (areas.length === 0) return;
    const holders = element.findAll(...FORMULAS);
    const limits = element.findAll('cfvo').filter((each) => /[A-Z]/i.test(each.get('val') ?? ''));
    const least = (side: 'top' | 'left'): number =>
      areas.reduce((lowest, area) => Math.min(lowest, area[side]), Infinity);
    const base = { top: least('top'), left: least('left') };
    const formulas = [
      ...holders.map((each) => this.formulas.get(each) ?? []),
      ...limits.map((each) => readFormula(each.get('val') ?? '')),
    ];
    const [choices] = element.get('type') === 'list' ? quotedIn(formulas[0] ?? []).flatMap(tagsIn) : [];
    const current = (): { areas: string; formulas: string[] } => ({ areas: '', formulas: [] });
    const formula = (at: number, escaped: typeof escapeText): Dynamic =>
      computed(() => (run) => escaped(run.state(current).formulas[at] ?? ''));
    for (const [at, holder] of holders.entries()) holder.setChildren([formula(at, escapeText)]);
    for (const [at, limit] of limits.entries()) limit.set('val', formula(holders.length + at, escapeAttribute));
    const printedAreas = computed(() => (run) => run.state(current).areas);
    if (list) list.setChildren([printedAreas]);
    else element.set('sqref', printedAreas);
    element.unset('xr:uid');
    replaceByStep(element, (step, binder) => {
      const rules = bindRule(book, plan, { areas, formulas, base, syntax: EXCEL, read: readFormula }, binder);
      return (run, out, cursor) => {
        for (const rule of rules(run, cursor)) {
          if (choices && rule.formulas[0]?.[0] === '(') {
            const message = `the choices of a list hold ${LONGEST_CHOICES} characters. Print them in cells, and name those as its source.`;
            run.fail(choices.site, 'limit-exceeded', message);
          }
          Object.assign(run.state(current), { areas: rule.areas.map(areaName).join(' '), formulas: rule.formulas });
          step(run, out);
        }
      };
    });
  }

  private sparkline(element: Element, book: Book, plan: SheetPlan): void {
    const [area] = readAreas(element.element('xm:sqref')?.text);
    if (!area) return;
    const copies = new AreaCopies(plan, area, 'each');
    const formula = this.formulas.get(element.element('xm:f') as Element) ?? [];
    const source = always(bindFormula(formula, { book, host: copies.host, syntax: EXCEL }));
    const printed = following(() => (run, out, cursor) => {
      copies.forEach(cursor.sheet, (copy) => {
        out.write(`<x14:sparkline><xm:f>${escapeText(source(run, cursor))}</xm:f>`);
        out.write(`<xm:sqref>${areaName(copy)}</xm:sqref></x14:sparkline>`);
      });
    });
    element.replaceWith(printed);
  }
}
