import { Element, serialize } from '../../../markup/tree.js';
import { GRAPHIC, withProperties } from '../styles/sheet.js';

/** The colours that LibreOffice gives to the series of a new chart. */
const SCHEME = '004586 ff420e ffd320 579d1c 7e0021 83caff 314004 aecf00 4b1f6f ff950e c5000b 0084d1'.split(' ');

/** The style of a further copy of a series: the same, in the colour of its place among the series. */
export function seriesStyle(original: Element | undefined, name: string, place: number): string {
  const color = `#${SCHEME[place % SCHEME.length]}`;
  const style = withProperties(original?.clone() ?? new Element('style:style'), {
    'style:style': { 'style:name': name, 'style:family': 'chart' },
    [GRAPHIC]: { 'draw:fill-color': color, 'svg:stroke-color': color },
  });
  return serialize(style);
}
