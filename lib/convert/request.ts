// What a caller asks of a conversion, checked before any program is started.
import { suggestion } from '../problems/nearest.js';
import { PlatenError } from '../problems/problem.js';
import type { FormatOptions } from './format-options.js';
import { RASTER_FORMATS } from './pictures.js';
import { conversionFormats, DOCUMENT_KINDS, type DocumentKind, formatId, kindOf, targetFormat } from './targets.js';

export interface Asked {
  convertTo?: string | { formatName: string; formatOptions?: FormatOptions };
  converter?: 'L' | 'C';
  hardRefresh?: boolean;
  watermark?: string;
}

/** `none` leaves the bytes as they are, but for what is done to any PDF. */
export type Route = 'none' | 'retype' | 'markdown' | 'picture' | 'poppler' | 'chromium' | 'office';

export interface Request {
  source: string;
  target: string;
  formatOptions: FormatOptions;
  route: Route;
  /** What LibreOffice may open the source as, the likeliest first. */
  kinds: DocumentKind[];
}

const PHOTOS = ['png', 'jpg', 'webp'];
/** A pass through LibreOffice has nothing to refresh in these, and would rewrite them. */
const NOTHING_TO_REFRESH = [
  'html',
  'xhtml',
  'md',
  'txt',
  'csv',
  'tsv',
  'xml',
  'json',
  'idml',
  'pdf',
  'svg',
  ...RASTER_FORMATS,
];

/** Formats that differ only in the type that they declare. */
const TWINS = 'docx dotx,docm dotm,xlsx xltx,xlsm xltm,pptx potx ppsx,pptm potm ppsm,odt ott,ods ots,odp otp,odg otg'
  .split(',')
  .map((group) => group.split(' '));

export function isArchival(options: FormatOptions): boolean {
  return [1, 2, 3].includes(Number(options.SelectPdfVersion));
}

export function readRequest(extension: string, asked: Asked, hasChromium: () => boolean): Request {
  const convertTo = asked.convertTo || extension;
  const { formatName, formatOptions } =
    typeof convertTo === 'string' ? { formatName: convertTo, formatOptions: {} } : convertTo;
  const request = { source: formatId(extension), target: formatId(formatName), formatOptions: formatOptions ?? {} };
  const route = routeOf(request, asked, hasChromium);
  return {
    ...request,
    route,
    kinds: route === 'office' || route === 'poppler' ? kindsOf(request.source, request.target) : [],
  };
}

function routeOf(
  { source, target, formatOptions }: Omit<Request, 'route' | 'kinds'>,
  asked: Asked,
  hasChromium: () => boolean,
): Route {
  const hasOptions = Object.keys(formatOptions).length > 0;
  if (source === target) {
    if (RASTER_FORMATS.includes(source))
      return formatOptions.PixelWidth || formatOptions.PixelHeight ? 'picture' : 'none';
    const rewritten = (source === 'csv' || source === 'tsv') && hasOptions;
    return rewritten || (asked.hardRefresh && !NOTHING_TO_REFRESH.includes(source)) ? 'office' : 'none';
  }
  const areTwins = TWINS.some((group) => group.includes(source) && group.includes(target));
  if (areTwins && !asked.hardRefresh && !hasOptions) return 'retype';
  if (source === 'md' && target === 'html') return 'markdown';
  const printable = kindOf(source) === 'web' && (target === 'pdf' || PHOTOS.includes(target));
  if (asked.converter === 'C' && !printable) {
    const message = `Chromium converts only HTML and Markdown, to PDF, PNG, JPEG or WebP. For ${source} to ${target}, leave out converter: 'C'.`;
    throw new PlatenError({ code: 'unsupported-conversion', message });
  }
  if (asked.converter === 'C') return 'chromium';
  if (printable && !asked.converter && !isArchival(formatOptions) && hasChromium()) return 'chromium';
  const raster = RASTER_FORMATS.includes(source);
  if ((raster || source === 'svg') && RASTER_FORMATS.includes(target)) return 'picture';
  if (raster && target === 'pdf' && !isArchival(formatOptions)) return 'picture';
  return source === 'pdf' && PHOTOS.includes(target) ? 'poppler' : 'office';
}

function kindsOf(source: string, target: string): DocumentKind[] {
  const known = source === 'json' ? 'document' : kindOf(source);
  // The tables of a web page can become a spreadsheet.
  const candidates: readonly DocumentKind[] =
    known === 'web' ? ['document', 'spreadsheet'] : known ? [known] : DOCUMENT_KINDS;
  const kinds = source === 'idml' ? [] : candidates.filter((kind) => targetFormat(kind, target));
  if (kinds.length > 0) return known ? kinds.slice(0, 1) : kinds;
  const possible = [...new Set(candidates.flatMap((kind) => conversionFormats(kind).map(({ id }) => id)))];
  const misspelt = !DOCUMENT_KINDS.some((kind) => targetFormat(kind, target));
  const advice =
    source === 'idml'
      ? ' Only InDesign opens it.'
      : `${misspelt ? suggestion(target, possible) : ''} It converts to ${possible.join(', ')}.`;
  throw new PlatenError({
    code: 'unsupported-conversion',
    message: `A ${source} file cannot be converted to "${target}".${advice}`,
  });
}
