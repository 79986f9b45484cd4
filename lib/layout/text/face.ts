import type { Font } from 'fontkit';
import { memo } from '../../../formatters/memo.js';

/** Lengths are fractions of the font size, with y growing upward. */
export interface ShapedGlyph {
  id: number;
  advance: number;
  dx: number;
  dy: number;
}

/** Glyphs of one face, from left to right. */
export interface GlyphRun {
  face: Face;
  glyphs: ShapedGlyph[];
}

/** Latin, Greek, Cyrillic and common signs, with no combining mark: one glyph for each character. */
const SIMPLE = /^[ -~\u00a0-\u02af\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027\u2030-\u205e\u20a0-\u20c0]*$/;
const CONTEXTUAL = ['liga', 'clig', 'rlig', 'calt'];
const PRESENTATION_FORMS = /[\ufb00-\ufdff\ufe70-\ufeff]/g;

/** One weight and slant of a font family. */
export class Face {
  readonly ascent: number;
  readonly descent: number;
  private readonly glyphIds = new Map<number, number>();
  private readonly texts = new Map<number, string>();
  private readonly widths = new Map<number, number>();
  private readonly advanceBefore = memo((pair: number) => this.kernedAdvance(pair >> 14, pair & 0x3fff), 50_000);
  private readonly leftToRight = memo((word: string) => this.shapeFully(word, 'ltr'), 5000);
  private readonly rightToLeft = memo((word: string) => this.shapeFully(word, 'rtl'), 5000);
  private readonly isContextual: boolean;

  constructor(
    readonly font: Font,
    joinsLetters = true,
  ) {
    this.ascent = font.ascent / font.unitsPerEm;
    this.descent = -font.descent / font.unitsPerEm;
    this.isContextual = joinsLetters && CONTEXTUAL.some((feature) => font.availableFeatures.includes(feature));
    for (const codePoint of font.characterSet) {
      const { id } = font.glyphForCodePoint(codePoint);
      if (id === 0) continue;
      this.glyphIds.set(codePoint, id);
      if (codePoint >= 0x20 && !this.texts.has(id)) this.texts.set(id, String.fromCodePoint(codePoint));
    }
  }

  glyphOf(codePoint: number): number | undefined {
    return this.glyphIds.get(codePoint);
  }

  /** The glyph's own advance, before kerning. */
  widthOf(id: number): number {
    let width = this.widths.get(id);
    if (width === undefined) {
      width = this.font.getGlyph(id).advanceWidth / this.font.unitsPerEm;
      this.widths.set(id, width);
    }
    return width;
  }

  /** What a reader gets by copying the glyph. */
  textOf(id: number): string {
    return (this.texts.get(id) ?? '').replace(PRESENTATION_FORMS, (form) => form.normalize('NFKC'));
  }

  shape(text: string, isRightToLeft: boolean): ShapedGlyph[] {
    if (!isRightToLeft && !this.isContextual && SIMPLE.test(text)) return this.shapeByPairs(text);
    const words = text.split(/(?<= )/);
    if (isRightToLeft) words.reverse();
    const kept = isRightToLeft ? this.rightToLeft : this.leftToRight;
    return words.flatMap((word) =>
      word.length > 60 ? this.shapeFully(word, isRightToLeft ? 'rtl' : 'ltr') : kept(word),
    );
  }

  // Full shaping takes about 13 µs a character, which would be half of a label's time.
  private shapeByPairs(text: string): ShapedGlyph[] {
    const glyphs: ShapedGlyph[] = [];
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      const advance = this.advanceBefore((code << 14) | (text.charCodeAt(index + 1) || 0));
      glyphs.push({ id: this.glyphOf(code) ?? 0, advance, dx: 0, dy: 0 });
    }
    return glyphs;
  }

  private kernedAdvance(code: number, next: number): number {
    const id = this.glyphOf(code) ?? 0;
    if (next === 0) return this.widthOf(id);
    const { glyphs, positions } = this.font.layout(String.fromCharCode(code, next), { liga: false });
    return glyphs[0]?.id === id ? (positions[0]?.xAdvance ?? 0) / this.font.unitsPerEm : this.widthOf(id);
  }

  private shapeFully(word: string, direction: string): ShapedGlyph[] {
    const { glyphs, positions } = this.font.layout(word, undefined, undefined, undefined, direction);
    // Ligatures and joined forms have no character of their own.
    for (const { id, codePoints } of glyphs) {
      if (id !== 0 && !this.texts.has(id)) this.texts.set(id, String.fromCodePoint(...codePoints));
    }
    const em = this.font.unitsPerEm;
    return positions.map(({ xAdvance, xOffset, yOffset }, index) => ({
      id: glyphs[index]?.id ?? 0,
      advance: xAdvance / em,
      dx: xOffset / em,
      dy: yOffset / em,
    }));
  }
}
