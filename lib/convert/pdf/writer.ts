const HEAD_MARK = '%\xE2\xE3\xCF\xD3\n';

/** Writes a PDF object by object, so that a large one need not be held in memory. Text is in Latin-1. */
export class PdfWriter {
  private readonly offsets: number[] = [];
  private chunks: Uint8Array[] = [];
  private text = '';
  private length = 0;

  constructor(version: string) {
    this.write(`%PDF-${version}\n${HEAD_MARK}`);
  }

  /** The number of an object that is written later. */
  reserve(): number {
    return this.offsets.push(0);
  }

  /** With a stream, `body` is its dictionary without the length and the brackets. */
  add(body: string, stream?: Uint8Array, number = this.reserve()): number {
    this.offsets[number - 1] = this.length;
    if (!stream) {
      this.write(`${number} 0 obj\n${body}\nendobj\n`);
      return number;
    }
    this.write(`${number} 0 obj\n<<${body}/Length ${stream.length}>>\nstream\n`);
    this.flush();
    this.chunks.push(stream);
    this.length += stream.length;
    this.write('\nendstream\nendobj\n');
    return number;
  }

  /** `trailer` holds the entries other than the size. */
  end(trailer: string): void {
    const start = this.length;
    const size = this.offsets.length + 1;
    this.write(`xref\n0 ${size}\n0000000000 65535 f \n`);
    for (const offset of this.offsets) this.write(`${String(offset).padStart(10, '0')} 00000 n \n`);
    this.write(`trailer\n<</Size ${size}${trailer}>>\nstartxref\n${start}\n%%EOF\n`);
  }

  /** What was written since the last call. */
  take(): Buffer {
    this.flush();
    const taken = Buffer.concat(this.chunks);
    this.chunks = [];
    return taken;
  }

  private write(text: string): void {
    this.text += text;
    this.length += text.length;
    if (this.text.length > 65_536) this.flush();
  }

  private flush(): void {
    this.chunks.push(Buffer.from(this.text, 'latin1'));
    this.text = '';
  }
}
