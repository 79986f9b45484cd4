// Pictures in DrawingML: a `pic`, or a shape that is filled with one.
import { posix } from 'node:path';
import { deflate, store } from '../../archive/entry.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Run } from '../../executor/run.js';
import { type Element, serialize } from '../../markup/tree.js';
import type { Picture, Size } from '../../media/pictures/picture.js';
import { claimPicture, type PictureSlot, type Shown } from '../features/pictures.js';
import { relationshipType } from './links.js';
import { PackageOutput } from './package-output.js';

export const EMU_PER_PIXEL = 9525;
/** The largest extent that Office opens. */
const LARGEST_EXTENT = 2_147_483_647;
const SVG_EXTENSION = '<a:ext uri="{96DAC541-7B7A-43D3-8B79-37D633B846F1}">';
const SVG_NAMESPACE = 'xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"';

export const extent = (emu: number): string => String(Math.min(LARGEST_EXTENT, Math.max(1, Math.round(emu))));

/** Stores the picture, once for equal ones, and returns the id by which the part names it. */
export function relatePicture(run: Run, part: string, picture: Picture): string {
  const output = PackageOutput.of(run);
  const name = posix.join(posix.dirname(output.template.main), 'media', `${picture.hash}.${picture.type}`);
  if (!output.has(name)) output.put(name, (picture.type === 'svg' ? deflate : store)(picture.bytes), picture.mediaType);
  return output.relate(part, relationshipType(output.template, 'image'), name);
}

/** An `a:blip`. An SVG rides in an extension, with its PNG for readers that know none. `effects` go inside it. */
export function blipMarkup(run: Run, part: string, picture: Picture, effects = '', declarations = ''): string {
  const raster = relatePicture(run, part, picture.fallback ?? picture);
  const vector = picture.fallback && `<asvg:svgBlip ${SVG_NAMESPACE} r:embed="${relatePicture(run, part, picture)}"/>`;
  const extensions = vector ? `<a:extLst>${SVG_EXTENSION}${vector}</a:ext></a:extLst>` : '';
  return `<a:blip${declarations} r:embed="${raster}">${effects}${extensions}</a:blip>`;
}

function cropMarkup({ crop }: Shown): string {
  const [x, y] = [crop?.x ?? 0, crop?.y ?? 0].map((share) => Math.round(share * 100_000));
  return x || y ? `<a:srcRect l="${x}" t="${y}" r="${x}" b="${y}"/>` : '';
}

export interface Placeholder {
  /** The `pic` or the shape. */
  shape: Element;
  /** The elements whose `descr` and `title` may hold the tag: `cNvPr`, `wp:docPr`. */
  descriptions: Element[];
  /** Other elements whose `cx` and `cy` must follow the picture, such as `wp:extent`. */
  extents?: Element[];
  /** In EMU, where neither the shape nor `extents` give its size. */
  box?: Size;
  /** A picture that is smaller than its box moves to the middle of it. */
  isCentred?: boolean;
}

/** Replaces a placeholder's picture if its description holds a tag. Call it once the part is structured. */
export function placePicture(placeholder: Placeholder, compilation: Compilation): PictureSlot | undefined {
  const { shape, descriptions } = placeholder;
  const properties = shape.elements().find(({ name }) => name.endsWith('spPr'));
  const fill = shape.elements().find(({ name }) => name.endsWith('blipFill')) ?? properties?.element('a:blipFill');
  const blip = fill?.element('a:blip');
  if (!fill || !blip) return undefined;
  const frame = properties?.element('a:xfrm');
  const extents = [frame?.element('a:ext') ?? [], placeholder.extents ?? []].flat();
  const sized = extents.find((each) => Number(each.get('cx')) > 0);
  const box = sized ? { width: Number(sized.get('cx')), height: Number(sized.get('cy')) } : placeholder.box;
  const texts = ['descr', 'title'].flatMap((name) => descriptions.flatMap((each) => each.attribute(name) ?? []));
  const slot = claimPicture(texts, compilation, { accept: 'office', box: box ?? { width: 0, height: 0 } });
  if (!slot) return undefined;

  const effects = blip
    .elements()
    .filter(({ name }) => name !== 'a:extLst')
    .map(serialize)
    .join('');
  const declarations = blip.attributes
    .filter(({ name }) => name.startsWith('xmlns'))
    .map(serialize)
    .join('');
  // The placeholder's own cropping was meant for its own picture.
  fill.element('a:srcRect')?.remove();
  for (const side of ['l', 't', 'r', 'b']) fill.find('a:fillRect')?.unset(side);
  blip.replaceWith(
    slot.markup((shown, run, part) => blipMarkup(run, part, shown.picture, effects, declarations) + cropMarkup(shown)),
  );
  if (!box) return slot;
  for (const each of extents) {
    each.set(
      'cx',
      slot.markup(({ width }) => extent(width)),
    );
    each.set(
      'cy',
      slot.markup(({ height }) => extent(height)),
    );
  }
  const offset = placeholder.isCentred ? frame?.element('a:off') : undefined;
  for (const [name, side] of [
    ['x', 'width'],
    ['y', 'height'],
  ] as const) {
    const start = Number(offset?.get(name) ?? 0);
    offset?.set(
      name,
      slot.markup((shown) => String(Math.round(start + Math.max(0, box[side] - shown[side]) / 2))),
    );
  }
  return slot;
}
