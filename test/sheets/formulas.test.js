// Each case is a sheet of one workbook, which is filled once as XLSX and once as ODS, and then calculated.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { calculated, grid, rawCell, readOds, readXlsx, savedAs, xlsxWith } from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';

const _ = null;
const items = (...values) => values.map((v) => ({ v }));
const data = {
  r: items(1, 2, 3),
  one: items(5),
  none: [],
  groups: [
    { name: 'a', rate: 10, r: items(1, 2) },
    { name: 'b', rate: 20, r: [] },
    { name: 'c', rate: 30, r: items(3, 4, 5) },
  ],
  many: Array.from({ length: 300 }, () => ({ r: items(1, 2) })),
  months: [
    { m: 'Jan', v: 1 },
    { m: 'Feb', v: 2 },
    { m: 'Mar', v: 3 },
  ],
  yes: true,
  no: false,
  wanted: 'say "b"',
};
const [V, END] = ['{d.r[i].v}', '{d.r[i+1].v}'];
const [NAME, ITEM, ITEM_END, GROUP_END] = [
  '{d.groups[i].name}',
  '{d.groups[i].r[i].v}',
  '{d.groups[i].r[i+1].v}',
  '{d.groups[i+1].name}',
];
const array = (ref, text) => rawCell('', `<f t="array" ref="${ref}">${text}</f><v>999</v>`);
const shared = (text, ref) => rawCell('', `<f t="shared" si="0"${ref ? ` ref="${ref}"` : ''}>${text}</f><v>999</v>`);

/** Its name, the template's rows, and the calculated ones. */
const CASES = [
  [
    'a range over one or both example rows grows',
    [[V], [END], ['=SUM(A1:A2)', '=SUM(A1:A1)', '=SUM(A2:A2)', '=SUM(A1)', '=SUM($A$1:$A$2)']],
    [[1], [2], [3], [6, 6, 6, 6, 6]],
  ],
  ['a range shrinks to one item', [['{d.one[i].v}'], ['{d.one[i+1].v}'], ['=SUM(A1:A2)', '=A3*2']], [[5], [5, 10]]],
  [
    'totals over no rows are 0',
    [
      [7],
      ['{d.none[i].v}'],
      ['{d.none[i+1].v}'],
      ['=SUM(A2:A3)', '=COUNT(A2:A3)', '=SUMIF(A2:A3,">0")', '=SUMPRODUCT(A2:A3,B2:B3)', '=A2+1', '=SUM(A1:A3)'],
    ],
    [[7], [0, 0, 0, 0, 1, 7]],
  ],
  ['a total above the loop follows it', [['=SUM(A2:A3)', '=A4'], [V], [END], [9]], [[6, 9], [1], [2], [3], [9]]],
  [
    'a copy reads its own row, and cells outside the loop stay',
    [[_, _, _, 10], [V, '=A2*$D$1', '=A2*D1+$A$4'], [END], [100]],
    [[_, _, _, 10], [1, 10, 110], [2, 20, 120], [3, 30, 130], [100]],
  ],
  [
    '$ in the loop is its first row',
    [[V, '=A1-$A$1', '=A1*12/SUM($A$1:$A$2)', '=SUM(A1:A$2)'], [END]],
    [
      [1, 0, 2, 6],
      [2, 1, 4, 5],
      [3, 2, 6, 3],
    ],
  ],
  [
    'a running total runs',
    [[_, _, 100], [V, '=SUM($A$2:A2)', '=C1+A2', '=A2'], [END, _, _, '=D2+A3'], ['=C3']],
    [[_, _, 100], [1, 1, 101, 1], [2, 3, 103, 3], [3, 6, 106, 6], [106]],
  ],
  [
    'a running total passes over dropped rows',
    [[_, 100], [`${V}{d.r[i].v:ifEQ(2):drop(row)}`, '=B1+A2'], [END], ['=SUM(A2:A3)']],
    [[_, 100], [1, 101], [3, 104], [4]],
  ],
  [
    'a subtotal covers its group, and a total all groups',
    [
      [NAME, _, '{d.groups[i].rate}'],
      [_, ITEM, '=B2*C$1', '=SUM(B$2:B2)'],
      [_, ITEM_END],
      [_, '=SUM(B2:B3)', '=SUBTOTAL(9,$C$2:$C$3)'],
      [GROUP_END],
      ['=SUM(B4)', '=SUM(B2:B3)', '=SUBTOTAL(9,C2:C5)', '=SUM(B1:B5)/2'],
    ],
    [
      ['a', _, 10],
      [_, 1, 10, 1],
      [_, 2, 20, 3],
      [_, 3, 30],
      ['b', _, 20],
      [_, 0, 0],
      ['c', _, 30],
      [_, 3, 90, 3],
      [_, 4, 120, 7],
      [_, 5, 150, 12],
      [_, 12, 360],
      [15, 15, 440, 15],
    ],
  ],
  [
    'a total of 300 subtotals',
    [['=SUM(B4)'], [_, '{d.many[i].r[i].v}'], [_, '{d.many[i].r[i+1].v}'], [_, '=SUM(B2:B3)'], ['{d.many[i+1]}']],
    [
      [900],
      ...data.many.flatMap(() => [
        [_, 1],
        [_, 2],
        [_, 3],
      ]),
    ],
  ],
  [
    'two levels in one row',
    [[NAME, ITEM, '=B1*2'], [GROUP_END, '{d.groups[i+1].r[i+1].v}'], ['=SUM(C1:C2)']],
    [['a', 1, 2], ['a', 2, 4], ['c', 3, 6], ['c', 4, 8], ['c', 5, 10], [30]],
  ],
  ['empty rows inside a loop repeat', [[V], [], [END], [], ['=SUM(A1:A3)']], [[1], [], [2], [], [3], [], [], [6]]],
  [
    'whole columns and rows',
    [[V, _, '=SUM(A:A)'], [END], [_, 4, 5], [_, '=SUM(3:3)']],
    [
      [1, _, 6],
      [2, _, 6],
      [3, _, 6],
      [_, 4, 5],
      [_, 9],
    ],
  ],
  [
    'text in quotes and LOG10 are untouched',
    [[V], [END], [100, '=LOG10(A3)', '="A3 and ""A4"""&A3', '=1E3+A3']],
    [[1], [2], [3], [100, 2, 'A3 and "A4"100', 1100]],
  ],
  [
    'a tag in quotes is filled as text',
    [[V, '="#{d.r[i].v} "&"{d.wanted}"'], [END]],
    [1, 2, 3].map((v) => [v, `#${v} say "b"`]),
  ],
  [
    'shared formulas',
    [
      [V, shared('A1*2', 'B1:C4'), shared('')],
      [END, shared('')],
      [10, shared('')],
      [20, shared(''), shared('')],
    ],
    [
      [1, 2, 4],
      [2, 4, 8],
      [3, 6, 12],
      [10, 20],
      [20, 40, 80],
    ],
  ],
  [
    'array formulas',
    [[V, array('B1:B2', 'A1:A2*2'), array('C1', 'SUM(A1:B1*10)')], [END, 999], [array('A3', 'SUM(A1:A2*A1:A2)')]],
    [[1, 2, 30], [2, 4, 60], [3, 6, 90], [14]],
  ],
  [
    'dropped rows',
    [
      [1],
      [2, '{d.yes:drop(row, 2)}'],
      [],
      [4, '{d.no:keep(row)}'],
      [8, '{d.no:drop(row)}'],
      ['=SUM(A1:A5)', '=A1+A2+A5', '=SUM(A2:A4)'],
    ],
    [[1], [8], [9, 9, 0]],
  ],
  [
    'a block over rows',
    [
      [1],
      ['{d.no:showBegin}'],
      [2],
      [],
      ['{d.no:showEnd}'],
      ['{d.no:showBegin}', 4, '=A1', '{d.no:showEnd}', 8],
      ['=SUM(A1:E6)'],
    ],
    [[1], [_, _, _, _, 8], [9]],
  ],
  ['a block around a loop', [['{d.no:showBegin}'], [V], [END], ['{d.no:showEnd}'], ['=SUM(A2:A3)']], [[0]]],
  [
    'a loop over columns inserts whole columns',
    [
      ['Month', '{d.months[i].m}', '{d.months[i+1].m}', 'Total'],
      ['Sales', '{d.months[i].v}', '{d.months[i+1].v}', '=SUM(B2:C2)'],
      ['Twice', '=B2*2', _, '=D2*2'],
      ['So far', '=SUM($B2:B2)'],
      [],
      [_, 'Note', _, _, '=D3'],
    ],
    [
      ['Month', 'Jan', 'Feb', 'Mar', 'Total'],
      ['Sales', 1, 2, 3, 6],
      ['Twice', 2, 4, 6, 12],
      ['So far', 1, 3, 6],
      [],
      [_, 'Note', _, _, _, 12],
    ],
  ],
  [
    'a loop over no columns',
    [['x', '{d.none[i].v}', '{d.none[i+1].v}', '=SUM(B1:C1)'], ['Title']],
    [['x', 0], ['Title']],
  ],
  [
    'a loop over columns leaves other tables alone',
    [['a', 'b', 'c'], [1, 2, '=A2+B2'], [], [V, END, '=SUM(A4:B4)'], ['=A4*2']],
    [['a', 'b', 'c'], [1, 2, 3], [], [1, 2, 3, 6], [2, 4, 6]],
  ],
  [
    'rows and columns at once, lined up',
    [[NAME, ITEM, ITEM_END, '=SUM(B1:C1)'], [GROUP_END], [_, '=SUM(B1:B2)', _, '=SUM(B1:C2)']],
    [
      ['a', 1, 2, _, 3],
      ['b', _, _, _, 0],
      ['c', 3, 4, 5, 12],
      [_, 4, 6, 5, 15],
    ],
  ],
  [
    'dropped columns',
    [
      [1, '{d.yes:drop(col, 2)}', _, '{d.yes:keep(col)}'],
      [1, 2, 4, 8, '=SUM(A2:D2)', '=B2+D2'],
    ],
    [[1], [1, 8, 9, 8]],
  ],
  [
    'a dropped copy of a column',
    [
      ['{d.months[i].m}{d.months[i].v:ifEQ(2):drop(col)}', '{d.months[i+1].m}'],
      ['{d.months[i].v}', '{d.months[i+1].v}', '=SUM(A2:B2)'],
    ],
    [
      ['Jan', 'Mar'],
      [1, 3, 4],
    ],
  ],
  [
    'other sheets',
    [["=SUM('Case 1'!A1:A2)", "='Case 1'!A3"], [V, "='Case 1'!A1*10", "='Case 1'!$A$1"], [END]],
    [
      [6, 6],
      [1, 10, 1],
      [2, 20, 1],
      [3, 30, 1],
    ],
  ],
  ['defined names', [['=SUM(Items)', '=Total']], [[6, 6]]],
  [
    'table columns',
    [['Qty', 'Twice'], [V, '=Stock[[#This Row],[Qty]]*2'], [END], [], ['=SUM(Stock[Qty])', '=SUM(Stock[Twice])']],
    [['Qty', 'Twice'], [1, 2], [2, 4], [3, 6], [], [6, 12]],
    { tables: [{ name: 'Stock', ref: 'A1:B3', columns: ['Qty', 'Twice'] }] },
  ],
  [
    'table columns that data names',
    [['{d.months[0].m}', 'Twice'], [V, "=Sold[[#This Row],[{d.months'[0'].m}]]*2"], [END], [], ['=SUM(Sold[Twice])']],
    [['Jan', 'Twice'], [1, 2], [2, 4], [3, 6], [], [12]],
    { tables: [{ name: 'Sold', ref: 'A1:B3', columns: ['{d.months[0].m}', 'Twice'] }] },
  ],
];

const engine = createEngine();
afterAll(() => engine.close());

describe.each(['xlsx', 'ods'])('%s', (format) => {
  let template;
  let result;
  let sheets;
  beforeAll(async () => {
    const workbook = await xlsxWith({
      sheets: CASES.map(([, rows, , more], at) => ({ name: `Case ${at + 1}`, rows, ...more })),
      names: `<definedName name="Items">'Case 1'!$A$1:$A$2</definedName><definedName name="Total">'Case 1'!$A$3</definedName>`,
      parts: [
        [
          'calcChain',
          'calcChain.xml',
          '<calcChain xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><c r="A3" i="1"/></calcChain>',
          'spreadsheetml.calcChain',
        ],
      ],
    });
    template = await savedAs(engine, format, workbook);
    result = await engine.render(template, data);
    ({ sheets } = await calculated(engine, result.content));
  });

  test.each(CASES.map(([name, , rows], at) => [name, rows, at]))('%s', (_name, rows, at) => {
    expect(sheets[at].cells).toEqual(grid(...rows));
  });

  test('no formula keeps the result that the template stored', async () => {
    expect(result.warnings).toEqual([]);
    if (format === 'ods') {
      for (const { cells, formulas } of (await readOds(result.content)).sheets)
        expect(Object.keys(formulas).filter((name) => name in cells)).toEqual([]);
      return;
    }
    const { files } = await readXlsx(result.content);
    expect(Object.values(files).join('')).not.toMatch(/<v>999<|#REF|calcChain/);
    expect(files['xl/workbook.xml']).toContain('fullCalcOnLoad="1"');
    expect(await newValidationErrors(template, result.content, format)).toEqual([]);
  });

  test('hardRefresh stores the computed values', async () => {
    const { content } = await engine.render(template, data, { hardRefresh: true });
    if (format === 'ods') expect((await readOds(content)).cells.A4).toBe(6);
    else expect((await readXlsx(content)).xml).toMatch(/>SUM\(A1:A3\)<\/f><v>6<\/v>/);
  });
});
