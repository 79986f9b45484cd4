// LibreOffice saves each template first, so these are its own files. It then prints the result.
import { execFileSync } from 'node:child_process';
import { PDFDocument } from '@cantoo/pdf-lib';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { chart, h, link, odfWith, p, picture, row, shape, slide, table, textBox } from '../support/odf.js';
import { pdfPageAsPng, scanPdf } from '../support/scan.js';
import { unzip } from '../support/zip.js';

const engine = createEngine();
afterAll(() => engine.close());

const groups = [
  {
    title: 'North',
    done: true,
    items: [
      { name: 'Apple', n: 170 },
      { name: 'Pear', n: 20 },
      { name: 'Plum', n: 5 },
    ],
  },
  { title: 'South', done: false, items: [{ name: 'Fig', n: 3 }] },
];
const data = { groups, color: '#00ff00', url: 'https://example.com/a', html: '<ol start="7"><li>seventh</li></ol>' };
const ITEM = 'd.groups[i].items[i]';
const looping = (options) =>
  chart(
    [
      ['', 'Sold'],
      [`{${ITEM}.name} {bindChart(3)=${ITEM}.n}`, 3],
      ['{d.groups[i].items[i+1].name}', 4],
    ],
    { title: 'In {d.groups[i].title}', ...options },
  );
const code = (options) => picture('{d.groups[i].title:barcode(qrcode)}', { height: 4, ...options });
const textOf = (pdf, page) =>
  execFileSync('pdftotext', ['-f', page, '-l', page, '-', '-'].map(String), { input: pdf }).toString();

async function printed(template, extension, values = data) {
  const saved = await engine.convert(await template, { convertTo: extension, hardRefresh: true });
  expect((await unzip(saved.content))['meta.xml']).toContain('LibreOffice');
  const { content, warnings } = await engine.render(saved.content, values);
  expect(warnings).toEqual([]);
  return { files: await unzip(content), pdf: (await engine.convert(content, { convertTo: 'pdf' })).content };
}

async function hasGreen(pdf, page) {
  const pixels = await sharp(pdfPageAsPng(pdf, page, 20))
    .removeAlpha()
    .raw()
    .toBuffer();
  return pixels.includes(Buffer.from([0, 255, 0, 0, 255, 0, 0, 255, 0]));
}

async function expectGroups({ files, pdf }, firstPage) {
  expect(Object.keys(files).filter((name) => name.startsWith('ObjectReplacements'))).toEqual([]);
  for (const [at, { title, items }] of groups.entries()) {
    const text = textOf(pdf, firstPage + at);
    for (const word of [`In ${title}`, ...items.map(({ name }) => name), 'seventh', '7.']) expect(text).toContain(word);
    // The axis reaches the largest value.
    expect(/1[5-8]0/.test(text)).toBe(at === 0);
    expect(await scanPdf(pdf, firstPage + at)).toEqual([title]);
    expect(await hasGreen(pdf, firstPage + at)).toBe(true);
  }
  expect(execFileSync('pdfinfo', ['-url', '-'], { input: pdf }).toString()).toContain(data.url);
}

test('a text document: contents, charts, barcodes, colours, links, rich text and forms in a loop', async () => {
  const control = (id) =>
    `<draw:control text:anchor-type="as-char" svg:width="4cm" svg:height="0.7cm" draw:control="${id}"/>`;
  const kind = (name) => `form:control-implementation="ooo:com.sun.star.form.component.${name}"`;
  const forms = `<office:forms><form:form form:name="F"><form:text form:name="Title" ${kind('TextField')} xml:id="a" form:id="a" form:value="{d.groups[i].title}"/><form:checkbox form:name="{d.groups[i].done}" ${kind('CheckBox')} xml:id="b" form:id="b"/></form:form></office:forms>`;
  const entry =
    '<text:table-of-content-entry-template text:outline-level="1" text:style-name="Standard"><text:index-entry-text/><text:index-entry-span> on page </text:index-entry-span><text:index-entry-page-number/></text:table-of-content-entry-template>';
  const contents = `<text:table-of-content text:name="C"><text:table-of-content-source text:outline-level="1">${entry}</text:table-of-content-source><text:index-body><text:p/></text:index-body></text:table-of-content>`;
  const automatic =
    '<style:style style:name="New" style:family="paragraph"><style:paragraph-properties fo:break-before="page"/></style:style>';
  const body = [
    forms,
    contents,
    h('{d.groups[i].title}').replace('<text:h', '<text:h text:style-name="New"'),
    p(looping(), code()),
    table(row('{d.color:color(cell, background)}')),
    p('a {d.html:html} b', link('{d.url}', 'link')),
    p(control('a'), control('b')),
    p('{d.groups[i+1]}'),
  ];
  const result = await printed(odfWith({ body: body.join(''), automatic }), 'odt');
  await expectGroups(result, 2);
  expect(textOf(result.pdf, 1)).toMatch(/North on page 2\s+South on page 3/);
  const fields = (await PDFDocument.load(result.pdf)).getForm().getFields();
  expect(fields.map((field) => field.getText?.() ?? field.isChecked())).toEqual(['North', true, 'South', false]);
  expect(fields.some((field) => field.isReadOnly())).toBe(false);
}, 120_000);

test.each([
  ['presentation', 'odp'],
  ['graphics', 'odg'],
])(
  'a %s: pages repeat with all that is on them',
  async (kind, extension) => {
    const notes =
      kind === 'presentation' ? `<presentation:notes>${textBox('Say {d.groups[i].title}')}</presentation:notes>` : [];
    const shapes = [
      looping({ x: 1, y: 1 }),
      code({ x: 12, y: 1 }),
      shape('{d.color:color(shape, background)}', { y: 7 }),
      textBox(['{d.html:html}', p(link('{d.url}', 'link'))], { y: 10 }),
    ];
    const result = await printed(
      odfWith({ kind, body: slide(...shapes.concat(notes)) + slide('{d.groups[i+1]}') }),
      extension,
    );
    await expectGroups(result, 1);
    expect((await PDFDocument.load(result.pdf)).getPageCount()).toBe(2);
    if (kind === 'presentation') expect(result.files['content.xml']).toMatch(/Say North.*Say South/s);
  },
  120_000,
);

test.each([
  ['text', 'odt'],
  ['presentation', 'odp'],
])(
  'Arabic, Hebrew and Chinese come out of a %s',
  async (kind, extension) => {
    const words = { ar: 'مرحبا', he: 'שלום', zh: '你好世界' };
    const lines = Object.keys(words).map((key) => p(`{d.${key}}`));
    const { pdf } = await printed(
      odfWith({ kind, body: kind === 'text' ? lines.join('') : slide(textBox(lines)) }),
      extension,
      words,
    );
    for (const word of Object.values(words)) expect(textOf(pdf, 1).normalize('NFKC')).toContain(word);
  },
  120_000,
);
