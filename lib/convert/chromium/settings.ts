// How Chromium prints or photographs a page, from `formatOptions` and from the options that the page itself holds.
import { type Limits, limitError } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { type FormatOptions, optionError, optionTypes, readOptions } from '../format-options.js';
import { PROTECTION_OPTIONS } from '../pdf/protection.js';
import type { PhotoSettings, PrintSettings, Viewport } from './job.js';
import { inchesOf, PAPERS } from './paper.js';

const OWN_OPTIONS = optionTypes({
  boolean: 'landscape printBackground preferCSSPageSize generateTaggedPDF displayHeaderFooter fullPage transparent',
  integer: 'quality PixelWidth PixelHeight',
  number: 'scale',
  text: `paperSize paperWidth paperHeight orientation marginTop marginRight marginBottom marginLeft pageRanges
    headerTemplate footerTemplate`,
  any: 'margin viewport',
});
// A misspelt password must not pass as an unknown option.
const OPTIONS = { ...OWN_OPTIONS, ...PROTECTION_OPTIONS };
/** Puppeteer's and LibreOffice's names for the same things. */
const ALIASES = {
  paper: 'paperSize',
  format: 'paperSize',
  width: 'paperWidth',
  height: 'paperHeight',
  margins: 'margin',
  PageRange: 'pageRanges',
  UseTaggedPDF: 'generateTaggedPDF',
  omitBackground: 'transparent',
};
const fold = (name: string): string => name.replaceAll('-', '').toLowerCase();
const NAMES: ReadonlyMap<string, string> = new Map([
  ...Object.keys(OWN_OPTIONS).map((name): [string, string] => [fold(name), name]),
  ...Object.entries(ALIASES).map(([alias, name]): [string, string] => [fold(alias), name]),
]);

const SIDES = ['Top', 'Right', 'Bottom', 'Left'] as const;

/** Gives each option one name and form, so that those of the call can be laid over those of the page. */
export function readChromiumOptions(given: FormatOptions, warnings: Problem[]): FormatOptions {
  const named = Object.entries(given).map(([name, value]) => [NAMES.get(fold(name)) ?? name, value]);
  const { margin, orientation, ...options } = readOptions(Object.fromEntries(named), OPTIONS, warnings);
  if (orientation !== undefined) {
    if (!/^(portrait|landscape)$/i.test(String(orientation)))
      throw optionError('orientation', 'must be portrait or landscape');
    options.landscape = fold(String(orientation)) === 'landscape';
  }
  if (margin === undefined) return options;
  const [top, right = top, bottom = top, left = right] = String(margin).trim().split(/\s+/);
  const sides = typeof margin === 'object' ? (margin as FormatOptions) : { top, right, bottom, left };
  for (const side of SIDES) {
    const value = sides[side.toLowerCase() as 'top'];
    if (value !== undefined) options[`margin${side}`] ??= value;
  }
  return options;
}

function inches(options: FormatOptions, name: string): number | undefined {
  if (options[name] === undefined) return undefined;
  const length = inchesOf(String(options[name]));
  if (!(length <= 200)) throw optionError(name, 'must be a length of up to 200 inches, such as "15mm" or "0.5in"');
  return length;
}

export function printSettings(options: FormatOptions): PrintSettings {
  const name = fold(String(options.paperSize ?? 'A4'));
  const paper = PAPERS.get(name);
  if (!paper) throw optionError('paperSize', 'must be one of A0 to A6, Letter, Legal, Tabloid and Ledger');
  const scale = Number(options.scale ?? 1);
  if (scale < 0.1 || scale > 2) throw optionError('scale', 'must be from 0.1 to 2');
  const { headerTemplate, footerTemplate } = options as Record<string, string | undefined>;
  const standardMargin = name === 'letter' || name === 'legal' ? 1 : 0.5;
  const margins = SIDES.map((side) => ({ side, length: inches(options, `margin${side}`) }));
  const rules = margins.flatMap(({ side, length }) =>
    length === undefined ? [] : `margin-${side}:${length}in!important`,
  );
  const sized = ['paperSize', 'paperWidth', 'paperHeight'].some((key) => key in options);
  // Chromium's own header prints the date and the address, and sets text one pixel high.
  const band = (html = ''): string =>
    `<style>#header,#footer{font-size:10px;-webkit-print-color-adjust:exact}</style>${html}`;
  return {
    // Chromium lets a page's own margins win over those that it is given.
    style: rules.length > 0 ? `<style>@page{${rules.join(';')}}</style>` : '',
    request: {
      paperWidth: inches(options, 'paperWidth') ?? paper[0],
      paperHeight: inches(options, 'paperHeight') ?? paper[1],
      ...Object.fromEntries(margins.map(({ side, length }) => [`margin${side}`, length ?? standardMargin])),
      scale,
      landscape: options.landscape === true,
      printBackground: options.printBackground !== false,
      preferCSSPageSize: Boolean(options.preferCSSPageSize ?? !sized),
      generateTaggedPDF: options.generateTaggedPDF === true,
      pageRanges: String(options.pageRanges ?? ''),
      displayHeaderFooter: Boolean(options.displayHeaderFooter ?? (headerTemplate || footerTemplate)),
      headerTemplate: band(headerTemplate),
      footerTemplate: band(footerTemplate),
    },
  };
}

export function photoSettings(options: FormatOptions, id: string): PhotoSettings {
  const { quality = 90, scale = 1, PixelWidth, PixelHeight } = options as Record<string, number>;
  if (quality < 1 || quality > 100) throw optionError('quality', 'must be from 1 to 100');
  if (!(scale > 0)) throw optionError('scale', 'must be above 0');
  if (Number(PixelWidth) < 1 || Number(PixelHeight) < 1)
    throw optionError('PixelWidth', 'and PixelHeight must be 1 or more');
  const fixed = (options.viewport as Partial<Viewport> | undefined)?.height !== undefined;
  return {
    format: id === 'jpg' ? 'jpeg' : (id as 'png' | 'webp'),
    quality,
    scale,
    width: PixelWidth,
    height: PixelHeight,
    fullPage: Boolean(options.fullPage ?? !fixed),
    transparent: options.transparent === true,
  };
}

/** Undefined when the options give none. */
export function viewportOf({ viewport }: FormatOptions, limits: Limits): Viewport | undefined {
  if (viewport === undefined) return undefined;
  const { width = 1280, height = 720, deviceScaleFactor = 1 } = viewport as Partial<Viewport>;
  const read = { width: Math.round(width), height: Math.round(height), deviceScaleFactor: Number(deviceScaleFactor) };
  if (typeof viewport !== 'object' || !Object.values(read).every((number) => number > 0)) {
    throw optionError('viewport', 'must be like { width: 1200, height: 630, deviceScaleFactor: 2 }');
  }
  if (read.width * read.height * read.deviceScaleFactor ** 2 > limits.pixels) {
    throw limitError('pixels', limits, 'The size of formatOptions.viewport');
  }
  return read;
}
