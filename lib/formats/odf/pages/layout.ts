// Where the shapes of slides and drawings lie, and where a loop puts their copies.
import { computed } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import { Element } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import type { Size } from '../../../media/pictures/picture.js';
import { type Box, INCH, type Point } from '../../slides/geometry.js';
import { Spread } from '../../slides/spread.js';
import { isDrawing, SHAPES } from '../elements.js';
import { centimetres, signedPixels } from '../styles/lengths.js';
import type { OdfTemplate } from '../template.js';

export const EMU_PER_PIXEL = INCH / 96;
/** That of a new presentation, in pixels. */
const USUAL_SIZE = { width: 1058, height: 595 };
const DRAWINGS = ['draw:frame', 'draw:control', ...SHAPES.split(' ')];
const COORDINATE = /^svg:c?([xy])[12]?$/;

export const emu = (length: string | undefined): number => signedPixels(length) * EMU_PER_PIXEL;
export const lengthOf = (size: number): string => centimetres(size / EMU_PER_PIXEL);

export const placeOf = ({ x, y, width, height }: Box): string =>
  ` svg:x="${lengthOf(x)}" svg:y="${lengthOf(y)}" svg:width="${lengthOf(width)}" svg:height="${lengthOf(height)}"`;

/** A link around a shape repeats in its place. */
const isPlaced = (element: Element): boolean => isDrawing(element) || element.name === 'draw:a';

/** A group has no place of its own, and a shape that is turned states its place in its transform. */
export function boxOf(shape: Element): Box | undefined {
  if (shape.name === 'draw:g' || shape.name === 'draw:a') {
    const boxes = shape.elements().flatMap((each) => (isPlaced(each) && boxOf(each)) || []);
    if (boxes.length === 0) return undefined;
    const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
    const width = Math.max(...boxes.map((box) => box.x + box.width)) - x;
    return { x, y, width, height: Math.max(...boxes.map((box) => box.y + box.height)) - y };
  }
  const [, left, top] =
    /translate\s*\(\s*([^\s,]+)[\s,]+([^\s)]+)\s*\)\s*$/.exec(shape.get('draw:transform') ?? '') ?? [];
  const [x, y] = [shape.get('svg:x') ?? shape.get('svg:x1') ?? left, shape.get('svg:y') ?? shape.get('svg:y1') ?? top];
  return { x: emu(x), y: emu(y), width: emu(shape.get('svg:width')), height: emu(shape.get('svg:height')) };
}

export class PageLayout {
  readonly size: Size;
  private readonly spread: Spread;
  private moving: Element[] = [];

  /** Create it before the body is structured. */
  constructor(private readonly template: OdfTemplate) {
    const page = template.pageLayout;
    const side = (name: keyof Size): number =>
      (toPixels(page?.get(`fo:page-${name}`)) || USUAL_SIZE[name]) * EMU_PER_PIXEL;
    this.size = { width: side('width'), height: side('height') };
    const widthOf = ({ name }: Element): number | undefined => (name === 'draw:page' ? this.size.width : undefined);
    this.spread = new Spread(template.body, { isShape: isPlaced, boxOf, widthOf });
  }

  /** Call it once the body is structured. */
  settle(): void {
    this.moving = this.spread.settle(this.template.body.findAll('draw:a', ...DRAWINGS));
  }

  /** How far the copy that is being written lies from the template's shape. */
  shiftOf(shape: Element, run: Run): Point {
    const total = { x: 0, y: 0 };
    for (const each of this.moving.length > 0 ? [shape, ...shape.ancestors()] : []) {
      if (!(each instanceof Element)) continue;
      const { x, y } = this.spread.shiftOf(each, run);
      Object.assign(total, { x: total.x + x, y: total.y + y });
    }
    return total;
  }

  /** The last step. A picture that is centred has moved itself. */
  moveCopies(): void {
    for (const shape of new Set(this.moving.flatMap((each) => [each, ...each.findAll(...DRAWINGS)]))) {
      // A connector's path is in the slide's coordinates, and is found again from its ends.
      if (shape.name === 'draw:connector') shape.unset('svg:d');
      const follow = (name: string, write: (shift: Point) => string): void =>
        void shape.set(
          name,
          computed(() => (run) => write(this.shiftOf(shape, run))),
        );
      const transform = shape.attribute('draw:transform')?.source;
      if (transform) follow('draw:transform', ({ x, y }) => `${transform} translate(${lengthOf(x)} ${lengthOf(y)})`);
      for (const { name, value, expanded } of transform ? [] : [...shape.attributes]) {
        const axis = COORDINATE.exec(name)?.[1] as keyof Point | undefined;
        if (axis && !expanded) follow(name, (shift) => lengthOf(emu(value) + shift[axis]));
      }
    }
  }
}
