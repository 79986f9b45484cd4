import { parseJson } from '../../problems/json.js';

/** Whole numbers too long for a double, such as account numbers, keep their digits as text. */
export function parseExactJson(text: string, what: string): unknown {
  const data = parseJson(text, what);
  if (!/[:,[]\s*-?\d{16}/.test(text)) return data;
  const quoteIfLong = (token: string): string =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[\d.eE+-]+/g, quoteIfLong));
}
