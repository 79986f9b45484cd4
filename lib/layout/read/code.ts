import { symbologyName } from '../../media/barcodes/bwip.js';
import { parseBarcodeOptions } from '../../media/barcodes/options.js';
import { messageOf } from '../../problems/problem.js';
import type { Binding, CodeBody, PictureBody } from '../model.js';
import { BLACK, WHITE } from '../scene/scene.js';
import { readColour } from './paint.js';
import type { Properties } from './properties.js';
import { readFontSize } from './text.js';

const CAPTION_SIZE = 8;

/** `prefix` is what the names of its properties start with. */
export function readCode(properties: Properties, prefix: string, content: Binding, usual: string): CodeBody {
  const named = (...names: string[]): string[] => names.map((name) => prefix + name);
  const level = properties.choice(named('errorCorrection', 'errorCorrectionLevel'), ['L', 'M', 'Q', 'H']);
  const captionSize = readFontSize(properties, named('fontSize')) ?? CAPTION_SIZE;
  return {
    type: 'code',
    content,
    symbology: readSymbology(properties, named('symbology', 'format', 'barcodeType')) ?? usual,
    options: { ...properties.object(named('options')), ...(level && { eclevel: level }) },
    quietZone: properties.number(named('quietZone'), 0, 100),
    fill: readColour(properties, named('color')) ?? BLACK,
    background: readColour(properties, named('background', 'backgroundColor')) ?? WHITE,
    captionSize: properties.flag(named('showText', 'displayValue', 'includeText')) ? captionSize : undefined,
  };
}

function readSymbology(properties: Properties, names: string[]): string | undefined {
  const written = properties.text(names);
  try {
    return written === undefined ? undefined : symbologyName(written);
  } catch (error) {
    return properties.fail(properties.find(names).name, messageOf(error));
  }
}

const BARCODE_CALL = /:\s*barcode\s*\(([^()]*)\)\s*(?=[}>]\s*$)/;

/** A picture whose whole source is a tag that ends in `:barcode(…)` is that barcode, drawn as bars. */
export function pictureOrCode(picture: PictureBody): PictureBody | CodeBody {
  const { content } = picture;
  const tags = content.kind === 'field' ? content.fallbacks[0] : content;
  const call = tags?.kind === 'tags' ? BARCODE_CALL.exec(tags.source) : null;
  if (tags?.kind !== 'tags' || !call) return picture;
  tags.source = tags.source.replace(BARCODE_CALL, '');
  const [symbology = '', ...pairs] = (call[1] ?? '').split(',').map((argument) => argument.replaceAll("'", '').trim());
  const { includetext, ...options } = parseBarcodeOptions(pairs);
  const captionSize = includetext === true ? CAPTION_SIZE : undefined;
  return {
    type: 'code',
    content,
    symbology,
    options,
    quietZone: undefined,
    fill: BLACK,
    background: WHITE,
    captionSize,
  };
}
