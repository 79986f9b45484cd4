import { Archive, isZip } from '../../archive/archive.js';
import { deflate } from '../../archive/entry.js';
import { XML_DECLARATION } from '../../archive/relationships.js';
import { writeZip } from '../../archive/zip-writer.js';
import { decodeText } from '../../markup/decode.js';
import type { Limits } from '../../problems/limits.js';
import type { Problem } from '../../problems/problem.js';
import { readDelimited } from './delimited-text.js';
import { StylePruner } from './docx-styles.js';
import { unlinkOdf, unlinkPackage, unlinkRtf } from './outside-links.js';
import { unlinkSvg } from './svg-links.js';
import { type Inliner, pageForOffice } from './web-page.js';

/** A file for LibreOffice, and how to read it where its content does not say. */
export interface OfficeInput {
  content: Buffer;
  import?: { filter: string; options?: string };
  /** A text document whose body has no field, and so no index to update. */
  fieldless?: boolean;
}

export interface Purpose {
  /** The result is only looked at, as a PDF is, so it needs no styles for later edits. */
  final: boolean;
  spreadsheet: boolean;
  inline: Inliner;
  warnings: Problem[];
}

const PLAIN_TEXT = { filter: 'Text (encoded)', options: 'UTF8,LF' };
/** The same reader as the filter that LibreOffice would pick, which also starts its VBA support for each document. */
const WORD_WITHOUT_VBA = { filter: 'Office Open XML Text' };
const WORD_BODY = 'word/document.xml';
const UTF8 = 76;
const WORD = /^do[ct][xm]$/;
const WEB_PAGE = /^\W*<(!doctype html|html|head|body|table)/i;
const FLAT_ODF = /urn:oasis:names:tc:opendocument/;
/** The XML formats that LibreOffice knows: Office 2003's, DocBook, and the Unified Office Format. */
const OFFICE_XML = /urn:schemas-microsoft-com:office:|schemas\.microsoft\.com\/office\/word|DocBook|uof\.org/;

/** Makes the copy of a document that LibreOffice gets: lighter, and with no link to anything outside it. */
export class OfficeInputs {
  private readonly pruner = new StylePruner();

  constructor(private readonly limits: Limits) {}

  async prepare(content: Buffer, extension: string, purpose: Purpose): Promise<OfficeInput> {
    const { limits } = this;
    const { warnings } = purpose;
    if (isZip(content)) return this.preparePackage(content, extension, purpose);
    const text = (): string => decodeText(content, `The ${extension.toUpperCase()} file`);
    const head = content.toString('latin1', 0, 8192).replaceAll('\0', '');
    // Many programs export a web page under the extension of a Word or Excel file.
    const disguised = /^(doc|xls|rtf)$/.test(extension) && WEB_PAGE.test(head);
    if (extension === 'html' || extension === 'xhtml' || disguised) {
      const filter = purpose.spreadsheet ? 'HTML (StarCalc)' : 'HTML (StarWriter)';
      return { content: await pageForOffice(text(), purpose.inline, limits, warnings), import: { filter } };
    }
    if (extension === 'csv' || extension === 'tsv') return delimitedInput(text(), extension === 'csv' ? ',' : '\t');
    const isXml = extension !== 'txt' && /^\W*</.test(head);
    if (isXml && extension !== 'svg' && (/^fod/.test(extension) || FLAT_ODF.test(head))) {
      const unlinked = unlinkOdf(text(), limits, warnings, true);
      return {
        content: unlinked === undefined ? content : Buffer.from(unlinked.replace(/^<\?xml[^>]*>/, XML_DECLARATION)),
      };
    }
    if (extension === 'txt' || extension === 'json' || (extension === 'xml' && !OFFICE_XML.test(head))) {
      return { content: Buffer.from(`\uFEFF${text()}`), import: PLAIN_TEXT };
    }
    if (head.trimStart().startsWith('{\\rt')) return { content: unlinkRtf(content) };
    return { content: unlinkSvg(content, limits, warnings) ?? content };
  }

  private async preparePackage(content: Buffer, extension: string, { final, warnings }: Purpose): Promise<OfficeInput> {
    const archive = await Archive.open(content, this.limits);
    const drawnFromWord = final && WORD.test(extension) && archive.entries.some(({ name }) => name.startsWith('word/'));
    const changed = new Map(drawnFromWord ? this.pruner.prune(archive) : []);
    for (const [name, part] of unlinkPackage(archive, warnings)) changed.set(name, deflate(part));
    const entries = archive.entries.map(({ name, packed }) => ({ name, packed: changed.get(name) ?? packed }));
    return {
      content: changed.size > 0 ? writeZip(entries) : content,
      ...(drawnFromWord && { import: WORD_WITHOUT_VBA, fieldless: isFieldless(archive) }),
    };
  }
}

function isFieldless(archive: Archive): boolean {
  const body = archive.has(WORD_BODY) ? archive.text(WORD_BODY) : undefined;
  return body !== undefined && !/instrText|fldSimple|altChunk/.test(body);
}

function delimitedInput(source: string, standard: string): OfficeInput {
  const { separator, text } = readDelimited(source, standard);
  // By position: the separator, quote, encoding, first line, columns, language, and seven switches. The last of them
  // keeps a field that starts with = from being run as a formula.
  const options = `${separator.charCodeAt(0)},34,${UTF8},1,${textColumns(text, separator)},1033,false,false,false,false,false,0,false`;
  return { content: Buffer.from(text), import: { filter: 'Text - txt - csv (StarCalc)', options } };
}

/** Columns of postcodes, telephone or account numbers, which would lose a zero, a plus or digits as numbers. */
function textColumns(text: string, separator: string): string {
  const columns = new Set<number>();
  for (const line of text
    .replace(/"([^"]*)"/g, (_, field) => (/^\+?\d+$/.test(field) ? field : 'x'))
    .split(/\r\n?|\n/)) {
    for (const [place, field] of line.split(separator).entries())
      if (/^([0+]\d+|\d{16,})$/.test(field)) columns.add(place + 1);
  }
  return [...columns].map((column) => `${column}/2`).join('/');
}
