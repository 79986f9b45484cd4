import type { Dialect, Requirement, Role } from '../../compiler/dialect.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import type { Element, Node } from '../../markup/tree.js';
import { isInAttribute } from '../attributes.js';
import { columnTarget } from '../features/columns.js';
import { withLineBreaks } from '../line-breaks.js';
import { named, rolesOf } from '../roles.js';
import {
  COLUMN_GROUPS,
  FILLABLE,
  holdsRuns,
  INDEXES,
  isChart,
  isDescription,
  isDrawing,
  isParagraph,
  isPicture,
  isRun,
  isShape,
  isTableFrame,
  LINKS,
  MARGINS,
  ROW_GROUPS,
  SHAPES,
} from './elements.js';
import { escapeSpaced } from './spaces.js';

const ROLES: ReadonlyMap<string, Role> = rolesOf({
  paragraph: 'text:p text:h',
  break: 'text:line-break',
  object: `draw:frame draw:control ${SHAPES} text:tab text:note office:annotation officeooo:annotation text:page-number text:page-count`,
  properties: `table:table-column ${COLUMN_GROUPS} svg:title svg:desc table:title table:desc office:forms draw:enhanced-geometry`,
  ignored: 'text:tracked-changes table:tracked-changes office:binary-data',
  table: 'table:table',
  row: 'table:table-row',
  cell: 'table:table-cell table:covered-table-cell',
});

const SCANNED = new Set(
  'office:title office:string-value form:current-value form:value form:name form:label form:title loext:alias loext:tag text:value text:string-value-if-true text:string-value-if-false'.split(
    ' ',
  ),
);

const isBlock = named(`text:p text:h text:list text:numbered-paragraph text:section table:table ${INDEXES}`);
const HAS_PARAGRAPH: Requirement = { metBy: isBlock, filler: '<text:p/>' };
const HAS_TABLE: Requirement = { metBy: named('table:table') };
const requiring = (names: string, requirement: Requirement): [string, Requirement][] =>
  names.split(' ').map((name) => [name, requirement]);
const REQUIREMENTS: ReadonlyMap<string, Requirement> = new Map([
  ...requiring(`table:table ${ROW_GROUPS}`, { metBy: named(`table:table-row ${ROW_GROUPS}`) }),
  ...requiring('table:table-row', { metBy: named('table:table-cell table:covered-table-cell') }),
  ...requiring('draw:a draw:g', { metBy: (element) => isDrawing(element) || element.name === 'draw:a' }),
  ...requiring('text:list', { metBy: named('text:list-item text:list-header') }),
  ...requiring('text:list-item text:list-header text:section', { metBy: isBlock }),
  ...requiring(`table:table-cell draw:text-box text:note-body office:annotation ${MARGINS}`, HAS_PARAGRAPH),
]);

function holderOf(node: Node): string | undefined {
  if (node.closest('presentation:notes')) return 'notes';
  if (node.closest('text:note')) return node.closest('text:note')?.get('text:note-class') ?? 'footnote';
  if (node.closest('office:annotation')) return 'comment';
  if (node.closest(isDescription)) return 'alternative text';
  if (node.closest(({ name }) => name.startsWith('form:'))) return 'form control';
  if (node.closest('table:table')) return 'table';
  return node.closest('draw:text-box') ? 'text box' : undefined;
}

export const odfDialect: Dialect = {
  roleOf: (element) => (isRun(element) ? 'run' : ROLES.get(element.name)),
  holdsText: (element) =>
    holdsRuns(element) ||
    isDescription(element) ||
    /^(?:table:(?:title|desc)|text:drop-down|presentation:(?:header|footer|date-time)-decl)$/.test(element.name) ||
    (element.name.startsWith('text:') && element.elements().length === 0),
  attributeUse({ name, parent }) {
    const element = parent as Element;
    if (name === 'xlink:href') return LINKS.includes(element.name) ? 'link' : undefined;
    return SCANNED.has(name) || (name === 'draw:name' && (element.name === 'draw:page' || isDrawing(element)))
      ? 'text'
      : undefined;
  },
  escaperFor(tag) {
    if (isInAttribute(tag)) return escapeAttribute;
    const holder = tag.closest(() => true);
    return holder && holdsRuns(holder) ? withLineBreaks(tag, escapeSpaced, '<text:line-break/>') : escapeText;
  },
  targets: {
    p: isParagraph,
    h: (element) => element.name === 'text:h' || element.get('presentation:class') === 'title',
    item: named('text:list-item'),
    row: named('table:table-row'),
    table: (element) => element.name === 'table:table' || isTableFrame(element),
    // A shape may be filled with a picture.
    img: (element) => isPicture(element) || FILLABLE.includes(element.name),
    shape: isShape,
    chart: isChart,
    slide: named('draw:page'),
  },
  customTargets: columnTarget,
  // What the template left empty, such as a slide's placeholder, stays so.
  requirementOf(element) {
    if (isTableFrame(element)) return HAS_TABLE;
    return element.children.length > 0 ? REQUIREMENTS.get(element.name) : undefined;
  },
  describe: holderOf,
};

/** For the slides or pages of one template, which it numbers once. */
export function pagesDialect(): Dialect {
  let numbers: Map<Element, number> | undefined;
  const describe = (node: Node): string | undefined => {
    const page = node.closest('draw:page');
    if (!page) return holderOf(node);
    const pages = page.closest(() => true) as Element;
    numbers ??= new Map(pages.elements('draw:page').map((each, at) => [each, at + 1]));
    const noun = pages.name === 'office:drawing' ? 'page' : 'slide';
    return [`${noun} ${numbers.get(page)}`, holderOf(node)].filter(Boolean).join(', ');
  };
  return { ...odfDialect, describe };
}

/** For `office:meta`, where each property is a text of its own. */
export const propertiesDialect: Dialect = {
  roleOf: (element) => (element.elements().length === 0 ? 'cell' : undefined),
  holdsText: () => true,
  attributeUse: () => undefined,
  escaperFor: () => escapeText,
  targets: {},
};

/** For what stands around the parts that hold tags: styles, fonts, settings. */
export const inertDialect: Dialect = { ...propertiesDialect, roleOf: () => undefined, holdsText: () => false };
