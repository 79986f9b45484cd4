import type { Dialect, Requirement, Role } from '../../compiler/dialect.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import { isInAttribute } from '../attributes.js';
import { columnTarget } from '../features/columns.js';
import { withLineBreaks } from '../line-breaks.js';
import { named, rolesOf } from '../roles.js';

const ROLES: ReadonlyMap<string, Role> = rolesOf({
  paragraph: 'w:p a:p',
  run: 'w:r w:t w:hyperlink w:ins w:moveTo w:smartTag w:dir w:bdo',
  break: 'w:br w:cr',
  object:
    'w:drawing w:pict w:object w:tab w:ptab w:sym w:noBreakHyphen w:fldChar w:fldSimple w:footnoteReference w:endnoteReference w:commentReference w:footnoteRef w:endnoteRef w:altChunk m:oMath m:oMathPara',
  properties:
    'w:pPr w:rPr w:tblPr w:tblPrEx w:tblGrid w:trPr w:tcPr w:sectPr w:sdtPr w:sdtEndPr w:smartTagPr w:customXmlPr',
  ignored: 'w:del w:moveFrom',
  table: 'w:tbl',
  row: 'w:tr',
  cell: 'w:tc',
});

export const VML_SHAPES = ['v:shape', 'v:rect', 'v:roundrect', 'v:oval', 'v:line'];

const SCANNED: ReadonlyMap<string, readonly string[]> = new Map([
  ['wp:docPr', ['descr', 'title']],
  ['pic:cNvPr', ['descr', 'title']],
  ['wps:cNvPr', ['descr', 'title']],
  ['v:textpath', ['string']],
  ...VML_SHAPES.map((name): [string, string[]] => [name, ['alt']]),
  ['w:hyperlink', ['w:tooltip', 'w:anchor']],
  ['a:hlinkClick', ['tooltip']],
  ...['w:alias', 'w:tag', 'w:default', 'w:statusText', 'w:helpText'].map((name): [string, string[]] => [
    name,
    ['w:val'],
  ]),
  ['w:fldSimple', ['w:instr']],
]);

/** Word refuses a cell, a text box or a note that does not end with a paragraph. */
const ENDS_WITH_PARAGRAPH: Requirement = { metBy: named('w:p'), undoneBy: named('w:tbl'), filler: '<w:p/>' };
const REQUIREMENTS: ReadonlyMap<string, Requirement> = new Map([
  ['w:tbl', { metBy: named('w:tr') }],
  ['w:tr', { metBy: named('w:tc') }],
  ...['w:tc', 'w:txbxContent', 'w:hdr', 'w:ftr', 'w:footnote', 'w:endnote', 'w:comment'].map(
    (name) => [name, ENDS_WITH_PARAGRAPH] as [string, Requirement],
  ),
]);

function roleOf(element: Element): Role | undefined {
  const { name } = element;
  // These two stand around blocks as well as among runs.
  if (name === 'w:sdt' || name === 'w:sdtContent') return isAmongRuns(element) ? 'run' : undefined;
  if (name === 'mc:AlternateContent') return isAmongRuns(element) ? 'object' : undefined;
  return ROLES.get(name);
}

const holdsBlocksOrRuns = named('w:p w:txbxContent');
const isAmongRuns = (element: Element): boolean => element.closest(holdsBlocksOrRuns)?.name === 'w:p';

const isGroup = named('wpg:wgp wpg:grpSp wpc:wpc');

/** A whole drawing with its fallback copy, or one member of a group. */
function isDrawn(element: Element): boolean {
  const around = element.closest(() => true);
  if (element.name === 'pic:pic' || element.name === 'wps:wsp') return around !== undefined && isGroup(around);
  if (VML_SHAPES.includes(element.name)) return around?.name === 'v:group';
  return around?.name === 'w:r' && isDrawing(element);
}

const isDrawing = named('w:drawing w:pict w:object mc:AlternateContent');

export const docxDialect: Dialect = {
  roleOf,
  holdsText: named('w:t w:instrText m:t a:t'),
  attributeUse: ({ name, parent }) => (SCANNED.get((parent as Element).name)?.includes(name) ? 'text' : undefined),
  escaperFor(tag) {
    if (isInAttribute(tag)) return escapeAttribute;
    const isRunText = tag.closest(() => true)?.name === 'w:t';
    return isRunText ? withLineBreaks(tag, escapeText, '</w:t><w:br/><w:t xml:space="preserve">') : escapeText;
  },
  targets: {
    p: named('w:p'),
    h: named('w:p'),
    item: named('w:p'),
    row: named('w:tr'),
    table: named('w:tbl'),
    img: isDrawn,
    shape: isDrawn,
    chart: isDrawn,
  },
  customTargets: columnTarget,
  requirementOf: (element) => REQUIREMENTS.get(element.name),
  isKept: (element) => element.name === 'w:p' && element.element('w:pPr')?.element('w:sectPr') !== undefined,
  describe(node) {
    if (node.closest('w:txbxContent')) return 'text box';
    if (node.closest('v:textpath')) return 'watermark';
    return node.closest('w:tbl') ? 'table' : undefined;
  },
};
