// pdfkit shapes text and subsets its fonts anew for each document: over 1 ms for each font. Here a subset holds
// whole alphabets, so that one label after another needs the same one, and it is kept compressed.
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { memo } from '../../../formatters/memo.js';
import type { Face } from '../text/face.js';

const ALPHABETS = [
  [0x20, 0x7e],
  [0xa0, 0xff],
  [0x100, 0x17f],
  [0x384, 0x3ce],
  [0x400, 0x45f],
] as const;

export interface FontSubset {
  name: string;
  isCff: boolean;
  /** For each glyph, the four hex digits that select it. */
  codes: Map<number, string>;
  /** In thousandths of the size, by code, with spaces between. */
  widths: string;
  /** Compressed. */
  program: Buffer;
  /** Compressed. */
  toUnicode: Buffer;
}

/** The subsets of one face. Each depends only on the glyphs asked for, never on earlier documents. */
export class FontSubsets {
  private readonly alphabets: number[][];
  private readonly alphabetOf = new Map<number, number>();
  private readonly subsets = memo((key: string) => this.build(key), 64);

  constructor(private readonly face: Face) {
    this.alphabets = ALPHABETS.map(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => face.glyphOf(first + index) ?? 0),
    );
    for (const [index, ids] of this.alphabets.entries()) {
      for (const id of ids) if (!this.alphabetOf.has(id)) this.alphabetOf.set(id, index);
    }
  }

  covering(glyphs: Iterable<number>): FontSubset {
    const needed = new Set<number>();
    const others: number[] = [];
    for (const id of glyphs) {
      const alphabet = this.alphabetOf.get(id);
      if (alphabet === undefined) others.push(id);
      else needed.add(alphabet);
    }
    return this.subsets(JSON.stringify([[...needed].sort(), others.sort((a, b) => a - b)]));
  }

  private build(key: string): FontSubset {
    const [alphabets, others] = JSON.parse(key) as [number[], number[]];
    const { face } = this;
    const subset = face.font.createSubset();
    const ids = [...new Set([0, ...alphabets.flatMap((index) => this.alphabets[index] ?? []), ...others])];
    const codes = new Map(ids.map((id) => [id, hex(subset.includeGlyph(id))]));
    // A subset's name starts with six capitals that tell it from other subsets of its font.
    const prefix = String.fromCharCode(
      ...createHash('sha1')
        .update(key)
        .digest()
        .subarray(0, 6)
        .map((byte) => 65 + (byte % 26)),
    );
    return {
      name: `${prefix}+${(face.font.postscriptName ?? 'Font').replace(/[^\w-]/g, '')}`,
      isCff: 'cff' in subset,
      codes,
      widths: ids.map((id) => Math.round(face.widthOf(id) * 1000)).join(' '),
      program: deflateSync(subset.encode()),
      toUnicode: deflateSync(unicodeMap(ids.map((id) => face.textOf(id)))),
    };
  }
}

function hex(code: number): string {
  return code.toString(16).padStart(4, '0');
}

/** The CMap of ISO 32000, 9.10.3, which allows 100 entries in a block. */
function unicodeMap(texts: string[]): string {
  const entries = texts.map(
    (text, code) =>
      `<${hex(code)}><${Buffer.from(text || '\ufffd', 'utf16le')
        .swap16()
        .toString('hex')}>`,
  );
  const lines = [
    '/CIDInit /ProcSet findresource begin 12 dict begin begincmap',
    '/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def',
    '/CMapName /Adobe-Identity-UCS def /CMapType 2 def',
    '1 begincodespacerange <0000><ffff> endcodespacerange',
  ];
  for (let start = 0; start < entries.length; start += 100) {
    const block = entries.slice(start, start + 100);
    lines.push(`${block.length} beginbfchar`, ...block, 'endbfchar');
  }
  return [...lines, 'endcmap CMapName currentdict /CMap defineresource pop end end'].join('\n');
}
