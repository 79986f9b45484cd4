// Reads a text file piece by piece, in whatever encoding it was saved.
import { decodeText } from '../../markup/decode.js';
import { PlatenError, type Problem } from '../../problems/problem.js';

export type Bytes = () => AsyncIterable<Buffer>;

export interface TextFile {
  name: string;
  encoding: string;
  /** The start of the text. */
  head: string;
  warnings: Problem[];
  /** Lines end in `\n`, whatever they ended in. */
  read(): AsyncIterable<string>;
}

const HEAD_LENGTH = 128 * 1024;
const SIGNATURES: [RegExp, string][] = [
  [/^(fffe0000|0000feff)/, 'utf-32'],
  [/^efbbbf/, 'utf-8'],
  [/^(fffe|(?!00)..00(?!00)..00)/, 'utf-16le'],
  [/^(feff|00(?!00)..00(?!00)..)/, 'utf-16be'],
];
/** What text in another code page looks like as Windows-1252: runs of accents, and symbols inside words. */
const NOT_WESTERN = /[À-ÿ]{4}|[\x80-\x9Fƒ†‡ˆ‰˜]|\p{L}[¢-©¬¯±¶¸¹³¼-¾‚›Ÿ]+\p{L}|[a-z][ŽŠŒŸ‚]|Ã[\xA0-\xBF]/u;

export async function openTextFile(bytes: Bytes, name: string, start: Buffer, chosen?: string): Promise<TextFile> {
  const warnings: Problem[] = [];
  const marked = SIGNATURES.find(([signature]) => signature.test(start.toString('hex', 0, 4)))?.[1];
  const encoding = marked ?? chosen ?? (await unmarkedEncoding(bytes, name, warnings));
  const read = (): AsyncIterable<string> => withPlainLineEnds(decoded(bytes, name, encoding));
  let head = '';
  for await (const text of read()) {
    head += text;
    if (head.length >= HEAD_LENGTH) break;
  }
  return { name, encoding, head, warnings, read };
}

async function unmarkedEncoding(bytes: Bytes, name: string, warnings: Problem[]): Promise<string> {
  try {
    for await (const _ of decoded(bytes, name, 'utf-8'));
    return 'utf-8';
  } catch (error) {
    if (!(error instanceof PlatenError && error.code === 'unknown-encoding')) throw error;
  }
  const fix = 'save it as UTF-8, or set the option "encoding", such as windows-1250, macintosh or shift_jis';
  let example: string | undefined;
  let line = 1;
  for await (const text of withPlainLineEnds(decoded(bytes, name, 'windows-1252'))) {
    const odd = NOT_WESTERN.exec(text);
    line += text.slice(0, odd?.index).split('\n').length - 1;
    if (odd) {
      const message = `${name} is not UTF-8, and line ${line} does not read as Western European text ("${odd[0]}"): ${fix}.`;
      throw new PlatenError({ code: 'unknown-encoding', message });
    }
    example ??= /\w{0,20}[^\0-\x7F]\p{L}{0,20}/u.exec(text)?.[0];
  }
  warnings.push({
    code: 'assumed-encoding',
    message: `${name} is not UTF-8 and was read as Windows-1252. If "${example}" is wrong, ${fix}.`,
  });
  return 'windows-1252';
}

async function* decoded(bytes: Bytes, name: string, encoding: string): AsyncIterable<string> {
  if (encoding === 'utf-32') {
    const chunks: Buffer[] = [];
    for await (const chunk of bytes()) chunks.push(chunk);
    yield decodeText(Buffer.concat(chunks), name);
    return;
  }
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    for await (const chunk of bytes()) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (cause) {
    if (!String((cause as { code?: string }).code).startsWith('ERR_ENCODING')) throw cause;
    const message = `${name} cannot be read as "${encoding}". Save it as UTF-8, or name its encoding.`;
    throw new PlatenError({ code: 'unknown-encoding', message }, { cause });
  }
}

async function* withPlainLineEnds(texts: AsyncIterable<string>): AsyncIterable<string> {
  let afterReturn = false;
  for await (const text of texts) {
    if (text === '') continue;
    // Files that were joined keep a byte order mark at each seam, and old exports pad with NUL and end in Ctrl-Z.
    const plain = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).replaceAll('\uFEFF', '');
    afterReturn = text.endsWith('\r');
    yield plain
      .replaceAll('\x1A', '')
      .replaceAll('\0', '')
      .replace(/\r+\n|\r/g, '\n');
  }
}
