import { pictureError } from './picture.js';

const EXPECTED = 'Give a data URI, base64, bytes, or an http or https address.';

/** The bytes that a value holds, or the address to fetch them from. A path is never read. */
export function readSource(source: unknown): Buffer | string {
  if (source instanceof Uint8Array) return Buffer.from(source);
  if (source instanceof ArrayBuffer) return Buffer.from(new Uint8Array(source));
  if (isSerializedBuffer(source)) return Buffer.from(source.data);
  if (source === undefined || source === null || source === '') throw pictureError(`The picture is empty. ${EXPECTED}`);
  if (typeof source !== 'string' && !(source instanceof URL))
    throw pictureError(`The value is no picture. ${EXPECTED}`);
  const text = String(source).trim();
  if (/^https?:\/\//i.test(text)) return text;
  if (/^data:/i.test(text)) return decodeDataUri(text);
  if (text.startsWith('<')) return Buffer.from(text);
  if (text.length >= 32 && !/[^\w\s+/=-]/.test(text)) return Buffer.from(text, 'base64');
  throw pictureError(`"${text.slice(0, 60)}" is no picture, and files are never read from disk. ${EXPECTED}`);
}

/** What `JSON.stringify` makes of a `Buffer`. */
function isSerializedBuffer(value: unknown): value is { data: number[] } {
  const { type, data } = (value ?? {}) as Record<string, unknown>;
  return type === 'Buffer' && Array.isArray(data);
}

export function decodeDataUri(uri: string): Buffer {
  const comma = uri.indexOf(',');
  if (comma < 0) throw pictureError('The data URI has no comma before its content.');
  const content = uri.slice(comma + 1);
  const bytes = content.includes('%') ? percentDecode(content) : content;
  return /;\s*base64\s*$/i.test(uri.slice(0, comma)) ? Buffer.from(String(bytes), 'base64') : Buffer.from(bytes);
}

/** Unlike `decodeURIComponent`, it leaves a lone `%`, as in `width="100%"`. */
function percentDecode(text: string): Buffer {
  const latin = Buffer.from(text).toString('latin1');
  const decoded = latin.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(decoded, 'latin1');
}
