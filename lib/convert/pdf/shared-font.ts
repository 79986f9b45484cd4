import { deflateSync } from 'node:zlib';
import type { PDFDict } from '@cantoo/pdf-lib';
import { streamBytes } from './content.js';
import type { Copier } from './copier.js';
import { type FontProgram, TrueTypeProgram, Type1Program } from './glyphs.js';
import { pdfLib } from './load.js';
import type { PdfWriter } from './writer.js';

const { PDFName, PDFNumber } = pdfLib;
const MAPPING = /<([0-9A-F]{2})> <([0-9A-F]*)>/gi;

/** A font that LibreOffice embedded for many documents at once. Each of them gets only its own letters from it. */
export class SharedFont {
  /** Without the letters that tell its subsets apart. */
  readonly name: string;
  private readonly descriptor: PDFDict;
  private readonly fileKey: string;
  private readonly program: FontProgram;
  private readonly widths: string[];
  private readonly characters = new Map<number, string>();
  private readonly mapFrame: [string, string];
  /** Most fonts of a certificate print the same words in each. */
  private last: { key: string; lengths: string; file: Buffer; map: Buffer } | undefined;

  /** Throws for a kind of font that cannot be cut down. */
  constructor(private readonly font: PDFDict) {
    this.name = String(font.get(PDFName.of('BaseFont'))).replace(/^.*\+/, '');
    this.descriptor = font.lookup(PDFName.of('FontDescriptor'), pdfLib.PDFDict);
    this.fileKey = this.descriptor.has(PDFName.of('FontFile2')) ? 'FontFile2' : 'FontFile';
    const file = this.descriptor.lookup(PDFName.of(this.fileKey), pdfLib.PDFStream);
    const length = (key: string): number => file.dict.lookup(PDFName.of(key), PDFNumber).asNumber();
    this.program =
      this.fileKey === 'FontFile2'
        ? new TrueTypeProgram(streamBytes(file))
        : new Type1Program(streamBytes(file), length('Length1'), length('Length2'));
    this.widths = font.lookup(PDFName.of('Widths'), pdfLib.PDFArray).asArray().map(String);
    const map = streamBytes(font.lookup(PDFName.of('ToUnicode'))).toString('latin1');
    const [start, end] = [map.search(/\d+ beginbfchar/), map.lastIndexOf('endbfchar')];
    this.mapFrame = start < 0 ? [map, ''] : [map.slice(0, start), map.slice(end + 'endbfchar'.length)];
    for (const [, code = '', text = ''] of map.slice(start, end).matchAll(MAPPING)) {
      this.characters.set(Number.parseInt(code, 16), text);
    }
  }

  /** What a character code stands for, in terms that hold in any file. */
  describe(code: number): string {
    return `${this.characters.get(code)} ${this.widths[code]} ${this.program.outline(code).toString('base64')}`;
  }

  /** Returns the reference to the font. */
  write(codes: ReadonlySet<number>, writer: PdfWriter, copier: Copier): string {
    const sorted = [...codes].sort((a, b) => a - b);
    const key = sorted.join();
    if (this.last?.key !== key) {
      const { bytes, lengths } = this.program.keep(codes);
      this.last = { key, lengths, file: deflateSync(bytes, { level: 1 }), map: this.characterMap(sorted) };
    }
    const file = writer.add(`/Filter/FlateDecode${this.last.lengths}`, this.last.file);
    const descriptor = writer.add(`<<${copier.entries(this.descriptor, { [`/${this.fileKey}`]: `${file} 0 R` })}>>`);
    const lastCode = sorted.at(-1) ?? 0;
    const widths = this.widths.slice(0, lastCode + 1).map((width, code) => (code === 0 || codes.has(code) ? width : 0));
    const entries = copier.entries(this.font, {
      '/FontDescriptor': `${descriptor} 0 R`,
      '/ToUnicode': `${writer.add('', this.last.map)} 0 R`,
      '/LastChar': String(widths.length - 1),
      '/Widths': `[${widths.join(' ')}]`,
    });
    return `${writer.add(`<<${entries}>>`)} 0 R`;
  }

  /** A block of a character map holds at most 100 lines. */
  private characterMap(codes: number[]): Buffer {
    const lines = codes
      .filter((code) => this.characters.has(code))
      .map((code) => `<${code.toString(16).padStart(2, '0')}> <${this.characters.get(code)}>\n`);
    let blocks = '';
    for (let at = 0; at < lines.length; at += 100) {
      const block = lines.slice(at, at + 100);
      blocks += `${block.length} beginbfchar\n${block.join('')}endbfchar\n`;
    }
    return Buffer.from(this.mapFrame.join(blocks), 'latin1');
  }
}
