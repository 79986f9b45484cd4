import { createRequire } from 'node:module';
import type * as PdfLib from '@cantoo/pdf-lib';
import { PlatenError } from '../../problems/problem.js';

/** Its CommonJS build loads in a third of the time of its modules. */
export const pdfLib: typeof PdfLib = createRequire(import.meta.url)('@cantoo/pdf-lib');

export async function loadPdf(content: Uint8Array): Promise<PdfLib.PDFDocument> {
  try {
    const options = { updateMetadata: false, parseSpeed: pdfLib.ParseSpeeds.Fast, throwOnInvalidObject: true };
    const document = await pdfLib.PDFDocument.load(content, options);
    if (document.getPageCount() === 0) throw new Error('It has no pages.');
    return document;
  } catch (cause) {
    const problem = Buffer.from(content).includes('/Encrypt')
      ? { code: 'password-protected', message: 'The PDF has a password, so its pages cannot be read.' }
      : { code: 'damaged-file', message: 'The PDF is cut off or damaged.' };
    throw new PlatenError(problem, { cause });
  }
}
