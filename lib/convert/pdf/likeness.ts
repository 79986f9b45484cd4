import { createHash } from 'node:crypto';
import type { PDFDict, PDFDocument, PDFObject } from '@cantoo/pdf-lib';
import { pageContent, streamBytes, TOKEN } from './content.js';
import { loadPdf, pdfLib } from './load.js';
import { readOutline } from './outline.js';
import { SharedFont } from './shared-font.js';

const { PDFName } = pdfLib;
/** These differ between files that look and act the same. */
const INCIDENTAL = ['/Length', '/Resources', '/Contents', '/Parent', '/P', '/CreationDate', '/Filter'];

/**
 * Whether two PDFs from LibreOffice draw the same glyphs, lines and pictures at the same coordinates, and have the same
 * links, headings and properties. The names and numbers by which each file knows these things do not count.
 */
export async function areAlike(one: Uint8Array, other: Uint8Array): Promise<boolean> {
  return (await describePdf(one)) === (await describePdf(other));
}

async function describePdf(content: Uint8Array): Promise<string> {
  return new Description(await loadPdf(content)).toString();
}

class Description {
  private readonly fonts = new Map<PDFDict, SharedFont>();

  constructor(private readonly document: PDFDocument) {}

  toString(): string {
    const { context, catalog } = this.document;
    const pages = this.document.getPages().map((page) => {
      const links = page.node.Annots()?.asArray() ?? [];
      const frame = [page.getMediaBox(), page.getRotation(), links.map((link) => this.value(link)).sort()];
      return `${JSON.stringify(frame)}\n${this.drawing(pageContent(page), page.node.Resources())}`;
    });
    const headings = readOutline(this.document).map(
      ({ title, destination, parent }) => `${title} ${this.value(destination)} ${parent?.title}`,
    );
    const general = ['Lang', 'ViewerPreferences', 'PageLabels'].map((key) => this.value(catalog.get(PDFName.of(key))));
    return [...pages, ...headings, ...general, this.value(context.trailerInfo.Info)].join('\n');
  }

  private drawing(content: string, resources: PDFDict | undefined): string {
    const groups = resources?.values().map((group) => this.document.context.lookup(group)) ?? [];
    let font: SharedFont | undefined;
    return content.replace(TOKEN, (token, name?: string, size?: string, hex?: string) => {
      if (hex)
        return font && !hex.startsWith('FEFF')
          ? [...Buffer.from(hex, 'hex')].map((code) => hash(font?.describe(code) ?? '')).join('')
          : token;
      const key = PDFName.of(name ?? '');
      const resource = groups.map((group) => group instanceof pdfLib.PDFDict && group.lookup(key)).find(Boolean);
      if (!resource) return token;
      if (!size) return this.value(resource, resources);
      font = this.fonts.get(resource as PDFDict) ?? new SharedFont(resource as PDFDict);
      this.fonts.set(resource as PDFDict, font);
      return size;
    });
  }

  private value(given: PDFObject | undefined, resources?: PDFDict): string {
    const object = this.document.context.lookup(given);
    if (object instanceof pdfLib.PDFPageLeaf)
      return `page ${this.document.getPages().findIndex(({ node }) => node === object)}`;
    if (object instanceof pdfLib.PDFArray) return `[${object.asArray().map((item) => this.value(item))}]`;
    if (object instanceof pdfLib.PDFRawStream) {
      const own = object.dict.lookupMaybe(PDFName.of('Resources'), pdfLib.PDFDict) ?? resources;
      const draws = object.dict.has(PDFName.of('BBox'));
      return (
        this.value(object.dict) +
        (draws ? this.drawing(streamBytes(object).toString('latin1'), own) : hash(object.contents))
      );
    }
    if (!(object instanceof pdfLib.PDFDict)) return String(object);
    const entries = object.entries().filter(([key]) => !INCIDENTAL.includes(key.asString()));
    return `<<${entries.map(([key, value]) => `${key} ${this.value(value)}`).sort()}>>`;
  }
}

function hash(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('base64').slice(0, 12);
}
