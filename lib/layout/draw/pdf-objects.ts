// Fonts and pictures as objects of a PDF. Their streams arrive compressed, so pdfkit only copies them.
import type { Face } from '../text/face.js';
import type { FontSubset } from './pdf-font.js';
import type { PdfPicture } from './pdf-picture.js';

type Reference = PDFKit.PDFKitReference;

function add(document: PDFKit.PDFDocument, dictionary: object, stream?: Uint8Array): Reference {
  const reference = document.ref(dictionary);
  reference.end(stream);
  return reference;
}

const Filter = 'FlateDecode';

/** pdfkit writes a plain string as a name, and a boxed one as text. */
const text = (value: string): object => Object(value);

/** pdfkit writes an object of a kind that it does not know as its `toString` gives it. */
const verbatim = (source: string): object => ({ [Symbol.toStringTag]: 'Verbatim', toString: () => source });

export function addFont(document: PDFKit.PDFDocument, { font }: Face, subset: FontSubset): Reference {
  const scaled = (value: number): number => Math.round((value * 1000) / font.unitsPerEm);
  const { minX, minY, maxX, maxY } = font.bbox;
  const descriptor = add(document, {
    Type: 'FontDescriptor',
    FontName: subset.name,
    Flags: 4,
    FontBBox: [minX, minY, maxX, maxY].map(scaled),
    ItalicAngle: font.italicAngle,
    Ascent: scaled(font.ascent),
    Descent: scaled(font.descent),
    CapHeight: scaled(font.capHeight || font.ascent),
    StemV: 0,
    ...(subset.isCff
      ? { FontFile3: add(document, { Filter, Subtype: 'CIDFontType0C' }, subset.program) }
      : { FontFile2: add(document, { Filter }, subset.program) }),
  });
  const glyphs = add(document, {
    Type: 'Font',
    BaseFont: subset.name,
    CIDSystemInfo: { Registry: text('Adobe'), Ordering: text('Identity'), Supplement: 0 },
    FontDescriptor: descriptor,
    W: verbatim(`[0 [${subset.widths}]]`),
    ...(subset.isCff ? { Subtype: 'CIDFontType0' } : { Subtype: 'CIDFontType2', CIDToGIDMap: 'Identity' }),
  });
  return add(document, {
    Type: 'Font',
    Subtype: 'Type0',
    BaseFont: subset.name,
    Encoding: 'Identity-H',
    DescendantFonts: [glyphs],
    ToUnicode: add(document, { Filter }, subset.toUnicode),
  });
}

export function addPicture(document: PDFKit.PDFDocument, picture: PdfPicture): Reference {
  const image = {
    Type: 'XObject',
    Subtype: 'Image',
    Width: picture.width,
    Height: picture.height,
    BitsPerComponent: 8,
  };
  const mask = picture.alpha && { SMask: add(document, { ...image, ColorSpace: 'DeviceGray', Filter }, picture.alpha) };
  const encoding = picture.isJpeg ? 'DCTDecode' : Filter;
  return add(document, { ...image, ColorSpace: 'DeviceRGB', Filter: encoding, ...mask }, picture.colour);
}
