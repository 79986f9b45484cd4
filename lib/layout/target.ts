import { toNumber } from '../../formatters/values.js';
import { suggestion } from '../problems/nearest.js';
import { PlatenError } from '../problems/problem.js';
import type { Layout } from './model.js';
import { DPI_RANGE } from './read/page.js';
import { POINTS_PER_INCH } from './scene/geometry.js';

export interface Asked {
  formatName: string;
  formatOptions: Record<string, unknown>;
}

export interface Target {
  /** What is drawn. */
  extension: 'pdf' | 'png' | 'jpg' | 'svg';
  /** Undefined for a PDF or an SVG that is meant for no printer in particular. */
  dpi: number | undefined;
  quality: number;
  /** What is left for the converter, such as a password or another kind of picture. */
  rest: Asked;
}

const DRAWN_AS: ReadonlyMap<string, Target['extension']> = new Map([
  ['pdf', 'pdf'],
  ['png', 'png'],
  ['jpg', 'jpg'],
  ['jpeg', 'jpg'],
  ['svg', 'svg'],
  ['webp', 'png'],
]);

export function drawnAs(formatName: string): Target['extension'] {
  const extension = DRAWN_AS.get(formatName);
  if (extension) return extension;
  const meant = suggestion(formatName, DRAWN_AS.keys());
  const message = `A layout cannot be converted to "${formatName}".${meant} It converts to pdf, png, jpg, webp and svg.`;
  throw new PlatenError({ code: 'unsupported-conversion', message });
}

export function readTarget(layout: Layout, asked: Asked = { formatName: 'pdf', formatOptions: {} }): Target {
  const { formatName } = asked;
  const extension = drawnAs(formatName);
  const formatOptions = { ...asked.formatOptions };
  const take = (name: string, least: number, most: number): number | undefined => {
    const key = Object.keys(formatOptions).find((given) => given.toLowerCase() === name.toLowerCase());
    const value = key === undefined ? undefined : formatOptions[key];
    if (key !== undefined) delete formatOptions[key];
    if (value === undefined || value === null) return undefined;
    const number = toNumber(value);
    if (number !== undefined && number >= least && number <= most) return number;
    throw new PlatenError({
      code: 'invalid-option',
      message: `formatOptions.${key} must be a number from ${least} to ${most}.`,
    });
  };
  const isRaster = extension === 'png' || extension === 'jpg';
  const resolutions = [
    take('dpi', ...DPI_RANGE),
    ...(isRaster ? [layout.width, layout.height] : []).map((side, index) => {
      const pixels = take(index === 0 ? 'PixelWidth' : 'PixelHeight', 1, 1e9);
      return pixels && (pixels * POINTS_PER_INCH) / side;
    }),
  ].filter((dpi) => dpi !== undefined);
  return {
    extension,
    dpi: resolutions.length > 0 ? Math.min(...resolutions) : (layout.dpi ?? (isRaster ? layout.usualDpi : undefined)),
    quality: Math.round((extension === 'jpg' ? take('Quality', 1, 100) : undefined) ?? 90),
    rest: { formatName: formatName === 'jpeg' ? extension : formatName, formatOptions },
  };
}
