// Writes a zip of any size while holding one file and the directory, which takes under 100 bytes for each.
import { deflate, store } from '../archive/entry.js';

export interface ZipFile {
  name: string;
  content: Buffer;
}

/** Where a file's bytes lie in the zip. */
export interface ZipPlace {
  offset: number;
  length: number;
  deflated: boolean;
}

const PACKED_ALREADY = /\.(pdf|png|jpe?g|webp|gif|zip|epub|idml|docx|xlsx|pptx|od[tspg])$/i;
const UTF8_NAME = 0x0800;
const SLAB = 64 * 1024;
const FULL_16 = 0xffff;
const FULL_32 = 0xffffffff;
const ZIP64_VERSION = 45;
/** Info-ZIP reads a name as UTF-8 only when the file claims to come from Unix. */
const MADE_ON_UNIX = 0x0300 | ZIP64_VERSION;
const PLAIN_FILE = 0o100644 * 0x10000;

/** Little-endian fields, each given as its size in bytes and its value. */
function record(...fields: [size: 2 | 4 | 8, value: number][]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [size]) => sum + size, 0));
  let at = 0;
  for (const [size, value] of fields) {
    at = size === 8 ? bytes.writeBigUInt64LE(BigInt(value), at) : bytes.writeUIntLE(value, at, size);
  }
  return bytes;
}

function dosTime(time: Date): number {
  const day = ((time.getFullYear() - 1980) << 9) | ((time.getMonth() + 1) << 5) | time.getDate();
  return day * 0x10000 + ((time.getHours() << 11) | (time.getMinutes() << 5) | (time.getSeconds() >> 1));
}

/** Bytes copied into large buffers at once. Small ones that waited would each keep a pool of Node's alive. */
class Slabs {
  size = 0;
  readonly #slabs: Buffer[] = [];

  add(bytes: Buffer): void {
    for (let from = 0; from < bytes.length; ) {
      const at = this.size % SLAB;
      if (at === 0) this.#slabs.push(Buffer.alloc(SLAB));
      const copied = bytes.copy(this.#slabs.at(-1) as Buffer, at, from);
      from += copied;
      this.size += copied;
    }
  }

  chunks(): Buffer[] {
    return this.#slabs.map((slab, index) => slab.subarray(0, this.size - index * SLAB));
  }
}

export async function* zipStream(
  files: AsyncIterable<ZipFile> | Iterable<ZipFile>,
  placed?: (name: string, place: ZipPlace) => void,
): AsyncIterable<Buffer> {
  const time = dosTime(new Date());
  const directory = new Slabs();
  let offset = 0;
  let count = 0;
  for await (const file of files) {
    const packed = PACKED_ALREADY.test(file.name) ? store(file.content) : deflate(file.content);
    const body = packed.chunks[0] as Buffer;
    const name = Buffer.from(file.name);
    const isFar = offset >= FULL_32;
    const shared = record(
      [2, isFar ? ZIP64_VERSION : 20],
      [2, UTF8_NAME],
      [2, packed.deflated ? 8 : 0],
      [4, time],
      [4, packed.crc],
      [4, body.length],
      [4, packed.size],
      [2, name.length],
    );
    const header = Buffer.concat([record([4, 0x04034b50]), shared, record([2, 0]), name]);
    const extra = isFar ? record([2, 1], [2, 8], [8, offset]) : record();
    const position = record([2, extra.length], [2, 0], [2, 0], [2, 0], [4, PLAIN_FILE], [4, Math.min(offset, FULL_32)]);
    directory.add(Buffer.concat([record([4, 0x02014b50], [2, MADE_ON_UNIX]), shared, position, name, extra]));
    count++;
    placed?.(file.name, { offset: offset + header.length, length: body.length, deflated: packed.deflated });
    offset += header.length + body.length;
    yield header;
    yield body;
  }
  yield* directory.chunks();
  yield endRecords(count, directory.size, offset);
}

function endRecords(count: number, size: number, start: number): Buffer {
  const shortCount = Math.min(count, FULL_16);
  const end = record(
    [4, 0x06054b50],
    [4, 0],
    [2, shortCount],
    [2, shortCount],
    [4, Math.min(size, FULL_32)],
    [4, Math.min(start, FULL_32)],
    [2, 0],
  );
  if (count < FULL_16 && size < FULL_32 && start < FULL_32) return end;
  const versions = record([4, 0x06064b50], [8, 44], [2, MADE_ON_UNIX], [2, ZIP64_VERSION], [8, 0]);
  const locator = record([4, 0x07064b50], [4, 0], [8, start + size], [4, 1]);
  return Buffer.concat([versions, record([8, count], [8, count], [8, size], [8, start]), locator, end]);
}
