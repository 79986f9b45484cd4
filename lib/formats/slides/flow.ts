// A slide's text can hold no picture or table. They lie over it, where blank lines make room for them.
// Only the viewer knows where a line falls, so that place is an estimate.
import type { Size } from '../../media/pictures/picture.js';
import { type Box, EMU_PER_POINT, INCH, type Look, type Point } from './geometry.js';

const GAP = 6 * EMU_PER_POINT;
const WIDE = /[\u2e80-\ud7ff\uf900-\ufaff\uff00-\uff60]/g;

/** A picture or a table, with its size in EMU. */
export interface Floating extends Size {
  /** A picture whose size the author left open. */
  shrinks: boolean;
  write(box: Box): string;
}

/** Those with no text between them, which stand side by side as far as they fit. */
interface Shelf {
  floaters: Promise<Floating>[];
  align: string;
  textAbove: number;
}

export interface Arrangement {
  height: number;
  /** What each shelf takes. */
  shelves: number[];
  /** From the top left of the text. */
  placed: { floating: Floating; box: Box }[];
}

export function textHeight(text: string, { size, lineHeight, margin }: Look, width: number): number {
  const perLine = Math.max(1, (width - margin) / (size * EMU_PER_POINT * 0.5));
  const lines = text.split('\n').map((line) => Math.max(1, Math.ceil(line.replace(WIDE, 'xx').length / perLine)));
  return lines.reduce((sum, count) => sum + count, 0) * lineHeight;
}

/** What one printing of a text holds, from top to bottom. */
export class Flow {
  readonly arranged: Promise<Arrangement>;
  private readonly shelves: Shelf[] = [];
  private height = 0;
  private paragraph: { look: Look; text: string } | undefined;
  private settle: (arrangement: Promise<Arrangement>) => void = () => {};

  constructor(readonly width: number) {
    this.arranged = new Promise((resolve) => {
      this.settle = resolve;
    });
    this.arranged.catch(() => {});
  }

  startParagraph(look: Look): void {
    this.endParagraph();
    this.paragraph = { look, text: '' };
  }

  addText(text: string): void {
    if (this.paragraph) this.paragraph.text += text;
  }

  /** Returns the height of the blank paragraph that makes room for it, unless it shares that of the one before. */
  float(floater: Promise<Floating>, align: string): Promise<number> | undefined {
    floater.catch(() => {});
    this.endParagraph();
    const last = this.shelves.at(-1);
    if (last?.textAbove === this.height) {
      last.floaters.push(floater);
      return undefined;
    }
    const index = this.shelves.push({ floaters: [floater], align, textAbove: this.height }) - 1;
    return this.arranged.then(({ shelves }) => shelves[index] ?? 0);
  }

  /** `roomFor` gives the height that the floaters may take beside this much text. */
  finish(roomFor: (textHeight: number) => number): void {
    this.endParagraph();
    this.settle(this.arrange(roomFor(this.height)));
  }

  private endParagraph(): void {
    const { look, text = '' } = this.paragraph ?? {};
    if (look) this.height += textHeight(text, look, this.width) + (this.height > 0 ? look.spacing : 0);
    this.paragraph = undefined;
  }

  private async arrange(room: number): Promise<Arrangement> {
    const loaded: Floating[][] = [];
    for (const shelf of this.shelves) loaded.push(await Promise.all(shelf.floaters));
    const fixed = this.layOut(loaded, 0).height - this.height;
    for (let scale = 1; ; scale *= 0.95) {
      const arrangement = this.layOut(loaded, scale);
      if (scale < 0.02 || arrangement.height - this.height <= Math.max(room, fixed * 1.5)) return arrangement;
    }
  }

  private layOut(loaded: readonly Floating[][], scale: number): Arrangement {
    const arrangement: Arrangement = { height: this.height, shelves: [], placed: [] };
    for (const [index, { align, textAbove }] of this.shelves.entries()) {
      const top = textAbove + arrangement.height - this.height;
      let y = top + (textAbove > 0 ? GAP : 0);
      for (const line of this.linesOf(loaded[index] ?? [], scale)) {
        const free = this.width - line.reduce((sum, { width }) => sum + width + GAP, -GAP);
        let x = align === 'ctr' ? free / 2 : align === 'r' ? free : 0;
        for (const { floating, width, height } of line) {
          arrangement.placed.push({ floating, box: { x, y, width, height } });
          x += width + GAP;
        }
        y += line.reduce((tallest, { height }) => Math.max(tallest, height), 0) + GAP;
      }
      const taken = y - top - (textAbove < this.height ? 0 : GAP);
      arrangement.shelves.push(taken);
      arrangement.height += taken;
    }
    return arrangement;
  }

  private linesOf(floaters: readonly Floating[], scale: number): (Size & { floating: Floating })[][] {
    const lines: (Size & { floating: Floating })[][] = [];
    let used = Number.POSITIVE_INFINITY;
    for (const floating of floaters) {
      const factor = floating.shrinks ? scale * Math.min(1, this.width / floating.width) : 1;
      const [width, height] = [floating.width * factor, floating.height * factor];
      if (used + width > this.width + 1) {
        lines.push([]);
        used = 0;
      }
      lines.at(-1)?.push({ floating, width, height });
      used += width + GAP;
    }
    return lines;
  }
}

export function markupOf({ placed }: Arrangement, { x, y }: Point): string {
  return placed.map(({ floating, box }) => floating.write({ ...box, x: x + box.x, y: y + box.y })).join('');
}

/** The height that pictures may take beside `text`, in a box with its top at `y`. */
export function roomIn(height: number, y: number, slideHeight: number, text: number): number {
  // A box that is only as high as its line of text says nothing about the picture's size.
  return Math.max(INCH / 2, (height - text > INCH * 0.6 ? height : slideHeight - y - INCH / 4) - text);
}
