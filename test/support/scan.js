// Reads barcodes from pictures and PDFs with ZXing.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';

// Without its binary at hand, the package would download it.
const wasm = readFileSync(createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm'));
prepareZXingModule({ overrides: { wasmBinary: wasm } });

/** The texts of all the codes in a PNG or JPEG, sorted. */
export async function scanPicture(bytes) {
  const found = await readBarcodes(new Uint8Array(bytes), { tryHarder: true, maxNumberOfSymbols: 50 });
  return found.map((code) => code.text).sort();
}

export function pdfPageAsPng(pdf, page = 1, dpi = 200) {
  const args = ['-png', '-singlefile', '-r', String(dpi), '-f', String(page), '-'];
  return execFileSync('pdftoppm', args, { input: pdf, maxBuffer: 1 << 28 });
}

export function scanPdf(pdf, page = 1) {
  return scanPicture(pdfPageAsPng(pdf, page));
}
