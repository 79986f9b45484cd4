// A rule, such as a conditional format, covers several areas, and its formulas are written for the first cell of them.
import type { Binder } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import type { Area } from './address.js';
import { AreaCopies } from './areas.js';
import type { Book, SheetPlan } from './book.js';
import type { Cursor } from './cursor.js';
import { type Formula, type Syntax, shifted, sourceOf, withEnds } from './formula.js';
import { always, bindFormula } from './formulas.js';

export interface PrintedRule {
  areas: Area[];
  formulas: string[];
}

export interface Rule {
  areas: readonly Area[];
  formulas: readonly Formula[];
  /** The cell that the formulas are written for. */
  base: { top: number; left: number };
  syntax: Syntax;
  read(text: string): Formula;
}

/** Copies share one rule for as long as the same formulas, moved with them, are right for them. */
export function bindRule(
  book: Book,
  plan: SheetPlan,
  rule: Rule,
  binder?: Binder,
): (run: Run, cursor: Cursor) => PrintedRule[] {
  const { base, syntax } = rule;
  const parts = rule.areas.map((area) => {
    const copies = new AreaCopies(plan, area, 'cover');
    const formulas = rule.formulas.map((formula) => {
      const own = withEnds(
        shifted(formula, area.top - base.top, area.left - base.left, syntax),
        (end, direction, { sheet }) =>
          !end.isFixed && !sheet && end.line === (direction === 'rows' ? area.top : area.left)
            ? { ...end, follows: 'host' }
            : end,
      );
      return always(bindFormula(own, { book, host: copies.host, syntax }, binder));
    });
    return { copies, formulas };
  });
  return (run, cursor) => {
    const rules = new Map<string, PrintedRule>();
    for (const { copies, formulas } of parts) {
      copies.forEach(cursor.sheet, (area) => {
        Object.assign(cursor, { row: area.top, column: area.left });
        const texts = formulas.map((formula) => formula(run, cursor));
        const fromCorner = texts.map((text) => sourceOf(shifted(rule.read(text), 1 - area.top, 0, syntax)));
        const isPlaced = texts.some((text) => sourceOf(shifted(rule.read(text), 1, 1, syntax)) !== text);
        const key = `${isPlaced ? area.left : ''}\0${fromCorner.join('\0')}`;
        const known = rules.get(key) ?? { areas: [], formulas: texts };
        if (known.areas[0] && area.top < known.areas[0].top) {
          known.formulas = texts;
          known.areas.unshift(area);
        } else known.areas.push(area);
        rules.set(key, known);
      });
    }
    return [...rules.values()];
  };
}
