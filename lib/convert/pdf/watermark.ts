import { deflateSync } from 'node:zlib';
import type { PDFDocument, PDFPage, PDFRef } from '@cantoo/pdf-lib';
import { escapeText } from '../../markup/escape.js';
import { pdfLib } from './load.js';

/** The text as a form, drawn from the origin. */
interface Stamp {
  form: PDFRef;
  width: number;
  height: number;
}

const GREY = 0.5;
const OPACITY = 0.28;
/** The share of a page's diagonal that the text may take, and of its shorter side that a line may. */
const REACH = 0.8;
const MAX_HEIGHT = 0.2;
const PICTURE_WIDTH = 4000;
/** PDF/A-1a wants each glyph mapped to a character. */
const BLANK_IS_SPACE = `/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Blank def /CMapType 2 def
1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfchar <61> <0020> endbfchar
endcmap CMapName currentdict /CMap defineresource pop end end`;

/** Draws `text` across every page. PDF/A allows no font that is not embedded, and its part 1 no transparency. */
export async function addWatermark(document: PDFDocument, text: string, archival?: number): Promise<void> {
  const line = text.replace(/\s+/g, ' ').trim();
  const latin = /^[\x20-\x7E\xA1-\xFF]+$/.test(line);
  const opaque = archival === 1;
  const stamp = latin && !archival ? await typeset(document, line) : await picture(document, line, opaque);
  const state = document.context.register(document.context.obj({ Type: 'ExtGState', ca: opaque ? 1 : OPACITY }));
  for (const page of document.getPages()) {
    const { node } = page;
    // This also wraps the page's own content, so that no state of its own reaches the mark.
    node.normalize();
    node.setXObject(pdfLib.PDFName.of(`Mark${stamp.form.objectNumber}`), stamp.form);
    node.setExtGState(pdfLib.PDFName.of(`Mark${state.objectNumber}`), state);
    const drawing = `/Mark${state.objectNumber} gs ${GREY} g ${placement(page, stamp)} cm /Mark${stamp.form.objectNumber} Do`;
    const content = `/Artifact<</Type/Pagination/Subtype/Watermark>>BDC q ${drawing} Q EMC`;
    node.addContentStream(document.context.register(document.context.stream(content)));
  }
}

/** The matrix that centres the stamp on the rising diagonal of the page as it is shown. */
function placement(page: PDFPage, stamp: Stamp): string {
  const box = page.getCropBox();
  const turn = page.getRotation().angle;
  const [width, height] = turn % 180 === 0 ? [box.width, box.height] : [box.height, box.width];
  const slope = Math.atan2(height, width);
  const across = stamp.width * Math.cos(slope) + stamp.height * Math.sin(slope);
  const up = stamp.width * Math.sin(slope) + stamp.height * Math.cos(slope);
  const scale = Math.min(
    (REACH * width) / across,
    (REACH * height) / up,
    (MAX_HEIGHT * Math.min(width, height)) / stamp.height,
  );
  const angle = slope + (turn * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle) * scale, Math.sin(angle) * scale];
  const x = box.x + (box.width - stamp.width * cos + stamp.height * sin) / 2;
  const y = box.y + (box.height - stamp.width * sin - stamp.height * cos) / 2;
  return [cos, sin, -sin, cos, x, y].map((number) => number.toFixed(4)).join(' ');
}

/** Programs that extract text read the whole line from `ActualText`, where they would scatter slanted letters. */
function addStamp(
  document: PDFDocument,
  text: string,
  size: Omit<Stamp, 'form'>,
  drawing: string,
  resources: object,
): Stamp {
  const content = `/Span<</ActualText${pdfLib.PDFHexString.fromText(text)}>>BDC ${drawing} EMC`;
  const form = document.context.stream(content, {
    Type: 'XObject',
    Subtype: 'Form',
    BBox: [-size.height, -size.height, size.width + size.height, 2 * size.height],
    Resources: resources as Record<string, PDFRef>,
  });
  return { ...size, form: document.context.register(form) };
}

async function typeset(document: PDFDocument, text: string): Promise<Stamp> {
  const font = await document.embedFont(pdfLib.StandardFonts.HelveticaBold);
  // Measured letter by letter, because it is drawn without kerning.
  const width = [...text].reduce((sum, letter) => sum + font.widthOfTextAtSize(letter, 100), 0);
  const drawing = `BT /F 100 Tf ${font.encodeText(text)} Tj ET`;
  return addStamp(document, text, { width, height: 72 }, drawing, { Font: { F: font.ref } });
}

/** Pango shapes any script with the system's fonts. Its letters become a stencil, beside one glyph that draws nothing. */
async function picture(document: PDFDocument, text: string, dotted: boolean): Promise<Stamp> {
  const { default: sharp } = await import('sharp');
  const size = Math.max(4, Math.min(400, Math.round(PICTURE_WIDTH / [...text].length)));
  const { data, info } = await sharp({ text: { text: escapeText(text), font: `sans bold ${size}`, dpi: 72 } })
    .extractChannel(0)
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const stride = Math.ceil(width / 8);
  const bits = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++) {
    // Dots let the page show through where transparency cannot.
    for (let x = dotted ? (y % 2) * 2 : 0; x < width; x += dotted ? 4 : 1) {
      const at = y * stride + (x >> 3);
      if ((data[y * width + x] as number) > 127) bits[at] = (bits[at] as number) | (128 >> (x & 7));
    }
  }
  const { context } = document;
  const mask = { Type: 'XObject', Subtype: 'Image', Width: width, Height: height, ImageMask: true, Decode: [1, 0] };
  const stencil = context.register(context.stream(deflateSync(bits), { ...mask, Filter: 'FlateDecode' }));
  const blank = context.obj({
    Type: 'Font',
    Subtype: 'Type3',
    FontBBox: [0, 0, 1000, 1000],
    FontMatrix: [0.001, 0, 0, 0.001, 0, 0],
    CharProcs: { a: context.register(context.stream('1000 0 d0')) },
    Encoding: { Differences: [97, 'a'] },
    FirstChar: 97,
    LastChar: 97,
    Widths: [1000],
    ToUnicode: context.register(context.stream(BLANK_IS_SPACE)),
  });
  const drawing = `q ${width} 0 0 ${height} 0 0 cm /P Do Q BT /F ${height} Tf (a) Tj ET`;
  const resources = { XObject: { P: stencil }, Font: { F: context.register(blank) } };
  return addStamp(document, text, { width, height }, drawing, resources);
}
