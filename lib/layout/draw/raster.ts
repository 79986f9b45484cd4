import { type Limits, limitError } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';
import { POINTS_PER_INCH, type Size } from '../scene/geometry.js';

/** The longest side that librsvg draws. */
const MAX_SIDE = 32_767;

/** The pixels of a page at `dpi`, within the limits. */
export function pixelGrid(page: Size, dpi: number, limits: Limits): Size & { dpi: number } {
  const count = (points: number): number => Math.max(1, Math.round((points * dpi) / POINTS_PER_INCH));
  const grid = { width: count(page.width), height: count(page.height), dpi };
  const what = `A picture of ${grid.width} by ${grid.height} pixels (${Math.round(dpi)} dpi)`;
  if (grid.width * grid.height > limits.pixels) throw limitError('pixels', limits, what);
  if (Math.max(grid.width, grid.height) > MAX_SIDE) {
    throw new PlatenError({
      code: 'limit-exceeded',
      message: `${what} has a side of more than ${MAX_SIDE}. Lower dpi.`,
    });
  }
  return grid;
}

/** `svg` is our own drawing, whose embedded pictures have passed the limits. */
export async function rasterize(svg: string, format: 'png' | 'jpg', dpi: number, quality: number): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const image = sharp(Buffer.from(svg), { unlimited: true, limitInputPixels: false }).withDensity(dpi);
  if (format === 'png') return image.png().toBuffer();
  return image.flatten({ background: '#fff' }).jpeg({ quality, chromaSubsampling: '4:4:4' }).toBuffer();
}
