import type { Compilation } from '../../compiler/compilation.js';
import { type Part, partOf } from '../../compiler/dialect.js';
import { When } from '../../compiler/plan.js';
import { Element } from '../../markup/tree.js';
import { checkControls } from '../ooxml/controls.js';
import { ownElements } from '../ooxml/copies.js';
import { named } from '../roles.js';
import type { SlideModel } from '../slides/markers.js';
import { isTitle } from './dialect.js';
import { isShape, isTextBody } from './elements.js';

export const PPTX_SLIDES: SlideModel = {
  isSlide: named('p:sldId'),
  isNotes: named('p:notes p:cmLst p188:cmLst'),
  isTitle,
  isShape,
  isTextShape: named('p:sp'),
  isField: named('a:fld'),
  pageOf: partOf,
};

const isPiece = named('p:sldId a:tr a:tc a:p a:r a:br a:fld a14:m mc:AlternateContent');
const mayVary = (element: Element): boolean => isPiece(element) || isShape(element) || element.name.startsWith('m:');

/** Reports the loops and blocks that would break a structured part. A block over a cell hides only its paragraphs. */
export function settleControls(part: Part, compilation: Compilation): void {
  for (const body of ownElements(part).filter(isTextBody)) {
    while (body.parent instanceof When) {
      const { parent: hidden } = body;
      hidden.replaceWith(...hidden.setChildren([]));
      const start = body.children.findIndex((child) => !(child instanceof Element) || child.name === 'a:p');
      body.wrap(Math.max(0, start), body.children.length, hidden);
    }
  }
  const advice = part.place.endsWith('SmartArt')
    ? 'SmartArt cannot gain or lose shapes. Keep both ends in the text of one shape, or convert it to shapes.'
    : 'Put its two ends in paragraphs, cells, rows, shapes or slides that follow each other.';
  checkControls(part, compilation, mayVary, advice);
}
