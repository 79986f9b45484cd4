import { createRequire } from 'node:module';
import type BwipJs from 'bwip-js';
import { suggestion } from '../../problems/nearest.js';
import { messageOf } from '../../problems/problem.js';
import { createPicture, type Picture, type Size } from '../pictures/picture.js';
import { type BarcodeOptions, barcodeError, choiceOption, colorOption, numberOption, symbologyKey } from './options.js';
import { Tracing } from './tracing.js';

/** Units of the drawing to a point, which is one module of a linear code. */
const UNITS = 4;
const POINTS_PER_MM = 72 / 25.4;
const USUAL_HEIGHT_MM = 25.4;
/** Their modules have a fixed shape, so a width and a height only bound them. */
const MATRIX = /qrcode|datamatrix|aztec|maxicode|codeone|hanxin|dotcode|ultracode|mailmark|pdf417|^gs1-cc|^symbol/;
const NOT_PASSED_ON =
  /^(bcid|text|dontdraw|sizelimit|monochrome|scale[XY]?|width|height|aspect|svg|constructor|hasOwnProperty|__proto__)$/;

const require = createRequire(import.meta.url);

/** Loaded on first use, and without waiting, so that barcodes can be drawn in the middle of a render. */
export function bwip(): typeof BwipJs {
  return require('bwip-js');
}

/** The name by which bwip-js knows a symbology. */
export function symbologyName(name: string): string {
  const key = symbologyKey(name);
  if (key === 'qrcode') return key;
  const known = bwip().symbolList.map((symbol) => symbol.bcid);
  const found = known.includes(key) ? key : known.find((candidate) => symbologyKey(candidate) === key);
  if (found === undefined) throw barcodeError(`There is no barcode type "${name}".${suggestion(name, known)}`);
  return found;
}

export function bwipOptions(bcid: string, text: string, options: BarcodeOptions): Record<string, unknown> {
  // Scanners read a linear code as Latin-1, where bwip-js would write UTF-8.
  const isLatin = !MATRIX.test(bcid) && /\P{ASCII}/u.test(text);
  if (isLatin && /[\u0100-\uffff]/.test(text)) {
    throw barcodeError(`"${text.slice(0, 60)}" has characters that ${bcid} cannot hold. Use qrcode or datamatrix.`);
  }
  const passed = Object.entries(options).filter(([name, value]) => !NOT_PASSED_ON.test(name) && value != null);
  const checked = {
    binarytext: isLatin || undefined,
    rotate: choiceOption(options, 'rotate', ['N', 'R', 'L', 'I']),
    eclevel: options.eclevel === undefined ? undefined : String(options.eclevel).toUpperCase(),
    textsize: numberOption(options, 'textsize', 1, 200),
    ...Object.fromEntries(
      passed.filter(([name]) => name.endsWith('color')).map(([name]) => [name, colorOption(options, name)]),
    ),
  };
  return Object.fromEntries([...passed, ...Object.entries(checked)].filter(([, value]) => value !== undefined));
}

/** Runs a call to bwip-js, and rewords its refusal. */
export function encoding<T>(bcid: string, text: string, encode: () => T): T {
  try {
    return encode();
  } catch (error) {
    const reason = messageOf(error).replace(/^(bwipp\.[\w#]+|bwip-js):\s*/, '');
    throw barcodeError(`"${text.slice(0, 60)}" cannot be drawn as ${bcid}: ${reason}.`);
  }
}

/** Gives the SVG, and the enlargement of it that puts each unit of the drawing on whole pixels. */
export function bwipSvg(
  bcid: string,
  text: string,
  options: BarcodeOptions,
  withFallback: boolean,
): { svg: Picture; scale: number } {
  const isMatrix = MATRIX.test(bcid);
  const quietZone = isMatrix
    ? { paddingwidth: bcid.includes('qrcode') ? 8 : 4 }
    : { paddingwidth: 11, paddingheight: 3 };
  const settings: Record<string, unknown> = {
    ...(options.padding === undefined && { paddingheight: quietZone.paddingwidth, ...quietZone }),
    backgroundcolor: 'FFFFFF',
    includetext: !isMatrix,
    ...bwipOptions(bcid, text, options),
  };
  if (settings.backgroundcolor === 'transparent') delete settings.backgroundcolor;
  const draw = (height: number | undefined): Size & { source: string; tracing: Tracing } => {
    const tracing = new Tracing(bwip());
    const source = encoding(bcid, text, () =>
      bwip().render({ ...settings, ...(height && { height }), bcid, text, scale: UNITS }, tracing.drawing),
    );
    const box = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(source);
    return { source, tracing, width: Number(box?.[1]), height: Number(box?.[2]) };
  };

  const [width, height] = ['width', 'height'].map((name) => numberOption(options, name, 1, 2000));
  const aspect = numberOption(options, 'aspect', 0.001, 1000);
  const turned = settings.rotate === 'R' || settings.rotate === 'L';
  let drawing = draw(isMatrix ? undefined : height);
  const [length, depth] = (turned ? [drawing.height, drawing.width] : [drawing.width, drawing.height]).map(
    (units) => units / UNITS / POINTS_PER_MM,
  ) as [number, number];
  // Asking bwip-js for a width would round its bars unevenly. The whole is enlarged, and only the bars' height changes.
  const zooms = [width && width / length, isMatrix && height && height / depth].filter(
    (zoom) => typeof zoom === 'number',
  );
  const zoom = zooms.length > 0 ? Math.min(...zooms) : 1;
  const bars = height ?? USUAL_HEIGHT_MM;
  if (!isMatrix && aspect)
    drawing = draw(Math.min(2000, Math.max(2, bars + (turned ? length * aspect : length / aspect) - depth)));
  else if (!isMatrix && width) drawing = draw(Math.min(2000, bars / zoom));

  const pixelsPerUnit = ((96 / 72) * zoom) / UNITS;
  const size = { width: drawing.width * pixelsPerUnit, height: drawing.height * pixelsPerUnit };
  if (!(size.width > 0 && size.height > 0)) throw barcodeError(`These options leave nothing of the ${bcid} barcode.`);
  const source = drawing.source.replace('<svg ', `<svg width="${size.width}" height="${size.height}" `);
  const sharpness = Math.ceil((numberOption(options, 'scale', 1, 10) ?? 2 * UNITS) / UNITS);
  const svg = createPicture(Buffer.from(source), 'svg', size);
  const fallback = withFallback ? drawing.tracing.png(drawing, sharpness) : undefined;
  return { svg: fallback ? { ...svg, fallback } : svg, scale: sharpness / pixelsPerUnit };
}
