import { deflate, store } from '../../../archive/entry.js';
import { type Tag, tagsIn } from '../../../compiler/plan.js';
import { Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute, escapeText } from '../../../markup/escape.js';
import type { Container, Element } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import type { Accept, Picture, Size } from '../../../media/pictures/picture.js';
import { claimLoosePicture, claimPicture, type PictureSlot, type Shown } from '../../features/pictures.js';
import { holdsRuns, isDescription, isPicture } from '../elements.js';
import { OdfOutput } from '../output.js';
import { availableWidth, centimetres, signedPixels } from '../styles/lengths.js';
import { GRAPHIC, type Sheets, type StyleSheet } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { clipOf, NO_CLIP } from './crop.js';
import { surfaceOf } from './surface.js';

/** These size or outline the placeholder's own picture. */
const OVERRIDES = ['style:rel-width', 'style:rel-height', 'table:end-cell-address', 'table:end-x', 'table:end-y'];
const CONTOURS = ['draw:contour-polygon', 'draw:contour-path'];
const IN_LINE = {
  'style:vertical-pos': 'top',
  'style:vertical-rel': 'baseline',
  'fo:border': 'none',
  'fo:padding': '0cm',
  'fo:margin': '0cm',
};

/** Every reader of ODF draws SVG, so a barcode or a chart needs no raster beside it. */
const acceptFor = (tags: readonly Tag[]): Accept =>
  tags.some((tag) => tag.call('barcode', 'chart')) ? 'web' : 'office';

export function placePictures(part: Container, template: OdfTemplate, sheets: Sheets): void {
  for (const frame of part.findAll('draw:frame').filter(isPicture)) {
    const descriptions = frame.elements().filter(isDescription);
    const box = { width: toPixels(frame.get('svg:width')) ?? 0, height: toPixels(frame.get('svg:height')) ?? 0 };
    const place = { accept: acceptFor(descriptions.flatMap(tagsIn)), box: box.width && box.height ? box : undefined };
    const slot = claimPicture(descriptions, template.compilation, place);
    if (slot) replacePicture(frame, slot, template, sheets(frame));
  }
  for (const tag of tagsIn(part)) {
    const holder = tag.closest(() => true);
    if (!tag.call('barcode', 'chart', 'picture') || !holder || !holdsRuns(holder)) continue;
    const sheet = sheets(tag);
    if (surfaceOf(tag, template, sheet) !== 'page') continue;
    const available = availableWidth(tag, template, sheet);
    const slot = claimLoosePicture(tag, template.compilation, { accept: acceptFor([tag]), available });
    if (!slot) continue;
    sheet.open();
    const picture = new Dynamic((binder) => {
      const shown = slot.bind(binder);
      return (run, out) => out.later(inlinePicture(run, sheet, shown(run)));
    });
    tag.after(picture);
  }
}

function replacePicture(frame: Element, slot: PictureSlot, template: OdfTemplate, sheet: StyleSheet): void {
  const [image, ...fallbacks] = frame.elements('draw:image') as [Element, ...Element[]];
  for (const stale of [...fallbacks, ...frame.findAll('office:binary-data', ...CONTOURS)]) stale.remove();
  for (const name of OVERRIDES) frame.unset(name);
  // The element stays, since on a slide it holds the text that is written over the picture.
  image.attributes = image.attributes.filter(({ name }) => name.startsWith('xmlns'));
  const source = slot.markup(({ picture }, run) => (template.archive ? linkTo(run, picture) : ''));
  image.set('xlink:href', source);
  Object.assign(image.attribute('xlink:href') as object, { opening: '', closing: '' });
  if (!template.archive) image.prepend(slot.markup(({ picture }) => embedded(picture)));
  image.after(slot.markup(({ picture }, run) => (picture.fallback ? imageMarkup(run, picture.fallback) : '')));
  frame.set(
    'svg:width',
    slot.markup(({ width }) => centimetres(width)),
  );
  frame.set(
    'svg:height',
    slot.markup(({ height }) => centimetres(height)),
  );
  if (template.hasPages && slot.place.box) centre(frame, slot, slot.place.box);
  crop(frame, slot, sheet);
}

/** On a slide nothing flows around a picture, so one that is smaller than its box moves to the middle of it. */
function centre(frame: Element, slot: PictureSlot, box: Size): void {
  const sides = { 'svg:x': 'width', 'svg:y': 'height' } as const;
  for (const [name, side] of Object.entries(sides)) {
    if (!frame.attribute(name)) continue;
    const start = signedPixels(frame.get(name));
    frame.set(
      name,
      slot.markup((shown) => centimetres(start + Math.max(0, box[side] - shown[side]) / 2)),
    );
  }
}

/** Cropping is part of a frame's style. The placeholder's own was meant for its own picture. */
function crop(frame: Element, slot: PictureSlot, sheet: StyleSheet): void {
  const family = frame.attribute('presentation:style-name') ? 'presentation' : 'graphic';
  const attribute = family === 'graphic' ? 'draw:style-name' : 'presentation:style-name';
  const base = frame.get(attribute);
  if (!slot.namesFit && !/[1-9]/.test(sheet.properties(family, base)[GRAPHIC]?.['fo:clip'] ?? '')) return;
  sheet.open();
  const style = new Dynamic((binder) => {
    const shown = slot.bind(binder);
    return (run, out) => {
      const named = shown(run).then((arrived) =>
        sheet.derive(run, family, base, { [GRAPHIC]: { 'fo:clip': clipOf(arrived) ?? NO_CLIP } }),
      );
      out.later(sheet.waitFor(run, named));
    };
  });
  frame.set(attribute, style);
}

const frames = (): { count: number } => ({ count: 0 });

/** A frame that stands in the text like a character. The sheet must be open. */
export function inlinePicture(run: Run, sheet: StyleSheet, arriving: Promise<Shown>): Promise<string> {
  const style = sheet.derive(run, 'graphic', sheet.commonName('graphic', 'Graphics'), { [GRAPHIC]: IN_LINE });
  const name = `Inserted picture ${++run.state(frames).count}`;
  return arriving.then(({ picture, width, height, layout }) => {
    const size = `svg:width="${centimetres(width)}" svg:height="${centimetres(height)}"`;
    const images = imageMarkup(run, picture) + (picture.fallback ? imageMarkup(run, picture.fallback) : '');
    const title = layout.alt ? `<svg:title>${escapeText(layout.alt)}</svg:title>` : '';
    return `<draw:frame draw:style-name="${style}" draw:name="${name}" text:anchor-type="as-char" ${size}>${images}${title}</draw:frame>`;
  });
}

function imageMarkup(run: Run, picture: Picture): string {
  const isFlat = !OdfOutput.of(run).template.archive;
  return isFlat ? `<draw:image>${embedded(picture)}</draw:image>` : `<draw:image${linkTo(run, picture)}/>`;
}

const embedded = ({ bytes }: Picture): string => `<office:binary-data>${bytes.toString('base64')}</office:binary-data>`;

/** Stores the picture, once for equal ones, and gives the attributes that name it. */
function linkTo(run: Run, { hash, type, bytes, mediaType }: Picture): string {
  const [output, name] = [OdfOutput.of(run), `Pictures/${hash}.${type}`];
  if (!output.has(name)) output.put(name, (type === 'svg' ? deflate : store)(bytes), mediaType);
  return ` xlink:href="${escapeAttribute(name)}" xlink:type="simple" xlink:show="embed" xlink:actuate="onLoad"`;
}
