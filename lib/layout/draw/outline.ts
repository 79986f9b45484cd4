import { decimal } from '../scene/geometry.js';
import type { TextShape } from '../scene/scene.js';

const LETTERS = { moveTo: 'M', lineTo: 'L', quadraticCurveTo: 'Q', bezierCurveTo: 'C', closePath: 'Z' } as const;

/** The text's glyphs as one path, in SVG's notation. */
export function outline({ runs, size }: TextShape): string {
  let path = '';
  for (const { face, glyphs, x, y } of runs) {
    const scale = size / face.font.unitsPerEm;
    let pen = x;
    for (const { id, advance, dx, dy } of glyphs) {
      const left = pen + dx * size;
      const baseline = y - dy * size;
      for (const { command, args } of face.font.getGlyph(id).path.commands) {
        const numbers = args.map((value, index) =>
          decimal(index % 2 ? baseline - value * scale : left + value * scale, 100),
        );
        path += LETTERS[command] + numbers.join(' ');
      }
      pen += advance * size;
    }
  }
  return path;
}
