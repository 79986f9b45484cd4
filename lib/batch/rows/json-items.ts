// Cuts a JSON file into the texts of its rows, holding one row at a time.
import { PlatenError } from '../../problems/problem.js';
import type { TextFile } from './text-file.js';

export interface JsonText {
  line: number;
  column: number;
  text: string;
}

export async function* textLines(file: TextFile): AsyncIterable<JsonText> {
  let line = 1;
  let rest = '';
  for await (const chunk of file.read()) {
    const texts = chunk.split('\n');
    texts[0] = rest + texts[0];
    rest = texts.pop() ?? '';
    for (const text of texts) {
      if (text.trim() !== '') yield { line, column: 1, text };
      line++;
    }
  }
  if (rest.trim() !== '') yield { line, column: 1, text: rest };
}

/** The items of the array that the file holds. */
export async function* arrayItems(file: TextFile): AsyncIterable<JsonText> {
  let line = 1;
  let column = 0;
  let depth = 0;
  let ended = false;
  let inString = false;
  let escaped = false;
  let item: JsonText | undefined;
  const mistake = (at: number, cause: string): PlatenError =>
    new PlatenError({ code: 'invalid-json', message: `${file.name}, line ${at}: ${cause}.` });

  for await (const chunk of file.read()) {
    let from = 0;
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      column = char === '\n' ? 0 : column + 1;
      if (inString) {
        if (char === '\n') throw mistake(line, 'a double quote opens and never closes');
        inString = escaped || char !== '"';
        escaped = !escaped && char === '\\';
      } else if (char === '\n') line++;
      else if (char === ' ' || char === '\t') continue;
      else if (ended) throw mistake(line, 'there is text after the end of the array');
      else if (depth === 1 && (char === ',' || char === ']')) {
        if (item) yield { ...item, text: item.text + chunk.slice(from, at) };
        item = undefined;
        ended = char === ']';
      } else {
        if (depth === 1 && !item) [item, from] = [{ line, column, text: '' }, at];
        if (char === '"') inString = true;
        else if (char === '{' || char === '[') depth++;
        else if ((char === '}' || char === ']') && --depth === 0) throw mistake(line, 'there is a "}" too many');
      }
    }
    if (item) item.text += chunk.slice(from);
  }
  if (!ended) throw mistake(item?.line ?? line, 'the array never closes. The file is cut off, or a bracket is missing');
}
