import type { Compilation } from '../../compiler/compilation.js';
import { tagsIn } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import type { Element } from '../../markup/tree.js';
import { xmlNodes } from '../../markup/xml.js';
import { placingCall } from '../features/formatters.js';
import { ownElements } from '../ooxml/copies.js';
import { placePicture } from '../ooxml/pictures.js';
import type { Box } from '../slides/geometry.js';
import { descriptionOf, placeholderOf, transformOf } from './elements.js';
import type { Surface } from './surface.js';

export const STRETCH = '<a:stretch><a:fillRect/></a:stretch>';

export const placeMarkup = ({ x, y, width, height }: Box): string =>
  `<a:off x="${Math.round(x)}" y="${Math.round(y)}"/><a:ext cx="${Math.round(width)}" cy="${Math.round(height)}"/>`;

/** Replaces the pictures, and the fills of shapes, whose alternative text holds a tag. */
export function placePictures({ part, inheritance, spread }: Surface, compilation: Compilation): void {
  for (const shape of ownElements(part).filter(({ name }) => name === 'p:pic' || name === 'p:sp')) {
    const description = descriptionOf(shape);
    const tags = description?.attributes.flatMap(tagsIn).filter((tag) => !tag.silent) ?? [];
    if (!description || tags.length === 0) continue;
    const asksForPicture = tags.some((tag) => placingCall(tag, compilation, 'barcode', 'chart', 'picture', 'imageFit'));
    if (asksForPicture || placeholderOf(shape)?.get('type') === 'pic') becomePicture(shape);
    if (!shape.find('a:blip')) continue;
    const box = inheritance.boxOf(part, shape);
    if (box && !transformOf(shape))
      shape.element('p:spPr')?.prepend(...xmlNodes(`<a:xfrm>${placeMarkup(box)}</a:xfrm>`));
    const slot = placePicture({ shape, descriptions: [description] }, compilation);
    if (!slot || !box) continue;
    // A picture that is smaller than its box moves to the middle of it.
    const centred = (axis: 'x' | 'y', side: 'width' | 'height'): Dynamic =>
      new Dynamic((binder) => {
        const arrival = slot.bind(binder);
        return (run, out) => {
          const start = box[axis] + spread.shiftOf(shape, run)[axis];
          out.later(arrival(run).then((shown) => String(Math.round(start + Math.max(0, box[side] - shown[side]) / 2))));
        };
      });
    const offset = transformOf(shape)?.element('a:off');
    offset?.set('x', centred('x', 'width'));
    offset?.set('y', centred('y', 'height'));
  }
}

/** A shape with no text can stand for a picture, as an empty picture placeholder does. */
function becomePicture(shape: Element): void {
  const [identity, text] = [shape.element('p:nvSpPr'), shape.element('p:txBody')];
  if (!identity || shape.find('a:blip') || (text && (text.text.trim() !== '' || tagsIn(text).length > 0))) return;
  text?.remove();
  shape.element('p:style')?.remove();
  shape.unset('useBgFill');
  identity.element('p:cNvSpPr')?.replaceWith(...xmlNodes('<p:cNvPicPr/>'));
  identity.after(...xmlNodes(`<p:blipFill><a:blip/>${STRETCH}</p:blipFill>`));
  Object.assign(identity, { name: 'p:nvPicPr', closing: undefined });
  Object.assign(shape, { name: 'p:pic', closing: undefined });
}
