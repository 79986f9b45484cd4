import type { Size } from '../pictures/picture.js';
import { bwip, bwipOptions, encoding, symbologyName } from './bwip.js';
import { type BarcodeOptions, barcodeError } from './options.js';
import { forEachRun, type Grid, isOwnQr, qrGrid } from './qr.js';
import { barcodeText } from './text.js';

/** A barcode's dark areas, in modules, with no quiet zone and no caption. */
export interface BarcodeModules extends Size {
  /** A linear code is 1 high, and may be drawn at any height. */
  linear: boolean;
  rects: [x: number, y: number, width: number, height: number][];
}

interface RawSymbol {
  sbs?: number[];
  bhs?: number[];
  bbs?: number[];
  pixs?: number[];
  pixx?: number;
  pixy?: number;
}

/** For callers that draw the bars themselves. */
export function barcodeModules(symbology: string, value: unknown, options: BarcodeOptions = {}): BarcodeModules {
  const bcid = symbologyName(symbology);
  const text = barcodeText(value);
  if (bcid === 'qrcode' && isOwnQr(options)) return gridModules(qrGrid(text, options), 1);
  const settings = bwipOptions(bcid, text, options);
  const symbols = encoding(bcid, text, () => bwip().raw(bcid, text, settings as never)) as RawSymbol[];
  const { sbs, bhs = [], bbs = [], pixs, pixx, pixy } = symbols[0] ?? {};
  if (symbols.length === 1 && sbs) return barModules(sbs, bhs, bbs);
  if (symbols.length !== 1 || !pixs || !pixx || !pixy || /composite|swissqr|ultracode|dotcode/.test(bcid)) {
    throw barcodeError(`A ${bcid} barcode is more than plain bars or squares, so it can only be drawn as a picture.`);
  }
  const rows = pixs.length / pixx;
  const grid = Array.from({ length: rows }, (_, y) => pixs.slice(y * pixx, (y + 1) * pixx).map(Boolean));
  return gridModules(grid, pixy / rows);
}

function gridModules(grid: Grid, rowHeight: number): BarcodeModules {
  const rects: BarcodeModules['rects'] = [];
  forEachRun(grid, (x, y, length) => rects.push([x, y * rowHeight, length, rowHeight]));
  return { linear: false, width: grid[0]?.length ?? 0, height: grid.length * rowHeight, rects };
}

/** `widths` alternates bars and spaces; each bar has a height and a distance from the bottom. */
function barModules(widths: number[], heights: number[], bottoms: number[]): BarcodeModules {
  const lowest = Math.min(...bottoms);
  const top = Math.max(...heights.map((height, bar) => height + (bottoms[bar] ?? 0)));
  const span = top - lowest;
  const rects: BarcodeModules['rects'] = [];
  let x = 0;
  let end = 0;
  widths.forEach((width, index) => {
    if (index % 2 === 0 && width > 0) {
      const height = heights[index / 2] ?? span;
      rects.push([x, (top - height - (bottoms[index / 2] ?? lowest)) / span, width, height / span]);
      end = x + width;
    }
    x += width;
  });
  return { linear: true, width: end, height: 1, rects };
}
