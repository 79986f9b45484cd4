import { detectFormat } from '../../formats/detect.js';
import { decodeText } from '../../markup/decode.js';
import { DEFAULT_LIMITS, type Limits } from '../../problems/limits.js';
import { PlatenError } from '../../problems/problem.js';

/** These cannot be filled, but can be stored to be converted. */
const DOCUMENTS = /^(pdf|rtf|doc|xls|ppt)$/;
const NO_DOCUMENTS = /^(png|jpe?g|gif|webp|bmp|tiff?|exe|dll|bin|zip|gz|tar|rar|7z|mp[34])$/;

/** The format of an upload, as an extension. Mistakes in its tags do not matter here. */
export async function identify(content: Buffer, named: string | undefined, limits?: Partial<Limits>): Promise<string> {
  const { extension, archive } = await detectFormat(content, named, { ...DEFAULT_LIMITS, ...limits });
  if (archive || DOCUMENTS.test(extension)) return extension;
  const head = decodeText(content.subarray(0, 8192), 'The file', 'latin1');
  // Printer languages hold a few control characters, so only a high share of them marks a binary file.
  const controls = head.replace(/[\t\n\r\f\x80-\x9f]|\P{Cc}/gu, '');
  if (!NO_DOCUMENTS.test(extension) && !controls.includes('\0') && controls.length < 4 + head.length / 20)
    return extension;
  const message = 'The file is no template. Upload a Word, Excel, PowerPoint, OpenDocument, HTML, JSON or text file.';
  throw new PlatenError({ code: 'unsupported-format', message });
}
