import type { Compilation } from '../../compiler/compilation.js';
import type { Part } from '../../compiler/dialect.js';
import { type Element, serialize } from '../../markup/tree.js';
import { type ColorTag, claimColors, type Paint } from '../features/colors.js';
import { ownElements } from '../ooxml/copies.js';
import { ensureChild } from '../ooxml/order.js';
import { named } from '../roles.js';
import { isShape } from './elements.js';

const isRun = named('a:r a:fld');
const isFilled = named('a:tc p:spPr dsp:spPr');
const SCOPES = {
  part: isRun,
  p: named('a:p'),
  cell: named('a:tc'),
  row: named('a:tr'),
  shape: (element: Element): boolean => isShape(element) || element.name === 'dsp:sp',
};

/** Takes the `:color` tags of a structured tree, with the parts inside it. */
export function claimPaints(root: Part, compilation: Compilation): Paint[] {
  const paints = claimColors(root, compilation, elementsOf);
  const highlights = new Map(paints.filter(({ type }) => type === 'highlight').map((paint) => [paint.element, paint]));
  // Text has no background but its highlight.
  return paints.flatMap((paint): Paint[] => {
    if (paint.type !== 'background' || !isRun(paint.element)) return [paint];
    return highlights.get(paint.element)?.tags.push(...paint.tags) ? [] : [{ ...paint, type: 'highlight' }];
  });
}

function elementsOf({ tag, scope, type }: ColorTag): Element[] | undefined {
  const isText = scope === 'part' || scope === 'p';
  // Text has no border either, so that goes around what holds it.
  const around = tag.closest(
    isText && type === 'border' ? (each) => SCOPES.cell(each) || SCOPES.shape(each) : SCOPES[scope],
  );
  if (!around) return undefined;
  const wanted = type === 'border' || (type === 'background' && !isText) ? isFilled : isRun;
  if (wanted === isFilled && around.name === 'p:sp') ensureChild(around, 'p:spPr', ['p:nvSpPr', 'p:spPr']);
  return isRun(around) ? sameStyled(around) : [around, ...ownElements(around)].filter(wanted);
}

/** PowerPoint cuts text of one style into runs at will, so a `part` is all the neighbours that look the same. */
function sameStyled(run: Element): Element[] {
  const styleOf = (each: Element): string => {
    const properties = each.element('a:rPr');
    const attributes = properties?.attributes.filter(
      ({ name }) => !/^(?:lang|altLang|dirty|err|noProof|smtClean)$/.test(name),
    );
    return [...(attributes ?? []), ...(properties?.children ?? [])].map(serialize).join('');
  };
  const runs = run.closest('a:p')?.elements().filter(isRun) ?? [run];
  const differs = runs.map((each) => styleOf(each) !== styleOf(run));
  const at = runs.indexOf(run);
  const end = differs.indexOf(true, at);
  return runs.slice(differs.lastIndexOf(true, at) + 1, end === -1 ? undefined : end);
}
