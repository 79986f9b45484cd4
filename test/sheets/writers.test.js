// The forms in which other programs write a sheet, and rows of plain values, which are not parsed.
import { describe, expect, test } from 'vitest';
import { render } from '../../lib/index.js';
import { attributes, grid, rawCell, readOds, readXlsx, STYLE, styled, xlsx, xlsxWith } from '../support/sheets.js';
import { unzip, zip } from '../support/zip.js';

const _ = null;
const data = { r: [{ v: 1 }, { v: 2 }, { v: 3 }], name: 'Ada', day: '2024-03-05', yes: true, color: '#00FF00' };
const ROWS = [
  ['Dear {d.name},', styled('{d.day}', STYLE.date), rawCell(' t="inlineStr"', '<is><t>To {d.name}</t></is>')],
  ['{d.r[i].v}', '=A2*2'],
  ['{d.r[i+1].v}'],
  ['plain & simple', 4, rawCell(' t="inlineStr"', '<is><t>r="A4"</t></is>')],
  ['=SUM(A2:A3)+B4'],
];
const EXPECTED = grid(
  ['Dear Ada,', 45356, 'To Ada'],
  [1, '=A2*2'],
  [2, '=A3*2'],
  [3, '=A4*2'],
  ['plain & simple', 4, 'r="A4"'],
  ['=SUM(A2:A4)+B5'],
);
const isOfSheet = (name) => /worksheets\/sheet|sharedStrings/.test(name);

/** Each gives a part as that writer has it. */
const FORMS = {
  'strict OOXML': (xml) =>
    xml.replace(/schemas\.openxmlformats\.org\/(spreadsheetml|officeDocument)\/2006/g, 'purl.oclc.org/ooxml/$1'),
  'a prefix on each element': (xml, name) =>
    isOfSheet(name) ? xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replace(' xmlns=', ' xmlns:x=') : xml,
  indented: (xml) => xml.replace(/>(?=<)/g, '>\n  '),
  CDATA: (xml) => xml.replace(/(?<=<t[^>]*>)[^<&]+(?=<\/t>)/g, '<![CDATA[$&]]>'),
  'no addresses': (xml) => xml.replace(/(?<=<(?:c|row)) r="\w+"/g, ''),
  'an empty formula beside each value': (xml) => xml.replace(/(?<!<\/f>)<v>/g, '<f></f><v>'),
  'a sheet with no number in the name of its part, as from Numbers': (xml) => xml.replaceAll('sheet1.xml', 'sheet.xml'),
  'the namespaces and spans of WPS': (xml) =>
    xml
      .replace('<worksheet ', '$&xmlns:etc="http://www.wps.cn/officeDocument/2017/etCustomData" ')
      .replace(/<row r="\d+"/g, '$& customFormat="1" s="4" spans="1:3"'),
};

test.each(Object.keys(FORMS))('%s', async (name) => {
  const form = FORMS[name];
  const parts = Object.entries(await unzip(await xlsx(ROWS))).map(([part, content]) =>
    typeof content === 'string' ? [form(part, ''), form(content, part)] : [part, content],
  );
  const files = await unzip((await render(await zip(Object.fromEntries(parts)), data)).content);
  // The reader of these tests knows one form only.
  for (const part of Object.keys(files).filter(isOfSheet))
    files[part] = files[part].replace(/(?<=<\/?)x:|(?<=>)\n {2}(?=<)|<!\[CDATA\[|\]\]>/g, '').replaceAll('<f></f>', '');
  expect((await readXlsx(await zip(files))).cells).toEqual(EXPECTED);
});

describe('rows of plain values', () => {
  const filled = async (...rows) => readXlsx((await render(await xlsx(rows), data)).content);

  test('repeat in a loop, and go in a hidden block', async () => {
    const { cells, xml } = await filled(
      ['{d.r[i].v}'],
      ['each', 7],
      ['{d.r[i+1].v}'],
      ['{d.yes:hideBegin}'],
      [8],
      ['{d.yes:hideEnd}'],
      [_, _, 9],
    );
    expect(cells).toEqual(grid([1], ['each', 7], [2], ['each', 7], [3], ['each', 7], [_, _, 9]));
    expect(attributes(xml, 'row', 'r')).toEqual([...'1234567']);
  });

  test('lose a column that is dropped', async () => {
    expect((await filled(['{d.yes:drop(col)}'], [1, 2, 3])).cells).toEqual({ A2: 2, B2: 3 });
  });

  test('take a bound colour', async () => {
    const { xml } = await filled(['{bindColor(FF00FF)=d.color}'], [styled(1, STYLE.magenta)]);
    expect(xml).toContain('<c r="A2" s="7">');
  });

  test('count against the last row of a sheet', async () => {
    const template = await unzip(await xlsxWith({ sheets: [[['{d.r[i].v}'], ['{d.r[i+1].v}'], [5]]] }));
    template['xl/worksheets/sheet1.xml'] = template['xl/worksheets/sheet1.xml'].replace(/(?<= r="A?)3"/g, '1048576"');
    await expect(render(await zip(template), data)).rejects.toThrow('more than 1,048,576 rows');
  });

  test('keep their spaces, and take the style of their column along, in ODS', async () => {
    const row = (...texts) =>
      `<table:table-row>${texts.map((text) => `<table:table-cell office:value-type="string"><text:p>${text}</text:p></table:table-cell>`).join('')}</table:table-row>`;
    const namespaces = ['office', 'table', 'text'].map(
      (name) => `xmlns:${name}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`,
    );
    const template = `<office:document ${namespaces.join(' ')} office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><office:body><office:spreadsheet><table:table table:name="One"><table:table-column/><table:table-column table:default-cell-style-name="second"/>${row('{d.yes:drop(col)}')}${row('a', 'b &amp; c')}${row('d', 'e <text:s/>f')}</table:table></office:spreadsheet></office:body></office:document>`;
    const { cells, xml } = await readOds((await render(Buffer.from(template), data, { extension: 'fods' })).content);
    expect(cells).toEqual({ A2: 'b & c', A3: 'e  f' });
    expect(xml).toContain('e <text:s/>f');
    expect(attributes(xml, 'table:table-cell', 'table:style-name')).toEqual(['second', 'second']);
  });
});

test('text from data in the quotes of a formula is not read as an escape', async () => {
  const { cells } = await readXlsx((await render(await xlsx([['=LEN("{d.name}")']]), { name: '_x0041_' })).content);
  expect(cells.A1).toBe('=LEN("_x005F_x0041_")');
});
