import { createRequire } from 'node:module';
import type { Bidi } from 'bidi-js';
import { memo } from '../../../formatters/memo.js';
import type { Face, GlyphRun } from './face.js';
import type { FontStack } from './fonts.js';

const RIGHT_TO_LEFT = /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}]/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
const JOINERS = '\u200c\u200d';
const MARK = /\p{M}/u;

/** Building its tables takes milliseconds, so an engine does it once, and only for right-to-left text. */
export function bidiOnDemand(): () => Bidi {
  let bidi: Bidi | undefined;
  return () => {
    bidi ??= createRequire(import.meta.url)('bidi-js')() as Bidi;
    return bidi;
  };
}

/** Turns the lines of one text into glyphs. */
export class Shaper {
  /** The characters that no font has. */
  readonly missing = new Set<string>();
  private readonly leftToRight = memo((text: string) => this.byFace(text, false));

  constructor(
    readonly fonts: FontStack,
    private readonly direction: 'ltr' | 'rtl',
    private readonly bidi: () => Bidi,
  ) {}

  /** As a fraction of the font size. */
  widthOf(text: string): number {
    return advanceOf(this.leftToRight(text));
  }

  /** From left to right. */
  line(text: string): GlyphRun[] {
    if (this.direction === 'ltr' && !RIGHT_TO_LEFT.test(text)) return this.leftToRight(text);
    const bidi = this.bidi();
    const embedding = bidi.getEmbeddingLevels(text, this.direction);
    const { levels } = embedding;
    const stretches: { from: number; to: number; level: number }[] = [];
    for (const index of bidi.getReorderedIndices(text, embedding)) {
      const level = levels[index] ?? 0;
      const last = stretches.at(-1);
      if (last?.level === level && index === last.to) last.to++;
      else if (last?.level === level && index === last.from - 1) last.from--;
      else stretches.push({ from: index, to: index + 1, level });
    }
    return stretches.flatMap(({ from, to, level }) => {
      const stretch = text.slice(from, to);
      if (level % 2 === 0) return this.byFace(stretch, false);
      const mirrored = stretch.replace(/./gu, (character) => bidi.getMirroredCharacter(character) ?? character);
      return this.byFace(mirrored, true).reverse();
    });
  }

  private byFace(text: string, isRightToLeft: boolean): GlyphRun[] {
    const pieces: { face: Face; text: string }[] = [];
    for (const character of text) {
      const codePoint = character.codePointAt(0) ?? 0;
      const last = pieces.at(-1);
      const isPlain = codePoint < 0x7f;
      const clings = !isPlain && (MARK.test(character) || JOINERS.includes(character));
      const face = clings && last?.face.glyphOf(codePoint) ? last.face : this.fonts.faceFor(codePoint);
      if (!isPlain && INVISIBLE.test(character) && !(clings && face === last?.face)) continue;
      if (!face) this.missing.add(character);
      if (last && last.face === (face ?? this.fonts.primary)) last.text += character;
      else pieces.push({ face: face ?? this.fonts.primary, text: character });
    }
    return pieces.map(({ face, text }) => ({ face, glyphs: face.shape(text, isRightToLeft) }));
  }
}

export function advanceOf(runs: readonly GlyphRun[]): number {
  let width = 0;
  for (const run of runs) for (const glyph of run.glyphs) width += glyph.advance;
  return width;
}
