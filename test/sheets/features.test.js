// Pictures, barcodes, charts, colours, links and rich text in XLSX.
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { scanPdf } from '../support/scan.js';
import { attributes, readXlsx, related, STYLE, styled, texts, xlsxWith } from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';

const engine = createEngine();
afterAll(() => engine.close());

const _ = null;
const png = (background, height) =>
  sharp({ create: { width: 40, height, channels: 3, background } })
    .png()
    .toBuffer();
const tall = Object.fromEntries([1, 2].map((row) => [row, ' ht="110" customHeight="1"']));
const SHEETS = [
  {
    name: 'Codes',
    rows: [['{d.items[i].name}', _, _, _, '{d.items[i].url:barcode(qrcode)}'], ['{d.items[i+1].name}']],
    rowAttributes: tall,
  },
  {
    name: 'Pictures',
    rows: [['{d.items[i].name}'], ['{d.items[i+1].name}']],
    rowAttributes: tall,
    drawings: [
      { at: 'B1:B1', picture: '{d.items[i].photo}' },
      { at: 'D1:D1', picture: '{d.items[i].name:barcode(qrcode)}' },
      { at: 'B2:B2', picture: '{d.items[i+1].photo}' },
      { at: 'A4:A4', picture: '{d.chart:chart}' },
    ],
  },
  {
    name: 'Drops',
    rows: [[1]],
    drawings: [
      { at: 'B1:B1', picture: '{d.yes:drop(img)}' },
      { at: 'C1:C1', text: 'gone', description: '{d.yes:drop(shape)}' },
      { at: 'D1:D1', text: 'kept{d.red:color(shape, background)}', description: '{d.yes:keep(shape)}' },
      { at: 'A3:F9', chart: { labels: 'Drops!$A$1', values: 'Drops!$A$1' }, description: '{d.no:keep(chart)}' },
    ],
  },
  {
    name: 'Colours',
    rows: [
      [
        '{d.items[i].name}{d.items[i].color:color(row, background)}',
        '{d.red:color(cell)}x',
        styled(5, STYLE.bold),
        _,
        'y',
      ],
      ['{d.items[i+1].name}'],
      [styled('bound', STYLE.magenta), '{bindColor(FF00FF, #hexa) = d.red}', 'lined{d.red:color(cell, border)}'],
    ],
  },
  {
    name: 'Links',
    rows: [['{d.items[i].name}'], ['{d.items[i+1].name}'], ['bad']],
    links: { A1: 'http://d.items[i].url', A3: "d.script:defaultURL('example.org')" },
  },
  {
    name: 'Rich',
    rows: [['Before {d.html:html} after'], [styled('{d.markdown:markdown}', STYLE.bold)], ['{d.lines:convCRLF}']],
  },
];

let template;
let result;
let book;
beforeAll(async () => {
  const [red, blue] = await Promise.all([png('red', 20), png('blue', 40)]);
  const items = [
    { name: 'One', photo: red, url: 'https://example.com/?a=1&b=2', color: '#00FF00' },
    { name: 'Two', photo: blue, url: 'https://example.com/2', color: 'blue' },
    { name: 'Three', photo: red, url: 'https://example.com/3', color: null },
  ];
  template = await xlsxWith({ sheets: SHEETS });
  result = await engine.render(template, {
    items,
    yes: true,
    no: false,
    red: '#FF0000',
    script: 'javascript:alert(1)',
    chart: { option: { xAxis: { data: ['a'] }, yAxis: {}, series: [{ type: 'bar', data: [1] }] } },
    html: '<p><b>bold</b> <span style="color:#ff0000">red</span></p><ul><li>item</li></ul><script>x</script>',
    markdown: 'an *italic* word',
    lines: 'a\nb',
  });
  book = await readXlsx(result.content);
});

const drawingOf = (sheet) => related(book.files, book.sheets[sheet].part, 'drawing')[0].target;

test('there is no warning, and the validator finds nothing', async () => {
  expect([result.warnings, await newValidationErrors(template, result.content, 'xlsx')]).toEqual([[], []]);
});

test('pictures repeat with their rows, keep their shape, and equal ones are stored once', () => {
  const anchors = book.files[drawingOf(1)].match(/<xdr:oneCellAnchor.*?<\/xdr:oneCellAnchor>/gs);
  const photos = anchors.filter((anchor) => texts(anchor, 'xdr:col')[0] === '1');
  expect(photos.map((each) => [...texts(each, 'xdr:row'), ...attributes(each, 'xdr:ext', 'cy')])).toEqual([
    ['0', '270000'],
    ['1', '540000'],
    ['2', '270000'],
  ]);
  expect(new Set(photos.flatMap((each) => attributes(each, 'a:blip', 'r:embed'))).size).toBe(2);
  expect(new Set(attributes(anchors.join(''), 'xdr:cNvPr', 'id')).size).toBe(7);
});

test('an ECharts option becomes a vector picture, which moves below the loop', () => {
  const [chart] = book.files[drawingOf(1)].match(/<xdr:oneCellAnchor.*?<\/xdr:oneCellAnchor>/s);
  expect([texts(chart, 'xdr:row'), chart.includes('svgBlip')]).toEqual([['4'], true]);
});

test('barcodes in a cell and in a placeholder can be read from the PDF', async () => {
  const { content } = await engine.convert(result.content, { convertTo: 'pdf' });
  const read = async (page) => (await scanPdf(content, page)).map((code) => code.text ?? code).sort();
  expect(await read(1)).toEqual(['https://example.com/2', 'https://example.com/3', 'https://example.com/?a=1&b=2']);
  expect(await read(2)).toEqual(['One', 'Three', 'Two']);
});

test('dropped pictures, shapes and charts leave the package', () => {
  expect(texts(book.files[drawingOf(2)], 'a:t')).toEqual(['kept']);
  expect(book.files[drawingOf(2)]).toMatch(/<a:solidFill><a:srgbClr val="FF0000"\/>/);
  expect(Object.keys(book.files).filter((name) => /placeholder|charts\//.test(name))).toEqual([]);
});

test('colours of rows and cells, and a bound colour', () => {
  const listOf = (list, item) =>
    book.files['xl/styles.xml']
      .match(new RegExp(`<${list}.*</${list}>`, 's'))[0]
      .split(new RegExp(`<${item}\\b`))
      .slice(1);
  const lookOf = (name) => {
    const format = `<xf${listOf('cellXfs', 'xf')[book.sheets[3].xml.match(new RegExp(`r="${name}" s="(\\d+)"`))[1]]}`;
    return ['font', 'fill', 'border']
      .map((kind) => listOf(`${kind}s`, kind)[attributes(format, 'xf', `${kind}Id`)[0]])
      .join('');
  };
  expect(lookOf('A1')).toContain('<fgColor rgb="FF00FF00"/>');
  expect(lookOf('D1')).toContain('<fgColor rgb="FF00FF00"/>');
  expect(lookOf('C2')).toMatch(/<b\/>.*<fgColor rgb="FF0000FF"/);
  expect(lookOf('B1')).toMatch(/<color rgb="FFFF0000".*<fgColor rgb="FF00FF00"/);
  expect(lookOf('A3')).not.toContain('rgb');
  expect(lookOf('A4')).toContain('<fgColor rgb="FFFF0000"/>');
  expect(lookOf('C4')).toContain('<left style="thin"><color rgb="FFFF0000"/>');
});

test('each row links to its own address, written with no braces, and a script is no address', () => {
  const { xml, part } = book.sheets[4];
  const targets = new Map(related(book.files, part, 'hyperlink').map(({ id, target }) => [id, target]));
  expect(attributes(xml, 'hyperlink', 'ref')).toEqual(['A1', 'A2', 'A3', 'A4']);
  expect(attributes(xml, 'hyperlink', 'r:id').map((id) => targets.get(id))).toEqual([
    'https://example.com/?a=1&b=2',
    'https://example.com/2',
    'https://example.com/3',
    expect.stringContaining('https://example.org'),
  ]);
  expect(targets.size).toBe(4);
});

test('HTML and Markdown become runs in the font of their cell, which wraps', () => {
  const { cells, xml } = book.sheets[5];
  expect(cells).toEqual({ A1: 'Before bold red\n• item after', A2: 'an italic word', A3: 'a\nb' });
  expect(xml).toMatch(
    /<rPr><b\/><sz val="11"\/><rFont val="Carlito"\/><\/rPr><t[^>]*>bold<.*<color rgb="FFFF0000"\/>/s,
  );
  expect(xml).toMatch(/<rPr><b\/><i\/>[^>]*>[^>]*><\/rPr><t[^>]*>italic</);
  const formats = book.files['xl/styles.xml']
    .match(/<cellXfs.*<\/cellXfs>/s)[0]
    .split('<xf ')
    .slice(1);
  expect(attributes(xml, 'c', 's').map((style) => formats[style].includes('wrapText="1"'))).toEqual([true, true, true]);
});
