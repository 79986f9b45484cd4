import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { Office } from '../../lib/convert/office/office.js';
import { streamBytes } from '../../lib/convert/pdf/content.js';
import { areAlike } from '../../lib/convert/pdf/likeness.js';
import { loadPdf, pdfLib } from '../../lib/convert/pdf/load.js';
import { ConversionQueue } from '../../lib/engine/conversion-queue.js';
import { createEngine } from '../../lib/index.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';
import {
  converter,
  docx,
  drawing,
  field,
  format,
  frame,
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

const engine = createEngine({ converters: { processes: 1 } });
const { conversion, convert, close } = converter({ processes: 1 });
// It only counts; LibreOffice does the work.
const passes = vi.spyOn(Office.prototype, 'convert');
afterEach(() => passes.mockClear());
afterAll(() => Promise.all([engine.close(), close()]));

const NAMES = ['Ann', 'Björn', '李雷', 'Zoë', 'Đặng', 'مريم', 'Quixote', 'Ulla'];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The documents' PDFs, and how many times LibreOffice was called for them. */
async function together(making, extension, options = { convertTo: 'pdf' }) {
  const documents = await Promise.all(making);
  const queue = new ConversionQueue(conversion, {}, DEFAULT_LIMITS, options);
  const added = await Promise.all(documents.map((content) => queue.add({ content, extension })));
  const results = await Promise.allSettled(added.map(({ finished }) => finished));
  return {
    documents,
    pdfs: results.map(({ value, reason }) => value?.content ?? reason),
    calls: passes.mock.calls.length,
  };
}

const link = (text) => run(text).replace('<w:t', '<w:rPr><w:rStyle w:val="Hyperlink"/></w:rPr><w:t');
const WRITERS = {
  docx: async (index) =>
    docx(
      p(`Award for ${NAMES[index]}`, HEADING) +
        times(2, () => p('Step', NUMBERED)).join('') +
        p(
          `<w:hyperlink r:id="site">${link('Verify')}</w:hyperlink><w:hyperlink w:anchor="end">${link('End')}</w:hyperlink>${drawing('r:embed="picture"')}`,
        ) +
        (index % 3 === 1 ? p('Annex', NEW_PAGE) : '') +
        p(`<w:bookmarkStart w:id="1" w:name="end"/>${run('Signed')}<w:bookmarkEnd w:id="1"/>`),
      {
        title: `Title ${index}`,
        picture: await png(30 + index),
        footer: p(run(`No. ${index}, page `) + field('PAGE')),
        links: [['site', 'hyperlink', `https://example.com/${index}`]],
      },
    ),
  odt: async (index) =>
    odt(
      `${frame('Pictures/picture.png', 'text:anchor-type="page" text:anchor-page-number="1" svg:x="9cm" svg:y="9cm"')}<text:h text:style-name="Top" text:outline-level="1">Award for ${NAMES[index]}</text:h>
      <text:list text:style-name="Numbers">${'<text:list-item><text:p>Step</text:p></text:list-item>'.repeat(2)}</text:list>
      <text:p><text:a xlink:href="https://example.com/${index}">Verify</text:a><text:a xlink:href="#end">End</text:a></text:p>
      ${index % 3 === 1 ? '<text:p text:style-name="NewPage">Annex</text:p>' : ''}<text:p><text:bookmark text:name="end"/>Signed</text:p>`,
      {
        title: `Title ${index}`,
        picture: await png(30 + index),
        footer: `<text:p>No. ${index}, page <text:page-number text:select-page="current">9</text:page-number></text:p>`,
      },
    ),
};

describe.each(['docx', 'odt'])('joined %s documents', (extension) => {
  test('each PDF is what its own conversion gives, and holds nothing of the others', async () => {
    const { documents, pdfs, calls } = await together(times(NAMES.length, WRITERS[extension]), extension);
    // The joined one, and a check of a one-page and of a two-page document.
    expect(calls).toBe(3);
    for (const [index, pdf] of pdfs.entries()) {
      const alone = await convert(documents[index], extension, 'pdf');
      expect(pixelsOf(pdf).equals(pixelsOf(alone)), `pixels of ${index}`).toBe(true);
      expect(await areAlike(pdf, alone), `links and headings of ${index}`).toBe(true);
      expect(pagesOf(pdf)).toEqual(pagesOf(alone));
      expect(pagesOf(pdf)[0]).toMatch(new RegExp(`1\\. ?Step 2\\. ?Step .* No. ${index}, page 1$`));
      expect(infoOf(pdf)).toContain(`Title ${index}`);
      expect(String(pdf)).not.toMatch(new RegExp(`Title [^${index}<]<`));
      expect(String(pdf).match(/example\.com\/\d/g)).toEqual([`example.com/${index}`]);
      expect([pictureWidths(pdf), String(pdf).match(/\/Subtype ?\/Image/g).length]).toEqual([[30 + index], 1]);
    }
    expect(await areAlike(pdfs[0], pdfs[3])).toBe(false);
    const [first, seventh] = await Promise.all([pdfs[0], pdfs[6]].map(lettersInFonts));
    expect([first.includes('Q'), seventh.includes('Q')]).toEqual([false, true]);
  });
});

async function lettersInFonts(pdf) {
  const { context } = await loadPdf(pdf);
  const maps = context
    .enumerateIndirectObjects()
    .map(([, object]) => streamBytes(object.lookup?.(pdfLib.PDFName.of('ToUnicode'))));
  return [...maps.join('').matchAll(/> <(\w{4})>/g)].map(([, code]) => String.fromCharCode(Number.parseInt(code, 16)));
}

test('more letters than one subset of a font holds change no pixel', async () => {
  const name = (index) => String.fromCharCode(...times(30, (letter) => 0x4e00 + index * 29 + letter));
  const { documents, pdfs } = await together(
    times(12, (index) => docx(p(name(index), '<w:jc w:val="center"/>'))),
    'docx',
  );
  for (const index of [7, 8, 11]) {
    expect(pixelsOf(pdfs[index]).equals(pixelsOf(await convert(documents[index], 'docx', 'pdf')))).toBe(true);
    expect(await lettersInFonts(pdfs[index])).toHaveLength(30);
  }
});

test.each([p('End'), '<w:p/>', p('', '<w:rPr><w:sz w:val="60"/></w:rPr>')])(
  'documents that end in %s at the foot of a page break as they do alone',
  async (end) => {
    const { documents, pdfs, calls } = await together(
      times(6, (index) => docx(p('Line').repeat(32 + index) + end)),
      'docx',
    );
    expect(calls).toBeLessThan(6);
    expect(new Set(pdfs.map((pdf) => pagesOf(pdf).length))).toEqual(new Set([1, 2]));
    for (const [index, pdf] of pdfs.entries())
      expect(await areAlike(pdf, await convert(documents[index], 'docx', 'pdf'))).toBe(true);
  },
);

test('a page count falls back to single conversions', async () => {
  const { pdfs, calls } = await together(
    times(4, (index) => docx(p(run(`${index} of `) + field('NUMPAGES')))),
    'docx',
  );
  expect([pdfs.map((pdf) => textOf(pdf)), calls]).toEqual([times(4, (index) => `${index} of 1`), 4]);
});

test('a curved shape falls back to single conversions', async () => {
  const seal = '<text:p><draw:ellipse text:anchor-type="paragraph" svg:width="3cm" svg:height="2cm"/></text:p>';
  expect(
    (
      await together(
        times(4, () => odt(seal)),
        'odt',
      )
    ).calls,
  ).toBe(4);
});

test('a document that comes out differently when joined is noticed', async () => {
  // LibreOffice gives a heading with no style one of its own, which the style that starts a page displaces.
  const { documents, pdfs, calls } = await together(
    times(4, (index) => odt(`<text:h text:outline-level="1">${index}</text:h>`)),
    'odt',
  );
  expect(calls).toBe(1 + 1 + 4);
  expect(pixelsOf(pdfs[2]).equals(pixelsOf(await convert(documents[2], 'odt', 'pdf')))).toBe(true);
});

test('a document that LibreOffice cannot open fails alone', async () => {
  const { pdfs } = await together(
    times(6, (index) => docx(index === 2 ? p('<w:r><x:t>Undeclared</x:t></w:r>') : p(`Row ${index}`))),
    'docx',
  );
  expect(pdfs.map((pdf) => pdf.code ?? textOf(pdf))).toEqual([
    'Row 0',
    'Row 1',
    'unreadable-document',
    'Row 3',
    'Row 4',
    'Row 5',
  ]);
});

describe('renderMany', async () => {
  const template = await engine.compile(await docx(p('Row {d.n} {c.id}')));
  const collect = async (items) => {
    const all = [];
    for await (const item of items) all.push(item);
    return all;
  };

  test('gives rows in order, each with its complement, watermark and password, and a bad row fails alone', async () => {
    const rows = times(8, (n) => (n === 3 ? {} : { n }));
    const options = {
      convertTo: format('pdf', { DocumentOpenPassword: 'pw' }),
      watermark: 'COPY',
      strict: true,
      complement: (_, index) => ({ id: `id${index}` }),
      reportName: 'r{d.n}',
    };
    const items = await collect(template.renderMany(rows, options));
    expect(
      items.map(({ index, result, error }) => [
        index,
        error?.name ?? `${result.filename} ${textOf(result.content, '-upw', 'pw')}`,
      ]),
    ).toEqual(times(8, (n) => [n, n === 3 ? 'TemplateError' : `r${n}.pdf Row ${n} id${n} COPY`]));
    expect(passes.mock.calls.length).toBe(2);
  });

  test('reads only so far ahead, and closes its source when the caller leaves', async () => {
    const source = { read: 0, closed: false };
    function* endless() {
      try {
        for (;;) yield { n: source.read++ };
      } finally {
        source.closed = true;
      }
    }
    for await (const { index, result } of template.renderMany(endless(), { convertTo: 'pdf' })) {
      if (index < 150) continue;
      expect(textOf(result.content)).toBe('Row 150');
      break;
    }
    await vi.waitFor(() => expect(source.closed).toBe(true));
    expect(source.read).toBeLessThan(500);
  });

  test('does not wait for a row that waits for a result', async () => {
    let release;
    async function* lockStep() {
      for (const n of [1, 2]) {
        const taken = new Promise((resolve) => {
          release = resolve;
        });
        yield { n };
        await taken;
      }
    }
    const texts = [];
    for await (const { result } of template.renderMany(lockStep(), { convertTo: 'pdf' })) {
      texts.push(textOf(result.content));
      release();
    }
    expect(texts).toEqual(['Row 1', 'Row 2']);
  });

  test("gives the rows before its source's failure, then throws it", async () => {
    async function* failing() {
      yield* [{ n: 1 }, { n: 2 }];
      throw new Error('line 3 is broken');
    }
    const items = template.renderMany(failing());
    expect([(await items.next()).value.index, (await items.next()).value.index]).toEqual([0, 1]);
    await expect(items.next()).rejects.toThrow('line 3 is broken');
  });

  test('stops on its signal, even while its source is silent', async () => {
    const controller = new AbortController();
    const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
    setTimeout(() => controller.abort(new Error('enough')), 20);
    await expect(collect(template.renderMany(silent, { signal: controller.signal }))).rejects.toThrow('enough');
  });
});
