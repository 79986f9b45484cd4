import { type Limits, limitError } from '../../problems/limits.js';
import { type PictureType, pictureError, type Size } from './picture.js';

export interface Header extends Size {
  /** False when readers would disagree about the file: it is turned by EXIF, or in CMYK. */
  plain: boolean;
}

export function checkPixels({ width, height }: Size, limits: Limits): void {
  if (width * height <= limits.pixels) return;
  throw limitError('pixels', limits, `The number of pixels in a picture of ${width} by ${height}`);
}

/** What is most often given for a picture. */
const OTHER_FILES: [RegExp, string][] = [
  [/^.{4}ftyp(hei|hev|mif1)/s, 'a HEIC photograph'],
  [/^%PDF/, 'a PDF'],
];

/** The type comes from the bytes, whatever a name or a server says. */
export function typeOf(bytes: Buffer): PictureType {
  const start = bytes.toString('latin1', 0, 32);
  if (start.startsWith('\x89PNG\r\n\x1a\n')) return 'png';
  if (start.startsWith('\xff\xd8\xff')) return 'jpeg';
  if (/^GIF8[79]a/.test(start)) return 'gif';
  if (start.startsWith('BM')) return 'bmp';
  if (/^RIFF.{4}WEBP/s.test(start)) return 'webp';
  if (start.startsWith('II*\0') || start.startsWith('MM\0*')) return 'tiff';
  if (/^.{4}ftyp.*avi[fs]/s.test(start)) return 'avif';
  // CorelDRAW writes UTF-16, whose zero bytes and mark would hide the letters.
  const text = bytes
    .toString('latin1', 0, 32_768)
    .replaceAll('\0', '')
    .replace(/^[\s\xBB-\xFF]+/, '');
  const root = text.startsWith('<')
    ? /<(?:!doctype )?(?:\w+:)?(svg|html)[\s>]/i.exec(text)?.[1]?.toLowerCase()
    : undefined;
  if (root === 'svg') return 'svg';
  const other = root ? 'a web page' : OTHER_FILES.find(([signature]) => signature.test(start))?.[1];
  throw pictureError(
    `The content is ${other ? `${other}, ` : ''}not a PNG, JPEG, GIF, BMP, SVG, WebP, TIFF or AVIF picture.`,
  );
}

/** Reads the common types without decoding them. Gives undefined for the others. */
export function readHeader(bytes: Buffer, type: PictureType): Header | undefined {
  const read = type === 'png' ? readPng : type === 'jpeg' ? readJpeg : type === 'gif' ? readGif : undefined;
  if (read === undefined) return undefined;
  try {
    const header = read(bytes);
    if (header !== undefined && header.width > 0 && header.height > 0) return header;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw pictureError(`The ${type.toUpperCase()} picture is damaged or cut off.`);
}

function readGif(bytes: Buffer): Header {
  return { width: bytes.readUInt16LE(6), height: bytes.readUInt16LE(8), plain: true };
}

function readPng(bytes: Buffer): Header | undefined {
  const header = { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20), plain: true };
  let hasPixels = false;
  for (let at = 8; ; at += 12 + bytes.readUInt32BE(at)) {
    const chunk = bytes.toString('latin1', at + 4, at + 8);
    if (chunk === 'IEND') return hasPixels ? header : undefined;
    if (chunk === 'IDAT') hasPixels = true;
    if (chunk === 'eXIf' && isTurned(bytes.subarray(at + 8))) header.plain = false;
  }
}

function readJpeg(bytes: Buffer): Header | undefined {
  let turned = false;
  for (let at = 2; ; at += 2 + bytes.readUInt16BE(at + 2)) {
    // Some cameras leave filler between segments.
    while (bytes.readUInt8(at) !== 0xff || bytes[at + 1] === 0xff) at++;
    const marker = bytes.readUInt8(at + 1);
    if (marker === 0xe1 && bytes.toString('latin1', at + 4, at + 8) === 'Exif') {
      turned ||= isTurned(bytes.subarray(at + 10));
    }
    const isFrame = marker >= 0xc0 && marker <= 0xcf && marker !== 0xc4 && marker !== 0xc8 && marker !== 0xcc;
    if (!isFrame) continue;
    if (bytes.lastIndexOf('\xff\xd9', -1, 'latin1') < at) return undefined;
    const plain = !turned && marker <= 0xc2 && bytes[at + 9] !== 4;
    return { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5), plain };
  }
}

/** Whether an EXIF block has an orientation other than upright. A damaged block has none. */
function isTurned(exif: Buffer): boolean {
  if (exif.length < 8) return false;
  const little = exif[0] === 0x49;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const directory = view.getUint32(4, little);
  const count = directory + 2 <= exif.length ? view.getUint16(directory, little) : 0;
  for (let at = directory + 2, left = count; left > 0 && at + 12 <= exif.length; at += 12, left--) {
    if (view.getUint16(at, little) === 0x0112) return view.getUint16(at + 8, little) > 1;
  }
  return false;
}
