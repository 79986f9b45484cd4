import { fitPicture } from '../pictures/fit.js';
import { type Picture, toDataUri } from '../pictures/picture.js';
import { type BarcodeOptions, colorOption, isYes, numberOption } from './options.js';
import { qrGrid, qrSvg, square } from './qr.js';

/** The logo's size is given in pixels of a code this wide. */
const NOMINAL_SIDE = 256;
/** More than this share of the width hides too much, even at the highest level of correction. */
const LARGEST_LOGO = 0.32;
const FINDER = 7;
const TIMING_LINE = 6;

export interface QrPictures {
  logo?: Picture | undefined;
  background?: Picture | undefined;
}

/** A QR code with the `qr_` options: dots, colours for each of its patterns, a logo and a background picture. */
export function styledQr(text: string, options: BarcodeOptions, { logo, background }: QrPictures): Picture {
  const grid = qrGrid(text, options);
  const size = grid.length;
  const color = (...names: string[]): string | undefined =>
    names.map((name) => colorOption(options, name)).find(Boolean);
  const dark = color('qr_color_dark', 'barcolor') ?? '000000';
  const light = color('qr_color_light', 'backgroundcolor') ?? 'FFFFFF';
  const auto = isYes(options.qr_auto_color);
  const dot = numberOption(options, 'qr_dotscale', 0.1, 1) ?? 1;
  const quietZone = numberOption(options, 'qr_quiet_zone', 0, 100) ?? 2;
  const data = {
    dark: (auto && color('qr_auto_color_dark')) || dark,
    light: (auto && color('qr_auto_color_light')) || light,
  };
  const finders = new Map(
    ['tl', 'tr', 'bl'].map((corner) => [
      corner,
      {
        outer: color(`qr_po_${corner}_color`, 'qr_po_color') ?? dark,
        inner: color(`qr_pi_${corner}_color`, 'qr_pi_color') ?? dark,
      },
    ]),
  );
  const timing = {
    across: color('qr_timing_h_color', 'qr_timing_color') ?? dark,
    down: color('qr_timing_v_color', 'qr_timing_color') ?? dark,
  };

  const paths = new Map<string, string>();
  const draw = (x: number, y: number, fill: string, side: number): void => {
    const corner = (at: number): number => Number((at + (1 - side) / 2).toFixed(3));
    paths.set(fill, `${paths.get(fill) ?? ''}M${corner(x)} ${corner(y)}h${side}v${side}h-${side}z`);
  };
  const edge = (at: number): string => (at <= FINDER ? 'near' : at >= size - FINDER - 1 ? 'far' : '');
  const corners: Record<string, string> = { 'near near': 'tl', 'far near': 'tr', 'near far': 'bl' };
  const isInner = (at: number): boolean => Math.abs((at <= FINDER ? at : at - size + FINDER) - 3) <= 1;
  // Scanners find the code by its finder and alignment patterns, so those stay whole whatever the dots do.
  const isAlignment = (at: number): boolean => size > 21 && Math.abs(at - (size - FINDER)) <= 2;
  for (const [y, row] of grid.entries()) {
    for (const [x, isDark] of row.entries()) {
      const finder = finders.get(corners[`${edge(x)} ${edge(y)}`] ?? '');
      const side = finder || x === TIMING_LINE || y === TIMING_LINE || (isAlignment(x) && isAlignment(y)) ? 1 : dot;
      if (!isDark) {
        if (background || data.light !== light) draw(x, y, finder ? light : data.light, side);
      } else if (finder) draw(x, y, isInner(x) && isInner(y) ? finder.inner : finder.outer, side);
      else draw(x, y, y === TIMING_LINE ? timing.across : x === TIMING_LINE ? timing.down : data.dark, side);
    }
  }
  paths.delete('transparent');

  const opacity = numberOption(options, 'qr_background_image_alpha', 0, 1) ?? 1;
  const body = [
    square(-quietZone, size + 2 * quietZone, color('qr_quiet_zone_color') ?? light),
    square(0, size, light),
    background
      ? image(background, `width="${size}" height="${size}" opacity="${opacity}" preserveAspectRatio="none"`)
      : '',
    ...[...paths].map(([fill, path]) => `<path fill="#${fill}" d="${path}"/>`),
    logo ? drawLogo(logo, size, options, color('qr_logo_background_color') ?? light) : '',
  ];
  return qrSvg(body.join(''), size, quietZone, options);
}

function drawLogo(logo: Picture, size: number, options: BarcodeOptions, backing: string): string {
  const side = (name: string): number =>
    size * Math.min(LARGEST_LOGO, (numberOption(options, name, 1, 10_000) ?? 80) / NOMINAL_SIDE);
  const { width, height } = fitPicture(
    logo,
    { width: side('qr_logo_width'), height: side('qr_logo_height') },
    'contain',
  );
  const box = `x="${(size - width) / 2}" y="${(size - height) / 2}" width="${width}" height="${height}"`;
  return (backing === 'transparent' ? '' : `<rect ${box} fill="#${backing}"/>`) + image(logo, box);
}

function image(picture: Picture, attributes: string): string {
  return `<image ${attributes} xlink:href="${toDataUri(picture)}"/>`;
}
