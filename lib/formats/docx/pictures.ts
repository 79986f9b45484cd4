import type { Compilation } from '../../compiler/compilation.js';
import { tagsIn } from '../../compiler/plan.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Container, type Element, Raw } from '../../markup/tree.js';
import { toPixels } from '../../media/lengths.js';
import { claimLoosePicture, claimPicture } from '../features/pictures.js';
import { placePicture, relatePicture } from '../ooxml/pictures.js';
import { VML_SHAPES } from './dialect.js';
import type { Drawings } from './drawings.js';
import { type Page, TWIPS_PER_PIXEL } from './page.js';

/** Replaces the pictures, and the fills of shapes, whose alternative text holds a tag. */
export function placePictures(part: Container, compilation: Compilation): void {
  for (const shape of part.findAll('pic:pic', 'wps:wsp')) {
    const drawing = shape.closest(({ name }) => name === 'wp:inline' || name === 'wp:anchor');
    const isAlone = shape.closest(() => true)?.name === 'a:graphicData';
    const outer = (name: string): Element[] => (isAlone ? (drawing?.elements(name) ?? []) : []);
    const own = shape.element('wps:cNvPr') ?? shape.element('pic:nvPicPr')?.element('pic:cNvPr');
    const descriptions = [...outer('wp:docPr'), ...(own ? [own] : [])];
    if (!placePicture({ shape, descriptions, extents: outer('wp:extent'), isCentred: !isAlone }, compilation)) continue;
    // The copy for Word 2007 would keep the placeholder in the package.
    const choice = drawing?.closest('w:drawing')?.closest(() => true);
    if (choice?.name === 'mc:Choice') choice.closest('mc:AlternateContent')?.element('mc:Fallback')?.remove();
  }
  for (const shape of part.findAll(...VML_SHAPES)) placeOldPicture(shape, compilation);
}

/** Watermarks, and documents that began as .doc, have their pictures in VML. */
function placeOldPicture(shape: Element, compilation: Compilation): void {
  const [image, alt] = [shape.element('v:imagedata'), shape.attribute('alt')];
  if (!image || !alt) return;
  const style = shape.get('style') ?? '';
  const side = (name: string): RegExp => new RegExp(`(?<=^|;)\\s*${name}:([^;]*)`);
  const [width = 0, height = 0] = ['width', 'height'].map((name) => toPixels(side(name).exec(style)?.[1]));
  const slot = claimPicture([alt], compilation, { accept: 'raster', box: { width, height } });
  if (!slot) return;
  image.set(
    'r:id',
    slot.markup(({ picture }, run, name) => relatePicture(run, name, picture)),
  );
  if (!width || !height || shape.closest('v:group')) return;
  const points = (pixels: number): string => `${(pixels * 0.75).toFixed(2)}pt`;
  const resized = slot.markup((shown) =>
    escapeAttribute(
      style
        .replace(side('width'), `width:${points(shown.width)}`)
        .replace(side('height'), `height:${points(shown.height)}`),
    ),
  );
  shape.set('style', resized);
}

/** Draws the tags in running text that ask for a picture. */
export function placeLoosePictures(part: Container, compilation: Compilation, page: Page, drawings: Drawings): void {
  for (const tag of tagsIn(part)) {
    if (tag.closest(() => true)?.name !== 'w:t') continue;
    const slot = claimLoosePicture(tag, compilation, { accept: 'office' });
    if (!slot) continue;
    slot.place.available = page.widthAt(tag) / TWIPS_PER_PIXEL;
    drawings.prepare();
    const drawing = slot.markup((shown, run, name) => drawings.write(shown, run, name));
    tag.after(new Raw('</w:t>'), drawing, new Raw('<w:t xml:space="preserve">'));
  }
}
