import type { Compilation } from '../../compiler/compilation.js';
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { computed } from '../../executor/binder.js';
import { Attribute, type Container } from '../../markup/tree.js';
import { isInAttribute } from '../attributes.js';
import { featuresOf } from '../features/formatters.js';
import { ticked } from '../features/forms.js';
import type { RichTextTag } from '../features/rich-text.js';
import { named } from '../roles.js';
import { soleTag } from './attributes.js';

/** A browser takes these as set whatever their value, so a tag decides whether they are written at all. */
const SWITCHES = ['checked', 'selected', 'disabled', 'readonly', 'required', 'hidden', 'open'];
const holdsOnlyText = named('script style title textarea option #comment');

/** All that a tag can do in a structured page beside printing text. */
export async function placeFeatures(
  part: Container,
  compilation: Compilation,
  bindings: ReadonlyMap<string, Tag> | undefined,
): Promise<void> {
  const used = featuresOf(compilation);
  if (bindings) {
    const { bindStyleColors, placeColors } = await import('./colors.js');
    bindStyleColors(part, bindings);
    placeColors(part, compilation);
  }
  placeSwitches(part);
  const inMarkup = tagsIn(part).filter((tag) => !isInAttribute(tag) && !tag.closest(holdsOnlyText));
  if (used.pictures) {
    const { placeLoosePictures, placePictures } = await import('./pictures.js');
    placePictures(part, compilation);
    placeLoosePictures(inMarkup, compilation);
  }
  if (!used.richText) return;
  const { claimRichText } = await import('../features/rich-text.js');
  for (const rich of await claimRichText(inMarkup, compilation)) placeRichText(rich);
}

function placeSwitches(part: Container): void {
  for (const tag of tagsIn(part)) {
    const attribute = tag.parent;
    if (!(attribute instanceof Attribute) || !SWITCHES.includes(attribute.name) || soleTag(attribute) !== tag) continue;
    Object.assign(attribute, { opening: '', closing: '' });
    attribute.setChildren([tag, ticked(tag, ` ${attribute.name}="${attribute.name}"`, '')]);
  }
}

function placeRichText(rich: RichTextTag): void {
  const modes = { inline: rich.isInline, nospace: rich.options.has('nospace') };
  const markup = computed((binder) => {
    const check = rich.bindLinks(binder);
    return rich.bindReading(binder, (source, run) =>
      rich.reader.clean(source, rich.syntax, { ...modes, checkAddress: (address) => check(run, address) }),
    );
  });
  rich.tag.after(markup);
}
