import { PlatenError } from '../../problems/problem.js';
import { at, type TextBody } from '../model.js';
import type { FontChoice, FontLibrary, FontStack } from '../text/fonts.js';
import { bidiOnDemand, Shaper } from '../text/shaper.js';
import { type TypesetText, typeset } from '../text/typeset.js';
import type { Values } from './values.js';

const MAX_CHARACTERS = 100_000;
const SHOWN_CHARACTERS = 8;

/** It belongs to one element, and so to one box. */
type Style = Omit<TextBody, 'type' | 'content' | 'fill' | 'stroke' | 'selectable'>;

interface Setting {
  text: string;
  set: TypesetText;
  missing: string;
}

/** Sets the texts of one engine's layouts, and says what is wrong with them. */
export class Lettering {
  private readonly stacks = new WeakMap<FontChoice, FontStack>();
  /** Much of a label is the same from one render to the next. */
  private readonly last = new WeakMap<Style, Setting>();
  private readonly bidi = bidiOnDemand();

  constructor(readonly fonts: FontLibrary) {}

  set(
    source: string,
    style: Style,
    { place, width, height }: { place: string; width: number | undefined; height: number | undefined },
    values: Values,
  ): TypesetText | undefined {
    if (source.trim() === '') return undefined;
    // A character as a reader counts it may be many code units.
    const text = source.slice(0, style.maxChars * 32);
    values.characters += text.length;
    if (values.characters > MAX_CHARACTERS) {
      const message = `${at(place)}: the page has more than 100,000 characters. Cut the text, or set maxChars.`;
      throw new PlatenError({ code: 'limit-exceeded', message });
    }
    const { set, missing } = this.typesetOnce(text, style, width, height);
    if (missing !== '') {
      const message = `no font has ${missing}, so it is missing from the page. Add a font that does, with "fonts" in createEngine.`;
      values.warn(place, 'missing-glyph', message);
    }
    if (!set.fits && style.overflow !== 'ellipsis' && style.overflow !== 'clip') {
      const cure = style.overflow === 'shrink' ? 'lower minFontSize' : 'set "overflow": "shrink"';
      values.warn(place, 'text-overflow', `the text does not fit its box. Enlarge the box, or ${cure}.`);
    }
    return set;
  }

  private typesetOnce(text: string, style: Style, width: number | undefined, height: number | undefined): Setting {
    const last = this.last.get(style);
    if (last?.text === text) return last;
    const stack = this.stacks.get(style.font) ?? this.fonts.stack(style.font);
    this.stacks.set(style.font, stack);
    const shaper = new Shaper(stack, style.direction, this.bidi);
    const set = typeset(text, shaper, style, width, height);
    const setting = { text, set, missing: [...shaper.missing].slice(0, SHOWN_CHARACTERS).map(describe).join(', ') };
    this.last.set(style, setting);
    return setting;
  }
}

function describe(character: string): string {
  return `"${character}" (U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')})`;
}
