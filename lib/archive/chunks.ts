// A deflate stream may be joined from chunks that were compressed apart, if each ends on a byte and none is final.
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import { type Packed, trimmed, WORTH_DEFLATING } from './entry.js';

const FINAL_BLOCK = Uint8Array.of(3, 0);
const FAST = { level: 1, finishFlush: constants.Z_SYNC_FLUSH };
const deflateOnPool = promisify(deflateRaw);

export interface Chunk {
  crc: number;
  size: number;
  deflated: Uint8Array[];
}

export function deflateChunk(bytes: Uint8Array, level = FAST.level): Chunk {
  const size = bytes.length;
  const deflated =
    size < WORTH_DEFLATING
      ? [Uint8Array.of(0, size, size >> 8, ~size, ~size >> 8), bytes]
      : [trimmed(deflateRawSync(bytes, { ...FAST, level }))];
  return { crc: crc32(bytes), size, deflated };
}

/** On the thread pool, in one pass, so that it finishes while the caller is still busy. */
export async function deflateChunkAside(bytes: Uint8Array): Promise<Chunk> {
  const deflating = deflateOnPool(bytes, { ...FAST, chunkSize: (bytes.length >> 1) + 1024 });
  return { crc: crc32(bytes), size: bytes.length, deflated: [trimmed(await deflating)] };
}

export function joinChunks(chunks: readonly Chunk[]): Packed {
  const packed: Packed = { deflated: true, crc: 0, size: 0, chunks: [] };
  for (const { crc, size, deflated } of chunks) {
    packed.crc = packed.size === 0 ? crc : joinCrc(packed.crc, crc, size);
    packed.size += size;
    packed.chunks.push(...deflated);
  }
  packed.chunks.push(FINAL_BLOCK);
  return packed;
}

/** Multiplies two polynomials modulo CRC-32's, with bits in its reflected order. */
function multiply(left: number, right: number): number {
  let product = 0;
  for (let a = left | 0, b = right | 0; a !== 0; a <<= 1) {
    product ^= b & (a >> 31);
    b = (b >>> 1) ^ (-(b & 1) & 0xedb88320);
  }
  return product;
}

/** x to the power of 8·2ⁿ: what appending 2ⁿ bytes multiplies a checksum by. */
const SHIFTS: readonly number[] = Array.from({ length: 31 }).reduce<number[]>(
  (shifts) => shifts.concat(multiply(shifts.at(-1) as number, shifts.at(-1) as number)),
  [1 << 23],
);

function joinCrc(first: number, second: number, secondSize: number): number {
  let crc = first;
  for (let size = secondSize, bit = 0; size > 0; size >>>= 1, bit++) {
    if (size & 1) crc = multiply(SHIFTS[bit] as number, crc);
  }
  return (crc ^ second) >>> 0;
}
