import { createRequire } from 'node:module';
import type * as PdfLib from '@cantoo/pdf-lib';
import { PlatenError } from '../../problems/problem.js';

/** Its CommonJS build loads in a third of the time of its modules. */
export const pdfLib: typeof PdfLib = createRequire(import.meta.url)('@cantoo/pdf-lib');

export async function loadPdf(content: Uint8Array): Promise<PdfLib.PDFDocument> {
  try {
    const options = { updateMetadata: false, parseSpeed: pdfLib.ParseSpeeds.Fast, throwOnInvalidObject: true };
    const document = await pdfLib.PDFDocument.load(withDirectLengths(content), options);
    if (document.getPageCount() === 0) throw new Error('It has no pages.');
    return document;
  } catch (cause) {
    const problem = Buffer.from(content).includes('/Encrypt')
      ? { code: 'password-protected', message: 'The PDF has a password, so its pages cannot be read.' }
      : { code: 'damaged-file', message: 'The PDF is cut off or damaged.' };
    throw new PlatenError(problem, { cause });
  }
}

/**
 * LibreOffice writes each stream's length after the stream. pdf-lib then searches for the end, which is slow and cuts
 * off a last byte that reads as a carriage return. It ignores a file's offsets, so the lengths can be written in.
 */
function withDirectLengths(content: Uint8Array): Uint8Array {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const text = bytes.toString('latin1');
  const lengths = new Map(
    [...text.matchAll(/\s(\d+) 0 obj\s+(\d+)\s+endobj/g)].map(([, object, length]) => [object, Number(length)]),
  );
  const pieces: Uint8Array[] = [];
  let copied = 0;
  const indirect = /(\/Length )((\d+) 0 R)[\s\S]{0,2000}?stream\r?\n/g;
  for (let found = indirect.exec(text); found; found = indirect.exec(text)) {
    const [, key = '', reference = '', object] = found;
    const length = lengths.get(object);
    const end = indirect.lastIndex + (length ?? 0);
    if (length === undefined || !/^\s*endstream/.test(text.slice(end, end + 12))) continue;
    pieces.push(bytes.subarray(copied, found.index + key.length), Buffer.from(String(length)));
    copied = found.index + key.length + reference.length;
    indirect.lastIndex = end;
  }
  return copied === 0 ? content : Buffer.concat([...pieces, bytes.subarray(copied)]);
}
