import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { parseExactJson } from '../../lib/batch/rows/exact-json.js';
import { decodeText } from '../../lib/markup/decode.js';
import { messageOf, PlatenError } from '../../lib/problems/problem.js';

export function nameOf(path: string): string {
  return path === '-' ? 'The standard input' : path;
}

/** `-` is standard input. */
export async function readInput(path: string): Promise<Buffer> {
  try {
    return await (path === '-' ? buffer(process.stdin) : readFile(path));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT')
      throw new PlatenError({ code: 'unreadable-file', message: `There is no file ${path}.` }, { cause });
    const reason = code === 'EISDIR' ? 'it is a folder' : messageOf(cause);
    throw new PlatenError(
      { code: 'unreadable-file', message: `${nameOf(path)} cannot be read: ${reason}.` },
      { cause },
    );
  }
}

export async function parseYaml(text: string, what: string): Promise<unknown> {
  const { LineCounter, parseDocument, visit } = await import('yaml');
  const lineCounter = new LineCounter();
  const source = text.replace(/\r\n?/g, '\n');
  const invalid = (message: string, excerpt?: string): PlatenError =>
    new PlatenError({ code: 'invalid-yaml', message: `${what} ${message}.`, excerpt });
  const document = parseDocument(source, { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' });
  const [mistake] = document.errors;
  if (mistake) {
    const { line, col } = lineCounter.linePos(mistake.pos[0]);
    const from = Math.max(0, col - 60);
    const shown = source.split('\n', line)[line - 1]?.slice(from, col + 40);
    const cause = mistake.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : mistake.message;
    throw invalid(`has a mistake at line ${line}, column ${col}: ${cause}`, `${shown}\n${' '.repeat(col - 1 - from)}^`);
  }
  if (document.contents === null) throw invalid('is empty');
  visit(document, {
    // Postcodes, phone numbers and account numbers look like numbers to YAML, and would lose digits.
    Scalar(_key, node) {
      const isCode = /^(?:0\d+|\+\d{6,})$/.test(node.source ?? '');
      const isTooLong = /^-?\d+$/.test(node.source ?? '') && !Number.isSafeInteger(node.value);
      if (typeof node.value === 'number' && (isCode || isTooLong)) node.value = node.source;
    },
  });
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch (error) {
    throw invalid(`cannot be read: ${messageOf(error)}`);
  }
}

/** The value of a flag that takes JSON: written in place, or in a JSON or YAML file. */
export async function readStructured(argument: string, flag: string): Promise<unknown> {
  if (/^\s*[{[]/.test(argument)) return parseExactJson(argument, `The value of ${flag}`);
  const text = decodeText(await readInput(argument), nameOf(argument));
  return (/\.ya?ml$/i.test(argument) ? parseYaml : parseExactJson)(text, nameOf(argument));
}
