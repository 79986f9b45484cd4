// The families of OpenDocument elements that several steps must recognise.
import type { Element, Node } from '../../markup/tree.js';
import { named } from '../roles.js';

export const SHAPES =
  'draw:custom-shape draw:rect draw:ellipse draw:circle draw:line draw:polyline draw:polygon draw:regular-polygon draw:path draw:connector draw:caption draw:measure draw:g dr3d:scene';
export const INDEXES =
  'text:table-of-content text:illustration-index text:table-index text:object-index text:user-index text:alphabetical-index text:bibliography';
export const MARGINS =
  'style:header style:header-left style:header-first loext:header-first style:footer style:footer-left style:footer-first loext:footer-first';
export const ROW_GROUPS = 'table:table-header-rows table:table-rows table:table-row-group';
export const COLUMN_GROUPS = 'table:table-columns table:table-header-columns table:table-column-group';

export const FILLABLE = ['custom-shape', 'rect', 'ellipse', 'circle', 'polygon', 'regular-polygon', 'path'].map(
  (name) => `draw:${name}`,
);
export const LINKS = ['text:a', 'draw:a', 'presentation:event-listener', 'form:button', 'draw:area-rectangle'];

export const isParagraph: (element: Element) => boolean = named('text:p text:h');
export const isRun: (element: Element) => boolean = named('text:span text:a text:meta loext:content-control');
export const isCell: (element: Element) => boolean = named('table:table-cell table:covered-table-cell');
export const isDrawing: (element: Element) => boolean = named(`draw:frame draw:control ${SHAPES}`);
export const isDescription: (element: Element) => boolean = named('svg:title svg:desc');

/** Whether spaces, tabs and line breaks may be elements here. A field holds plain text only. */
export const holdsRuns = (element: Element): boolean => isParagraph(element) || isRun(element);

/** A picture after an object or a table is only its preview. */
export const isPicture = (element: Element): boolean =>
  element.name === 'draw:frame' &&
  element.elements().find(({ name }) => !name.startsWith('svg:'))?.name === 'draw:image';

export const isChart = (element: Element): boolean =>
  element.name === 'draw:frame' && element.element('draw:object') !== undefined;

/** How a table stands on a slide. */
export const isTableFrame = (element: Element): boolean =>
  element.name === 'draw:frame' && element.element('table:table') !== undefined;

export const isInChart = (node: Node): boolean => node.closest('office:chart') !== undefined;

export const isShape = (element: Element): boolean =>
  isDrawing(element) && !isPicture(element) && !isChart(element) && !isTableFrame(element);
