import { crc32, deflateSync } from 'node:zlib';
import { createPicture, type Picture } from './picture.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const CELL = 8;
const FILTER_UP = 2;

/**
 * A grid of cells as a PNG with one bit a pixel, in a fraction of the time that sharp takes to load or to draw.
 * A cell is eight pixels wide, which is one byte.
 */
export function twoColorPng(grid: readonly (readonly boolean[])[], dark: string, light: string): Picture {
  const columns = grid[0]?.length ?? 0;
  const stride = columns + 1;
  const lines = Buffer.alloc(stride * grid.length * CELL);
  grid.forEach((row, y) => {
    const start = y * CELL * stride;
    for (let x = 0; x < columns; x++) if (row[x]) lines[start + 1 + x] = 0xff;
    for (let line = 1; line < CELL; line++) lines[start + line * stride] = FILTER_UP;
  });
  const size = { width: columns * CELL, height: grid.length * CELL };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 0, 0, 0]);
  header.writeUInt32BE(size.width, 0);
  header.writeUInt32BE(size.height, 4);
  const chunks = [
    chunk('IHDR', header),
    chunk('PLTE', Buffer.from(light + dark, 'hex')),
    chunk('IDAT', deflateSync(lines, { level: 1, windowBits: 10, memLevel: 4 })),
    chunk('IEND', Buffer.alloc(0)),
  ];
  return createPicture(Buffer.concat([SIGNATURE, ...chunks]), 'png', size);
}

function chunk(name: string, content: Buffer): Buffer {
  const bytes = Buffer.allocUnsafe(content.length + 12);
  bytes.writeUInt32BE(content.length, 0);
  bytes.write(name, 4, 'latin1');
  content.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
