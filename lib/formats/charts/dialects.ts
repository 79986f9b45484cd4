import type { Dialect } from '../../compiler/dialect.js';
import { escapeText } from '../../markup/escape.js';
import { named, rolesOf } from '../roles.js';

const TEXT_ROLES = rolesOf({
  paragraph: 'a:p',
  run: 'a:r a:t',
  break: 'a:br',
  object: 'c:rich cx:rich cx:txPr cx:txData cdr:txBody a:fld',
  properties: 'a:pPr a:rPr a:endParaRPr a:bodyPr a:lstStyle',
});
const isParagraph = named('a:p');
const isTextBody = named('c:rich cx:rich cx:txPr cdr:txBody');

/** For titles, labels and text boxes. `host` is the dialect of the document, whose targets lie around the chart. */
export function chartDialect(host: Dialect): Dialect {
  return {
    roleOf: ({ name }) => TEXT_ROLES.get(name),
    // A value that has a formula beside it is a copy of a cell.
    holdsText: ({ name, parent }) => name === 'a:t' || (name === 'cx:v' && !parent?.element('cx:f')),
    attributeUse: () => undefined,
    escaperFor: () => escapeText,
    targets: { ...host.targets, p: isParagraph },
    requirementOf: (element) => (isTextBody(element) ? { metBy: isParagraph, filler: '<a:p/>' } : undefined),
  };
}

const SHEET_ROLES = rolesOf({ table: 'sheet', row: 'row', cell: 'cell', paragraph: 'text' });

/** For the plain grid that stands for a sheet. Its cells are read as values, so nothing is escaped. */
export function sheetDialect(host: Dialect): Dialect {
  return {
    roleOf: ({ name }) => SHEET_ROLES.get(name),
    holdsText: named('text'),
    attributeUse: () => undefined,
    escaperFor: () => (text) => text,
    targets: { ...host.targets, row: named('row'), col: named('cell') },
    hasFixedCells: true,
    describe: (node) => `cell ${node.closest('cell')?.get('name')}`,
  };
}
