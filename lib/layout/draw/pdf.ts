import PDFDocument from 'pdfkit';
import type { Picture } from '../../media/pictures/picture.js';
import { type Box, decimal, matrixText } from '../scene/geometry.js';
import { type Colour, hexOf, type Paint, type Scene, type Shape, type Stroke, type TextShape } from '../scene/scene.js';
import type { Face } from '../text/face.js';
import { outline } from './outline.js';
import { type FontSubset, FontSubsets } from './pdf-font.js';
import { addFont, addPicture } from './pdf-objects.js';
import { type PdfPicture, pdfPicture } from './pdf-picture.js';
import { showRun } from './pdf-text.js';

/** Draws scenes as PDFs of one page, and keeps what the next one can use again. */
export class PdfDrawer {
  private readonly subsets = new Map<Face, FontSubsets>();
  private readonly pictures = new WeakMap<Picture, Promise<PdfPicture>>();

  async draw(scene: Scene): Promise<Buffer> {
    const pictures = new Map<Shape, PdfPicture>();
    const glyphs = new Map<Face, Set<number>>();
    for (const shape of scene.shapes) {
      if (shape.kind === 'picture') pictures.set(shape, await this.prepare(shape.picture));
      if (shape.kind !== 'text' || !shape.selectable) continue;
      for (const run of shape.runs) {
        const used = glyphs.get(run.face) ?? new Set();
        for (const { id } of run.glyphs) used.add(id);
        glyphs.set(run.face, used);
      }
    }
    const page = new Page(scene);
    for (const [face, used] of glyphs) {
      const subsets = this.subsets.get(face) ?? new FontSubsets(face);
      this.subsets.set(face, subsets);
      page.useFont(face, subsets.covering(used));
    }
    for (const shape of scene.shapes) page.draw(shape, pictures.get(shape));
    return page.finish();
  }

  private prepare(picture: Picture): Promise<PdfPicture> {
    const prepared = this.pictures.get(picture) ?? pdfPicture(picture);
    this.pictures.set(picture, prepared);
    return prepared;
  }
}

class Page {
  private readonly document: PDFKit.PDFDocument;
  private readonly fonts = new Map<Face, { name: string; subset: FontSubset }>();
  private readonly pictures = new Map<PdfPicture, string>();

  constructor({ width, height, title, shapes }: Scene) {
    const info = { Producer: 'Platen', Creator: 'Platen', CreationDate: new Date(0), ...(title && { Title: title }) };
    // The few kilobytes of a usual page are not worth the time that compressing them takes.
    const compress = shapes.length > 100 || shapes.some((shape) => shape.kind === 'text' && !shape.selectable);
    this.document = new PDFDocument({ size: [width, height], margin: 0, font: '', info, compress });
    // pdfkit needs a date, but the file gets none, so that the same data gives the same bytes.
    Object.defineProperty(this.document.info, 'CreationDate', { enumerable: false });
  }

  useFont(face: Face, subset: FontSubset): void {
    const name = `F${this.fonts.size + 1}`;
    this.document.page.fonts[name] = addFont(this.document, face, subset);
    this.fonts.set(face, { name, subset });
  }

  draw(shape: Shape, picture: PdfPicture | undefined): void {
    const { document } = this;
    // pdfkit is not told of the matrix, so the gradients that it makes stay in the page's space.
    const clip = 'clip' in shape && shape.clip ? ` ${rectangle(shape.clip)} W n` : '';
    document.addContent(`q ${matrixText(shape.matrix)} cm${clip}`);
    if (shape.kind === 'text' && shape.selectable) this.text(shape);
    else if (shape.kind === 'text') this.path(outline(shape), shape.fill, shape.stroke, true);
    else if (shape.kind === 'path') this.path(shape.path, shape.fill, shape.stroke, false);
    else if (shape.kind === 'picture') this.picture(shape.box, picture as PdfPicture);
    else {
      this.setFill(shape.fill);
      document.addContent(`${shape.rects.map(([x, y, w, h]) => `${x} ${y} ${w} ${h} re`).join('\n')} f`);
    }
    document.addContent('Q');
  }

  finish(): Buffer {
    this.document.end();
    const chunks: Buffer[] = [];
    for (let chunk = this.document.read(); chunk; chunk = this.document.read()) chunks.push(chunk as Buffer);
    const file = Buffer.concat(chunks);
    // Opacity needs version 1.4. Asking pdfkit for that would also add XMP metadata, with a date in it.
    file.write('%PDF-1.4');
    return file;
  }

  private text(shape: TextShape): void {
    const { runs, size, fill, stroke } = shape;
    if (stroke && 'stops' in fill) {
      // Poppler would paint the gradient over the inner half of the text's own stroke.
      this.text({ ...shape, stroke: undefined });
      this.path(outline(shape), undefined, stroke, true);
      return;
    }
    this.setFill(fill);
    if (stroke) this.setStroke(stroke, true);
    let operators = stroke ? 'BT 2 Tr\n' : 'BT\n';
    for (const run of runs) {
      const font = this.fonts.get(run.face);
      if (font) operators += `/${font.name} ${decimal(size)} Tf ${showRun(run, size, font.subset)}`;
    }
    this.document.addContent(`${operators}ET`);
  }

  private path(path: string, fill: Paint | undefined, stroke: Stroke | undefined, isText: boolean): void {
    if (path === '' || !(fill || stroke)) return;
    if (fill) this.setFill(fill);
    if (stroke) this.setStroke(stroke, isText);
    this.document.path(path).addContent(stroke ? (fill ? 'B' : 'S') : 'f');
  }

  private picture({ x, y, width, height }: Box, picture: PdfPicture): void {
    let name = this.pictures.get(picture);
    if (!name) {
      name = `I${this.pictures.size + 1}`;
      this.document.page.xobjects[name] = addPicture(this.document, picture);
      this.pictures.set(picture, name);
    }
    this.document.addContent(`${matrixText([width, 0, 0, -height, x, y + height])} cm /${name} Do`);
  }

  private setFill(paint: Paint): void {
    if ('stops' in paint) {
      const gradient = this.document.linearGradient(paint.start.x, paint.start.y, paint.end.x, paint.end.y);
      for (const { fraction, colour } of paint.stops) gradient.stop(fraction, hexOf(colour), colour.a);
      this.document.fillColor(gradient);
      return;
    }
    if (paint.a < 1) this.document.fillOpacity(paint.a);
    this.document.addContent(`${channels(paint)} rg`);
  }

  private setStroke({ colour, width, dash = [] }: Stroke, isRound: boolean): void {
    if (colour.a < 1) this.document.strokeOpacity(colour.a);
    const dashes = dash.map((length) => decimal(length)).join(' ');
    this.document.addContent(`${channels(colour)} RG ${decimal(width)} w [${dashes}] 0 d ${Number(isRound)} j`);
  }
}

function channels({ r, g, b }: Colour): string {
  return `${decimal(r / 255)} ${decimal(g / 255)} ${decimal(b / 255)}`;
}

function rectangle({ x, y, width, height }: Box): string {
  return `${decimal(x)} ${decimal(y)} ${decimal(width)} ${decimal(height)} re`;
}
