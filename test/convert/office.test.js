import { execFileSync } from 'node:child_process';
import { PDFDocument } from '@cantoo/pdf-lib';
import JSZip from 'jszip';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { Archive } from '../../lib/archive/archive.js';
import { unpack } from '../../lib/archive/entry.js';
import { conversionFormats } from '../../lib/convert/targets.js';
import { StylePruner } from '../../lib/formats/conversion/docx-styles.js';
import { detectFormat } from '../../lib/formats/detect.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';
import {
  converter,
  docx,
  drawing,
  field,
  flatOdf,
  format,
  HEADING,
  infoOf,
  NEW_PAGE,
  NUMBERED,
  odt,
  p,
  pagesOf,
  pictureWidths,
  pixelsOf,
  png,
  run,
  textOf,
} from './documents.js';

const { convert, finish, close } = converter({ processes: 1 });
afterAll(close);

const letter = docx(p('Grüße aus Köln') + p('Second', NEW_PAGE) + p('Third', NEW_PAGE));
const cell = (text) => `<table:table-cell office:value-type="string"><text:p>${text}</text:p></table:table-cell>`;
const sheet = flatOdf(
  'spreadsheet',
  `<table:table table:name="S"><table:table-row>${cell('café; "noir"')}<table:table-cell office:value-type="float" office:value="21"/><table:table-cell table:formula="of:=[.B1]*2" office:value-type="float" office:value="999"><text:p>999</text:p></table:table-cell></table:table-row></table:table>`,
);
const page =
  '<draw:page><draw:frame svg:x="2cm" svg:y="2cm" svg:width="9cm" svg:height="3cm"><draw:text-box><text:p>Slide text</text:p></draw:text-box></draw:frame></draw:page>';
const slides = flatOdf('presentation', page);
const graphic = Buffer.from(
  flatOdf('drawing', page).toString().replace('opendocument.drawing"', 'opendocument.graphics"'),
);
const part = async (bytes, name) => (await JSZip.loadAsync(bytes)).file(name).async('string');

describe('formats', () => {
  test.each([
    ['document', letter, 'docx'],
    ['spreadsheet', sheet, 'fods'],
    ['presentation', slides, 'fodp'],
    ['graphics', graphic, 'fodg'],
  ])('a %s converts to every format listed for it', async (kind, content, extension) => {
    for (const { id, extension: due } of conversionFormats(kind)) {
      const result = await finish(content, extension, id);
      expect([id, result.extension, result.content.length > 10]).toEqual([id, due, true]);
    }
  });

  test.each([
    ['doc', letter, 'docx', 'Grüße aus Köln'],
    ['rtf', letter, 'docx', 'Grüße aus Köln'],
    ['xml', letter, 'docx', 'Grüße aus Köln'],
    ['xls', sheet, 'fods', '21 42'],
    ['ppt', slides, 'fodp', 'Slide text'],
  ])('reads %s', async (old, content, extension, words) => {
    const text = textOf(await convert(convert(content, extension, old), old, 'pdf'));
    expect(text).toContain(words);
    expect(text).not.toContain('<');
  });

  test('reads text in any script, and Markdown', async () => {
    expect(textOf(await convert(Buffer.from('\uFEFFŁódź 你好', 'utf16le'), 'txt', 'pdf'))).toBe('Łódź 你好');
    const xml = await part(
      await convert('# Tïtle\n\n| a | b |\n|-|-|\n| 1 | 2 |\n', 'md', 'docx'),
      'word/document.xml',
    );
    expect(xml).toMatch(/Heading1.*Tïtle.*<w:tbl>/s);
  });

  test('reads CSV with any separator, keeps codes as text, and runs no formula', async () => {
    const csv = await convert('name;code;sum\n"Zoë; Jr";007;=1+1\n', 'csv', format('csv', { fieldSeparator: '|' }));
    expect(csv.toString()).toBe('name|code|sum\nZoë; Jr|007|=1+1\n');
  });

  test('gives the same bytes back when there is nothing to do', async () => {
    expect(await finish(letter, 'docx', 'DOCX')).toMatchObject({
      content: await letter,
      mediaType: expect.stringContaining('wordprocessingml'),
    });
  });

  test.each([
    [letter, 'docx', 'dotx', '[Content_Types].xml'],
    [odt('<text:p>Text</text:p>'), 'odt', 'ott', 'META-INF/manifest.xml'],
  ])('a document and its template differ only in their type (%#)', async (document, own, other, changed) => {
    const without = converter({ libreOffice: '/nowhere/soffice' });
    const template = await without.convert(document, own, other);
    const back = await without.convert(template, other, own);
    const found = await Promise.all([template, back].map((bytes) => detectFormat(bytes, undefined, DEFAULT_LIMITS)));
    expect(found.map(({ extension }) => extension)).toEqual([other, own]);
    expect(await part(template, changed)).toContain('template');
    for (const name of Object.keys((await JSZip.loadAsync(await document)).files)) {
      expect(await part(back, name)).toBe(await part(await document, name));
    }
    await expect(without.convert(document, own, other, { hardRefresh: true })).rejects.toThrow(/needs LibreOffice/);
  });

  test('turns pictures into pictures and PDFs', async () => {
    const jpeg = await convert(png(40), 'png', format('jpeg', { PixelWidth: 80 }));
    expect(await sharp(jpeg).metadata()).toMatchObject({ format: 'jpeg', width: 80, height: 40 });
    expect(pictureWidths(await convert(jpeg, 'jpg', 'pdf'))).toEqual([80]);
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="50"><text x="5" y="30">Drawn</text></svg>';
    expect(textOf(await convert(svg, 'svg', 'pdf'))).toBe('Drawn');
  });

  test('each page of a TIFF file becomes a page of the PDF', async () => {
    const scans = sharp([await png(40), await png(40, 'blue')], { join: { animated: true } }).tiff();
    expect(pictureWidths(await convert(scans.toBuffer(), 'tif', 'pdf'))).toEqual([40, 40]);
  });
});

describe('formatOptions', () => {
  test('PDF/A and page ranges', async () => {
    const pdf = await convert(letter, 'docx', format('pdf', { SelectPdfVersion: '2', PageRange: '2-3' }));
    expect(pagesOf(pdf)).toEqual(['Second', 'Third']);
    expect(infoOf(pdf, '-meta')).toContain('<pdfaid:part>2<');
  });

  test('comments stay out of a PDF unless they are asked for', async () => {
    const noted = odt('<text:p>Text<office:annotation><text:p>Too dear?</text:p></office:annotation></text:p>');
    const notes = async (options) =>
      (await PDFDocument.load(await convert(noted, 'odt', format('pdf', options)))).getPage(0).node.Annots()?.size() ??
      0;
    expect(await notes({})).toBe(0);
    expect(await notes({ ExportNotes: true })).toBeGreaterThan(0);
  });

  test("pictures have LibreOffice's usual quality", async () => {
    const noise = { type: 'gaussian', mean: 128, sigma: 30 };
    const picture = await sharp({ create: { width: 200, height: 200, channels: 3, noise } })
      .png()
      .toBuffer();
    const photo = docx(p(drawing('r:embed="picture"')), { picture });
    const drawn = async (options) => pixelsOf(await convert(photo, 'docx', format('pdf', options)));
    const usual = await drawn({});
    expect([usual.equals(await drawn({ Quality: 90 })), usual.equals(await drawn({ Quality: 80 }))]).toEqual([
      true,
      false,
    ]);
  });

  test.each([undefined, 'DRAFT'])('passwords and permissions, with the watermark %s', async (watermark) => {
    const locks = { DocumentOpenPassword: 'open', PermissionPassword: 'owner', Printing: 0 };
    const pdf = await convert(letter, 'docx', format('pdf', locks), { watermark });
    expect(() => textOf(pdf)).toThrow(/password/i);
    expect(textOf(pdf, '-upw', 'open')).toContain(watermark ?? 'Köln');
    expect(infoOf(pdf, '-upw', 'open')).toContain('print:no');
  });

  test('a watermark keeps to PDF/A-1: no transparency, and no font that is not embedded', async () => {
    const pdf = await convert(letter, 'docx', format('pdf', { SelectPdfVersion: 1 }), { watermark: 'DRAFT' });
    expect(pagesOf(pdf).every((text) => text.includes('DRAFT'))).toBe(true);
    expect(infoOf(pdf, '-meta')).toContain('<pdfaid:part>1<');
    expect(pdf.toString('latin1')).toMatch(/^%PDF-1\.4/);
    expect(pdf.toString('latin1')).not.toMatch(/\/ca 0|Helvetica|ObjStm/);
    const fonts = String(execFileSync('pdffonts', ['-'], { input: pdf }));
    expect(fonts).toMatch(/Type 3 +Custom +yes +no +yes/);
  });

  test('CSV marks and encoding', async () => {
    const csv = await convert(
      sheet,
      'fods',
      format('csv', { fieldSeparator: ';', textDelimiter: "'", characterSet: 'latin1' }),
    );
    expect(csv.toString('latin1')).toBe(`'café; "noir"';21;42\n`);
  });

  test.each([
    [letter, 'docx', { PixelWidth: 300 }, 300, 426],
    [letter, 'docx', { PixelWidth: 200, PixelHeight: 100 }, 200, 100],
    [slides, 'fodp', { PixelHeight: 90 }, 160, 90],
  ])('picture size %#', async (content, extension, options, width, height) => {
    expect(await sharp(await convert(content, extension, format('png', options))).metadata()).toMatchObject({
      width,
      height: expect.closeTo(height, -0.5),
    });
  });

  test.each([
    ['pfd', 'unsupported-conversion', /Did you mean "pdf"/],
    ['xlsx', 'unsupported-conversion', /converts to pdf, docx/],
    [format('pdf', { DocumentOpenPasword: 'x' }), 'invalid-option', /Did you mean "DocumentOpenPassword"/],
    [format('pdf', { EncryptFile: true }), 'invalid-option', /needs a password/],
    [format('pdf', { SelectPdfVersion: 1, DocumentOpenPassword: 'x' }), 'invalid-option', /cannot have a password/],
    [format('pdf', { SelectPdfVersion: 4 }), 'invalid-option', /1, 2 or 3 for PDF\/A/],
    [format('pdf', { Quality: 'high' }), 'invalid-option', /whole number/],
    [format('pdf', { PageRange: '9' }), 'conversion-failed', /PageRange/],
    [format('png', { PixelWidth: 1e6 }), 'limit-exceeded', /limits.pixels/],
  ])('refuses %j', async (convertTo, code, message) => {
    await expect(convert(letter, 'docx', convertTo)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('warns of an option that does nothing', async () => {
    const { warnings } = await finish(letter, 'docx', format('odt', { Colourful: true }), { watermark: 'DRAFT' });
    expect(warnings.map(({ code }) => code)).toEqual(['ignored-option', 'ignored-option']);
  });
});

test.each([
  ['', 'docx', 'empty-file'],
  ['only words', 'docx', 'unreadable-document'],
  [Buffer.from('d0cf11e0a1b11ae1'.padEnd(2048, '0'), 'hex'), 'xls', 'unreadable-document'],
  [letter.then((bytes) => bytes.subarray(0, 900)), 'docx', 'damaged-file'],
  [docx('<w:p><w:r></w:p>'), 'docx', 'unreadable-document'],
])('bad file %# fails, and never gives the previous document', async (content, extension, code) => {
  await convert(letter, 'docx', 'pdf');
  await expect(convert(content, extension, 'pdf')).rejects.toMatchObject({ code });
  expect(textOf(await convert(docx(p('Next')), 'docx', 'pdf'))).toBe('Next');
});

test('an old Word or Excel file with a password says so', async () => {
  const doc = await convert(letter, 'docx', 'doc');
  // The flag in the file's information block, which starts with this number.
  doc[doc.indexOf('eca5', 0, 'hex') + 11] |= 1;
  const xls = await convert(sheet, 'fods', 'xls');
  // The record after the first becomes FilePass.
  xls.write('2f00', xls.indexOf('09081000', 0, 'hex') + 20, 'hex');
  await expect(convert(doc, 'doc', 'pdf')).rejects.toMatchObject({ code: 'password-protected' });
  await expect(convert(xls, 'xls', 'pdf')).rejects.toMatchObject({ code: 'password-protected' });
});

describe('computed content', () => {
  const report = docx(
    p(field('TOC \\o "1-3" \\h', 'Stale entry')) + p('Apples', HEADING + NEW_PAGE) + p('Pears', HEADING + NEW_PAGE),
    {
      footer: p(run('Page ') + field('PAGE') + run(' of ') + field('NUMPAGES')),
    },
  );

  test('the table of contents and page fields are right in the PDF', async () => {
    expect(pagesOf(await convert(report, 'docx', 'pdf'))).toEqual([
      expect.stringMatching(/^Apples\.+ ?2 Pears\.+ ?3 Page 1 of 3$/),
      'Apples Page 2 of 3',
      'Pears Page 3 of 3',
    ]);
  });

  test('hardRefresh stores the table of contents', async () => {
    const xml = await part(await convert(report, 'docx', undefined, { hardRefresh: true }), 'word/document.xml');
    expect(xml.replace(/<[^>]*>/g, '')).toMatch(/Apples2Pears3/);
  });

  test('hardRefresh stores the values of formulas', async () => {
    const zip = await JSZip.loadAsync(await convert(sheet, 'fods', 'xlsx'));
    const name = 'xl/worksheets/sheet1.xml';
    zip.file(name, (await zip.file(name).async('string')).replace('<v>21</v>', '<v>50</v>'));
    const refreshed = await convert(zip.generateAsync({ type: 'nodebuffer' }), 'xlsx', 'xlsx', { hardRefresh: true });
    expect(await part(refreshed, name)).toContain('<v>100</v>');
  });

  test.each([undefined, 'DRAFT'])('form fields stay fillable, with the watermark %s', async (watermark) => {
    const controls =
      '<form:text form:name="city" xml:id="c1" form:id="c1" form:current-value="Lyon"/><form:checkbox form:name="agreed" xml:id="c2" form:id="c2" form:current-state="checked"/>';
    const shown = ['c1', 'c2'].map(
      (id) => `<draw:control text:anchor-type="as-char" svg:width="3cm" svg:height="1cm" draw:control="${id}"/>`,
    );
    const form = odt(
      `<office:forms><form:form form:name="F">${controls}</form:form></office:forms><text:p>${shown.join('')}</text:p>`,
    );
    const fields = (await PDFDocument.load(await convert(form, 'odt', 'pdf', { watermark }))).getForm();
    expect([fields.getTextField('city').getText(), fields.getCheckBox('agreed').isChecked()]).toEqual(['Lyon', true]);
  });
});

test('dropping unused styles changes no pixel, and a result that can be edited keeps them', async () => {
  const style = (id, inside) =>
    `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${id}"/>${inside}</w:style>`;
  const styles =
    style('Base', `<w:pPr>${NUMBERED}</w:pPr><w:rPr><w:i/></w:rPr>`) +
    style('Step', '<w:basedOn w:val="Base"/>') +
    style('Spare', '');
  const document = await docx(p('Mix', '<w:pStyle w:val="Step"/>'), { styles });
  const pruned = await convert(document, 'docx', 'pdf');
  // Only files that are named as Word's are pruned.
  expect(pixelsOf(pruned).equals(pixelsOf(await convert(document, 'doc', 'pdf')))).toBe(true);
  expect(textOf(pruned)).toBe('1. Mix');
  expect(await part(await convert(document, 'docx', 'odt'), 'styles.xml')).toContain('"Spare"');
});

test('the styles that LibreOffice applies by its own names are not dropped', async () => {
  const styles = ['Footnote Characters', 'Internet Link', 'Spare']
    .map((name, id) => `<w:style w:type="character" w:styleId="S${id}"><w:name w:val="${name}"/></w:style>`)
    .join('');
  const name = 'word/styles.xml';
  const packed = new StylePruner()
    .prune(await Archive.open(await docx(p('Text'), { styles }), DEFAULT_LIMITS))
    .get(name);
  expect(String(unpack({ name, packed })).match(/S\d/g)).toEqual(['S0', 'S1']);
});
