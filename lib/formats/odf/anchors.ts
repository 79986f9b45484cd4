import { Repeat } from '../../compiler/plan.js';
import type { Container } from '../../markup/tree.js';
import { isDrawing, isParagraph } from './elements.js';

/**
 * Copies of a frame that is anchored to the first page would all lie there. In a loop it moves to the loop's first
 * paragraph, and its style still places it from the corner of the page.
 */
export function anchorCopies(part: Container): void {
  for (const loop of part.element('office:text')?.children ?? []) {
    if (!(loop instanceof Repeat)) continue;
    const paragraph = loop.elements().find(isParagraph);
    const frames = loop.elements().filter((each) => isDrawing(each) && each.get('text:anchor-type') === 'page');
    for (const frame of frames.reverse()) {
      if (!paragraph || frame.parent !== loop || (frame.get('text:anchor-page-number') ?? '1') !== '1') continue;
      frame.remove();
      frame.set('text:anchor-type', 'paragraph');
      frame.unset('text:anchor-page-number');
      paragraph.prepend(frame);
    }
  }
}
