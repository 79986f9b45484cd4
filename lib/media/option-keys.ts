// In the section syntax, `{%photo}` and `{|code}` take their options from sibling keys such as `photo_width`.
import type { BarcodeRequest } from './barcodes/draw.js';
import { isYes, parseBarcodeOptions } from './barcodes/options.js';
import { toPixels } from './lengths.js';
import { checkLink } from './links.js';
import type { WantedSize } from './pictures/fit.js';

/** Gives the value of the key that ends in `_` and this name. */
export type ReadOption = (name: string) => unknown;

const WRAPS = ['front', 'behind', 'top-bottom', 'square'] as const;

/** How a picture with no placeholder is shown. */
export interface PictureLayout extends WantedSize {
  alt?: string | undefined;
  /** From 0 to 1. */
  opacity?: number | undefined;
  /** In degrees, clockwise, from 0 to below 360. */
  rotation?: number | undefined;
  /** Already checked. */
  link?: string | undefined;
  /** In line with the text when absent. */
  wrap?: (typeof WRAPS)[number] | undefined;
  /** A picture that cannot be had stops the render. */
  required?: boolean | undefined;
}

const QR_STYLES = `dotscale logo background_image color_dark color_light logo_width logo_height logo_background_color
  quiet_zone quiet_zone_color background_image_alpha po_color pi_color po_tl_color pi_tl_color po_tr_color pi_tr_color
  po_bl_color pi_bl_color timing_v_color timing_h_color timing_color auto_color auto_color_dark auto_color_light`.split(
  /\s+/,
);

/** For each `qr_` type: the field that the tag's own value fills, then the fields that have keys. */
const PAYLOAD_FIELDS = new Map([
  ['wifi', 'ssid password encryption hidden'],
  ['telephone', 'number'],
  ['sms', 'number body'],
  ['url', 'url'],
  ['email', 'to subject body cc bcc'],
  ['vcard', 'firstname lastname email website phone mobile organization title'],
  [
    'me_card',
    'firstname lastname nickname email contact_primary contact_secondary contact_tertiary website birthday notes',
  ],
  ['geolocation', 'latitude longitude altitude'],
  ['event', 'summary startdate enddate location description'],
]);

const isGiven = (value: unknown): boolean => value !== undefined && value !== null && value !== '';

export function readPictureLayout(read: ReadOption): PictureLayout {
  const number = (name: string): number => Number.parseFloat(String(read(name))) || 0;
  const degrees = number('rotation') % 360;
  return {
    width: toPixels(read('width')),
    height: toPixels(read('height')),
    maxWidth: toPixels(read('max_width')),
    maxHeight: toPixels(read('max_height')),
    keepRatio: isYes(read('maintain_aspect_ratio')),
    alt: String(read('alt_text') ?? ''),
    opacity: 1 - Math.min(100, Math.max(0, number('transparency'))) / 100,
    rotation: (degrees + 360) % 360 || 0,
    link: checkLink(read('url')),
    wrap: WRAPS.find((wrap) => wrap === read('wrap_text')),
    required: isGiven(read('ignore_error')) && !isYes(read('ignore_error')),
  };
}

export function readBarcodeKeys(value: unknown, read: ReadOption): { request: BarcodeRequest; layout: PictureLayout } {
  const type = String(read('type') ?? 'qrcode');
  const kind = type.replace(/^qr_/, '');
  const [own, ...others] = PAYLOAD_FIELDS.get(kind)?.split(' ') ?? [];
  const payload = own && {
    type: kind,
    [own]: value,
    ...Object.fromEntries(others.map((name) => [name, read(`${kind}_${name}`)])),
  };
  const symbology = payload ? 'qrcode' : type;
  const isSquare = /qrcode|datamatrix$|aztec|maxicode|hanxin/.test(symbology);
  const shown = readPictureLayout(read);
  const width = shown.width ?? (isSquare ? shown.height : undefined) ?? 200;
  const height = shown.height ?? (isSquare ? width : 50);
  const keyed = {
    eclevel: read('errorcorrectlevel'),
    backgroundcolor: read('background_color'),
    paddingwidth: read('padding_width'),
    paddingheight: read('padding_height'),
    ...Object.fromEntries(QR_STYLES.map((name) => [`qr_${name}`, read(`qr_${name}`)])),
  };
  const options = {
    includetext: false,
    aspect: width / height,
    ...Object.fromEntries(Object.entries(keyed).filter(([, option]) => isGiven(option))),
    ...parseBarcodeOptions(String(read('extra_options') ?? '').split(/\s+/)),
  };
  return {
    request: { symbology, value: payload || value, options },
    layout: { ...shown, width, height, keepRatio: true },
  };
}
