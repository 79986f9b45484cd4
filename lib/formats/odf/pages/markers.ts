import { wrapNode } from '../../../compiler/plan.js';
import { Container, type Element } from '../../../markup/tree.js';
import { named } from '../../roles.js';
import { liftMarkers, type SlideModel } from '../../slides/markers.js';
import { isDrawing, isShape } from '../elements.js';

const isSlide = named('draw:page');
const isNotes = named('presentation:notes office:annotation officeooo:annotation');

const ODF_SLIDES: SlideModel = {
  isSlide,
  isNotes,
  isTitle: (shape: Element) => shape.get('presentation:class') === 'title',
  isShape: isDrawing,
  isTextShape: (shape: Element) => isShape(shape) && shape.name !== 'draw:g',
  isField: named('text:page-number text:page-count text:date text:time'),
  pageOf: (tag) => tag.closest((element) => isSlide(element) || isNotes(element)),
};

/** Loops and blocks whose ends are on different slides take those whole. Call it before the body is structured. */
export function liftPageMarkers(body: Container): void {
  const slides = body
    .findAll('draw:page')
    .map((entry) => ({ entry, holder: wrapNode(entry, new Container()), part: entry }));
  liftMarkers(body, slides, ODF_SLIDES);
}
