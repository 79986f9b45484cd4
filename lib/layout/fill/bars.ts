import type { BarcodeModules } from '../../media/barcodes/modules.js';
import { type Box, type Matrix, type Size, within } from '../scene/geometry.js';

/** In modules, inside the element's box. */
const QUIET_ZONE = { linear: 10, matrix: 2 };

export interface PlacedBars {
  /** From modules to the page. */
  matrix: Matrix;
  /** The symbol without its quiet zone, in the element's space. */
  box: Box;
  moduleWidth: number;
}

/**
 * Makes a symbol as large as its box allows, and centres it. With `pixel`, the side of one pixel in points, a module
 * is a whole number of pixels and starts on one, so that no bar is blurred or wider than its neighbour.
 */
export function placeBars(
  symbol: BarcodeModules,
  room: Size,
  quietZone: number | undefined,
  placed: Matrix,
  pixel?: number,
): PlacedBars {
  const margins = 2 * (quietZone ?? QUIET_ZONE[symbol.linear ? 'linear' : 'matrix']);
  const down = symbol.linear ? Number.POSITIVE_INFINITY : room.height / (symbol.height + margins);
  const largest = Math.min(room.width / (symbol.width + margins), down);
  const whole = (length: number): number => (pixel && Math.floor(length / pixel + 1e-6) * pixel) || length;
  const moduleWidth = whole(largest);
  const moduleHeight = symbol.linear ? whole(room.height) : moduleWidth;
  const [width, height] = [symbol.width * moduleWidth, symbol.height * moduleHeight];
  const box = { x: (room.width - width) / 2, y: (room.height - height) / 2, width, height };
  const [a, b, c, d, e, f] = within(placed, box.x, box.y, moduleWidth, moduleHeight);
  const onGrid = (position: number): number => (pixel ? Math.round(position / pixel) * pixel : position);
  return { matrix: [a, b, c, d, onGrid(e), onGrid(f)], box, moduleWidth };
}

/** The lengths of GS1 numbers, with the check digit that the encoder adds when it is left out. */
const GS1_LENGTHS: Readonly<Record<string, number>> = { ean8: 8, upca: 12, ean13: 13, itf14: 14 };

/** What a scanner reads, to print under the bars. */
export function captionOf(symbology: string, text: string): string {
  if (text.length + 1 !== GS1_LENGTHS[symbology] || !/^\d+$/.test(text)) return text;
  const sum = [...text].reverse().reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 1 : 3), 0);
  return text + ((10 - (sum % 10)) % 10);
}
