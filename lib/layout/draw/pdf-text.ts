import { decimal } from '../scene/geometry.js';
import type { PlacedRun } from '../scene/scene.js';
import type { FontSubset } from './pdf-font.js';

/** The operators that show one run, between BT and ET. The page's y axis points down, so each run flips it back. */
export function showRun({ face, glyphs, x, y }: PlacedRun, size: number, { codes }: FontSubset): string {
  let operators = '';
  let pen = x;
  let isAtPen = false;
  for (const { id, advance, dx, dy } of glyphs) {
    const isOffset = dx !== 0 || dy !== 0;
    if (isOffset || !isAtPen) {
      if (operators) operators += '>] TJ\n';
      operators += `1 0 0 -1 ${decimal(pen + dx * size)} ${decimal(y - dy * size)} Tm [<`;
    }
    // The font's table of widths is rounded to thousandths. Small errors are left; kerning is written.
    const kerning = Math.round((face.widthOf(id) - advance) * 1000);
    operators += kerning === 0 ? codes.get(id) : `${codes.get(id)}>${kerning}<`;
    pen += advance * size;
    isAtPen = !isOffset;
  }
  return operators && `${operators}>] TJ\n`.replace('<>]', ']');
}
