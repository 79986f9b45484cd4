import type { PDFDocument } from '@cantoo/pdf-lib';
import { loadPdf, pdfLib } from './load.js';
import { Splitter } from './split.js';

const { PDFName } = pdfLib;

/** A PDF that LibreOffice made of many documents, each of which starts at a named destination. */
export class JoinedPdf {
  private readonly splitter: Splitter;

  private constructor(
    private readonly document: PDFDocument,
    private readonly starts: number[],
    private readonly pageOf: (mark: string) => number | undefined,
  ) {
    this.splitter = new Splitter(document, true);
  }

  /** Undefined unless each mark is on a page of its own, in order, and nothing belongs to the file as a whole. */
  static async open(content: Buffer, marks: string[]): Promise<JoinedPdf | undefined> {
    const document = await loadPdf(content);
    if (['AcroForm', 'StructTreeRoot', 'Names'].some((key) => document.catalog.has(PDFName.of(key)))) return undefined;
    const places = new Map(document.getPages().map((page, place): [unknown, number] => [page.ref, place]));
    const destinations = document.catalog.lookupMaybe(PDFName.of('Dests'), pdfLib.PDFDict);
    const pageOf = (mark: string): number | undefined =>
      places.get(destinations?.lookupMaybe(PDFName.of(mark), pdfLib.PDFArray)?.get(0));
    const starts = marks.map((mark) => pageOf(mark) ?? -1);
    const ordered = starts.every((start, place) => (place === 0 ? start === 0 : start > (starts[place - 1] as number)));
    return ordered ? new JoinedPdf(document, [...starts, places.size], pageOf) : undefined;
  }

  /** PDF/A must repeat the properties as XMP, which is not rewritten for each document. */
  get hasFixedProperties(): boolean {
    return this.document.catalog.has(PDFName.of('OutputIntents'));
  }

  /** Whether the document has pages after the one with this mark. False if it has no such mark. */
  goesOnAfter(place: number, mark: string): boolean {
    return (this.pageOf(mark) ?? Number.POSITIVE_INFINITY) + 1 < (this.starts[place + 1] as number);
  }

  pageCount(place: number): number {
    return (this.starts[place + 1] as number) - (this.starts[place] as number);
  }

  /**
   * Undefined where the document's letters lie in two subsets of one font. LibreOffice starts a new subset after 255
   * glyphs, and rounds the position of the text at each change of subset.
   */
  extract(place: number, properties: Record<string, string>): Buffer | undefined {
    const pages = Array.from({ length: this.pageCount(place) }, (_, page) => (this.starts[place] as number) + page);
    const { content, fonts } = this.splitter.extract(pages, properties);
    return new Set(fonts).size === fonts.length ? content : undefined;
  }
}
