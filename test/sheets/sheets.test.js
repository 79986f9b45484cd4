// Sheets that repeat, go, or take their name from the data.
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { attributes, calculated, grid, readXlsx, related, savedAs, texts, xlsx, xlsxWith } from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';

const engine = createEngine();
afterAll(() => engine.close());

const shops = [
  { name: "Joe's", r: [{ v: 1 }, { v: 2 }, { v: 3 }] },
  { name: 'A1', r: [] },
  { name: 'North', r: [{ v: 10 }] },
];
const SHOPS = {
  active: 3,
  sheets: [
    {
      name: 'All',
      rows: [
        ['{#s=d.shops[i]}{#next=d.shops[i+1]}'],
        ['{$s.name}', "='{$s.name}'!B1"],
        ['{$next}'],
        ['=SUM(All:Old!B1)', '=Old!A1+Last!A1'],
      ],
    },
    {
      name: '{$s.name}',
      rows: [['Value', '=SUM(Sales[Value])', '=COUNT(Own)'], ['{$s.r[i].v}'], ['{$s.r[i+1].v}']],
      comments: { A1: 'Of {$s.name}' },
      tables: [{ name: 'Sales', ref: 'A1:A3', columns: ['Value'] }],
      drawings: [{ at: 'D5:H15', chart: { labels: "'{$s.name}'!$A$2:$A$3", values: "'{$s.name}'!$A$2:$A$3" } }],
    },
    { name: '{$next.name}', rows: [] },
    { name: 'Old', rows: [[1, '{d.shops:drop(sheet)}']], drawings: [{ at: 'A3:A3', picture: '' }] },
    { name: 'Last', rows: [[7]] },
  ],
  names: `<definedName name="Own">'{$s.name}'!$A$2:$A$3</definedName><definedName name="_xlnm.Print_Area" localSheetId="1">'{$s.name}'!$A$1:$B$3</definedName><definedName name="_xlnm.Print_Area" localSheetId="3">Old!$A$1</definedName><definedName name="_xlnm.Print_Area" localSheetId="4">Last!$A$1</definedName>`,
};

describe.each(['xlsx', 'ods'])('%s', (format) => {
  const filled = async (workbook, data) =>
    calculated(engine, (await engine.render(await savedAs(engine, format, await workbook), data)).content);

  test('a loop in a name repeats the sheet, and other sheets read its copies', async () => {
    const { sheets, xml } = await filled(xlsxWith(SHOPS), { shops });
    expect(sheets.map(({ name }) => name)).toEqual(['All', "Joe's", 'A1', 'North', 'Last']);
    expect(sheets[0].cells).toEqual(grid([], ["Joe's", 6], ['A1', 0], ['North', 10], [16, 7]));
    expect(sheets[1].cells).toEqual(grid(['Value', 6, 3], [1], [2], [3]));
    expect(sheets[3].cells).toEqual(grid(['Value', 10, 1], [10]));
    expect(attributes(xml, 'table:database-range', 'table:target-range-address')).toContain('North.A1:North.A2');
    expect(attributes(xml, 'chart:series', 'chart:values-cell-range-address').at(-1)).toBe('North.A2:North.A2');
    expect(attributes(xml, 'table:table', 'table:print-ranges')[0]).toBe("'Joe''s'.A1:'Joe''s'.B4");
  });

  test('names are made legal and unique, and need no end marker', async () => {
    const names = ['a/b:c', 'A_B_C', 'Notes', '', "'quoted'", 'x'.repeat(40), 'x'.repeat(41)];
    const { sheets } = await filled(
      xlsx({ name: '{$n}', rows: [['{#n=d[i]}{$n}']] }, { name: 'Notes', rows: [['n']] }),
      names,
    );
    expect(sheets.map(({ name }) => name)).toEqual([
      'a_b_c',
      'A_B_C (2)',
      'Notes (2)',
      'Sheet',
      'quoted',
      'x'.repeat(31),
      `${'x'.repeat(27)} (2)`,
      'Notes',
    ]);
  });

  test('a workbook whose sheets all go keeps a blank one', async () => {
    expect((await filled(xlsx([['{d.x:keep(sheet)}', 'secret']]), {})).sheets).toMatchObject([
      { name: 'Sheet1', cells: {} },
    ]);
  });
});

test('copies of a sheet have parts of their own, and a dropped sheet leaves none', async () => {
  const template = await xlsxWith(SHOPS);
  const { content, warnings } = await engine.render(template, { shops });
  const { files, sheets } = await readXlsx(content);
  const partsOf = (kind) => sheets.flatMap(({ part }) => related(files, part, kind).map(({ target }) => target));
  for (const kind of ['drawing', 'comments', 'vmlDrawing', 'table']) expect(new Set(partsOf(kind)).size).toBe(3);
  expect(partsOf('comments').flatMap((part) => texts(files[part], 'comment'))).toEqual([
    "Of Joe's",
    'Of A1',
    'Of North',
  ]);
  expect(Object.keys(files).filter((name) => /placeholder|worksheets\/sheet/.test(name))).toHaveLength(5);
  expect(Object.values(files).join('')).not.toMatch(/\{[$#d]/);
  const workbook = files['xl/workbook.xml'].replace(/<definedName name="Own".*?<\/definedName>/g, '');
  expect(attributes(workbook, 'definedName', 'localSheetId')).toEqual(['1', '2', '3', '4']);
  expect(texts(workbook, 'definedName')).toEqual([
    "'Joe''s'!$A$1:$B$4",
    "'A1'!$A$1:$B$1",
    'North!$A$1:$B$2',
    'Last!$A$1',
  ]);
  expect([
    attributes(workbook, 'workbookView', 'activeTab'),
    new Set(attributes(workbook, 'sheet', 'sheetId')).size,
  ]).toEqual([['0'], 5]);
  expect([warnings, await newValidationErrors(template, content, 'xlsx')]).toEqual([[], []]);
});

test('a hidden sheet is shown when no other is left', async () => {
  const { files } = await readXlsx(
    (await engine.render(await xlsx([['{d.x:keep(sheet)}']], { rows: [[1]], hidden: true }), {})).content,
  );
  expect(files['xl/workbook.xml']).not.toContain('hidden');
});

test('a loop that one sheet leaves open does not end in the next', async () => {
  const { content, warnings } = await engine.render(await xlsx([['{d[i]}']], [['{d[i]}'], ['{d[i+1]}']]), [1, 2]);
  expect((await readXlsx(content)).sheets.map(({ cells }) => cells)).toEqual([{ A1: 1 }, { A1: 1, A2: 2 }]);
  expect(warnings.map(({ code }) => code)).toEqual(['unclosed-loop']);
});
