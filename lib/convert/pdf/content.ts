// Reads what a page draws. It knows the operators that LibreOffice writes, not all that PDF allows.
import { inflateSync } from 'node:zlib';
import type { PDFObject, PDFPage, PDFRawStream } from '@cantoo/pdf-lib';
import { pdfLib } from './load.js';

/** A font's selection, any other name, or a string of character codes. */
export const TOKEN = /\/([^\s/<>[\]()]+)(\s+[\d.]+\s+Tf)?|<<|<([0-9A-Fa-f]+)>/g;

export function streamBytes(stream: PDFObject | undefined): Buffer {
  if (!(stream instanceof pdfLib.PDFRawStream)) return Buffer.alloc(0);
  const filter = stream.dict.get(pdfLib.PDFName.of('Filter'));
  if (!filter) return Buffer.from(stream.contents);
  if (filter === pdfLib.PDFName.of('FlateDecode')) return inflateSync(stream.contents);
  return Buffer.from(pdfLib.decodePDFRawStream(stream as PDFRawStream).decode());
}

export function pageContent(page: PDFPage): string {
  const contents = page.node.Contents();
  const streams = contents instanceof pdfLib.PDFArray ? contents.asArray() : [contents];
  return streams.map((stream) => streamBytes(page.doc.context.lookup(stream)).toString('latin1')).join('\n');
}

/** The resources that some content names, and the character codes that it draws with each font. */
export class Usage {
  readonly names = new Set<string>();
  readonly codes = new Map<string, Set<number>>();

  /** Returns the names that were new. */
  read(content: string): string[] {
    const added: string[] = [];
    let codes: Set<number> | undefined;
    for (const [, name, selectsFont, hex] of content.matchAll(TOKEN)) {
      if (name && !this.names.has(name)) {
        this.names.add(name);
        added.push(name);
      }
      if (name && selectsFont) {
        codes = this.codes.get(name) ?? new Set();
        this.codes.set(name, codes);
      }
      if (hex) for (let at = 0; at < hex.length; at += 2) codes?.add(Number.parseInt(hex.slice(at, at + 2), 16));
    }
    return added;
  }
}
