import { degrees, PDFDocument, StandardFonts } from '@cantoo/pdf-lib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { mergePdfs } from '../../lib/engine/pdf.js';
import { pdfPageAsPng } from '../support/scan.js';
import { converter, format, infoOf, pagesOf, png, textOf } from './documents.js';

// Nothing here may need LibreOffice.
const { convert } = converter({ libreOffice: '/nowhere/soffice' });

async function pdfOf(texts, decorate = () => {}) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Courier);
  for (const [place, text] of texts.entries()) {
    const page = document.addPage([300, 400]);
    page.drawText(text, { x: 10, y: 380, size: 10, font });
    await decorate(page, document, place);
  }
  return Buffer.from(await document.save());
}

async function merged(pdfs) {
  const chunks = [];
  for await (const chunk of mergePdfs(pdfs)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** The box around all that is drawn, as shares of the page's sides. */
async function inkOf(pdf, page) {
  const picture = pdfPageAsPng(pdf, page, 72);
  const [{ width, height }, { info }] = [
    await sharp(picture).metadata(),
    await sharp(picture).trim().toBuffer({ resolveWithObject: true }),
  ];
  return {
    left: -info.trimOffsetLeft / width,
    top: -info.trimOffsetTop / height,
    width: info.width / width,
    height: info.height / height,
  };
}

test.each(['DRAFT (1) <é>', 'ЧЕРНОВИК', '机密文件 & <草稿>', 'مسودة سرية'])(
  'the watermark %s crosses the middle of every page',
  async (watermark) => {
    const plain = pdfOf(['', ''], (page, _, place) => page.setRotation(degrees(90 * place)));
    const pdf = await convert(plain, 'pdf', undefined, { watermark });
    const letters = (text) => [...text.replace(/[\s\p{Cf}]/gu, '')].sort();
    expect(pagesOf(pdf).map(letters)).toEqual([letters(watermark), letters(watermark)]);
    for (const page of [1, 2]) {
      const ink = await inkOf(pdf, page);
      expect(Math.min(ink.width, ink.height)).toBeGreaterThan(0.5);
      expect(ink.left + ink.width / 2).toBeCloseTo(0.5, 1);
      expect(ink.top + ink.height / 2).toBeCloseTo(0.5, 1);
    }
  },
);

test('a page range leaves the other pages out of the file', async () => {
  const heavy = await png(4000, 'blue').then((bytes) => sharp(bytes).jpeg().toBuffer());
  const whole = await pdfOf(
    ['a', 'b', 'c'],
    async (page, document, place) => place === 0 && page.drawImage(await document.embedJpg(new Uint8Array(heavy))),
  );
  const pdf = await convert(whole, 'pdf', format('pdf', { PageRange: '2-' }));
  expect([pagesOf(pdf), whole.includes(heavy), pdf.includes(heavy)]).toEqual([['b', 'c'], true, false]);
});

test('a password hides the text and the title', async () => {
  const pdf = await convert(
    pdfOf(['Inside'], (_, document) => document.setTitle('Payslip')),
    'pdf',
    format('pdf', { DocumentOpenPassword: 'pw' }),
  );
  expect(() => textOf(pdf)).toThrow(/password/i);
  expect([textOf(pdf, '-upw', 'pw'), infoOf(pdf, '-upw', 'pw')]).toEqual([
    'Inside',
    expect.stringContaining('Payslip'),
  ]);
  await expect(convert(pdf, 'pdf', 'pdf', { watermark: 'X' })).rejects.toMatchObject({ code: 'password-protected' });
});

test('a thumbnail has the asked width', async () => {
  const picture = await convert(pdfOf(['a', 'b']), 'pdf', format('jpg', { PixelWidth: 150 }));
  expect(await sharp(picture).metadata()).toMatchObject({ format: 'jpeg', width: 150, height: 200 });
});

test('merging keeps the order across branches of the page tree, and stores a shared picture once', async () => {
  const logo = await sharp(await png(500))
    .jpeg()
    .toBuffer();
  const texts = Array.from({ length: 3 }, (_, file) => Array.from({ length: 100 }, (_, page) => `${file}.${page}`));
  const draw = async (page, document, place) =>
    place === 0 && page.drawImage(await document.embedJpg(new Uint8Array(logo)));
  const pdf = await merged(await Promise.all(texts.map((each) => pdfOf(each, draw))));
  expect(pagesOf(pdf)).toEqual(texts.flat());
  expect([pdf.includes(logo), pdf.indexOf(logo) === pdf.lastIndexOf(logo)]).toEqual([true, true]);
});

test("merging keeps each document's form fields apart", async () => {
  const filled = (value) =>
    pdfOf([value], (page, document) => {
      const field = document.getForm().createTextField('name');
      field.setText(value);
      field.addToPage(page);
    });
  const form = (await PDFDocument.load(await merged([await filled('one'), await filled('two')]))).getForm();
  expect(form.getFields().map((field) => [field.getName(), field.getText()])).toEqual([
    ['name', 'one'],
    ['name_2', 'two'],
  ]);
});

test('bad input to a merge says what is wrong', async () => {
  await expect(merged([])).rejects.toMatchObject({ code: 'nothing-to-merge' });
  await expect(merged([(await pdfOf(['a'])).subarray(0, 200)])).rejects.toMatchObject({ code: 'damaged-file' });
});

test('a stream that ends in a carriage return keeps it, when its length is written after it', async () => {
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Count 1/Kids[3 0 R]>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R>>',
    '<</Length 5 0 R>>\nstream\nq Q\r\nendstream',
    '4',
  ];
  const pdf = `%PDF-1.6\n${objects.map((body, index) => `${index + 1} 0 obj\n${body}\nendobj\n`).join('')}trailer\n<</Root 1 0 R>>\n`;
  expect(String(await merged([Buffer.from(pdf)]))).toContain('/Length 4>>\nstream\nq Q\r\nendstream');
});
