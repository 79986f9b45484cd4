import type { Compilation } from '../../../compiler/compilation.js';
import { controlsOf, type Tag, tagsIn } from '../../../compiler/plan.js';
import { Dynamic } from '../../../executor/binder.js';
import { type Container, Element, type Node } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import type { Accept, Size } from '../../../media/pictures/picture.js';
import { isInAttribute } from '../../attributes.js';
import { placingCall } from '../../features/formatters.js';
import { claimLoosePicture, claimPicture, type PictureSlot } from '../../features/pictures.js';
import { FILLABLE, holdsRuns, isDescription, isDrawing, isPicture, isShape } from '../elements.js';
import { declarePrefixes } from '../namespaces.js';
import type { Floats } from '../pages/floats.js';
import { EMU_PER_PIXEL, type PageLayout } from '../pages/layout.js';
import { availableWidth, centimetres, signedPixels } from '../styles/lengths.js';
import { type StyleReference, styleOf } from '../styles/references.js';
import { GRAPHIC, type Sheets, type StyleSheet } from '../styles/sheet.js';
import { type OdfTemplate, rootOf } from '../template.js';
import { clipOf, NO_CLIP } from './crop.js';
import { fillWithPictures, hasPictureFill } from './fills.js';
import { embedded, imageMarkup, inlinePicture, linkTo, styleByPicture } from './frames.js';
import { surfaceOf } from './surface.js';

/** These size or outline the placeholder's own picture. */
const OVERRIDES = ['style:rel-width', 'style:rel-height', 'table:end-cell-address', 'table:end-x', 'table:end-y'];
const PLACEMENT =
  /^(?:svg:(?:x|y|width|height)|draw:(?:name|layer|transform|z-index|id)|xml:id|text:anchor.*|xmlns.*)$/;
const CONTOURS = ['draw:contour-polygon', 'draw:contour-path'];

/** Every reader of ODF draws SVG, so a barcode or a chart needs no raster beside it. */
const acceptFor = (tags: readonly Tag[]): Accept =>
  tags.some((tag) => tag.call('barcode', 'chart')) ? 'web' : 'office';

export function placePictures(part: Container, template: OdfTemplate, sheets: Sheets, floats?: Floats): void {
  const { compilation } = template;
  if (template.hasPages) for (const tag of tagsIn(part)) if (asksForPicture(tag, compilation)) takeBox(tag, template);
  const filled = new Map<Element, PictureSlot>();
  for (const shape of part.findAll('draw:frame', ...FILLABLE)) {
    const descriptions = descriptionsOf(shape);
    const tags = descriptions.flatMap(tagsIn).filter((tag) => !tag.silent);
    if (tags.length === 0 || !(isPicture(shape) || isShape(shape))) continue;
    const asks = (...names: string[]): boolean => tags.some((tag) => placingCall(tag, compilation, ...names));
    const sheet = sheets(shape);
    if (!isPicture(shape) && asks('barcode', 'chart') && !hasText(shape)) becomePicture(shape, template);
    if (!isPicture(shape) && !hasPictureFill(shape, sheet) && !asks('barcode', 'chart', 'picture', 'imageFit'))
      continue;
    const box = { width: toPixels(shape.get('svg:width')) ?? 0, height: toPixels(shape.get('svg:height')) ?? 0 };
    const accept = isPicture(shape) ? acceptFor(tags) : 'office';
    const slot = claimPicture(descriptions, compilation, { accept, box: box.width && box.height ? box : undefined });
    if (!slot) continue;
    if (isPicture(shape)) replacePicture(shape, slot, template, sheet);
    else filled.set(shape, slot);
    resize(shape, slot);
    if (floats && slot.place.box) centre(shape, slot, slot.place.box, floats.layout);
  }
  if (filled.size > 0) fillWithPictures(filled, template, sheets(part));
  for (const tag of tagsIn(part)) {
    if (!asksForPicture(tag, compilation)) continue;
    const sheet = sheets(tag);
    if (floats?.open(tag))
      floats.place(claimLoosePicture(tag, compilation, { accept: acceptFor([tag]) }) as PictureSlot);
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

/** Its title and description or, if those hold no tag, its name. */
function descriptionsOf(shape: Element): Node[] {
  const descriptions = shape.elements().filter(isDescription);
  const name = shape.attribute('draw:name');
  const isNamed = name?.text.trim() === '' && descriptions.flatMap(tagsIn).every((tag) => tag.silent);
  return isNamed ? [name] : descriptions;
}

const hasText = (shape: Element): boolean =>
  shape.findAll('text:p').some((each) => each.text.trim() !== '' || tagsIn(each).some((tag) => !tag.silent));

/** The element stays the same one, since a loop may move it. */
function becomePicture(shape: Element, template: OdfTemplate): void {
  const description = shape.element('svg:desc') ?? new Element('svg:desc');
  for (const tag of shape.findAll('text:p').flatMap(tagsIn)) description.append(tag);
  shape.setChildren([new Element('draw:image'), ...shape.elements('svg:title'), description]);
  // Off a slide, the style tells where the shape lies.
  const isKept = (name: string): boolean => PLACEMENT.test(name) || (name === 'draw:style-name' && !template.hasPages);
  shape.attributes = shape.attributes.filter(({ name }) => isKept(name));
  Object.assign(shape, { name: 'draw:frame', closing: undefined });
}

/** Tries the claim on a copy, which leaves the tag as it is. */
function asksForPicture(tag: Tag, compilation: Compilation): boolean {
  const holder = tag.closest(() => true);
  if (!tag.call('barcode', 'chart', 'picture') || !holder || !holdsRuns(holder) || isInAttribute(tag)) return false;
  return claimLoosePicture(tag.clone(), compilation, { accept: 'web' }) !== undefined;
}

/** Text on a slide cannot hold a picture, so a box with nothing but such a tag becomes its placeholder. */
function takeBox(tag: Tag, template: OdfTemplate): void {
  const box = tag.closest(isDrawing);
  if (!box || box.element('table:table') || box.text.trim() || controlsOf(tag).length > controlsOf(box).length) return;
  const tags = tagsIn(box);
  if (tags.some((other) => other !== tag && !other.silent)) return;
  if (!tag.call('imageFit')) tag.calls.push({ name: 'imageFit', args: [{ kind: 'text', text: 'contain' }] });
  becomePicture(box, template);
}

function replacePicture(frame: Element, slot: PictureSlot, template: OdfTemplate, sheet: StyleSheet): void {
  declarePrefixes(rootOf(template.fileOf(frame)), 'svg', 'xlink');
  const [image, ...fallbacks] = frame.elements('draw:image') as [Element, ...Element[]];
  for (const stale of [...fallbacks, ...frame.findAll('office:binary-data', ...CONTOURS)]) stale.remove();
  // The element stays, since on a slide it holds the text that is written over the picture.
  image.attributes = image.attributes.filter(({ name }) => name.startsWith('xmlns'));
  const source = slot.markup(({ picture }, run) => (template.archive ? linkTo(run, picture) : ''));
  image.set('xlink:href', source);
  Object.assign(image.attribute('xlink:href') as object, { opening: '', closing: '' });
  if (!template.archive) image.prepend(slot.markup(({ picture }) => embedded(picture)));
  image.after(slot.markup(({ picture }, run) => (picture.fallback ? imageMarkup(run, picture.fallback) : '')));
  crop(frame, slot, sheet);
}

function resize(frame: Element, slot: PictureSlot): void {
  for (const name of OVERRIDES) frame.unset(name);
  frame.set(
    'svg:width',
    slot.markup(({ width }) => centimetres(width)),
  );
  frame.set(
    'svg:height',
    slot.markup(({ height }) => centimetres(height)),
  );
}

/** On a slide nothing flows around a picture, so one that is smaller than its box moves to the middle of it. */
function centre(frame: Element, slot: PictureSlot, box: Size, layout: PageLayout): void {
  for (const [axis, side] of [
    ['x', 'width'],
    ['y', 'height'],
  ] as const) {
    if (!frame.attribute(`svg:${axis}`)) continue;
    const start = signedPixels(frame.get(`svg:${axis}`));
    const place = new Dynamic((binder) => {
      const arrival = slot.bind(binder);
      return (run, out) => {
        const shifted = start + layout.shiftOf(frame, run)[axis] / EMU_PER_PIXEL;
        out.later(arrival(run).then((shown) => centimetres(shifted + Math.max(0, box[side] - shown[side]) / 2)));
      };
    });
    frame.set(`svg:${axis}`, place);
  }
}

/** Cropping is part of a frame's style. The placeholder's own was meant for its own picture. */
function crop(frame: Element, slot: PictureSlot, sheet: StyleSheet): void {
  const { family, name } = styleOf(frame) as StyleReference;
  if (!slot.namesFit && !/[1-9]/.test(sheet.properties(family, name)[GRAPHIC]?.['fo:clip'] ?? '')) return;
  styleByPicture(frame, slot, sheet, (shown) => ({ 'fo:clip': clipOf(shown) ?? NO_CLIP }));
}
