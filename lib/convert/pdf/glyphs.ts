// Empties the unused glyphs of the font programs that LibreOffice embeds, and leaves the others where they are.

export interface FontProgram {
  /** The program with these character codes only, and the entries of its stream that give its lengths. */
  keep(codes: ReadonlySet<number>): { bytes: Buffer; lengths: string };
  /** The bytes that draw one character, to compare it between files. */
  outline(code: number): Buffer;
}

const padded = (length: number): number => (length + 3) & ~3;

function checksum(bytes: Buffer, start: number, length: number): number {
  let sum = 0;
  for (let at = start; at < start + length; at += 4) sum = (sum + bytes.readInt32BE(at)) | 0;
  return sum;
}

export class TrueTypeProgram implements FontProgram {
  private readonly tables = new Map<string, Buffer>();
  private readonly glyphs: Buffer[] = [];
  private readonly long: boolean;

  constructor(private readonly program: Buffer) {
    for (let index = 0; index < program.readUInt16BE(4); index++) {
      const at = 12 + 16 * index;
      const start = program.readUInt32BE(at + 8);
      this.tables.set(
        program.toString('latin1', at, at + 4),
        program.subarray(start, start + program.readUInt32BE(at + 12)),
      );
    }
    this.long = this.table('head').readInt16BE(50) === 1;
    const places = this.table('loca');
    const place = (glyph: number): number =>
      this.long ? places.readUInt32BE(4 * glyph) : 2 * places.readUInt16BE(2 * glyph);
    for (let glyph = 0; glyph < this.table('maxp').readUInt16BE(4); glyph++) {
      this.glyphs.push(this.table('glyf').subarray(place(glyph), place(glyph + 1)));
    }
  }

  outline(code: number): Buffer {
    // A composite names its parts by numbers that differ from file to file.
    const simple = [...this.withParts([this.glyphOf(code)])].map((glyph) => this.glyphs[glyph] as Buffer);
    return Buffer.concat(
      simple.map((glyph) => (glyph.length > 0 && glyph.readInt16BE(0) < 0 ? glyph.subarray(0, 10) : glyph)),
    );
  }

  keep(codes: ReadonlySet<number>): { bytes: Buffer; lengths: string } {
    const kept = this.withParts([0, ...[...codes].map((code) => this.glyphOf(code))]);
    const places = Buffer.alloc(this.table('loca').length);
    const metrics = Buffer.from(this.table('hmtx'));
    const measured = this.table('hhea').readUInt16BE(34);
    let length = 0;
    for (const [glyph, bytes] of this.glyphs.entries()) {
      if (kept.has(glyph)) length += bytes.length;
      else if (glyph < measured - 1) metrics.writeUInt32BE(0, 4 * glyph);
      if (this.long) places.writeUInt32BE(length, 4 * glyph + 4);
      else places.writeUInt16BE(length / 2, 2 * glyph + 2);
    }
    const outlines = Buffer.concat(this.glyphs.filter((_, glyph) => kept.has(glyph)));
    const bytes = this.assemble(new Map([...this.tables, ['glyf', outlines], ['loca', places], ['hmtx', metrics]]));
    return { bytes, lengths: `/Length1 ${bytes.length}` };
  }

  private table(name: string): Buffer {
    const table = this.tables.get(name);
    if (!table) throw new Error(`The font has no ${name} table.`);
    return table;
  }

  /** LibreOffice writes one character map, in format 0 or 6. */
  private glyphOf(code: number): number {
    const map = this.table('cmap').subarray(this.table('cmap').readUInt32BE(8));
    const format = map.readUInt16BE(0);
    if (format === 0) return map.readUInt8(6 + code);
    if (format !== 6) throw new Error('The font has an unknown character map.');
    const index = code - map.readUInt16BE(6);
    return index >= 0 && index < map.readUInt16BE(8) ? map.readUInt16BE(10 + 2 * index) : 0;
  }

  /** An accented letter is drawn from other glyphs. The flags are those of the `glyf` table's components. */
  private withParts(glyphs: number[]): Set<number> {
    const all = new Set(glyphs);
    for (const glyph of all) {
      const bytes = this.glyphs[glyph];
      if (!bytes?.length || bytes.readInt16BE(0) >= 0) continue;
      for (let at = 10, flags = 0x20; flags & 0x20; ) {
        flags = bytes.readUInt16BE(at);
        all.add(bytes.readUInt16BE(at + 2));
        at += (flags & 1 ? 8 : 6) + (flags & 8 ? 2 : 0) + (flags & 0x40 ? 4 : 0) + (flags & 0x80 ? 8 : 0);
      }
    }
    return all;
  }

  private assemble(tables: Map<string, Buffer>): Buffer {
    let at = 12 + 16 * tables.size;
    const font = Buffer.alloc([...tables.values()].reduce((sum, table) => sum + padded(table.length), at));
    this.program.copy(font, 0, 0, at);
    let adjustment = 0;
    for (const [index, [name, table]] of [...tables].entries()) {
      table.copy(font, at);
      if (name === 'head') adjustment = font.writeUInt32BE(0, at + 8) - 4;
      font.writeInt32BE(checksum(font, at, padded(table.length)), 16 + 16 * index);
      font.writeUInt32BE(at, 20 + 16 * index);
      font.writeUInt32BE(table.length, 24 + 16 * index);
      at += padded(table.length);
    }
    font.writeInt32BE((0xb1b0afba - checksum(font, 0, font.length)) | 0, adjustment);
    return font;
  }
}

/** Type 1's cipher for the private part of a font. */
function eexec(bytes: Buffer, encrypt: boolean): Buffer {
  const result = Buffer.allocUnsafe(bytes.length);
  let key = 55665;
  for (let at = 0; at < bytes.length; at++) {
    result[at] = (bytes[at] as number) ^ (key >> 8);
    key = ((((encrypt ? result : bytes)[at] as number) + key) * 52845 + 22719) % 65536;
  }
  return result;
}

const ENCODED = /dup (\d+) ?\/(\S+) put\r?\n/g;

/** What LibreOffice makes of an OpenType font with PostScript outlines, as most Chinese and Japanese fonts are. */
export class Type1Program implements FontProgram {
  private readonly head: string;
  private readonly tail: Buffer;
  private readonly names: Map<number, string>;
  /** The private part: each glyph's definition, and the text around them. */
  private readonly pieces: { name?: string; bytes: Buffer }[] = [];

  constructor(program: Buffer, headLength: number, privateLength: number) {
    this.head = program.toString('latin1', 0, headLength);
    this.tail = program.subarray(headLength + privateLength);
    this.names = new Map([...this.head.matchAll(ENCODED)].map(([, code, name]) => [Number(code), name as string]));
    const plain = eexec(program.subarray(headLength, headLength + privateLength), false);
    const text = plain.toString('latin1');
    const definition = /\/(\S+) (\d+) RD /g;
    definition.lastIndex = text.indexOf('/CharStrings');
    let at = 0;
    for (let found = definition.exec(text); found; found = definition.exec(text)) {
      this.pieces.push({ bytes: plain.subarray(at, found.index) });
      at = text.indexOf('\n', definition.lastIndex + Number(found[2])) + 1;
      this.pieces.push({ name: found[1], bytes: plain.subarray(found.index, at) });
      definition.lastIndex = at;
    }
    if (at === 0) throw new Error('The font has no glyphs.');
    this.pieces.push({ bytes: plain.subarray(at) });
  }

  outline(code: number): Buffer {
    const name = this.names.get(code);
    return this.pieces.find((piece) => name && piece.name === name)?.bytes ?? Buffer.alloc(0);
  }

  keep(codes: ReadonlySet<number>): { bytes: Buffer; lengths: string } {
    const kept = new Set([undefined, '.notdef', ...[...codes].map((code) => this.names.get(code))]);
    const head = this.head.replace(ENCODED, (line, _code, name) => (kept.has(name) ? line : ''));
    const hidden = eexec(Buffer.concat(this.pieces.flatMap(({ name, bytes }) => (kept.has(name) ? bytes : []))), true);
    const lengths = `/Length1 ${head.length}/Length2 ${hidden.length}/Length3 ${this.tail.length}`;
    return { bytes: Buffer.concat([Buffer.from(head, 'latin1'), hidden, this.tail]), lengths };
  }
}
