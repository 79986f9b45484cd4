import type BwipJs from 'bwip-js';
import { Bitmap } from '../pictures/bitmap.js';
import type { Picture, Size } from '../pictures/picture.js';

type Drawing = BwipJs.DrawingContext<string>;
type Call<Name extends 'line' | 'text'> = Parameters<Drawing[Name]>;

/** Pixels beyond which sharp does better, and holds the limits. */
const LARGEST_BITMAP = 16_000_000;

/**
 * Follows bwip-js while it draws an SVG. Most codes are upright bars or squares and a caption in one colour, which
 * can then be written as a two-colour PNG: several times faster than through sharp, and never blurred in a PDF.
 */
export class Tracing {
  readonly drawing: Drawing;
  readonly #fonts: typeof BwipJs.FontLib;
  readonly #lines: Call<'line'>[] = [];
  readonly #texts: Call<'text'>[] = [];
  readonly #polygons: [number, number][][] = [];
  readonly #colors = new Set<string>();
  #options: Partial<BwipJs.RenderOptions> = {};
  #isPlain = true;

  constructor(bwip: typeof BwipJs) {
    this.#fonts = bwip.FontLib;
    const svg = bwip.drawingSVG();
    const follow = (name: string, note: (...args: never[]) => unknown): void => {
      const draw = Reflect.get(svg, name);
      Reflect.set(svg, name, (...args: never[]) => {
        note(...args);
        return draw.apply(svg, args);
      });
    };
    follow('setopts', (options: BwipJs.RenderOptions) => (this.#options = options));
    follow('line', (...line: Call<'line'>) => this.#lines.push(line) && this.#colors.add(line[5]));
    follow('text', (...text: Call<'text'>) => this.#texts.push(text) && this.#colors.add(text[3]));
    follow('polygon', (points: [number, number][]) => this.#polygons.push(points));
    follow('fill', (color: string) => this.#colors.add(color));
    for (const name of ['hexagon', 'ellipse', 'clip']) follow(name, () => (this.#isPlain = false));
    this.drawing = svg;
  }

  /** `size` is the drawing's, in its own units. Undefined where two colours and upright edges do not suffice. */
  png(size: Size, zoom: number): Picture | undefined {
    const { backgroundcolor, rotate = 'N', paddingleft = 0, paddingtop = 0 } = this.#options;
    const [color, ...others] = this.#colors;
    const isTurned = rotate !== 'N' || this.#texts.some((text) => Reflect.get(text[4], 'rotate'));
    if (!this.#isPlain || isTurned || !color || others.length > 0 || !backgroundcolor) return undefined;
    if (size.width * size.height * zoom * zoom > LARGEST_BITMAP) return undefined;
    const bitmap = new Bitmap(Math.round(size.width * zoom), Math.round(size.height * zoom));
    const across = (x: number): number => Math.round((x + paddingleft) * zoom);
    const down = (y: number): number => Math.round((y + paddingtop) * zoom);

    // Inverting all that lies right of each upright edge fills the shapes and leaves their holes.
    for (const points of this.#polygons) {
      points.forEach(([x, y], index) => {
        const nextY = points[(index + 1) % points.length]?.[1] ?? y;
        bitmap.paint(across(x), down(Math.min(y, nextY)), bitmap.width, down(Math.max(y, nextY)), 'invert');
      });
    }
    for (const [x0, y0, x1, y1, thickness] of this.#lines) {
      const width = Math.round(thickness) || 1;
      const span = (from: number, to: number): [number, number] => {
        const start = Math.trunc(from) - Math.floor(width / 2);
        return from === to ? [start, start + width] : [Math.min(from, to), Math.max(from, to) + 1];
      };
      const [[left, right], [top, bottom]] = [span(x0, x1), span(y0, y1)];
      bitmap.paint(across(left), down(top), across(right), down(bottom));
    }
    for (const [x, y, text, , font] of this.#texts) {
      const face = this.#fonts.lookup(font.name);
      let pen = across(x);
      for (const character of text) {
        const glyph = this.#fonts.getglyph(
          face,
          character.charCodeAt(0),
          (font.width | 0) * zoom,
          (font.height | 0) * zoom,
        );
        if (!glyph) continue;
        // A space has no pixels.
        glyph.pixels?.forEach((ink, index) => {
          if (ink > 127)
            bitmap.dot(pen + glyph.left + (index % glyph.width), down(y) - glyph.top + Math.floor(index / glyph.width));
        });
        pen += glyph.advance + (font.dx | 0) * zoom;
      }
    }
    return bitmap.png(color, backgroundcolor);
  }
}
