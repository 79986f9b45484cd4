// The markup of pictures, and of the frames of those that have no placeholder.
import { deflate, store } from '../../../archive/entry.js';
import { Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import type { Element } from '../../../markup/tree.js';
import type { Picture } from '../../../media/pictures/picture.js';
import type { PictureSlot, Shown } from '../../features/pictures.js';
import { OdfOutput } from '../output.js';
import { centimetres } from '../styles/lengths.js';
import { type StyleReference, styleNameOf, styleOf } from '../styles/references.js';
import { GRAPHIC, type StyleSheet } from '../styles/sheet.js';

const BARE = { 'style:vertical-pos': 'top', 'fo:border': 'none', 'fo:padding': '0cm', 'fo:margin': '0cm' };
const IN_LINE = { 'style:vertical-rel': 'baseline' };
const FLOATING = {
  'style:vertical-rel': 'paragraph',
  'style:horizontal-pos': 'left',
  'style:horizontal-rel': 'paragraph',
};
const WRAPS = {
  square: { 'style:wrap': 'parallel', 'fo:margin-right': '0.3cm' },
  'top-bottom': { 'style:wrap': 'none' },
  front: { 'style:wrap': 'run-through', 'style:run-through': 'foreground' },
  behind: { 'style:wrap': 'run-through', 'style:run-through': 'background' },
};

const frames = (): { count: number } => ({ count: 0 });

/** A frame for the middle of a paragraph. The sheet must be open. */
export function inlinePicture(run: Run, sheet: StyleSheet, arriving: Promise<Shown>): Promise<string> {
  const name = `Inserted picture ${++run.state(frames).count}`;
  const markup = arriving.then((shown) => {
    const { picture, width, height } = shown;
    const { alt, link, wrap, opacity = 1 } = shown.layout;
    const look: Record<string, string> = { ...BARE, ...(wrap ? { ...FLOATING, ...WRAPS[wrap] } : IN_LINE) };
    if (opacity < 1) look['draw:image-opacity'] = `${Math.round(opacity * 100)}%`;
    const style = sheet.derive(run, 'graphic', sheet.commonName('graphic', 'Graphics'), { [GRAPHIC]: look });
    const place = `text:anchor-type="${wrap ? 'char' : 'as-char'}" svg:width="${centimetres(width)}" svg:height="${centimetres(height)}"`;
    const images = imageMarkup(run, picture) + (picture.fallback ? imageMarkup(run, picture.fallback) : '');
    const title = alt ? `<svg:title>${escapeText(alt)}</svg:title>` : '';
    const frame = `<draw:frame draw:style-name="${style}" draw:name="${name}" ${place}${turn(shown)}>${images}${title}</draw:frame>`;
    return link ? `<draw:a xlink:type="simple" xlink:href="${escapeAttribute(link)}">${frame}</draw:a>` : frame;
  });
  return sheet.waitFor(run, markup);
}

/** The start of a frame in a line of text, which grows with the blocks that it holds. The sheet must be open. */
export function openTextFrame(run: Run, sheet: StyleSheet, width: number): string {
  const look = { ...BARE, 'style:vertical-rel': 'text' };
  // LibreOffice knows this parent even if the file lacks it, and without one would make a drawn shape.
  const style = sheet.derive(run, 'graphic', sheet.commonName('graphic', 'Frame') ?? 'Frame', { [GRAPHIC]: look });
  return `<draw:frame draw:style-name="${style}" text:anchor-type="as-char" svg:width="${centimetres(width)}"><draw:text-box fo:min-height="0.1cm">`;
}

/** A frame that lies on a slide. `place` gives its attributes for that. The sheet must be open. */
export function floatingPicture(run: Run, sheet: StyleSheet, { picture, layout }: Shown, place: string): string {
  const { alt, link, opacity = 1 } = layout;
  const look = { 'draw:stroke': 'none', 'draw:fill': 'none', 'draw:image-opacity': `${Math.round(opacity * 100)}%` };
  const style = sheet.derive(run, 'graphic', undefined, { [GRAPHIC]: look });
  const title = alt ? `<svg:title>${escapeText(alt)}</svg:title>` : '';
  const frame = `<draw:frame draw:style-name="${style}"${place}>${imageMarkup(run, picture)}${title}</draw:frame>`;
  return link ? `<draw:a xlink:type="simple" xlink:href="${escapeAttribute(link)}">${frame}</draw:a>` : frame;
}

/** Gives a placeholder a style that is its own, colours included, with the properties that its picture calls for. */
export function styleByPicture(
  shape: Element,
  slot: PictureSlot,
  sheet: StyleSheet,
  propertiesOf: (shown: Shown) => Record<string, string>,
): void {
  const { attribute, family } = styleOf(shape) as StyleReference;
  const bindBase = styleNameOf(shape, attribute);
  sheet.open();
  const style = new Dynamic((binder) => {
    const [arrival, baseOf] = [slot.bind(binder), bindBase(binder)];
    return (run, out) => {
      const base = baseOf(run);
      const name = arrival(run).then((shown) => sheet.derive(run, family, base, { [GRAPHIC]: propertiesOf(shown) }));
      out.later(sheet.waitFor(run, name));
    };
  });
  shape.set(attribute, style);
}

/** ODF turns anticlockwise, in radians, around the frame's corner. */
function turn({ width, height, layout: { rotation } }: Shown): string {
  if (!rotation) return '';
  const move = (sign: number): string =>
    `translate(${centimetres((sign * width) / 2)} ${centimetres((sign * height) / 2)})`;
  return ` draw:transform="${move(-1)} rotate(${((-rotation * Math.PI) / 180).toFixed(4)}) ${move(1)}"`;
}

export function imageMarkup(run: Run, picture: Picture): string {
  const isFlat = !OdfOutput.of(run).template.archive;
  return isFlat ? `<draw:image>${embedded(picture)}</draw:image>` : `<draw:image${linkTo(run, picture)}/>`;
}

export const embedded = ({ bytes }: Picture): string =>
  `<office:binary-data>${bytes.toString('base64')}</office:binary-data>`;

/** Stores the picture, once for equal ones, and gives the attributes that name it. */
export function linkTo(run: Run, { hash, type, bytes, mediaType }: Picture): string {
  const [output, name] = [OdfOutput.of(run), `Pictures/${hash}.${type}`];
  if (!output.has(name)) output.put(name, (type === 'svg' ? deflate : store)(bytes), mediaType);
  return ` xlink:href="${escapeAttribute(name)}" xlink:type="simple" xlink:show="embed" xlink:actuate="onLoad"`;
}
