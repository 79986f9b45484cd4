import type { PDFDict, PDFDocument, PDFObject } from '@cantoo/pdf-lib';
import type { Copier } from './copier.js';
import { pdfLib } from './load.js';
import type { PdfWriter } from './writer.js';

const { PDFName } = pdfLib;

/** One line of the table of headings that a PDF reader shows beside the pages. */
export interface Heading {
  title: PDFObject | undefined;
  destination: PDFObject;
  page: PDFObject | undefined;
  parent: Heading | undefined;
}

/** In the order in which they are shown. */
export function readOutline(document: PDFDocument): Heading[] {
  const headings: Heading[] = [];
  const seen = new Set<PDFDict>();
  const follow = (item: PDFDict | undefined, key: string): PDFDict | undefined =>
    item?.lookupMaybe(PDFName.of(key), pdfLib.PDFDict);
  const visit = (owner: PDFDict | undefined, parent: Heading | undefined): void => {
    for (let item = follow(owner, 'First'); item && !seen.has(item); item = follow(item, 'Next')) {
      seen.add(item);
      const destination = item.lookup(PDFName.of('Dest'));
      if (!(destination instanceof pdfLib.PDFArray)) continue;
      const heading = { title: item.get(PDFName.of('Title')), destination, page: destination.get(0), parent };
      headings.push(heading);
      visit(item, heading);
    }
  };
  visit(follow(document.catalog, 'Outlines'), undefined);
  return headings;
}

/** Writes some of a document's headings. One whose parent is not among them moves to the top. */
export function writeOutline(headings: Heading[], writer: PdfWriter, copier: Copier): string | undefined {
  if (headings.length === 0) return undefined;
  const root = writer.reserve();
  const numbers = new Map(headings.map((heading) => [heading, writer.reserve()]));
  const children = new Map<number, Heading[]>();
  for (const heading of headings) {
    const parent = (heading.parent && numbers.get(heading.parent)) ?? root;
    children.set(parent, [...(children.get(parent) ?? []), heading]);
  }
  const link = (key: string, heading: Heading | undefined): string =>
    heading ? `/${key} ${numbers.get(heading)} 0 R` : '';
  const count = (number: number): number =>
    (children.get(number) ?? []).reduce((sum, child) => sum + 1 + count(numbers.get(child) as number), 0);
  const below = (number: number): string => {
    const list = children.get(number);
    return list ? `${link('First', list[0])}${link('Last', list.at(-1))}/Count ${count(number)}` : '';
  };
  for (const [parent, list] of children) {
    for (const [place, heading] of list.entries()) {
      const number = numbers.get(heading) as number;
      const own = `/Title ${copier.value(heading.title)}/Dest ${copier.value(heading.destination)}/Parent ${parent} 0 R`;
      const around = link('Prev', list[place - 1]) + link('Next', list[place + 1]);
      writer.add(`<<${own}${around}${below(number)}>>`, undefined, number);
    }
  }
  return `${writer.add(`<</Type/Outlines${below(root)}>>`, undefined, root)} 0 R`;
}
