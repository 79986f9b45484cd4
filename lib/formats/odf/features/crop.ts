// `fo:clip` gives lengths on the picture at the size that its file states, so that size must be read.
import type { Picture } from '../../../media/pictures/picture.js';
import type { Shown } from '../../features/pictures.js';
import { centimetres } from '../styles/lengths.js';

export const NO_CLIP = 'rect(0cm, 0cm, 0cm, 0cm)';
const USUAL_DENSITY = 96;

export function clipOf({ picture, crop }: Shown): string | undefined {
  if (!crop) return undefined;
  const [across, down] = densityOf(picture).map((density) => USUAL_DENSITY / (density || USUAL_DENSITY)) as [
    number,
    number,
  ];
  const [x, y] = [centimetres(picture.width * crop.x * across), centimetres(picture.height * crop.y * down)];
  return `rect(${y}, ${x}, ${y}, ${x})`;
}

/** Pixels to the inch, across and down, or 0 where the file gives none. */
function densityOf({ type, bytes }: Picture): [number, number] {
  if (type === 'jpeg' && bytes.length > 18 && bytes.toString('latin1', 6, 10) === 'JFIF') {
    const perInch = [0, 1, 2.54][bytes[13] as number] ?? 0;
    return [bytes.readUInt16BE(14) * perInch, bytes.readUInt16BE(16) * perInch];
  }
  for (let at = 8; type === 'png' && at + 17 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const isPerMetre = bytes.toString('latin1', at + 4, at + 8) === 'pHYs' && bytes[at + 16] === 1;
    if (isPerMetre) return [bytes.readUInt32BE(at + 8) * 0.0254, bytes.readUInt32BE(at + 12) * 0.0254];
  }
  return [0, 0];
}
