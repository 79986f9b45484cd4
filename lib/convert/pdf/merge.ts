import { createHash } from 'node:crypto';
import type { PDFDict, PDFDocument, PDFObject } from '@cantoo/pdf-lib';
import { PlatenError } from '../../problems/problem.js';
import { Copier } from './copier.js';
import { loadPdf, pdfLib } from './load.js';
import { PdfWriter } from './writer.js';

const { PDFName, PDFArray, PDFHexString, PDFString } = pdfLib;
/** Pages in each branch of the page tree, which readers search from its root. */
const BRANCH_SIZE = 256;
const REMEMBERED_STREAMS = 4096;

/**
 * Joins PDFs into one, and yields its bytes as they come. Only one of them is in memory at a time, and a picture or
 * font that many hold is stored once. Links and form fields are kept; outlines are not.
 */
export async function* mergePdfs(pdfs: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const merger = new Merger();
  for await (const pdf of pdfs) yield merger.add(await loadPdf(pdf));
  yield merger.end();
}

class Merger {
  private readonly writer = new PdfWriter('1.7');
  private readonly root = this.writer.reserve();
  private readonly branches: string[] = [];
  private branch: { number: number; pages: string[] } | undefined;
  private readonly streams = new Map<string, number>();
  private readonly fields: string[] = [];
  private form = '';
  private documents = 0;
  private pages = 0;

  add(document: PDFDocument): Buffer {
    this.documents++;
    resolveNamedLinks(document);
    const form = document.catalog.AcroForm();
    const fields = form?.lookupMaybe(PDFName.of('Fields'), PDFArray)?.asArray() ?? [];
    if (this.documents > 1) for (const field of fields) this.rename(document.context.lookup(field));

    const copier = new Copier(document, this.writer, (entries, bytes) => this.addStream(entries, bytes));
    const claimed = document.getPages().map((page) => ({ page, reference: copier.claim(page) }));
    for (const { page, reference } of claimed) {
      this.branch ??= { number: this.writer.reserve(), pages: [] };
      copier.addPage(page, this.branch.number);
      this.pages++;
      if (this.branch.pages.push(reference) === BRANCH_SIZE) this.endBranch();
    }
    for (const field of fields) this.fields.push(copier.value(field));
    if (form) this.form ||= copier.entries(form, { '/Fields': undefined, '/XFA': undefined });
    copier.drain();
    return this.writer.take();
  }

  end(): Buffer {
    if (this.pages === 0) throw new PlatenError({ code: 'nothing-to-merge', message: 'There is no PDF to join.' });
    this.endBranch();
    this.writer.add(`<</Type/Pages/Count ${this.pages}/Kids[${this.branches.join(' ')}]>>`, undefined, this.root);
    const form = this.fields.length > 0 ? `/AcroForm<</Fields[${this.fields.join(' ')}]${this.form}>>` : '';
    this.writer.end(`/Root ${this.writer.add(`<</Type/Catalog/Pages ${this.root} 0 R${form}>>`)} 0 R`);
    return this.writer.take();
  }

  private endBranch(): void {
    if (!this.branch) return;
    const { number, pages } = this.branch;
    const body = `<</Type/Pages/Parent ${this.root} 0 R/Count ${pages.length}/Kids[${pages.join(' ')}]>>`;
    this.branches.push(`${this.writer.add(body, undefined, number)} 0 R`);
    this.branch = undefined;
  }

  private addStream(entries: string, bytes: Uint8Array): number {
    const key = createHash('sha256').update(entries).update(bytes).digest('base64');
    const number = this.streams.get(key) ?? this.writer.add(entries, bytes);
    // Deleting first moves it to the end, so those in use are the last to be forgotten.
    this.streams.delete(key);
    this.streams.set(key, number);
    if (this.streams.size > REMEMBERED_STREAMS) this.streams.delete(this.streams.keys().next().value as string);
    return number;
  }

  /** Fields of one name share one value. */
  private rename(field: PDFObject | undefined): void {
    if (!(field instanceof pdfLib.PDFDict)) return;
    const name = field.lookupMaybe(PDFName.of('T'), PDFString, PDFHexString)?.decodeText();
    if (name) field.set(PDFName.of('T'), PDFHexString.fromText(`${name}_${this.documents}`));
  }
}

/** Chromium's links name their targets, and the names of two documents would collide. */
function resolveNamedLinks(document: PDFDocument): void {
  const named = document.catalog.lookupMaybe(PDFName.of('Dests'), pdfLib.PDFDict);
  if (!named) return;
  for (const page of document.getPages()) {
    for (const reference of page.node.Annots()?.asArray() ?? []) {
      const annotation = document.context.lookup(reference) as PDFDict | undefined;
      const name = annotation?.get?.(PDFName.of('Dest'));
      const target = name instanceof PDFName && named.get(name);
      if (target) annotation?.set(PDFName.of('Dest'), target);
    }
  }
}
