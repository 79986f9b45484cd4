import { pictureError, type Size } from './picture.js';

/** sharp reads no BMP, so this gives the RGB pixels of an uncompressed one. `check` sees the size first. */
export function decodeBmp(bytes: Buffer, check: (size: Size) => void): Size & { pixels: Buffer } {
  const unreadable = (): Error => pictureError('The BMP picture is compressed or damaged. Save it as PNG.');
  if (bytes.length < 54) throw unreadable();
  const start = bytes.readUInt32LE(10);
  const palette = 14 + bytes.readUInt32LE(14);
  const width = bytes.readInt32LE(18);
  const bottomUp = bytes.readInt32LE(22) > 0;
  const height = Math.abs(bytes.readInt32LE(22));
  const depth = bytes.readUInt16LE(28);
  const stride = Math.ceil((width * depth) / 32) * 4;
  const compressed = ![0, 3].includes(bytes.readUInt32LE(30));
  if (compressed || width < 1 || height < 1 || ![1, 4, 8, 24, 32].includes(depth)) throw unreadable();
  if (start + stride * height > bytes.length) throw unreadable();
  check({ width, height });

  const pixels = Buffer.alloc(width * height * 3);
  for (let y = 0, to = 0; y < height; y++) {
    const row = start + stride * (bottomUp ? height - 1 - y : y);
    for (let bit = 0; bit < width * depth; bit += depth) {
      let from = row + (bit >> 3);
      if (depth <= 8) from = palette + 4 * (((bytes[from] ?? 0) >> (8 - depth - (bit & 7))) & ((1 << depth) - 1));
      for (let channel = 2; channel >= 0; channel--) pixels[to++] = bytes[from + channel] ?? 0;
    }
  }
  return { width, height, pixels };
}
