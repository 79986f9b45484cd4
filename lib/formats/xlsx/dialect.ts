import type { Dialect } from '../../compiler/dialect.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Element, Node } from '../../markup/tree.js';
import { isInAttribute } from '../attributes.js';
import { withLineBreaks } from '../line-breaks.js';
import { named, rolesOf } from '../roles.js';
import { GRID_TARGETS } from '../sheets/book.js';
import { QUOTED } from '../sheets/formula.js';
import { describeCell } from '../sheets/grid.js';
import { escapeCellText } from './strings.js';

export const MARGINS = 'oddHeader oddFooter evenHeader evenFooter firstHeader firstFooter';
export const isAnchor = named('xdr:twoCellAnchor xdr:oneCellAnchor xdr:absoluteAnchor');
const isMargin = named(MARGINS);

const ROLES = rolesOf({
  paragraph: 'is text a:p',
  run: 'r t a:r a:t',
  break: 'a:br',
  object: `${QUOTED} ${MARGINS} xdr:sp xdr:pic xdr:cxnSp xdr:graphicFrame c:title c:v`,
  properties: 'rPr phoneticPr a:pPr a:rPr a:endParaRPr a:bodyPr a:lstStyle',
  ignored: 'rPh',
  table: 'sheet',
  row: 'row',
  cell: 'c',
});

const SCANNED: ReadonlyMap<string, readonly string[]> = new Map([
  ['sheet', ['name']],
  ['hyperlink', ['location', 'tooltip']],
  ['dataValidation', ['prompt', 'promptTitle', 'error', 'errorTitle']],
  ['xdr:cNvPr', ['descr', 'title']],
  ['a:hlinkClick', ['tooltip']],
]);

/** In a header `&` starts a code. */
const escapeMargin = (text: string): string => escapeCellText(text.replaceAll('&', '&&'));

/** A drawing goes with its anchor, or alone if it is one of a group. */
function drawn(names: string): (element: Element) => boolean {
  const isKind = named(names);
  return (element) =>
    isKind(element) ? element.closest('xdr:grpSp') !== undefined : isAnchor(element) && element.elements().some(isKind);
}

function describe(node: Node): string | undefined {
  const margin = node.closest(isMargin);
  if (margin) return margin.name.endsWith('Header') ? 'header' : 'footer';
  if (node.closest('c:chartSpace')) return 'chart';
  if (node.closest(isAnchor)) return isInAttribute(node) ? 'alternative text' : 'text box';
  const cell = describeCell(node);
  if (node.closest('comment')) return `comment on ${cell}`;
  if (node.closest('hyperlink')) return `link in ${cell}`;
  return cell ?? (node.closest('dataValidation') || node.closest(QUOTED) ? 'validation or conditional format' : 'name');
}

export const xlsxDialect: Dialect = {
  roleOf: (element) => ROLES.get(element.name),
  holdsText: (element) =>
    isMargin(element) ||
    ['t', 'a:t', QUOTED].includes(element.name) ||
    (element.name === 'c:v' && element.closest(() => true)?.name === 'c:tx'),
  attributeUse: ({ name, parent }) => (SCANNED.get((parent as Element).name)?.includes(name) ? 'text' : undefined),
  escaperFor(tag) {
    const holder = tag.closest(() => true);
    if (holder?.name === 't' || holder?.name === QUOTED) return escapeCellText;
    if (holder && isMargin(holder)) return escapeMargin;
    if (holder?.name === 'a:t') return withLineBreaks(tag, escapeText, '</a:t></a:r><a:br/><a:r><a:t>');
    return isInAttribute(tag) ? escapeAttribute : escapeText;
  },
  targets: {
    p: named('a:p'),
    img: drawn('xdr:pic'),
    shape: drawn('xdr:sp xdr:cxnSp xdr:grpSp'),
    chart: drawn('xdr:graphicFrame mc:AlternateContent'),
  },
  customTargets: GRID_TARGETS,
  requirementOf({ name }) {
    if (name === 'a:r') return { metBy: named('a:t') };
    return name === 'xdr:txBody' || name === 'c:rich' ? { metBy: named('a:p'), filler: '<a:p/>' } : undefined;
  },
  hasFixedCells: true,
  hasLines: true,
  describe,
};
