// What a file is, by its bytes. A name only counts for text, which has no signature.
import { Archive, isZip, PASSWORD_PROBLEM } from '../archive/archive.js';
import { CONTENT_TYPES, ContentTypes } from '../archive/content-types.js';
import { kindOf, readRelationships } from '../archive/relationships.js';
import { decodeText } from '../markup/decode.js';
import type { Limits } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import type { TemplateFile } from './format.js';

const OOXML: ReadonlyArray<[RegExp, string]> = [
  [/wordprocessingml\.document/, 'docx'],
  [/wordprocessingml\.template/, 'dotx'],
  [/ms-word\.document/, 'docm'],
  [/ms-word\.template/, 'dotm'],
  [/spreadsheetml\.sheet/, 'xlsx'],
  [/spreadsheetml\.template/, 'xltx'],
  [/ms-excel\.sheet\.binary/, 'xlsb'],
  [/ms-excel\.sheet/, 'xlsm'],
  [/ms-excel\.template/, 'xltm'],
  [/presentationml\.presentation/, 'pptx'],
  [/presentationml\.template/, 'potx'],
  [/presentationml\.slideshow/, 'ppsx'],
  [/ms-powerpoint\.presentation/, 'pptm'],
  [/ms-powerpoint\.template/, 'potm'],
  [/ms-powerpoint\.slideshow/, 'ppsm'],
];
const ODF_LETTERS: Readonly<Record<string, string>> = { text: 't', spreadsheet: 's', presentation: 'p', graphics: 'g' };
const ODF_TYPE = /opendocument\.(text|spreadsheet|presentation|graphics)(-template)?/;
const PACKAGE_EXTENSION = /^(?:(?:doc|dot|xls|xlt|ppt|pot|pps)[xm]|o[dt][tspg]|idml)$/;
/** Zips that people take for a template, by a file in them. */
const OTHER_ZIPS: ReadonlyArray<[RegExp, string]> = [
  [/\.iwa$/, 'The file is in the own format of Pages, Numbers or Keynote. Export it as DOCX, XLSX or PPTX.'],
  [
    /^[^/]+\/(?:\[Content_Types\]\.xml|mimetype)$/,
    "The file is a zip of a document's folder. Zip what is inside that folder, and not the folder itself.",
  ],
  [/\.(?:docx|xlsx|pptx|od[tsp])$/i, 'The file is a zip with a document in it. Unpack it, and use that document.'],
];
const SIGNATURES: ReadonlyArray<[RegExp, string]> = [
  [/^%PDF-/, 'pdf'],
  [/^\{\\rtf/, 'rtf'],
  [/^\x89PNG/, 'png'],
  [/^\xFF\xD8\xFF/, 'jpg'],
  [/^GIF8[79]a/, 'gif'],
  [/^RIFF.{4}WEBP/s, 'webp'],
];
/** After an XML declaration only `html` counts: other documents have a `header` or a `table` too. */
const HTML_START =
  /^(?:(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<(?:!doctype html|html)|(?:<!--.*?-->\s*)*<(?:head|body|div|p|h[1-6]|table|style|meta|link|script|section|main|article|header|span|strong|[uo]l|img|center|carbone-pdf-\w+))[\s>]/is;
const COMPOUND_FILE = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const COMPOUND_STREAMS: Readonly<Record<string, string>> = {
  WordDocument: 'doc',
  Workbook: 'xls',
  'PowerPoint Document': 'ppt',
};

/** `named` is the caller's `extension`, or else that of the file's name. */
export async function detectFormat(bytes: Buffer, named: string | undefined, limits: Limits): Promise<TemplateFile> {
  const extension = named?.replace(/^\./, '').toLowerCase() || undefined;
  if (isZip(bytes)) {
    const archive = await Archive.open(bytes, limits);
    return { bytes, archive, extension: packageExtension(archive) };
  }
  if (bytes.subarray(0, 8).equals(COMPOUND_FILE)) return { bytes, extension: compoundExtension(bytes, extension) };
  const head = bytes.toString('latin1', 0, 16);
  const signed = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
  return { bytes, extension: signed ?? textExtension(bytes, extension) };
}

function packageExtension(archive: Archive): string {
  if (archive.has(CONTENT_TYPES)) {
    const main = readRelationships(archive, '').find((each) => kindOf(each) === 'officeDocument');
    const type = (main && new ContentTypes(archive).of(main.target)) ?? '';
    const found = OOXML.find(([pattern]) => pattern.test(type));
    if (main && found) return unlessEmpty(archive, main.target, found[1]);
  }
  const manifest = archive.has('META-INF/manifest.xml') ? archive.text('META-INF/manifest.xml') : '';
  if (manifest.includes('encryption-data')) throw passwordError();
  const mimetype = archive.has('mimetype') ? archive.text('mimetype') : manifest;
  const [, kind, isTemplate] = ODF_TYPE.exec(mimetype) ?? [];
  if (kind) return unlessEmpty(archive, 'content.xml', `o${isTemplate ? 't' : 'd'}${ODF_LETTERS[kind]}`);
  if (mimetype.includes('indesign-idml')) return 'idml';
  const known = OTHER_ZIPS.find(([pattern]) => archive.entries.some(({ name }) => pattern.test(name)));
  const message =
    known?.[1] ??
    'The file is a zip, but no Word, Excel, PowerPoint, OpenDocument or IDML file. Save or export it as one.';
  throw new PlatenError({ code: 'unsupported-format', message });
}

function unlessEmpty(archive: Archive, main: string, extension: string): string {
  if (archive.entry(main)?.packed.size !== 0) return extension;
  const message = `The file is damaged: its part ${main} is empty. Save it again from its editor.`;
  throw new PlatenError({ code: 'damaged-file', message, part: main });
}

function compoundExtension(bytes: Buffer, named: string | undefined): string {
  const holds = (stream: string): boolean => bytes.includes(stream, 0, 'utf16le');
  if (holds('EncryptedPackage')) throw passwordError();
  if (named && Object.values(COMPOUND_STREAMS).includes(named)) return named;
  return Object.entries(COMPOUND_STREAMS).find(([stream]) => holds(stream))?.[1] ?? 'doc';
}

const passwordError = (): PlatenError => new PlatenError({ ...PASSWORD_PROBLEM });

/** Good enough to tell formats apart, though the cut may fall inside a character, or the bytes be no text at all. */
function headOf(bytes: Buffer): string {
  const head = bytes.subarray(0, 8192);
  const hasUtf8Mark = head.toString('latin1', 0, 3) === '\xEF\xBB\xBF';
  return (hasUtf8Mark ? head.toString() : decodeText(head, 'The file', 'latin1')).trimStart();
}

function textExtension(bytes: Buffer, named: string | undefined): string {
  const isPackageName = named !== undefined && PACKAGE_EXTENSION.test(named);
  if (bytes.length === 0 && (isPackageName || !named))
    throw new PlatenError({ code: 'empty-file', message: 'The file is empty.' });
  const head = headOf(bytes);
  const flat = /<\w+:document\s/.test(head) && /:mimetype=["']([^"']*)/.exec(head)?.[1]?.match(ODF_TYPE)?.[1];
  if (flat) return `fod${ODF_LETTERS[flat]}`;
  if (named && !isPackageName) return named;
  if (HTML_START.test(head)) return 'html';
  if (isPackageName) {
    const message = `The file is named .${named} but is not one: it is no zip package. Save it again from its editor.`;
    throw new PlatenError({ code: 'damaged-file', message });
  }
  if (head.includes('\0'))
    throw new PlatenError({ code: 'unsupported-format', message: 'The file is neither a document nor text.' });
  if (/^<(?![dco]\s*[.[:]|t\()[?!A-Za-z]/.test(head)) return 'xml';
  return /^\{\s*"/.test(head) ? 'json' : 'txt';
}
