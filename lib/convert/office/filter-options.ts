// `formatOptions` as LibreOffice's export filters take them.
import { type Limits, limitError } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { type FormatOptions, optionError, optionTypes, readOptions } from '../format-options.js';
import { PROTECTION_OPTIONS } from '../pdf/protection.js';
import type { TargetFormat } from '../targets.js';
import type { Export } from './job.js';

const PDF_OPTIONS = {
  ...PROTECTION_OPTIONS,
  ...optionTypes({
    boolean: `UseLosslessCompression ReduceImageResolution UseTaggedPDF PDFUACompliance ExportFormFields
      AllowDuplicateFieldNames ExportBookmarks ExportPlaceholders ExportNotes ExportNotesInMargin ExportNotesPages
      ExportOnlyNotesPages ExportHiddenSlides ExportTrackedChanges IsSkipEmptyPages EmbedStandardFonts IsAddStream
      SinglePageSheets UseReferenceXObject UseTransitionEffects ResizeWindowToInitialPage CenterWindow
      OpenInFullScreenMode DisplayPDFDocumentTitle HideViewerMenubar HideViewerToolbar HideViewerWindowControls
      FirstPageOnLeft ExportBookmarksToPDFDestination ConvertOOoTargetToPDFTarget ExportLinksRelativeFsys`,
    integer: `SelectPdfVersion Quality MaxImageResolution FormsType InitialView InitialPage Magnification Zoom
      PageLayout OpenBookmarkLevels PDFViewSelection WatermarkColor WatermarkFontHeight WatermarkRotateAngle`,
    text: 'PageRange Watermark TiledWatermark WatermarkFontName',
  }),
};
const PICTURE_OPTIONS = optionTypes({
  integer: 'PixelWidth PixelHeight Quality ColorMode Compression Interlaced Translucent',
  text: 'PageRange',
});
const CSV_OPTIONS = optionTypes({
  text: 'fieldSeparator textDelimiter characterSet',
  boolean: 'quoteAllText formatted',
});
const EPUB_OPTIONS = optionTypes({ integer: 'EPUBVersion EPUBSplitMethod EPUBLayoutMethod' });

/**
 * Given any option, the filter drops LibreOffice's settings for defaults of its own, which put a document's comments
 * into the PDF and compress its pictures harder. The default for form fields differs between versions.
 */
const PDF_DEFAULTS = { Quality: 90, ExportNotes: false, ExportFormFields: true };
/** LibreOffice writes a plain PDF, without a word, for a number that it does not know. */
const PDF_VERSIONS = [0, 1, 2, 3, 15, 16, 17];
/** LibreOffice's numbers for encodings (rtl/textenc.h). */
const CHARACTER_SETS = new Map(
  Object.entries({ utf8: 76, utf16: 65535, windows1252: 1, ascii: 11, iso88591: 12, latin1: 12, iso885915: 22 }),
);

export function exportOf(target: TargetFormat, given: FormatOptions, limits: Limits, warnings: Problem[]): Export {
  const { filter, id } = target;
  if (id === 'pdf') return { filter, data: pdfData(readOptions(given, PDF_OPTIONS, warnings)) };
  if (id === 'epub') return { filter, data: readOptions(given, EPUB_OPTIONS, warnings) };
  if (filter.includes('csv')) return { filter, options: csvTokens(readOptions(given, CSV_OPTIONS, warnings), id) };
  if (/_(png|jpg|webp|gif|bmp|tif)_/.test(filter)) return { filter, data: pictureOptions(given, limits, warnings) };
  readOptions(given, {}, warnings);
  if (id === 'txt') return { filter, options: 'UTF8,LF' };
  return filter.startsWith('HTML') ? { filter, options: 'EmbedImages' } : { filter };
}

export function pictureOptions(given: FormatOptions, limits: Limits, warnings: Problem[]): FormatOptions {
  const options = readOptions(given, PICTURE_OPTIONS, warnings);
  for (const name of ['PixelWidth', 'PixelHeight', 'Quality']) {
    if (Number(options[name]) < 1) throw optionError(name, 'must be 1 or more');
  }
  if (Number(options.Quality) > 100) throw optionError('Quality', 'must be 100 or less');
  const { PixelWidth, PixelHeight } = options;
  if (Number(PixelWidth ?? PixelHeight) * Number(PixelHeight ?? PixelWidth) > limits.pixels) {
    throw limitError('pixels', limits, 'The size of the picture that formatOptions asks for');
  }
  return options;
}

function pdfData(options: FormatOptions): FormatOptions {
  if (!PDF_VERSIONS.includes(Number(options.SelectPdfVersion ?? 0))) {
    throw optionError('SelectPdfVersion', 'must be 1, 2 or 3 for PDF/A, or 15, 16 or 17 for PDF 1.5 to 1.7');
  }
  if (!/^[\d\s,;-]*$/.test(String(options.PageRange ?? ''))) {
    throw optionError('PageRange', 'must list pages, such as "1-3,7"');
  }
  return { ...PDF_DEFAULTS, ...options };
}

function csvTokens(options: FormatOptions, id: string): string {
  const code = (name: string, standard: string): string => {
    const value = String(options[name] ?? standard).replace('\\t', '\t');
    if (/^\d{2,5}$/.test(value)) return value;
    if (value.length > 1) throw optionError(name, 'must be one character');
    return value && String(value.charCodeAt(0));
  };
  const encoding = String(options.characterSet ?? 'utf8');
  const characterSet = /^\d+$/.test(encoding)
    ? encoding
    : CHARACTER_SETS.get(encoding.toLowerCase().replace(/\W/g, ''));
  if (!characterSet) {
    throw optionError(
      'characterSet',
      `must be LibreOffice's number or one of ${[...CHARACTER_SETS.keys()].join(', ')}`,
    );
  }
  const marks = [code('fieldSeparator', id === 'csv' ? ',' : '\t'), code('textDelimiter', '"')];
  return [...marks, characterSet, 1, '', 0, options.quoteAllText ?? false, true, options.formatted ?? true].join(',');
}
