import type { Compilation } from '../../../compiler/compilation.js';
import { controlsOf, type Tag, tagsIn } from '../../../compiler/plan.js';
import { Dynamic } from '../../../executor/binder.js';
import { type Container, Element } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import type { Accept, Size } from '../../../media/pictures/picture.js';
import { isInAttribute } from '../../attributes.js';
import { claimLoosePicture, claimPicture, type PictureSlot } from '../../features/pictures.js';
import { holdsRuns, isDescription, isDrawing, isPicture } from '../elements.js';
import { availableWidth, centimetres, signedPixels } from '../styles/lengths.js';
import { GRAPHIC, type Sheets, type StyleSheet } from '../styles/sheet.js';
import type { OdfTemplate } from '../template.js';
import { clipOf, NO_CLIP } from './crop.js';
import { embedded, imageMarkup, inlinePicture, linkTo } from './frames.js';
import { surfaceOf } from './surface.js';

/** These size or outline the placeholder's own picture. */
const OVERRIDES = ['style:rel-width', 'style:rel-height', 'table:end-cell-address', 'table:end-x', 'table:end-y'];
const PLACEMENT = /^(?:svg:(?:x|y|width|height)|draw:(?:name|layer|transform|z-index|id)|xml:id)$/;
const CONTOURS = ['draw:contour-polygon', 'draw:contour-path'];

/** Every reader of ODF draws SVG, so a barcode or a chart needs no raster beside it. */
const acceptFor = (tags: readonly Tag[]): Accept =>
  tags.some((tag) => tag.call('barcode', 'chart')) ? 'web' : 'office';

export function placePictures(part: Container, template: OdfTemplate, sheets: Sheets): void {
  if (template.hasPages) for (const tag of tagsIn(part)) if (asksForPicture(tag, template.compilation)) takeBox(tag);
  for (const frame of part.findAll('draw:frame').filter(isPicture)) {
    const descriptions = frame.elements().filter(isDescription);
    const box = { width: toPixels(frame.get('svg:width')) ?? 0, height: toPixels(frame.get('svg:height')) ?? 0 };
    const place = { accept: acceptFor(descriptions.flatMap(tagsIn)), box: box.width && box.height ? box : undefined };
    const slot = claimPicture(descriptions, template.compilation, place);
    if (slot) replacePicture(frame, slot, template, sheets(frame));
  }
  for (const tag of tagsIn(part)) {
    if (!asksForPicture(tag, template.compilation)) continue;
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

/** Tries the claim on a copy, which leaves the tag as it is. */
function asksForPicture(tag: Tag, compilation: Compilation): boolean {
  const holder = tag.closest(() => true);
  if (!tag.call('barcode', 'chart', 'picture') || !holder || !holdsRuns(holder) || isInAttribute(tag)) return false;
  return claimLoosePicture(tag.clone(), compilation, { accept: 'web' }) !== undefined;
}

/** Text on a slide cannot hold a picture, so a box with nothing but such a tag becomes its placeholder. */
function takeBox(tag: Tag): void {
  const box = tag.closest(isDrawing);
  if (!box || box.element('table:table') || box.text.trim() || controlsOf(tag).length > controlsOf(box).length) return;
  const tags = tagsIn(box);
  if (tags.some((other) => other !== tag && !other.silent)) return;
  if (!tag.call('imageFit')) tag.calls.push({ name: 'imageFit', args: [{ kind: 'text', text: 'contain' }] });
  const frame = new Element('draw:frame', {}, [new Element('draw:image'), new Element('svg:desc', {}, tags)]);
  for (const { name, value } of box.attributes) if (PLACEMENT.test(name)) frame.set(name, value);
  box.replaceWith(frame);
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
