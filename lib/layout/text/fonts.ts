import { memo } from '../../../formatters/memo.js';
import type { Face } from './face.js';
import { bundledFonts, type FontFile, MONOSPACE, SANS, SERIF, userFonts } from './font-files.js';

export interface FontChoice {
  /** One name, or a list with commas as in CSS. */
  family: string;
  weight: number;
  italic: boolean;
}

const STAND_INS: Readonly<Record<string, string[]>> = {
  [SANS]: ['sans-serif', 'sans', 'system-ui', 'Arial', 'Helvetica', 'Helvetica Neue', 'Liberation Sans'],
  [SERIF]: ['serif', 'Times', 'Times New Roman', 'Times-Roman', 'Liberation Serif'],
  [MONOSPACE]: ['monospace', 'mono', 'Courier', 'Courier New', 'Liberation Mono'],
};

const keyOf = (name: string): string => name.toLowerCase().replace(/[\s'"_-]/g, '');

/** The face that was asked for, and those that lend it the characters that it lacks. */
export class FontStack {
  readonly primary: Face;
  private readonly lender = memo(
    (codePoint: number) => this.files.find((file) => file.open().glyphOf(codePoint) !== undefined)?.open() ?? null,
    10_000,
  );

  constructor(private readonly files: [FontFile, ...FontFile[]]) {
    this.primary = files[0].open();
  }

  faceFor(codePoint: number): Face | null {
    return this.primary.glyphOf(codePoint) === undefined ? this.lender(codePoint) : this.primary;
  }
}

/** The fonts of one engine. The host's own fonts are never used, so that a result is the same on every machine. */
export class FontLibrary {
  private readonly byName = new Map<string, FontFile[]>();
  readonly families: string[];

  static async open(paths: readonly string[] = []): Promise<FontLibrary> {
    return new FontLibrary([...(await userFonts(paths)), ...bundledFonts()]);
  }

  private constructor(files: FontFile[]) {
    this.families = [...new Set(files.map((file) => file.family))];
    for (const file of files) {
      for (const key of new Set([file.family, ...file.names].map(keyOf))) {
        this.byName.set(key, [...(this.byName.get(key) ?? []), file]);
      }
    }
    for (const [family, names] of Object.entries(STAND_INS)) {
      for (const key of names.map(keyOf)) if (!this.byName.has(key)) this.byName.set(key, this.named(family));
    }
  }

  has(family: string): boolean {
    return family.split(',').some((name) => this.named(name).length > 0);
  }

  stack({ family, weight, italic }: FontChoice): FontStack {
    // The slant counts before the weight; of two weights as near, bold takes the heavier.
    const distance = (file: FontFile): number =>
      (file.italic === italic ? 0 : 1000) + Math.abs(file.weight - weight - (weight > 500 ? 1 : -1));
    const nearest = [...family.split(','), SANS, ...this.families].flatMap((name) =>
      this.named(name)
        .toSorted((a, b) => distance(a) - distance(b))
        .slice(0, 1),
    );
    return new FontStack([...new Set(nearest)] as [FontFile, ...FontFile[]]);
  }

  private named(name: string): FontFile[] {
    return this.byName.get(keyOf(name)) ?? [];
  }
}
