import { crc32, deflateSync } from 'node:zlib';
import { createPicture, type Picture } from './picture.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** Pixels to a cell of a grid. Each more costs LibreOffice time for every picture, and an SVG stands beside it. */
const CELL = 4;

/** A picture in two colours, written as PNG in a fraction of the time that sharp takes to load or to draw. */
export class Bitmap {
  /** As PNG has them: a byte that names no filter, then one bit a pixel. */
  readonly #lines: Buffer;
  readonly #stride: number;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.#stride = Math.ceil(width / 8) + 1;
    this.#lines = Buffer.alloc(this.#stride * height);
  }

  static ofGrid(grid: readonly (readonly boolean[])[]): Bitmap {
    const bitmap = new Bitmap((grid[0]?.length ?? 0) * CELL, grid.length * CELL);
    grid.forEach((row, y) => {
      for (let x = 0; x < row.length; x++) if (row[x]) bitmap.paint(x * CELL, y * CELL, (x + 1) * CELL, (y + 1) * CELL);
    });
    return bitmap;
  }

  dot(x: number, y: number): void {
    this.paint(x, y, x + 1, y + 1);
  }

  /** Up to `right` and `bottom`, which are left out. */
  paint(left: number, top: number, right: number, bottom: number, mode: 'darken' | 'invert' = 'darken'): void {
    const lines = this.#lines;
    const [end, last] = [Math.min(right, this.width), Math.min(bottom, this.height)];
    for (let x = Math.max(0, left); x < end; x = (x | 7) + 1) {
      const mask = (0xff >> (x & 7)) & (0xff00 >> Math.min(8, end - (x & ~7)));
      for (let y = Math.max(0, top); y < last; y++) {
        const at = y * this.#stride + 1 + (x >> 3);
        lines[at] = mode === 'invert' ? (lines[at] ?? 0) ^ mask : (lines[at] ?? 0) | mask;
      }
    }
  }

  png(dark: string, light: string): Picture {
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 0, 0, 0]);
    header.writeUInt32BE(this.width, 0);
    header.writeUInt32BE(this.height, 4);
    const chunks = [
      chunk('IHDR', header),
      chunk('PLTE', Buffer.from(light + dark, 'hex')),
      chunk('IDAT', deflateSync(this.#lines, { level: 1, windowBits: 11, memLevel: 4 })),
      chunk('IEND', Buffer.alloc(0)),
    ];
    return createPicture(Buffer.concat([SIGNATURE, ...chunks]), 'png', this);
  }
}

function chunk(name: string, content: Buffer): Buffer {
  const bytes = Buffer.allocUnsafe(content.length + 12);
  bytes.writeUInt32BE(content.length, 0);
  bytes.write(name, 4, 'latin1');
  content.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
