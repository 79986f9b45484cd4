import { createRequire } from 'node:module';
import type JSZip from 'jszip';
import { decodeText } from '../markup/decode.js';
import { checkNodeCount, countNodes } from '../markup/node-count.js';
import type { Container } from '../markup/tree.js';
import { parseXml } from '../markup/xml.js';
import { type Limits, limitError } from '../problems/limits.js';
import { messageOf, PlatenError, type Problem } from '../problems/problem.js';
import { type Entry, type Packed, store, unpack } from './entry.js';
import { keyOfName } from './names.js';

/** What jszip keeps of a file that it has not inflated. */
interface StillCompressed {
  compressedContent?: Uint8Array;
  compression: { magic: string };
  crc32: number;
  uncompressedSize: number;
}

export const PASSWORD_PROBLEM: Readonly<Problem> = {
  code: 'password-protected',
  message: 'The file has a password. Remove it, and save the file again.',
};

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] ?? 9) < 9;
}

/** A zip that was read. Its files stay compressed until they are asked for. */
export class Archive {
  private readonly byName: Map<string, Entry>;
  private readonly counted = new Set<string>();
  private nodes = 0;

  private constructor(
    readonly entries: readonly Entry[],
    /** Unpacked. */
    readonly size: number,
    readonly limits: Limits,
  ) {
    this.byName = new Map(entries.map((entry) => [keyOfName(entry.name), entry]));
  }

  /** The archive goes on reading from `bytes`, which must not change. */
  static async open(bytes: Uint8Array, limits: Limits): Promise<Archive> {
    const files = Object.values((await load(bytes)).files).filter((file) => !file.dir);
    if (files.length > limits.entries) throw limitError('entries', limits, 'The number of files in the package');
    const entries = files.map((file) => ({
      name: file.name.replaceAll('\\', '/').replace(/^\//, ''),
      packed: packedOf(file),
    }));
    const size = entries.reduce((sum, entry) => sum + entry.packed.size, 0);
    if (size > limits.unpackedSize)
      throw limitError('unpackedSize', limits, 'The unpacked size of the file, in bytes,');
    return new Archive(entries, size, limits);
  }

  entry(name: string): Entry | undefined {
    return this.byName.get(keyOfName(name));
  }

  has(name: string): boolean {
    return this.entry(name) !== undefined;
  }

  bytes(name: string): Buffer {
    const entry = this.entry(name);
    if (entry) return unpack(entry);
    const message = `The file is damaged: its part ${name} is missing. Save it again from its editor.`;
    throw new PlatenError({ code: 'damaged-file', message, part: name });
  }

  /** Parts are written back in UTF-8, so the declaration says so. */
  text(name: string): string {
    return decodeText(this.bytes(name), `The part ${name}`).replace(
      /^(<\?xml[^>]*encoding=.)(?!utf-8)[\w-]+/i,
      '$1UTF-8',
    );
  }

  /** A new tree on each call. */
  xml(name: string): Container {
    const text = this.text(name);
    // Small parts add up too. A package with fewer bytes than the limit cannot pass it.
    if (this.size > this.limits.nodes && !this.counted.has(name)) {
      this.counted.add(name);
      this.nodes += countNodes(text, this.limits);
    }
    checkNodeCount(this.nodes, this.limits);
    return parseXml(text, name, this.limits);
  }
}

async function load(bytes: Uint8Array): Promise<JSZip> {
  // Its one-file build loads in a fifth of the time.
  const zip: typeof JSZip = createRequire(import.meta.url)('jszip/dist/jszip.min.js');
  try {
    return await zip.loadAsync(withZip64Announced(bytes));
  } catch (cause) {
    throw new PlatenError(problemOf(messageOf(cause)), { cause });
  }
}

function problemOf(refusal: string): Problem {
  if (/encrypted/i.test(refusal)) return { ...PASSWORD_PROBLEM };
  const message = /compression .* unknown/s.test(refusal)
    ? 'The file is a zip whose compression office programs do not read. Zip it with Deflate, or save it from its editor.'
    : 'The file is cut off or damaged: it starts as a zip package, but is no whole one.';
  return { code: 'damaged-file', message };
}

/** Some writers add zip64 records that the last record does not ask for, and jszip then misplaces every file. */
function withZip64Announced(bytes: Uint8Array): Uint8Array {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const end = view.lastIndexOf('PK\x05\x06');
  if (end < 20 || end + 12 > view.length || view.toString('latin1', end - 20, end - 16) !== 'PK\x06\x07') return bytes;
  return Buffer.from(view).fill(0xff, end + 8, end + 12);
}

function packedOf(file: JSZip.JSZipObject): Packed {
  const data = (file as unknown as { _data: StillCompressed })._data;
  // jszip keeps no compressed form of an empty file.
  if (!data.compressedContent) return store('');
  return {
    deflated: data.compression.magic !== '\0\0',
    crc: data.crc32 >>> 0,
    size: data.uncompressedSize >>> 0,
    chunks: [data.compressedContent],
  };
}
