import type { Dialect, Requirement, Role } from '../../compiler/dialect.js';
import { guard } from '../../compiler/drops.js';
import { type Condition, tagsIn } from '../../compiler/plan.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import { isInAttribute } from '../attributes.js';
import { columnTarget } from '../features/columns.js';
import { named, rolesOf } from '../roles.js';
import { emptyParagraph, graphicOf, isShape, isTextBody, placeholderOf, SHAPES } from './elements.js';

const ROLES: ReadonlyMap<string, Role> = rolesOf({
  paragraph: 'a:p',
  run: 'a:r a:t',
  break: 'a:br',
  object: `${SHAPES} p:sldId a:fld a14:m dgm:pt dsp:sp p:cm p188:cm p188:reply`,
  properties:
    'a:pPr a:rPr a:endParaRPr a:bodyPr a:lstStyle a:tblPr a:tblGrid a:tcPr a:extLst p:extLst p:nvSpPr p:nvPicPr p:nvCxnSpPr p:nvGrpSpPr p:nvGraphicFramePr p:spPr p:grpSpPr p:style',
  ignored: 'p:timing',
  table: 'a:tbl',
  row: 'a:tr',
  cell: 'a:tc',
});

const SCANNED: ReadonlyMap<string, readonly string[]> = new Map([
  ['p:cNvPr', ['descr', 'title']],
  ['a:hlinkClick', ['tooltip']],
  ['p14:section', ['name']],
]);

const REQUIREMENTS: ReadonlyMap<string, Requirement> = new Map([
  ['p:graphicFrame', { metBy: named('a:tbl') }],
  ['a:tbl', { metBy: named('a:tr') }],
  ['a:tr', { metBy: named('a:tc') }],
  ['p:grpSp', { metBy: isShape }],
]);
const isParagraph = named('a:p');

function roleOf(element: Element): Role | undefined {
  // A run whose link holds tags is taken whole, since those tags come before its text.
  const link = element.name === 'a:r' ? element.element('a:rPr')?.element('a:hlinkClick') : undefined;
  return link && tagsIn(link).length > 0 ? 'object' : ROLES.get(element.name);
}

const isPicture = (shape: Element): boolean =>
  shape.name === 'p:pic' || shape.element('p:spPr')?.element('a:blipFill') !== undefined;
export const isTitle = (shape: Element): boolean =>
  /^(?:title|ctrTitle)$/.test(placeholderOf(shape)?.get('type') ?? '');
const levelOf = (paragraph: Element): number => Number(paragraph.element('a:pPr')?.get('lvl') ?? 0);

/** A list item is a paragraph with the deeper ones that follow it. */
function dropItems(condition: Condition, count: number): boolean {
  const first = condition.tag.closest('a:p');
  const paragraphs = first?.closest(isTextBody)?.elements('a:p');
  if (!first || !paragraphs) return false;
  let items = 0;
  for (const paragraph of paragraphs.slice(paragraphs.indexOf(first))) {
    const depth = levelOf(paragraph) - levelOf(first);
    if (depth < 0 || (depth === 0 && ++items > count)) break;
    guard(paragraph, condition);
  }
  return true;
}

export const pptxDialect: Dialect = {
  roleOf,
  holdsText: named('a:t m:t p:text'),
  attributeUse: ({ name, parent }) => (SCANNED.get((parent as Element).name)?.includes(name) ? 'text' : undefined),
  escaperFor: (tag) => (isInAttribute(tag) ? escapeAttribute : escapeText),
  targets: {
    p: isParagraph,
    h: isTitle,
    row: named('a:tr'),
    table: (element) => graphicOf(element) === 'table',
    img: isPicture,
    shape: named('p:sp p:cxnSp p:grpSp p:pic p:graphicFrame'),
    chart: (element) => graphicOf(element)?.startsWith('chart') === true,
    slide: named('p:sldId'),
  },
  customTargets: { ...columnTarget, item: dropItems },
  requirementOf: (element) =>
    isTextBody(element) ? { metBy: isParagraph, filler: emptyParagraph(element) } : REQUIREMENTS.get(element.name),
  // Each row must have a cell for each column of the grid.
  hasFixedCells: true,
  describe: (node) => (node.closest('a:tbl') ? 'table' : node.closest('p:cNvPr') ? 'alternative text' : undefined),
};
