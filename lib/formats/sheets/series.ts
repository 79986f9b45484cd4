// The ranges of a chart. They are always written with `$`, so that sign says nothing about what they should follow.
import { type End, type Formula, isReference, type Syntax, withEnds } from './formula.js';
import { always, bindFormula, type FormulaSetting, type FormulaText } from './formulas.js';

/** A series of one cell grows with the loop that the cell is in, and a label does not. */
export function bindSeries(formula: Formula, setting: FormulaSetting, isLabel: boolean): FormulaText {
  const { host, syntax } = setting;
  const original = new Map(formula.filter(isReference).map((reference) => [reference.source, reference]));
  const loosened = withEnds(formula, (end, direction): End => {
    const isInside = host[direction].some(({ from, to }) => end.line >= from && end.line <= to);
    return isInside ? { ...end, isFixed: false } : end;
  });
  const grown = loosened.map((token) =>
    isReference(token) && !isLabel ? { ...token, totalled: 'range' as const } : token,
  );
  const write: Syntax['write'] = (reference, printed) => {
    const { rows, columns } = original.get(reference.source) ?? reference;
    return syntax.write({ ...reference, rows, columns }, printed);
  };
  return always(bindFormula(grown, { ...setting, syntax: { ...syntax, write } }));
}
