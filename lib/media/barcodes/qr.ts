import { encodeQR } from 'qr';
import { messageOf } from '../../problems/problem.js';
import { Bitmap } from '../pictures/bitmap.js';
import { createPicture, type Picture } from '../pictures/picture.js';
import { type BarcodeOptions, barcodeError, choiceOption, colorOption, numberOption } from './options.js';

export type Grid = boolean[][];

const LEVELS = { L: 'low', M: 'medium', Q: 'quartile', H: 'high' } as const;
const QUIET_ZONE = 4;
const MODULE_PIXELS = 4;
/** Any other option needs bwip-js, which takes fifty times as long over a QR code. */
const OWN_OPTION =
  /^(qr_\w+|eclevel|version|mask|width|height|scale|svg|aspect|barcolor|backgroundcolor|includetext|text(size|color|[xy]align))$/;

export function isOwnQr(options: BarcodeOptions): boolean {
  const names = Object.keys(options);
  return names.every((name) => OWN_OPTION.test(name)) || names.some((name) => name.startsWith('qr_'));
}

/** The modules of a QR code, with no quiet zone. */
export function qrGrid(text: string, options: BarcodeOptions): Grid {
  const level = choiceOption(options, 'eclevel', ['L', 'M', 'Q', 'H']) ?? (options.qr_logo ? 'H' : 'M');
  const version = numberOption(options, 'version', 1, 40);
  const mask = numberOption(options, 'mask', 1, 8);
  try {
    const framed = encodeQR(text, 'raw', { ecc: LEVELS[level], version, mask: mask && mask - 1, border: 1 });
    return framed.slice(1, -1).map((row) => row.slice(1, -1));
  } catch (error) {
    throw barcodeError(`${text.length} characters do not fit a QR code of level ${level} (${messageOf(error)}).`);
  }
}

/** Calls `visit` for each unbroken run of dark modules in a row. */
export function forEachRun(grid: Grid, visit: (x: number, y: number, length: number) => void): void {
  grid.forEach((row, y) => {
    for (let x = 0; x < row.length; x++) {
      const start = x;
      while (row[x]) x++;
      if (x > start) visit(start, y, x - start);
    }
  });
}

/** Wraps drawing in units of one module, whose origin is the code's corner inside the quiet zone. */
export function qrSvg(body: string, modules: number, quietZone: number, options: BarcodeOptions): Picture {
  const span = modules + 2 * quietZone;
  const millimetres = ['width', 'height'].flatMap((name) => numberOption(options, name, 1, 2000) ?? []);
  const side = millimetres.length > 0 ? (Math.min(...millimetres) * 96) / 25.4 : span * MODULE_PIXELS;
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${side}" height="${side}" ` +
    `viewBox="0 0 ${span} ${span}"><g transform="translate(${quietZone} ${quietZone})">${body}</g></svg>`;
  return createPicture(Buffer.from(svg), 'svg', { width: side, height: side });
}

export function square(corner: number, side: number, color: string): string {
  if (color === 'transparent') return '';
  return `<rect x="${corner}" y="${corner}" width="${side}" height="${side}" fill="#${color}"/>`;
}

/** A QR code in two colours. Its PNG comes without sharp. */
export function plainQr(text: string, options: BarcodeOptions, withFallback: boolean): Picture {
  const grid = qrGrid(text, options);
  const dark = colorOption(options, 'barcolor') ?? '000000';
  const light = colorOption(options, 'backgroundcolor') ?? 'FFFFFF';
  let path = '';
  forEachRun(grid, (x, y, length) => {
    path += `M${x} ${y}h${length}v1h-${length}z`;
  });
  const body = `${square(-QUIET_ZONE, grid.length + 2 * QUIET_ZONE, light)}<path fill="#${dark}" shape-rendering="crispEdges" d="${path}"/>`;
  const svg = qrSvg(body, grid.length, QUIET_ZONE, options);
  if (!withFallback || light === 'transparent' || dark === 'transparent') return svg;
  const margin: boolean[] = Array(QUIET_ZONE).fill(false);
  const blank: Grid = Array(QUIET_ZONE).fill(Array(grid.length + 2 * QUIET_ZONE).fill(false));
  const framed = [...blank, ...grid.map((row) => margin.concat(row, margin)), ...blank];
  return { ...svg, fallback: Bitmap.ofGrid(framed).png(dark, light) };
}
