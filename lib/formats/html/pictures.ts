import type { Compilation } from '../../compiler/compilation.js';
import { Tag } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { escapeAttribute } from '../../markup/escape.js';
import { type Attribute, type Container, type Element, type Node, Raw } from '../../markup/tree.js';
import { toPixels } from '../../media/lengths.js';
import { toDataUri } from '../../media/pictures/picture.js';
import { placingCall } from '../features/formatters.js';
import { claimLoosePicture, PictureSlot, type Shown } from '../features/pictures.js';
import { addStyle, soleTag } from './attributes.js';

/** The starts of PNG, JPEG, GIF, WebP, TIFF, BMP and SVG in base64. */
const BASE64_PICTURE = /^\s*(?:iVBORw0KGgo|\/9j\/|R0lGOD|UklGR|SUkqA|TU0AK|Qk.{6}AAAA|PHN2Z|PD94bW)[\w+/=\s-]{20}/;
const WRAP_STYLES = {
  front: 'position:absolute;z-index:1',
  behind: 'position:absolute;z-index:-1',
  square: 'float:left',
  'top-bottom': 'display:block',
};

/** What a browser could not show as it is. */
const needsEmbedding = (value: unknown): boolean =>
  typeof value === 'string' ? BASE64_PICTURE.test(value) || /^\s*<(?:svg|\?xml)/.test(value) : isBytes(value);
const isBytes = (value: unknown): boolean =>
  value instanceof Uint8Array ||
  value instanceof ArrayBuffer ||
  (value as { type?: unknown } | null)?.type === 'Buffer';
const isPicture = (value: unknown): boolean =>
  needsEmbedding(value) || /^(?:data:image|https?:\/)\//i.test(typeof value === 'string' ? value : '');

/**
 * A tag in `src` is printed as an address unless it has to be embedded. One in `alt` is a picture if its formatters
 * or its value say so, since alternative text is mostly just that.
 */
export function placePictures(part: Container, compilation: Compilation): void {
  for (const image of part.findAll('img')) {
    const [source, alt] = [image.attribute('src'), image.attribute('alt')];
    const isAsked = (tag: Tag | undefined): boolean =>
      Boolean(tag && placingCall(tag, compilation, 'barcode', 'chart', 'picture', 'imageFit'));
    const [inSource, inAlt] = [soleTag(source), soleTag(alt)];
    const tag =
      inSource ?? (isAsked(inAlt) || !source?.children.some((child) => child instanceof Tag) ? inAlt : undefined);
    if (tag)
      placePicture(image, tag, compilation, isAsked(tag) ? undefined : tag === inSource ? needsEmbedding : isPicture);
  }
}

function placePicture(image: Element, tag: Tag, compilation: Compilation, test?: (value: unknown) => boolean): void {
  const [width, height] = ['width', 'height'].map((name) => toPixels(image.get(name)));
  const holder = tag.parent as Attribute;
  const printing = tag.clone();
  const slot = new PictureSlot(tag, compilation, {
    accept: 'web',
    box: width && height ? { width, height } : undefined,
  });
  const either = (picture: Node, otherwise: Node): Node => (test ? choice(tag, test, picture, otherwise) : picture);
  const original = (name: string): Raw => new Raw(image.attribute(name)?.source ?? '');
  const embedded = slot.markup(({ picture }) => toDataUri(picture));
  if (holder.name === 'src') tag.after(either(embedded, printing));
  else {
    tag.after(either(new Raw(''), printing));
    image.set('src', either(embedded, original('src')));
    if (test) tag.example = undefined;
  }
  if (width && height) {
    for (const side of ['width', 'height'] as const) {
      image.set(
        side,
        either(
          slot.markup((shown) => String(Math.round(shown[side]))),
          original(side),
        ),
      );
    }
  }
  if (slot.namesFit)
    addStyle(
      image,
      slot.markup(({ mode }) => `object-fit:${mode === 'fillWidth' ? 'contain' : mode}`),
    );
}

function choice(tag: Tag, test: (value: unknown) => boolean, yes: Node, no: Node): Dynamic {
  return new Dynamic(
    (binder, children) => {
      const value = binder.value(tag);
      const steps = children.map((child) => binder.nodes([child]));
      return (run, out) => steps[test(value(run)) ? 0 : 1]?.(run, out);
    },
    [yes, no],
  );
}

export function placeLoosePictures(tags: readonly Tag[], compilation: Compilation): void {
  for (const tag of tags) {
    const slot = claimLoosePicture(tag, compilation, { accept: 'web' });
    if (slot) tag.after(slot.markup(imageMarkup));
  }
}

function imageMarkup({ picture, width, height, layout }: Shown): string {
  const { alt = '', opacity = 1, rotation, wrap, link } = layout;
  const size = `width="${Math.round(width)}" height="${Math.round(height)}"`;
  const styles = [
    !layout.width && !layout.height && 'max-width:100%;height:auto',
    opacity < 1 && `opacity:${opacity.toFixed(2)}`,
    rotation && `transform:rotate(${rotation}deg)`,
    wrap && WRAP_STYLES[wrap],
  ];
  const image = `<img src="${toDataUri(picture)}" alt="${escapeAttribute(alt)}" ${size} style="${styles.filter(Boolean).join(';')}"/>`;
  return link ? `<a href="${escapeAttribute(link)}">${image}</a>` : image;
}
