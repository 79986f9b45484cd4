// Editors encode a tag in a link's address once or twice.
import { decodePercents } from '../markup/escape.js';

/** What starts a tag of any syntax. */
export const TAG_IN_ADDRESS = /[{<]\s*(?:[dc]\s*[.[:]|t\(|\$|\{?\s*[\w.]+\s*\})/;
const MOST_ROUNDS = 3;

export function percentDecoded(encoded: string): string {
  let text = encoded;
  for (let round = 0; round < MOST_ROUNDS; round++) text = decodePercents(text);
  return text;
}
