import type { PDFDict, PDFDocument, PDFObject, PDFPage, PDFRef } from '@cantoo/pdf-lib';
import { pdfLib } from './load.js';
import type { PdfWriter } from './writer.js';

const { PDFName } = pdfLib;
const INHERITED = ['Resources', 'MediaBox', 'CropBox', 'Rotate'];

/** Entries to write in place of a dictionary's own, by name with its slash. Undefined leaves one out. */
export type Changes = Record<string, string | undefined>;

/** Copies objects of one PDF, and all that they refer to, into another under new numbers. */
export class Copier {
  private readonly numbers = new Map<PDFRef, number>();
  private readonly substitutes = new Map<PDFObject | undefined, number>();
  /** Streams whose dictionaries are being written. */
  private readonly open = new Set<PDFRef>();
  private readonly pending: [PDFObject | undefined, number][] = [];

  /** `addStream` may return the number of an equal stream that was written before. */
  constructor(
    private readonly source: PDFDocument,
    private readonly writer: PdfWriter,
    private readonly addStream = (entries: string, bytes: Uint8Array): number => writer.add(entries, bytes),
  ) {}

  /** Pages are copied only when they are claimed, so a link never pulls another page in. */
  claim(page: PDFPage): string {
    const number = this.writer.reserve();
    this.numbers.set(page.ref, number);
    return `${number} 0 R`;
  }

  /** References to `object` lead to `number`, which the caller writes. */
  substitute(object: PDFObject, number: number): void {
    this.substitutes.set(object, number);
  }

  addPage(page: PDFPage, parent: number, changes: Changes = {}): void {
    const all: Changes = { '/Parent': `${parent} 0 R`, '/StructParents': undefined, '/B': undefined, ...changes };
    for (const name of INHERITED) {
      const value = page.node.getInheritableAttribute(PDFName.of(name));
      if (value && !(`/${name}` in all)) all[`/${name}`] = this.value(value);
    }
    this.writer.add(`<<${this.entries(page.node, all)}>>`, undefined, this.numbers.get(page.ref));
    this.drain();
  }

  /** The object as it is written in the new file. */
  value(object: PDFObject | undefined): string {
    if (object instanceof pdfLib.PDFRef) return this.reference(object);
    if (object instanceof pdfLib.PDFDict) return `<<${this.entries(object)}>>`;
    if (object instanceof pdfLib.PDFArray) {
      const items = object.asArray().map((item) => this.value(item));
      return `[${items.join(' ')}]`;
    }
    return object?.toString() ?? 'null';
  }

  entries(dictionary: PDFDict, changes: Changes = {}): string {
    let text = '';
    for (const [key, value] of dictionary.entries()) {
      if (!Object.hasOwn(changes, key.asString())) text += `${key.asString()} ${this.value(value)}`;
    }
    for (const name in changes) if (changes[name] !== undefined) text += `${name} ${changes[name]}`;
    return text;
  }

  /** Writes the objects that were referred to. A queue, since a chain of them may be too long to recurse through. */
  drain(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [object, number] = next;
      if (object instanceof pdfLib.PDFStream) {
        this.writer.add(this.entries(object.dict, { '/Length': undefined }), object.getContents(), number);
      } else this.writer.add(this.value(object), undefined, number);
    }
  }

  private reference(ref: PDFRef): string {
    let number = this.numbers.get(ref);
    if (number === undefined) {
      const object = this.source.context.lookup(ref);
      if (object instanceof pdfLib.PDFPageLeaf || object instanceof pdfLib.PDFPageTree) return 'null';
      if (object instanceof pdfLib.PDFCatalog) return 'null';
      if (this.substitutes.has(object)) return `${this.substitutes.get(object)} 0 R`;
      if (object instanceof pdfLib.PDFStream && !this.open.has(ref) && this.open.size < 32) {
        this.open.add(ref);
        number = this.addStream(this.entries(object.dict, { '/Length': undefined }), object.getContents());
        this.open.delete(ref);
      } else {
        number = this.writer.reserve();
        this.pending.push([object, number]);
      }
      this.numbers.set(ref, number);
    }
    return `${number} 0 R`;
  }
}
