import { isUtf8 } from 'node:buffer';
import { PlatenError } from '../problems/problem.js';

export interface DecodedText {
  /** Without any byte order mark. */
  text: string;
  /** In lower case, such as `utf-16le`. */
  encoding: string;
  hasByteOrderMark: boolean;
}

const MARKS: ReadonlyArray<[string, number[]]> = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const DECLARED = /^<\?xml[^>]*\bencoding\s*=\s*["']([\w-]+)|<meta[^>]*\bcharset\s*=\s*["']?([\w-]+)/i;
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

export function decodeText(bytes: Uint8Array, what = 'The file', fallback?: string): string {
  return decodeWithEncoding(bytes, what, fallback).text;
}

/**
 * Reads text in the encoding that it marks or declares, else as UTF-8. A legacy code page cannot be told from its
 * bytes, so it is an error unless the caller names it as `fallback`.
 */
export function decodeWithEncoding(bytes: Uint8Array, what = 'The file', fallback?: string): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const marked = MARKS.find(([, mark]) => mark.every((byte, at) => buffer[at] === byte));
  const body = buffer.subarray(marked?.[1].length ?? 0);
  const encoding = marked?.[0] ?? unmarkedEncoding(body) ?? fallback?.toLowerCase() ?? 'utf-8';
  if (encoding === 'utf-8' && !isUtf8(body)) throw notUtf8(body, what);
  return { text: decode(body, encoding, what).replace(/^\uFEFF+/, ''), encoding, hasByteOrderMark: !!marked };
}

function unmarkedEncoding(bytes: Buffer): string | undefined {
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    const [first, second, , fourth = second] = bytes;
    if (first && second === 0 && fourth === 0) return 'utf-16le';
    if (first === 0 && second && fourth) return 'utf-16be';
  }
  if (isUtf8(bytes)) return 'utf-8';
  const declared = DECLARED.exec(bytes.toString('latin1', 0, 2048));
  return (declared?.[1] ?? declared?.[2])?.toLowerCase();
}

function decode(bytes: Buffer, encoding: string, what: string): string {
  if (encoding === 'utf-8') return bytes.toString();
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le');
    const decoder = new TextDecoder(encoding, { fatal: true });
    if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
    // Some versions of Node read this code page as Latin-1, which loses € and curly quotes.
    return bytes.toString('latin1').replace(/[\x80-\x9F]/g, (each) => WINDOWS_1252[each.charCodeAt(0) - 0x80] ?? each);
  } catch (cause) {
    const message = `${what} cannot be read as ${encoding}. Save it as UTF-8.`;
    throw new PlatenError({ code: 'unknown-encoding', message }, { cause });
  }
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }
  return text;
}

function notUtf8(bytes: Buffer, what: string): PlatenError {
  const text = bytes.toString();
  const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
  const message = `${what} is not UTF-8 (see line ${line}) and does not say which encoding it has. Save it as UTF-8.`;
  return new PlatenError({ code: 'unknown-encoding', message });
}
