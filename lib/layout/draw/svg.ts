import { escapeAttribute, escapeText } from '../../markup/escape.js';
import { toDataUri } from '../../media/pictures/picture.js';
import { type Box, decimal, invert, type Matrix, matrixText, POINTS_PER_INCH, type Size } from '../scene/geometry.js';
import { type Colour, hexOf, type Paint, type Scene, type Shape, type Stroke } from '../scene/scene.js';
import { outline } from './outline.js';

/** Text is drawn as outlines, so the file needs no font. With `grid`, it has that many pixels; else its true size. */
export function drawSvg(scene: Scene, grid?: Size & { dpi: number }): string {
  const markup = new Markup();
  for (const shape of scene.shapes) markup.add(shape);

  const width = decimal(scene.width);
  const height = decimal(scene.height);
  const frame = grid
    ? `width="${grid.width}" height="${grid.height}"`
    : `width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}"`;
  const title = scene.title ? `<title>${escapeText(scene.title)}</title>` : '';
  const body = grid ? `<g transform="scale(${grid.dpi / POINTS_PER_INCH})">${markup.body}</g>` : markup.body;
  const namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
  return `<svg ${namespaces} ${frame}>${title}<defs>${markup.definitions.join('')}</defs>\n${body}</svg>\n`;
}

class Markup {
  readonly definitions: string[] = [];
  body = '';

  add(shape: Shape): void {
    const clip =
      'clip' in shape && shape.clip
        ? ` clip-path="${this.define('clipPath', '', `<rect ${boxAttributes(shape.clip)}/>`)}"`
        : '';
    this.body += `<g transform="matrix(${matrixText(shape.matrix)})"${clip}>${this.element(shape)}</g>\n`;
  }

  private element(shape: Shape): string {
    if (shape.kind === 'picture') {
      return `<image ${boxAttributes(shape.box)} preserveAspectRatio="none" xlink:href="${toDataUri(shape.picture)}"/>`;
    }
    const fill = this.fill(shape.fill, shape.matrix);
    if (shape.kind === 'bars') {
      const path = shape.rects.map(([x, y, width, height]) => `M${x} ${y}h${width}v${height}h-${width}z`).join('');
      return `<path ${fill} d="${path}"/>`;
    }
    const paint = fill + strokeAttributes(shape.stroke);
    if (shape.kind === 'path') return `<path ${paint} d="${shape.path}"/>`;
    const label = `role="img" aria-label="${escapeAttribute(shape.text)}"`;
    return `<path ${label} ${paint} stroke-linejoin="round" d="${outline(shape)}"/>`;
  }

  private fill(paint: Paint | undefined, matrix: Matrix): string {
    if (!paint) return 'fill="none"';
    if (!('stops' in paint)) return colourAttributes('fill', 'fill-opacity', paint);
    const { start, end, stops } = paint;
    const line = `x1="${decimal(start.x)}" y1="${decimal(start.y)}" x2="${decimal(end.x)}" y2="${decimal(end.y)}"`;
    const onPage = `gradientUnits="userSpaceOnUse" gradientTransform="matrix(${matrixText(invert(matrix))})"`;
    const content = stops.map(
      ({ fraction, colour }) =>
        `<stop offset="${decimal(fraction)}" ${colourAttributes('stop-color', 'stop-opacity', colour)}/>`,
    );
    return `fill="${this.define('linearGradient', ` ${line} ${onPage}`, content.join(''))}"`;
  }

  private define(name: string, attributes: string, content: string): string {
    const id = `d${this.definitions.length}`;
    this.definitions.push(`<${name} id="${id}"${attributes}>${content}</${name}>`);
    return `url(#${id})`;
  }
}

function colourAttributes(name: string, opacity: string, colour: Colour): string {
  return `${name}="${hexOf(colour)}"${colour.a < 1 ? ` ${opacity}="${decimal(colour.a)}"` : ''}`;
}

function strokeAttributes(stroke: Stroke | undefined): string {
  if (!stroke) return '';
  const dash = stroke.dash ? ` stroke-dasharray="${stroke.dash.map((length) => decimal(length)).join(' ')}"` : '';
  return ` ${colourAttributes('stroke', 'stroke-opacity', stroke.colour)} stroke-width="${decimal(stroke.width)}"${dash}`;
}

function boxAttributes({ x, y, width, height }: Box): string {
  return `x="${decimal(x)}" y="${decimal(y)}" width="${decimal(width)}" height="${decimal(height)}"`;
}
