import { LineBreaker } from 'linebreak';
import { characters } from '../../../formatters/characters.js';
import type { FormatterContext } from '../../../formatters/formatter.js';
import type { Shaper } from './shaper.js';

/** Text up to the next place where a line may break. Widths are fractions of the font size. */
interface Word {
  text: string;
  width: number;
  /** Without the spaces at its end, which may hang outside the box. */
  inkWidth: number;
}

export interface Wrapped {
  lines: string[];
  /** Whether a word was too long for a line of its own. */
  cutsWord: boolean;
}

const EPSILON = 1e-6;
// Few texts need a segmenter, so one is built for each that does.
const UNSHARED = { shared: (create) => create({ lang: 'en', timezone: 'UTC' }) } as FormatterContext;

/** What a reader sees as single characters. */
export function graphemes(text: string): string[] {
  return [...characters(UNSHARED, text)];
}

/** A text that is measured once, and can then be wrapped to any width. */
export class Paragraphs {
  private readonly paragraphs: { text: string; width: number; words?: Word[] }[];

  constructor(
    text: string,
    private readonly shaper: Shaper,
  ) {
    this.paragraphs = text.split('\n').map((line) => ({ text: line.trimEnd(), width: shaper.widthOf(line.trimEnd()) }));
  }

  get naturalWidth(): number {
    return this.paragraphs.reduce((widest, { width }) => Math.max(widest, width), 0);
  }

  wrap(room: number): Wrapped {
    const result: Wrapped = { lines: [], cutsWord: false };
    for (const paragraph of this.paragraphs) {
      if (paragraph.width <= room + EPSILON) {
        result.lines.push(paragraph.text);
        continue;
      }
      paragraph.words ??= Array.from(new LineBreaker(paragraph.text), ({ substring }) => this.word(substring));
      let line = '';
      let used = 0;
      const endLine = (): void => {
        if (line !== '') result.lines.push(line.trimEnd().replace(/\u00ad$/, '-'));
        line = '';
        used = 0;
      };
      for (const word of paragraph.words) {
        const isTooLong = word.inkWidth > room + EPSILON;
        result.cutsWord ||= isTooLong;
        if (isTooLong) endLine();
        for (const piece of isTooLong ? graphemes(word.text).map((letter) => this.word(letter)) : [word]) {
          if (piece.inkWidth > 0 && used + piece.inkWidth > room + EPSILON) endLine();
          line += piece.text;
          used += piece.width;
        }
      }
      endLine();
    }
    return result;
  }

  /** As much of the line as fits, with an ellipsis after it. */
  shorten(line: string, room: number): string {
    let kept = '';
    let used = this.shaper.widthOf('…');
    for (const letter of graphemes(line)) {
      used += this.shaper.widthOf(letter);
      if (used > room) break;
      kept += letter;
    }
    return `${kept.trimEnd()}…`;
  }

  private word(text: string): Word {
    const width = this.shaper.widthOf(text);
    const ink = text.trimEnd().replace(/\u00ad$/, '-');
    return { text, width, inkWidth: ink === text ? width : this.shaper.widthOf(ink) };
  }
}
