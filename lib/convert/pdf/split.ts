import { randomBytes } from 'node:crypto';
import type { PDFDict, PDFDocument, PDFObject, PDFPage } from '@cantoo/pdf-lib';
import { pageContent, streamBytes, Usage } from './content.js';
import { type Changes, Copier } from './copier.js';
import { pdfLib } from './load.js';
import { type Heading, readOutline, writeOutline } from './outline.js';
import { SharedFont } from './shared-font.js';
import { PdfWriter } from './writer.js';

const { PDFName } = pdfLib;
/** Entries of the catalog that say nothing of any page. */
const GENERAL = ['Lang', 'ViewerPreferences', 'PageLayout', 'PageMode', 'Metadata', 'OutputIntents'];

/** Makes PDFs of some pages of another, which hold nothing that only its other pages use. */
export class Splitter {
  private readonly pages: PDFPage[];
  private readonly headings = new Map<PDFObject | undefined, Heading[]>();
  private readonly fonts = new Map<PDFDict, SharedFont>();
  /** The names of the fonts that were cut down for the latest extract. */
  private written: string[] = [];

  /** `fromLibreOffice` also takes the letters of other pages out of the fonts, and throws where it cannot. */
  constructor(
    private readonly source: PDFDocument,
    private readonly fromLibreOffice: boolean,
  ) {
    this.pages = source.getPages();
    for (const heading of readOutline(source)) {
      this.headings.set(heading.page, [...(this.headings.get(heading.page) ?? []), heading]);
    }
  }

  /** `places` count from 0. `properties` replace those of the whole, by their names in PDF, such as `Title`. */
  extract(places: number[], properties: Record<string, string> = {}): { content: Buffer; fonts: string[] } {
    this.written = [];
    const { context, catalog } = this.source;
    const writer = new PdfWriter(context.header.getVersionString());
    const copier = new Copier(this.source, writer);
    const pages = places.map((place) => this.pages[place] as PDFPage);
    const references = pages.map((page) => copier.claim(page));
    const tree = writer.add(`<</Type/Pages/Count ${pages.length}/Kids[${references.join(' ')}]>>`);

    const sharing = new Map<PDFDict | undefined, PDFPage[]>();
    for (const page of pages) sharing.set(page.node.Resources(), [...(sharing.get(page.node.Resources()) ?? []), page]);
    for (const [table, users] of sharing) {
      const resources = table ? this.usedResources(table, users, writer, copier) : '<<>>';
      for (const page of users) copier.addPage(page, tree, { '/Resources': resources });
    }

    const changes: Changes = Object.fromEntries(catalog.keys().map((key) => [key.asString(), undefined]));
    for (const key of GENERAL) delete changes[`/${key}`];
    // Newer versions of LibreOffice repeat the properties of the whole as XMP.
    if (Object.keys(properties).length > 0) changes['/Metadata'] = undefined;
    const opening = catalog.lookup(PDFName.of('OpenAction'));
    if (opening instanceof pdfLib.PDFArray)
      changes['/OpenAction'] = `[${references[0]} ${opening.asArray().slice(1).join(' ')}]`;
    const headings = pages.flatMap((page) => this.headings.get(page.ref) ?? []);
    changes['/Outlines'] = writeOutline(headings, writer, copier);
    const root = writer.add(
      `<<${copier.entries(catalog, { ...changes, '/Type': '/Catalog', '/Pages': `${tree} 0 R` })}>>`,
    );

    const own = Object.entries(properties).map(([name, text]) => [
      `/${name}`,
      text ? pdfLib.PDFHexString.fromText(text).toString() : undefined,
    ]);
    const general = context.lookupMaybe(context.trailerInfo.Info, pdfLib.PDFDict) ?? context.obj({});
    const info = writer.add(`<<${copier.entries(general, Object.fromEntries(own))}>>`);
    copier.drain();
    const id = `<${randomBytes(16).toString('hex')}>`;
    writer.end(`/Root ${root} 0 R/Info ${info} 0 R/ID[${id}${id}]`);
    return { content: writer.take(), fonts: this.written };
  }

  private font(dictionary: PDFDict): SharedFont {
    const font = this.fonts.get(dictionary) ?? new SharedFont(dictionary);
    this.fonts.set(dictionary, font);
    this.written.push(font.name);
    return font;
  }

  /** LibreOffice gives all pages one table of every picture and font in the file. */
  private usedResources(table: PDFDict, pages: PDFPage[], writer: PdfWriter, copier: Copier): string {
    const usage = new Usage();
    const forms = table.lookupMaybe(PDFName.of('XObject'), pdfLib.PDFDict);
    const contents = pages.map(pageContent);
    for (const content of contents) {
      for (const name of usage.read(content)) {
        const form = forms?.lookup(PDFName.of(name));
        if (!(form instanceof pdfLib.PDFStream) || form.dict.get(PDFName.of('Subtype')) !== PDFName.of('Form'))
          continue;
        // A form draws from the table of its page, unless it has its own.
        if ((form.dict.lookup(PDFName.of('Resources')) ?? table) !== table) continue;
        contents.push(streamBytes(form).toString('latin1'));
      }
    }
    const number = writer.reserve();
    copier.substitute(table, number);
    const changes: Changes = {};
    for (const kind of table.keys()) {
      const group = table.lookup(kind);
      if (!(group instanceof pdfLib.PDFDict)) continue;
      let entries = '';
      for (const name of usage.names) {
        const key = PDFName.of(name);
        if (!group.has(key)) continue;
        const codes = this.fromLibreOffice && kind === PDFName.of('Font') ? usage.codes.get(name) : undefined;
        const font = codes && this.font(group.lookup(key, pdfLib.PDFDict)).write(codes, writer, copier);
        entries += `${key.asString()} ${font ?? copier.value(group.get(key))}`;
      }
      changes[kind.asString()] = `<<${entries}>>`;
    }
    return `${writer.add(`<<${copier.entries(table, changes)}>>`, undefined, number)} 0 R`;
  }
}
