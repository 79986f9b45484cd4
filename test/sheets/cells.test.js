// Types of cells, where tags may stand, messages and limits.
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { cell, odfWith, row, table } from '../support/odf.js';
import {
  attributes,
  calculated,
  rawCell,
  readOds,
  readXlsx,
  STYLE,
  savedAs,
  styled,
  texts,
  xlsx,
  xlsxWith,
} from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';
import { unzip, zip } from '../support/zip.js';

const engine = createEngine();
afterAll(() => engine.close());

const filled = async (template, data, options) =>
  readXlsx((await engine.render(await template, data, options)).content);
const failure = async (template, data) =>
  engine.render(await template, data).then(
    () => undefined,
    (error) => error,
  );

/** A cell, the value of `d.x`, and what LibreOffice then reads in it. */
const TYPES = [
  ['{x}', 2.5, 2.5],
  ['{x} ', -7, -7],
  ['{x}', 0, 0],
  ['{x}', 12n, 12],
  ['{x:mul(3)}', 0.1, 0.3],
  ['{x:formatN(2)}', 1234.5678, 1234.5678],
  ['{x:formatN}', '1000.5', 1000.5],
  ['{x:formatN:ifEM:show(none)}', 3, 3],
  ['{x:formatN:ifEM:show(none)}', null, 'none'],
  ['{x:ifGT(1):showBegin}{x}{x:showEnd}{x:ifGT(1):hideBegin}none{x:hideEnd}', 2, 2],
  [styled('{x}', STYLE.percent), 0.25, 0.25],
  ['{x} kg', 2, '2 kg'],
  ['{x}', '007', '007'],
  ['{x}', '12', '12'],
  ['{x}', '1234567890123456789', '1234567890123456789'],
  ['{x}', 1234567890123456789n, '1234567890123456789'],
  ['{x}', '=1+1', '=1+1'],
  ['{x}', '<b> & _x0041_', '<b> & _x0041_'],
  ['{x}', '  two\r\nlines ', '  two\nlines '],
  ['<r><t>a </t></r><r><rPr><b/></rPr><t>{x}</t></r><r><t> c</t></r>', 'b\nb', 'a b\nb c'],
  ['{x}', null, undefined],
  ['{x}', '2024-03-05', '2024-03-05'],
  [styled('{x}', STYLE.date), '2024-03-05T23:30:00', '2024-03-05T23:30:00'],
  [styled('{x}', STYLE.date), new Date('2024-03-05T23:30:00Z'), '2024-03-06T00:30:00'],
  [styled('{x:addD(1, day)}', STYLE.date), '2024-02-28', '2024-02-29'],
  [styled('{x}', STYLE.date), 'soon', 'soon'],
  [styled('{x}', STYLE.time), '14:30', 'PT14H30M00S'],
];

describe.each(['xlsx', 'ods', 'fods'])('%s', (format) => {
  test('a lone tag gives a typed cell, and text stays text', async () => {
    const rows = TYPES.map(([given], at) => {
      const named = (text) => text.replaceAll('{x', `{d[${at}]`);
      return [typeof given === 'string' ? named(given) : { ...given, value: named(given.value) }];
    });
    const template = await savedAs(engine, format, await xlsx(rows));
    const { content } = await engine.render(
      template,
      TYPES.map(([, value]) => value),
      { timezone: 'Europe/Paris' },
    );
    const { cells, formulas } = await calculated(engine, content);
    expect(TYPES.map((_, at) => cells[`A${at + 1}`])).toEqual(TYPES.map(([, , expected]) => expected));
    expect(formulas).toEqual({});
  });

  test('booleans are typed, and exportFormattedValuesAsText prints what formatN gives', async () => {
    const template = await savedAs(
      engine,
      format,
      await xlsx([['{d.n:formatN(1)}{o.exportFormattedValuesAsText=true}', '{d.n}', '{d.b}']]),
    );
    const { content } = await engine.render(template, { n: 1234.56, b: true });
    expect((await (format === 'xlsx' ? readXlsx : readOds)(content)).cells).toEqual({
      A1: '1,234.6',
      B1: 1234.56,
      C1: true,
    });
  });

  test('a message names the sheet and the cell', async () => {
    const sheet = { name: 'Costs', rows: [[], [null, '{d.a:nope}']], drawings: [{ at: 'D4:E6', text: '{d.c:nope}' }] };
    const { problems } = await failure(savedAs(engine, format, await xlsx(sheet)), {});
    expect(problems.map(({ message }) => message.match(/\((.*?)\)/)[1])).toEqual([
      'sheet Costs, cell B2',
      'sheet Costs, text box',
    ]);
  });

  test('more rows or columns than a sheet holds is an error that names the limit', async () => {
    const template = await savedAs(
      engine,
      format,
      await xlsx([['{d.r[i]}'], ['{d.r[i+1]}'], ['End']], [['{d.c[i]}', '{d.c[i+1]}']]),
    );
    for (const [r, c, limit] of [
      [1_048_577, 0, '1,048,576 rows'],
      [1_048_576, 0, '1,048,576 rows'],
      [0, 16_385, '16,384 columns'],
    ]) {
      const error = await failure(template, { r: new Array(r).fill(1), c: new Array(c).fill(1) });
      expect([error.code, error.message]).toEqual(['limit-exceeded', expect.stringContaining(limit)]);
    }
  });
});

describe('XLSX', () => {
  test('dates in the 1900 and the 1904 system', async () => {
    const dates = ['2024-03-05', '1900-02-28', '1900-03-01', '1899-01-01'];
    const sheets = [[dates.map((_, at) => styled(`{d[${at}]}`, STYLE.date))]];
    expect(Object.values((await filled(xlsxWith({ sheets }), dates)).cells)).toEqual([45356, 59, 61, '1899-01-01']);
    const from1904 = xlsxWith({ sheets, properties: '<workbookPr date1904="1"/>' });
    expect(Object.values((await filled(from1904, dates)).cells)).toEqual([43894, ...dates.slice(1)]);
  });

  test('tags are filled in every kind of string, in margins, comments, text boxes and properties', async () => {
    const template = await xlsxWith({
      title: '{$who}',
      sheets: [
        {
          name: 'For {$who}',
          rows: [
            [
              '<d.name>',
              rawCell(' t="inlineStr"', '<is><t>{d.name}</t></is>'),
              rawCell(' t="str"', '<v>{d.name}</v>'),
              '{#who=d.name}',
            ],
            [
              '<r><rPr><b/></rPr><t>Dear {d.na</t></r><r><rPr><i/></rPr><t>me}</t></r>',
              '{d.list[i]}, {d.list[i+1]}',
              'List\n- {d.list[i]}\n- {d.list[i+1]}\nEnd',
            ],
          ],
          after:
            '<headerFooter><oddHeader>&amp;C{$who}</oddHeader><oddFooter>&amp;R&amp;9{d.list[0]}</oddFooter></headerFooter>',
          comments: { E9: 'By {d.list[i]} {d.list[i+1]}' },
          drawings: [{ at: 'A4:C6', text: 'To {d.name}' }],
        },
      ],
    });
    const { content } = await engine.render(template, { name: 'A&B', list: [1, 2] });
    const { name, cells, xml, files } = await readXlsx(content);
    expect([name, cells]).toEqual([
      'For A&B',
      { A1: 'A&B', B1: 'A&B', C1: 'A&B', A2: 'Dear A&B', B2: '1, 2, ', C2: 'List\n- 1\n- 2\nEnd' },
    ]);
    expect(xml).toContain('<is><r><rPr><b/></rPr><t xml:space="preserve">Dear A&amp;B</t></r></is>');
    expect([...texts(xml, 'oddHeader'), ...texts(xml, 'oddFooter')]).toEqual(['&CA&&B', '&R&9 1']);
    expect(texts(files['xl/comments1.xml'], 'comment')).toEqual(['By 1 2']);
    expect([texts(files['xl/drawings/drawing1.xml'], 'a:t'), texts(files['docProps/core.xml'], 'dc:title')]).toEqual([
      ['To A&B'],
      ['A&B'],
    ]);
    expect(await newValidationErrors(template, content, 'xlsx')).toEqual([]);
  });

  test('the choices and the prompt of a validation come from the data, within what Excel holds', async () => {
    const middle =
      '<dataValidations count="1"><dataValidation type="list" promptTitle="{d.title}" sqref="A1"><formula1>"{d.list:arrayJoin(\',\')}"</formula1></dataValidation></dataValidations>';
    const { xml } = await filled(xlsx({ rows: [], middle }), { list: ['a', 'say "b"'], title: 'x'.repeat(40) });
    expect([texts(xml, 'formula1'), attributes(xml, 'dataValidation', 'promptTitle')]).toEqual([
      ['"a,say ""b"""'],
      ['x'.repeat(32)],
    ]);
    expect((await failure(xlsx({ rows: [], middle }), { list: ['a'.repeat(256)] })).code).toBe('limit-exceeded');
  });

  test('sections repeat rows too', async () => {
    const { cells } = await filled(xlsx([['{#r}{name}', '=C1*2', '{v}{/r}'], ['=SUM(C1:C1)']]), {
      r: [
        { name: 'a', v: 1 },
        { name: 'b', v: 2 },
      ],
    });
    expect(cells).toEqual({ A1: 'a', B1: '=C1*2', C1: 1, A2: 'b', B2: '=C2*2', C2: 2, A3: '=SUM(C1:C2)' });
  });

  test('each row counts once against the limit on repetitions', async () => {
    const [limited, template] = [createEngine({ limits: { repetitions: 3 } }), await xlsx([['{d[i]}'], ['{d[i+1]}']])];
    expect((await readXlsx((await limited.render(template, [1, 2, 3])).content)).cells.A3).toBe(3);
    await expect(limited.render(template, [1, 2, 3, 4])).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  test('a cell holds 32,767 characters', async () => {
    for (const text of ['{d.x}', 'a{d.x:substr(1)}']) {
      expect((await filled(xlsx([[text]]), { x: 'a'.repeat(32_767) })).cells.A1).toHaveLength(32_767);
      const error = await failure(xlsx([[text]]), { x: 'a'.repeat(32_768) });
      expect([error.code, error.message]).toEqual(['limit-exceeded', expect.stringMatching(/cell A1.*32,767/)]);
    }
  });

  test('a header that is too long is cut, with a warning', async () => {
    const template = await xlsx({ rows: [], after: '<headerFooter><oddHeader>&amp;C{d.x}</oddHeader></headerFooter>' });
    const { content, warnings } = await engine.render(template, { x: 'a'.repeat(300) });
    expect([texts((await readXlsx(content)).xml, 'oddHeader')[0].length, warnings[0].code]).toEqual([
      255,
      'limit-exceeded',
    ]);
  });

  test('cells with no address, prefixed elements and macro workbooks', async () => {
    const files = await unzip(await xlsx([[null], ['{d[i]}', '=A2*2'], ['{d[i+1]}']]));
    const part = 'xl/worksheets/sheet1.xml';
    files[part] = files[part]
      .replace(/ r="\w+"/g, '')
      .replace(/<(\/?)(?=\w)/g, '<$1x:')
      .replace('xmlns=', 'xmlns:x=');
    files['[Content_Types].xml'] = files['[Content_Types].xml'].replace(
      /application[^"]*sheet\.main/,
      'application/vnd.ms-excel.sheet.macroEnabled.main',
    );
    const { content, filename } = await engine.render(await zip(files), [1, 2]);
    expect([(await readXlsx(content)).cells, filename]).toEqual([
      { A2: 1, B2: '=A2*2', A3: 2, B3: '=A3*2' },
      expect.stringMatching(/\.xlsm$/),
    ]);
  });

  test('a sheet of plain values is copied as it is, and the same data gives the same bytes', async () => {
    const template = await xlsx([['{d.x}']], [[100, 'text']]);
    const [one, other] = await Promise.all([1, 2].map(() => engine.render(template, { x: 1 })));
    expect(one.content.equals(other.content)).toBe(true);
    expect((await unzip(one.content))['xl/worksheets/sheet2.xml']).toBe(
      (await unzip(template))['xl/worksheets/sheet2.xml'],
    );
  });
});

describe('ODS', () => {
  const repeatedRow = (count, inside) =>
    row(inside).replace('<table:table-row', `$& table:number-rows-repeated="${count}"`);

  test('rows and cells that are stored once are filled one by one, and the last rows give way', async () => {
    const twice = cell('{d.x}').replace('<table:table-cell', '$& table:number-columns-repeated="2"');
    const body = table(
      repeatedRow(2, twice),
      row('{d.r[i]}'),
      row('{d.r[i+1]}'),
      repeatedRow(1_048_572, '<table:table-cell/>'),
    );
    const { cells, xml } = await readOds(
      (await engine.render(await odfWith({ kind: 'spreadsheet', body }), { x: 'a', r: [1, 2, 3, 4] })).content,
    );
    expect(cells).toEqual({ A1: 'a', B1: 'a', A2: 'a', B2: 'a', A3: 1, A4: 2, A5: 3, A6: 4 });
    expect(attributes(xml, 'table:table-row', 'table:number-rows-repeated')).toEqual(['1048570']);
  });

  test('frozen rows follow, in each copy of a sheet', async () => {
    const item = (name, value) =>
      `<config:config-item config:name="${name}" config:type="int">${value}</config:config-item>`;
    const settings = `<office:document-settings xmlns:office="o" xmlns:config="c"><config:config-item-map-named config:name="Tables"><config:config-item-map-entry config:name="{d[i].name}">${item('VerticalSplitMode', 2)}${item('VerticalSplitPosition', 3)}</config:config-item-map-entry></config:config-item-map-named></office:document-settings>`;
    const body = table(row('{d[i].r[i]}'), row('{d[i].r[i+1]}'), row('Heading')).replace('"Table"', '"{d[i].name}"');
    const template = await odfWith({ kind: 'spreadsheet', body, files: { 'settings.xml': settings } });
    const files = await unzip(
      (
        await engine.render(template, [
          { name: 'a', r: [1, 2, 3] },
          { name: 'b', r: [] },
        ])
      ).content,
    );
    expect(attributes(files['settings.xml'], 'config:config-item-map-entry', 'config:name')).toEqual(['a', 'b']);
    expect(texts(files['settings.xml'], 'config:config-item')).toEqual(['2', '4', '2', '1']);
  });
});
