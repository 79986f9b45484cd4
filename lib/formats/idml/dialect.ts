import type { Dialect, Requirement, Role } from '../../compiler/dialect.js';
import { escapeText } from '../../markup/escape.js';
import { Element, type Node } from '../../markup/tree.js';
import { withLineBreaks } from '../line-breaks.js';
import { named, rolesOf } from '../roles.js';

/** IDML has no element for these. They are in the tree only, and write no markup of their own. */
export const ROW = '#row';
export const LINE = '#line';
export const PARAGRAPH_END = '#end';
export const LINE_SEPARATOR = '\u2028';

export function standIn(name: string, children: Node[] = [], text = ''): Element {
  return Object.assign(new Element(name, {}, children), { opening: text, ending: '', closing: '' });
}

const ROLES: ReadonlyMap<string, Role> = rolesOf({
  paragraph: 'ParagraphStyleRange',
  run: 'CharacterStyleRange Content HyperlinkTextSource',
  break: `Br ${LINE}`,
  object: 'TextFrame Rectangle Oval Polygon GraphicLine Group Footnote Note TextVariableInstance',
  properties: `Properties StoryPreference InCopyExportOption Column ${PARAGRAPH_END}`,
  table: 'Table',
  row: ROW,
  cell: 'Cell',
});

const HAS_PARAGRAPH: Requirement = {
  metBy: named('ParagraphStyleRange'),
  filler: '<ParagraphStyleRange><CharacterStyleRange/></ParagraphStyleRange>',
};
const REQUIREMENTS: ReadonlyMap<string, Requirement> = new Map([
  ['Table', { metBy: named(ROW) }],
  [ROW, { metBy: named('Cell') }],
  ...['Story', 'Cell', 'Footnote'].map((name): [string, Requirement] => [name, HAS_PARAGRAPH]),
]);

const onOneLine = (text: string): string => escapeText(text).replace(/\r\n|[\n\r]/g, ' ');

export const idmlDialect: Dialect = {
  roleOf: (element) => (element.get('ChangeType') === 'DeletedText' ? 'ignored' : ROLES.get(element.name)),
  holdsText: named('Content'),
  attributeUse: () => undefined,
  escaperFor: (tag) => withLineBreaks(tag, onOneLine, LINE_SEPARATOR),
  targets: { p: named('ParagraphStyleRange'), row: named(ROW), table: named('Table') },
  requirementOf: (element) => (element.children.length > 0 ? REQUIREMENTS.get(element.name) : undefined),
  describe: (node) => (node.closest('Footnote') ? 'footnote' : node.closest('Table') && 'table'),
};
