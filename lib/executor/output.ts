import { type Chunk, deflateChunk, deflateChunkAside, joinChunks } from '../archive/chunks.js';
import type { Packed } from '../archive/entry.js';
import { type Limits, limitError } from '../problems/limits.js';

/** Small, since a render may hold thousands of sheets or slides. */
const FIRST_BUFFER = 4000;
const CHUNK = 256 * 1024;
/** Room for the repetition that passes a chunk's end. */
const OVERRUN = 16 * 1024;
/** Chunks on the thread pool stay in memory until the render yields, so only so many go there. */
const MOST_BYTES_ASIDE = 64 * 1024 * 1024;
/** Below this, one pass over the whole part is as quick as joining stretches, and packs better. */
const WORTH_JOINING = 24 * 1024;

/** A long static piece of a part. It is deflated once, for all renders. */
export class Stretch {
  private deflated: Chunk | undefined;

  constructor(readonly bytes: Uint8Array) {}

  get chunk(): Chunk {
    this.deflated ??= deflateChunk(this.bytes, 6);
    return this.deflated;
  }
}

type Piece = Uint8Array | Stretch | Promise<string> | (() => string);

/** Whether the element being written has what it needs. One that may still be taken back cannot be flushed. */
export type Need = 'met' | 'filled' | 'dropped';

export interface Mark {
  position: number;
  inserts: number;
  need: Need;
}

export interface Budget {
  limits: Limits;
  written: number;
}

/** The bytes of one part, deflated in chunks while they are still being written. */
export class Output {
  /** Counts what a reader would see, inside elements that blocks have cut. */
  visible = 0;
  need: Need = 'met';
  /** How many marks may still be rewound to. */
  holds = 0;
  private buffer: Buffer = Buffer.allocUnsafe(FIRST_BUFFER);
  private position = 0;
  private inserts: { at: number; piece: Piece }[] = [];
  private readonly flushed: (Piece[] | Chunk | Promise<Chunk>)[] = [];
  private bytesAside = 0;

  constructor(
    private readonly budget: Budget,
    /** The file in the package that this becomes. An output with no name is not deflated. */
    readonly name?: string,
  ) {}

  /** Writes markup: the text must be escaped already. */
  write(text: string): void {
    const { length } = text;
    if (this.position + length * 3 > this.buffer.length) this.grow(Buffer.byteLength(text));
    if (length < 48) {
      // A loop beats the call into C++ for the short ASCII that most values are.
      const { buffer, position } = this;
      let all = 0;
      for (let at = 0; at < length; at++) {
        const code = text.charCodeAt(at);
        all |= code;
        buffer[position + at] = code;
      }
      if (all < 0x80) {
        this.position += length;
        return;
      }
    }
    this.position += this.buffer.write(text, this.position);
  }

  /** Writes a finite number as `String` would. Counts and amounts skip the string, which costs more than the rest of a cell. */
  number(value: number): void {
    const hundredths = Math.round(value * 100);
    if (hundredths / 100 !== value || hundredths < 0 || hundredths > 0x7fffffff) {
      this.write(String(value));
      return;
    }
    if (this.position + 12 > this.buffer.length) this.grow(12);
    const { buffer } = this;
    const whole = (hundredths / 100) | 0;
    const fraction = (hundredths | 0) - whole * 100;
    let end = this.position + 1;
    for (let limit = 10; limit <= whole; limit *= 10) end++;
    for (let at = end - 1, rest = whole; at >= this.position; at--, rest = (rest / 10) | 0)
      buffer[at] = 48 + (rest % 10);
    if (fraction > 0) {
      buffer[end++] = 46;
      buffer[end++] = 48 + ((fraction / 10) | 0);
      if (fraction % 10 > 0) buffer[end++] = 48 + (fraction % 10);
    }
    this.position = end;
  }

  bytes(bytes: Uint8Array): void {
    if (this.position + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.position);
    this.position += bytes.length;
  }

  /** Leaves room for markup that is not known yet. A function is called once all parts have been executed. */
  later(markup: Promise<string> | (() => string)): void {
    // A rejection is reported when the part is finished, which a failed or rewound render never is.
    if (markup instanceof Promise) markup.catch(() => {});
    this.inserts.push({ at: this.position, piece: markup });
  }

  stretch(stretch: Stretch): void {
    this.spend(stretch.bytes.length);
    this.inserts.push({ at: this.position, piece: stretch });
  }

  mark(): Mark {
    return { position: this.position, inserts: this.inserts.length, need: this.need };
  }

  rewind(mark: Mark): void {
    this.position = mark.position;
    this.inserts.length = mark.inserts;
    this.need = mark.need;
  }

  /** Call between repetitions. */
  checkpoint(): void {
    if (this.position < CHUNK || this.holds > 0 || this.need === 'dropped') return;
    const pieces = this.take();
    const [bytes] = pieces;
    if (this.name !== undefined && pieces.length === 1 && bytes instanceof Uint8Array) {
      this.bytesAside += bytes.length;
      // Deflating here is done with the buffer at once, so it can be written to again.
      if (this.bytesAside > MOST_BYTES_ASIDE) {
        this.flushed.push(deflateChunk(bytes));
        return;
      }
      this.flushed.push(deflateChunkAside(bytes));
    } else this.flushed.push(pieces);
    this.buffer = Buffer.allocUnsafe(CHUNK + OVERRUN);
  }

  async packed(): Promise<Packed> {
    const chunks: Chunk[] = [];
    for (const each of [...this.flushed, this.take()]) {
      if (Array.isArray(each)) chunks.push(...deflatePieces(await this.settle(each)));
      else chunks.push(await each);
    }
    return joinChunks(chunks);
  }

  /** For an output that does not deflate. */
  async content(): Promise<Buffer> {
    const pieces = await this.settle([...(this.flushed as Piece[][]), this.take()].flat());
    return Buffer.concat(pieces.map(bytesOf));
  }

  /** For an output that does not deflate, and has no promise in it. */
  text(): string {
    const pieces = [...(this.flushed.splice(0) as Piece[][]), this.take()].flat() as Exclude<Piece, Promise<string>>[];
    return pieces
      .map((piece) => (typeof piece === 'function' ? piece() : Buffer.from(bytesOf(piece)).toString()))
      .join('');
  }

  /** One picture may be written in a million places, so what arrives late counts against the limit too. */
  private async settle(pieces: readonly Piece[]): Promise<(Uint8Array | Stretch)[]> {
    const settled: (Uint8Array | Stretch)[] = [];
    for (const piece of pieces) {
      if (piece instanceof Uint8Array || piece instanceof Stretch) settled.push(piece);
      else {
        const bytes = Buffer.from(typeof piece === 'function' ? piece() : await piece);
        this.spend(bytes.length);
        settled.push(bytes);
      }
    }
    return settled;
  }

  private take(): Piece[] {
    this.spend(this.position);
    const pieces: Piece[] = [];
    let from = 0;
    for (const { at, piece } of this.inserts) {
      if (at > from) pieces.push(this.buffer.subarray(from, at));
      pieces.push(piece);
      from = at;
    }
    if (this.position > from) pieces.push(this.buffer.subarray(from, this.position));
    this.position = 0;
    this.inserts = [];
    return pieces;
  }

  private grow(more: number): void {
    const needed = this.position + more;
    if (needed <= this.buffer.length) return;
    this.check(needed);
    const larger = Buffer.allocUnsafe(
      Math.max(needed, this.buffer.length * (this.buffer.length < CHUNK ? 4.25 : 1.5)) >>> 0,
    );
    this.buffer.copy(larger, 0, 0, this.position);
    this.buffer = larger;
  }

  private spend(bytes: number): void {
    this.check(bytes);
    this.budget.written += bytes;
  }

  private check(bytes: number): void {
    const { limits, written } = this.budget;
    if (written + bytes > limits.outputSize)
      throw limitError('outputSize', limits, 'The size of the result, in bytes,');
  }
}

const bytesOf = (piece: Uint8Array | Stretch): Uint8Array => (piece instanceof Stretch ? piece.bytes : piece);

function deflatePieces(pieces: readonly (Uint8Array | Stretch)[]): Chunk[] {
  const stretched = pieces.reduce((sum, piece) => sum + (piece instanceof Stretch ? piece.bytes.length : 0), 0);
  const chunks: Chunk[] = [];
  let fresh: Uint8Array[] = [];
  const deflateFresh = (): void => {
    if (fresh.length > 0)
      chunks.push(deflateChunk(fresh.length === 1 ? (fresh[0] as Uint8Array) : Buffer.concat(fresh)));
    fresh = [];
  };
  for (const piece of pieces) {
    if (piece instanceof Stretch && stretched >= WORTH_JOINING) {
      deflateFresh();
      chunks.push(piece.chunk);
    } else fresh.push(bytesOf(piece));
  }
  deflateFresh();
  return chunks;
}
