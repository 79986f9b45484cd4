// From a layout and its data to a scene.
import { isNothing } from '../../../formatters/values.js';
import { type BarcodeModules, barcodeModules } from '../../media/barcodes/modules.js';
import { barcodeText } from '../../media/barcodes/text.js';
import type { PictureOptions } from '../../media/media.js';
import { fitPicture } from '../../media/pictures/fit.js';
import type { Picture } from '../../media/pictures/picture.js';
import { PlatenError } from '../../problems/problem.js';
import type { CodeBody, Element, FigureBody, Layout, PictureBody, TextBody } from '../model.js';
import { type Box, isInside, type Matrix, POINTS_PER_INCH, placement, type Size, within } from '../scene/geometry.js';
import type { Paint, Scene, Shape, TextShape } from '../scene/scene.js';
import { MONOSPACE } from '../text/font-files.js';
import type { TypesetText } from '../text/typeset.js';
import { captionOf, placeBars } from './bars.js';
import { linePath, rectanglePath } from './figure.js';
import type { Lettering } from './lettering.js';
import type { Pictures } from './pictures.js';
import { positionsOf } from './positions.js';
import type { Values } from './values.js';

/** An element that is measured, and waits for its place. */
interface Part {
  size: Size;
  shapes(matrix: Matrix): Shape[];
}

const CAPTION = {
  font: { family: MONOSPACE, weight: 400, italic: false },
  direction: 'ltr',
  minSize: 1,
  lineHeight: 1.2,
  align: 0.5,
  verticalAlign: 1,
  onBaseline: false,
  wrap: false,
  overflow: 'shrink',
  maxLines: 1,
  maxChars: Number.POSITIVE_INFINITY,
} as const;

export class Composer {
  constructor(
    private readonly layout: Layout,
    private readonly values: Values,
    private readonly tools: { lettering: Lettering; pictures: Pictures },
    /** With `dpi`, bars are put on that grid. */
    private readonly options: PictureOptions & { dpi: number | undefined },
  ) {}

  async compose(): Promise<Scene> {
    const { elements, width, height, title } = this.layout;
    const shown = new Set(elements.filter(({ visible }) => !visible || this.values.isTrue(visible)));
    const pictures = await this.loadPictures([...shown]);
    const parts = new Map(
      elements.map((element) => [element, shown.has(element) ? this.part(element, pictures) : undefined]),
    );
    const sizes = new Map(elements.map((element) => [element, parts.get(element)?.size ?? sizeOf(element)]));
    const positions = positionsOf(sizes);
    const shapes = elements.flatMap((element) => {
      const part = parts.get(element);
      if (!part) return [];
      const pivot = element.pivot === 'centre' ? { x: part.size.width / 2, y: part.size.height / 2 } : { x: 0, y: 0 };
      return part.shapes(placement(positions.get(element) ?? element.offset, element.rotation, pivot));
    });
    return { width, height, title, shapes };
  }

  /** All at once; their warnings are then given in the layout's order. */
  private async loadPictures(elements: Element[]): Promise<Map<Element, Picture>> {
    const wanted = elements.flatMap((element) => {
      const source = element.body.type === 'picture' ? this.values.of(element.body.content) : undefined;
      return isNothing(source) || source === '' ? [] : [{ element, source }];
    });
    const { pictures } = this.tools;
    const outcomes = await Promise.allSettled(
      wanted.map(({ element, source }) => pictures.forElement(element, source, this.options)),
    );
    this.options.signal?.throwIfAborted();
    return new Map(
      wanted.map(({ element }, index) => {
        const outcome = outcomes[index] as PromiseSettledResult<Picture>;
        if (outcome.status === 'fulfilled') return [element, outcome.value];
        if (!(outcome.reason instanceof PlatenError)) throw outcome.reason;
        this.values.warn(element.place, outcome.reason.code, outcome.reason.message);
        return [element, pictures.placeholder];
      }),
    );
  }

  private part(element: Element, pictures: ReadonlyMap<Element, Picture>): Part | undefined {
    const { body } = element;
    if (body.type === 'text') return this.text(element, body);
    if (body.type === 'code') return this.code(element, body);
    if (body.type !== 'picture') return this.figure(sizeOf(element), body);
    const picture = pictures.get(element);
    return (
      picture &&
      picturePart(sizeOf(element), picture, picture === this.tools.pictures.placeholder ? 'contain' : body.fit)
    );
  }

  private figure(size: Size, body: FigureBody): Part {
    const stroke = this.values.stroke(body.stroke);
    const fill = body.fill && this.values.paint(body.fill);
    const path = body.type === 'line' ? linePath(size) : rectanglePath(size, body.radius, stroke?.width ?? 0);
    return { size, shapes: (matrix) => [{ kind: 'path', matrix, path, fill, stroke }] };
  }

  private text(element: Element, body: TextBody): Part | undefined {
    const set = this.tools.lettering.set(this.values.text(body.content, element.place), body, element, this.values);
    if (!set) return undefined;
    const size = { width: element.width ?? set.extent.width, height: element.height ?? set.extent.height };
    // A canvas aligns text on its position, and a label inside its box. Typesetting did so for bounded sides only.
    const share = element.pivot === 'position' ? 0 : 1;
    const shift = (bound: number | undefined, side: number, align: number): number =>
      (share - (bound ? 1 : 0)) * side * align;
    const left = shift(element.width, size.width, body.align);
    const top = body.onBaseline ? -(set.runs[0]?.y ?? 0) : shift(element.height, size.height, body.verticalAlign);
    const isClipped = body.overflow === 'clip' && !set.fits;
    const box = { x: element.width ? 0 : set.extent.x, y: element.height ? 0 : set.extent.y, ...size };
    const looks = {
      stroke: this.values.stroke(body.stroke),
      selectable: body.selectable,
      clip: isClipped ? box : undefined,
    };
    const fill = this.values.paint(body.fill);
    return {
      size,
      shapes: (placed) => {
        const matrix = within(placed, left, top);
        this.checkBounds(element, matrix, isClipped ? box : set.extent);
        return [{ ...textShape(set, matrix, fill), ...looks }];
      },
    };
  }

  private code(element: Element, body: CodeBody): Part | undefined {
    const encoded = this.encode(element, body);
    if (!encoded) return undefined;
    const { dpi } = this.options;
    const size = sizeOf(element);
    const fill = this.values.colour(body.fill);
    const captionHeight = Math.min((body.captionSize ?? 0) * 1.3, size.height / 2);
    const captionBox = { place: element.place, width: size.width, height: captionHeight };
    const caption =
      body.captionSize &&
      this.tools.lettering.set(encoded.text, { ...CAPTION, size: body.captionSize }, captionBox, this.values);
    const room = { width: size.width, height: size.height - captionHeight };
    return {
      size,
      shapes: (matrix) => {
        const bars = placeBars(encoded.symbol, room, body.quietZone, matrix, dpi && POINTS_PER_INCH / dpi);
        if (dpi && (bars.moduleWidth * dpi) / POINTS_PER_INCH < 0.999) {
          const message = `its bars are thinner than one pixel at ${Math.round(dpi)} dpi, so it will not scan. Enlarge it, or raise dpi.`;
          this.values.warn(element.place, 'barcode-too-small', message);
        }
        this.checkBounds(element, matrix, bars.box);
        return [
          {
            kind: 'path',
            matrix,
            path: rectanglePath(size, 0, 0),
            fill: this.values.colour(body.background),
            stroke: undefined,
          },
          { kind: 'bars', matrix: bars.matrix, rects: encoded.symbol.rects, fill },
          ...(caption ? [textShape(caption, within(matrix, 0, room.height), fill)] : []),
        ];
      },
    };
  }

  /** A label whose code cannot be drawn is of no use, so that is an error. */
  private encode(
    { place }: Element,
    { content, symbology, options }: CodeBody,
  ): { text: string; symbol: BarcodeModules } | undefined {
    const value = this.values.of(content);
    if (isNothing(value) || value === '') {
      if (content.kind !== 'field') this.values.warn(place, 'barcode-empty', 'its value is empty, so it is left out.');
      return undefined;
    }
    try {
      return { text: captionOf(symbology, barcodeText(value)), symbol: barcodeModules(symbology, value, options) };
    } catch (error) {
      if (!(error instanceof PlatenError)) throw error;
      return this.values.fail(place, error.code, error.message);
    }
  }

  private checkBounds({ place }: Element, matrix: Matrix, box: Box): void {
    if (isInside(matrix, box, this.layout, this.layout.safeMargin)) return;
    if (isInside(matrix, box, this.layout, 0))
      this.values.warn(place, 'outside-margin', 'it reaches into the safe margin.');
    else this.values.warn(place, 'outside-page', 'it reaches beyond the edge of the page, and is cut off.');
  }
}

function sizeOf({ width = 0, height = 0 }: Element): Size {
  return { width, height };
}

function textShape({ text, runs, size, squeeze }: TypesetText, matrix: Matrix, fill: Paint): TextShape {
  const squeezed = within(matrix, 0, 0, squeeze, 1);
  return {
    kind: 'text',
    matrix: squeezed,
    text,
    runs,
    size,
    fill,
    stroke: undefined,
    selectable: true,
    clip: undefined,
  };
}

function picturePart(size: Size, picture: Picture, fit: PictureBody['fit']): Part {
  const fitted = fitPicture(picture, size, fit);
  const width = fitted.width / (1 - 2 * (fitted.crop?.x ?? 0));
  const height = fitted.height / (1 - 2 * (fitted.crop?.y ?? 0));
  const box = { x: (size.width - width) / 2, y: (size.height - height) / 2, width, height };
  const clip = fitted.crop && { x: 0, y: 0, ...size };
  return { size, shapes: (matrix) => [{ kind: 'picture', matrix, picture, box, clip }] };
}
