import { constants, crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { PlatenError } from '../problems/problem.js';

/** Setting zlib up costs more than the bytes that it would save on less than this. */
export const WORTH_DEFLATING = 600;

/** The bytes of one file in a zip, as they are stored. */
export interface Packed {
  deflated: boolean;
  crc: number;
  /** Unpacked. */
  size: number;
  chunks: Uint8Array[];
}

export interface Entry {
  name: string;
  packed: Packed;
}

export function store(content: Uint8Array | string): Packed {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return { deflated: false, crc: crc32(bytes), size: bytes.length, chunks: [bytes] };
}

export function deflate(content: Uint8Array | string): Packed {
  const stored = store(content);
  if (stored.size < WORTH_DEFLATING) return stored;
  const deflated = deflateRawSync(stored.chunks[0] as Uint8Array, { level: 3 });
  return { ...stored, deflated: true, chunks: [trimmed(deflated)] };
}

/** zlib returns a view of a larger buffer, which would all stay in memory. */
export function trimmed(bytes: Buffer): Uint8Array {
  return Buffer.from(bytes);
}

/** Never yields more than the size that the zip declared, which is what the limits were checked against. */
export function unpack({ name, packed }: Entry): Buffer {
  let cause: unknown;
  try {
    const stored = Buffer.concat(packed.chunks);
    const chunkSize = Math.max(constants.Z_MIN_CHUNK, packed.size + 1);
    const bytes = packed.deflated ? inflateRawSync(stored, { maxOutputLength: packed.size + 1, chunkSize }) : stored;
    if (bytes.length === packed.size && crc32(bytes) === packed.crc) return bytes;
  } catch (thrown) {
    cause = thrown;
  }
  const message = `The file is damaged: its part ${name} cannot be unpacked. Save it again from its editor.`;
  throw new PlatenError({ code: 'damaged-file', message, part: name }, { cause });
}
