// What the elements of a slide are.
import type { Container, Element } from '../../markup/tree.js';
import { named } from '../roles.js';

export const SHAPES = 'p:sp p:pic p:cxnSp p:grpSp p:graphicFrame p:contentPart mc:AlternateContent';

const hasShapeName = named(SHAPES);
const holdsShapes = named('p:spTree p:grpSp mc:Choice mc:Fallback');

export const isTextBody = named('p:txBody a:txBody dgm:t dsp:txBody p188:txBody');

/** A slide holds its notes too, so only the first element tells what a part is. */
export const isNotesPage = (part: Container): boolean => part.elements()[0]?.name === 'p:notes';

export const isStrict = (part: Container): boolean =>
  part.elements()[0]?.get('xmlns:p')?.includes('purl.oclc.org') === true;

export function isShape(element: Element): boolean {
  const parent = hasShapeName(element) ? element.closest(() => true) : undefined;
  return parent !== undefined && holdsShapes(parent);
}

const identityOf = (shape: Element): Element | undefined =>
  shape.elements().find(({ name }) => name.startsWith('p:nv'));

/** The element with the shape's id, name and alternative text. */
export const descriptionOf = (shape: Element): Element | undefined => identityOf(shape)?.element('p:cNvPr');

export const placeholderOf = (shape: Element): Element | undefined =>
  identityOf(shape)?.element('p:nvPr')?.element('p:ph');

/** The element with the shape's place and size. A placeholder may leave them to its layout. */
export const transformOf = (shape: Element): Element | undefined =>
  shape.element('p:xfrm') ?? (shape.element('p:spPr') ?? shape.element('p:grpSpPr'))?.element('a:xfrm');

/** What a graphic frame holds, such as `table`, `chart` or `diagram`. */
export function graphicOf(shape: Element): string | undefined {
  if (shape.name !== 'p:graphicFrame') return undefined;
  const data = shape.element('a:graphic')?.element('a:graphicData');
  return data?.element('a:tbl') ? 'table' : data?.get('uri')?.split('/').at(-1);
}

/** A paragraph with no text that is as high as the text in this element, so that it makes no row grow. */
export function emptyParagraph(like: Element): string {
  const size = Number(like.find('a:rPr', 'a:endParaRPr')?.get('sz'));
  return size ? `<a:p><a:endParaRPr sz="${size}"/></a:p>` : '<a:p/>';
}
