import { execFileSync } from 'node:child_process';
import JSZip from 'jszip';
import { doc, p } from '../support/docx.js';

export const letter = (text) => doc(p(text));

export async function wordsOfDocx(bytes) {
  const xml = await (await JSZip.loadAsync(bytes)).file('word/document.xml').async('string');
  return xml
    .replace(/<[^>]*>/g, '')
    .replaceAll('&amp;', '&')
    .trim();
}

export function wordsOfPdf(bytes) {
  return execFileSync('pdftotext', ['-raw', '-', '-'], { input: bytes, encoding: 'utf8' }).replace(/\s+/g, ' ').trim();
}
