import { randomBytes } from 'node:crypto';
import type { PDFDocument } from '@cantoo/pdf-lib';
import type { FormatOptions } from '../format-options.js';
import { loadPdf } from './load.js';
import { pagesInRange } from './page-range.js';
import { addWatermark } from './watermark.js';

/** What is still to be done to a PDF that a converter has made. */
export interface Amendments {
  pageRange?: string;
  watermark?: string;
  /** The part of PDF/A that the file keeps to. */
  archival?: number;
  protection?: FormatOptions;
}

export async function amendPdf(content: Buffer, amendments: Amendments): Promise<Buffer> {
  const { pageRange, watermark, archival, protection } = amendments;
  let document = await loadPdf(content);
  if (pageRange) document = await select(document, pagesInRange(pageRange, document.getPageCount()));
  if (watermark) await addWatermark(document, watermark, archival);
  if (protection) protect(document, protection);
  // pdf-lib encrypts only streams, so text is safe and readable only inside object streams.
  const saved = await document.save({ useObjectStreams: Boolean(protection), updateFieldAppearances: false });
  return Buffer.from(saved.buffer, saved.byteOffset, saved.length);
}

/** Removing pages would leave their content in the file. */
async function select(document: PDFDocument, pages: number[]): Promise<PDFDocument> {
  const { Splitter } = await import('./split.js');
  return loadPdf(new Splitter(document, false).extract(pages).content);
}

/** The numbers of `Printing` and `Changes` are LibreOffice's. */
function protect(document: PDFDocument, options: FormatOptions): void {
  const restricted = options.RestrictPermissions === true;
  const printing = restricted ? Number(options.Printing ?? 2) : 2;
  const changes = restricted ? Number(options.Changes ?? 4) : 4;
  const permissions: Parameters<PDFDocument['encrypt']>[0]['permissions'] = {
    printing: printing > 0 && (printing === 1 ? 'lowResolution' : 'highResolution'),
    modifying: changes === 4,
    annotating: changes >= 3,
    fillingForms: changes >= 2,
    documentAssembly: changes === 1 || !restricted,
    copying: !restricted || options.EnableCopyingOfContent !== false,
    contentAccessibility: !restricted || options.EnableTextAccessForAccessibilityTools !== false,
  };
  document.encrypt({
    userPassword: options.EncryptFile ? String(options.DocumentOpenPassword) : '',
    ownerPassword: restricted ? String(options.PermissionPassword) : randomBytes(16).toString('hex'),
    permissions,
  });
}
