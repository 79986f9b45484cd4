import type { Box } from '../scene/geometry.js';
import type { PlacedRun } from '../scene/scene.js';
import { advanceOf, type Shaper } from './shaper.js';
import { graphemes, Paragraphs } from './wrap.js';

/** What happens to text that is too large for its box. `squeeze` narrows its letters and keeps their height. */
export const OVERFLOWS = ['visible', 'shrink', 'ellipsis', 'clip', 'squeeze'] as const;

export interface Typography {
  size: number;
  /** Where shrinking stops. */
  minSize: number;
  /** As a multiple of the size. */
  lineHeight: number;
  /** 0 for left, 0.5 for centre, 1 for right. */
  align: number;
  /** 0 for top, 0.5 for middle, 1 for bottom. */
  verticalAlign: number;
  wrap: boolean;
  overflow: (typeof OVERFLOWS)[number];
  maxLines: number;
  maxChars: number;
}

export interface TypesetText {
  text: string;
  /** Before `squeeze` is applied. */
  runs: PlacedRun[];
  size: number;
  /** The horizontal scale, at most 1. */
  squeeze: number;
  /** What the lines take up. */
  extent: Box;
  fits: boolean;
}

/** Sets text in a box at the origin. A side that is undefined has no bound, and the text is aligned on the origin. */
export function typeset(
  source: string,
  shaper: Shaper,
  style: Typography,
  width?: number,
  height?: number,
): TypesetText {
  const { ascent, descent } = shaper.fonts.primary;
  const paragraphs = new Paragraphs(cleaned(source, style.maxChars), shaper);
  const room = width ?? Number.POSITIVE_INFINITY;
  const wrapAt = (size: number): ReturnType<Paragraphs['wrap']> =>
    paragraphs.wrap(style.wrap ? room / size : Number.POSITIVE_INFINITY);
  /** `hang` is how far the last line may reach below the box. */
  const linesAt = (size: number, hang: number): number => {
    const spare = (height ?? Number.POSITIVE_INFINITY) / size - ascent - descent + hang;
    return Math.min(style.maxLines, Math.floor(spare / style.lineHeight + 1e-6) + 1);
  };
  const isTooWide = (size: number): boolean => !style.wrap && paragraphs.naturalWidth * size > room + 1e-6;

  const size =
    style.overflow !== 'shrink'
      ? style.size
      : largest(Math.min(style.minSize, style.size), style.size, (tried) => {
          const { lines, cutsWord } = wrapAt(tried);
          return !cutsWord && !isTooWide(tried) && lines.length <= linesAt(tried, 0);
        });

  let { lines } = wrapAt(size);
  // Authors often make a box as high as its font size, and count on descenders hanging out of it.
  const capacity = linesAt(size, descent);
  const fits = lines.length <= capacity && (style.overflow === 'squeeze' || !isTooWide(size));
  if (style.overflow === 'ellipsis') {
    const kept = Math.max(1, capacity);
    const lastCut = lines.length > kept ? kept - 1 : -1;
    lines = lines
      .slice(0, kept)
      .map((line, index) =>
        index === lastCut || shaper.widthOf(line) * size > room + 1e-6 ? paragraphs.shorten(line, room / size) : line,
      );
  }
  lines = lines.slice(0, style.maxLines);

  const shaped = lines.map((line) => shaper.line(line));
  const widest = shaped.reduce((most, line) => Math.max(most, advanceOf(line) * size), 0);
  const squeeze = style.overflow === 'squeeze' && widest > room ? room / widest : 1;
  const total = ((lines.length - 1) * style.lineHeight + ascent + descent) * size;
  const top = ((height ?? 0) - total) * style.verticalAlign;
  const runs = shaped.flatMap((line, index) => {
    let x = ((width ?? 0) / squeeze - advanceOf(line) * size) * style.align;
    return line.map((run) => {
      const placed = { ...run, x, y: top + (ascent + index * style.lineHeight) * size };
      x += advanceOf([run]) * size;
      return placed;
    });
  });
  const extent = { x: ((width ?? 0) - widest * squeeze) * style.align, y: top, width: widest * squeeze, height: total };
  return { text: lines.join('\n'), runs, size, squeeze, extent, fits };
}

function cleaned(source: string, maxChars: number): string {
  const text = source
    .normalize('NFC')
    .replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n')
    .replaceAll('\t', ' ')
    .replace(/[^\P{Cc}\n]|\p{Cs}/gu, '')
    .trimEnd();
  return text.length > maxChars ? graphemes(text).slice(0, maxChars).join('') : text;
}

/** The largest size that fits, to a tenth of a point, or `least` when none does. */
function largest(least: number, most: number, fits: (size: number) => boolean): number {
  if (fits(most)) return most;
  let low = least;
  let high = most;
  while (high - low > 0.1) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}
