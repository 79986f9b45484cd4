import type { Limits } from '../../problems/limits.js';
import { adaptSvg } from '../pictures/decode.js';
import type { Accept, Picture } from '../pictures/picture.js';
import { bwipSvg, symbologyName } from './bwip.js';
import type { BarcodeOptions } from './options.js';
import { isOwnQr, plainQr } from './qr.js';
import { styledQr } from './qr-style.js';
import { barcodeText } from './text.js';

export interface BarcodeRequest {
  symbology: string;
  /** Text, or an object that `qrPayload` reads. */
  value: unknown;
  /** Beside bwip-js's own, `aspect` (width over height) sets the bars' height so that a linear code fills such a box. */
  options?: BarcodeOptions;
}

export async function drawBarcode(
  { symbology, value, options = {} }: BarcodeRequest,
  accept: Accept,
  limits: Limits,
  loadPicture: (source: unknown) => Promise<Picture>,
): Promise<Picture> {
  const bcid = symbologyName(symbology);
  const text = barcodeText(value);
  if (bcid !== 'qrcode' || !isOwnQr(options)) {
    const { svg, scale } = bwipSvg(bcid, text, options, accept !== 'web');
    return adaptSvg(svg, accept, limits, scale);
  }
  if (!Object.keys(options).some((name) => name.startsWith('qr_'))) {
    return adaptSvg(plainQr(text, options, accept !== 'web'), accept, limits);
  }
  const sources = [options.qr_logo, options.qr_background_image];
  const [logo, background] = await Promise.all(sources.map((source) => (source ? loadPicture(source) : undefined)));
  return adaptSvg(styledQr(text, options, { logo, background }), accept, limits);
}
