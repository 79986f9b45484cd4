// Formulas that stand outside the cells, such as the cell that a check box sets or that a text box shows.
import type { Dynamic } from '../../executor/binder.js';
import { escapeAttribute } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import { followingText } from '../sheets/cursor.js';
import { always, bindFormula, type FormulaSetting } from '../sheets/formulas.js';
import { readFormula } from './syntax.js';

export function followedFormula(source: string, setting: FormulaSetting, escaped: (text: string) => string): Dynamic {
  const text = always(bindFormula(readFormula(source), setting));
  return followingText((cursor, run) => escaped(text(run, cursor)));
}

export function followAttributes(element: Element, names: readonly string[], setting: FormulaSetting): void {
  for (const name of names) {
    const source = element.get(name);
    if (source) element.set(name, followedFormula(source, setting, escapeAttribute));
  }
}
