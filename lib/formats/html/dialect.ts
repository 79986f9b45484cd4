import type { Dialect, Requirement, Role } from '../../compiler/dialect.js';
import { decodeHtmlEntity } from '../../markup/html.js';
import { columnTarget } from '../features/columns.js';
import { named, rolesOf } from '../roles.js';
import { ADDRESSES, createHtmlEscaper } from './escapers.js';

const ROLES: ReadonlyMap<string, Role> = rolesOf({
  break: 'br',
  object: 'img hr input svg video audio canvas iframe embed object link meta script style',
  properties: 'colgroup',
  table: 'table',
  row: 'tr',
  cell: 'td th',
});

const HAS_ROW: Requirement = { metBy: named('tr') };

export const htmlDialect = (): Dialect => ({
  roleOf: (element) => ROLES.get(element.name),
  holdsText: () => true,
  attributeUse: (attribute) => (ADDRESSES.has(attribute.name) ? 'link' : 'text'),
  escaperFor: createHtmlEscaper(),
  targets: {
    p: named('p'),
    h: named('h1 h2 h3 h4 h5 h6'),
    item: named('li'),
    row: named('tr'),
    table: named('table'),
    img: named('img svg'),
    chart: named('img svg canvas'),
    shape: named('rect circle ellipse path polygon polyline line g svg'),
    div: named('div'),
    span: named('span'),
  },
  customTargets: columnTarget,
  requirementOf: (element) => (element.name === 'table' ? HAS_ROW : undefined),
  isHandWritten: true,
  isCode: named('script style'),
  decodeEntity: decodeHtmlEntity,
});
