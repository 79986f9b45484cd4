// All that holds an address beside formulas. LibreOffice reads each result, and says where things are.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import {
  attributes,
  calculated,
  readOds,
  readXlsx,
  related,
  savedAs,
  texts,
  xlsx,
  xlsxWith,
} from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';

const _ = null;
const [V, END] = ['{d.r[i].v}', '{d.r[i+1].v}'];
const data = {
  r: [{ v: 1 }, { v: 2 }, { v: 3 }, { v: 4 }],
  none: [],
  groups: [
    { name: 'a', r: [{ v: 1 }, { v: 2 }, { v: 3 }] },
    { name: 'b', r: [{ v: 4 }] },
    { name: 'c', r: [{ v: 5 }, { v: 6 }] },
  ],
};
const merges = (...areas) =>
  `<mergeCells count="${areas.length}">${areas.map((area) => `<mergeCell ref="${area}"/>`).join('')}</mergeCells>`;
const rule = (areas, formula, priority = 1) =>
  `<conditionalFormatting sqref="${areas}"><cfRule type="expression" dxfId="0" priority="${priority}"><formula>${formula}</formula></cfRule></conditionalFormatting>`;
const breaks = (...rows) =>
  `<rowBreaks count="${rows.length}" manualBreakCount="${rows.length}">${rows.map((row) => `<brk id="${row}" max="16383" man="1"/>`).join('')}</rowBreaks>`;
const frozen = (rows) =>
  `<sheetViews><sheetView workbookViewId="0"><pane ySplit="${rows}" topLeftCell="A${rows + 1}" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`;

const WORKBOOK = {
  sheets: [
    {
      name: 'List',
      rows: [['Value', 'Label'], [V, 'x'], [END], ['End', 5], [], ['Link']],
      rowAttributes: {
        2: ' ht="30" customHeight="1" outlineLevel="1"',
        3: ' outlineLevel="1"',
        4: ' ht="40" customHeight="1"',
      },
      before: `<dimension ref="A1:B6"/>${frozen(4)}`,
      middle: `<autoFilter ref="A1:B3"/>${rule('A2:A3', '$A2&gt;$B$4')}<dataValidations count="2"><dataValidation type="list" sqref="B4"><formula1>$A$2:$A$3</formula1></dataValidation><dataValidation type="whole" operator="greaterThan" sqref="B2"><formula1>A2</formula1></dataValidation></dataValidations>`,
      links: { A6: '#List!A4', B2: 'https://example.com/fixed' },
      after: breaks(4),
      comments: { A2: 'Row {d.r[i].v}', A3: 'gone', A4: 'Last' },
      drawings: [
        { at: 'D2:H12', chart: { labels: 'List!$B$2:$B$3', values: 'List!$A$2:$A$3' } },
        { at: 'A8:A8', picture: '' },
      ],
    },
    {
      name: 'Groups',
      rows: [
        ['{d.groups[i].name}', _, 2],
        ['|', '{d.groups[i].r[i].v}'],
        [_, '{d.groups[i].r[i+1].v}'],
        ['Sum'],
        ['{d.groups[i+1].name}'],
      ],
      middle: merges('A1:B1', 'A2:A3', 'A5:B5') + rule('B2:B3', 'B2&gt;$C$1'),
      after: breaks(4),
    },
    {
      name: 'Columns',
      rows: [['Title'], ['x', V, END, 'y']],
      before:
        '<cols><col min="2" max="2" width="20" customWidth="1"/><col min="3" max="3" width="5" customWidth="1"/><col min="4" max="4" width="30" customWidth="1"/></cols>',
      middle: merges('A1:D1'),
    },
    {
      name: 'Empty',
      rows: [['Name', 'Qty'], ['{d.none[i].v}'], ['{d.none[i+1].v}'], ['Total', '=SUBTOTAL(109,Nothing[Qty])']],
      middle: merges('C2:D2') + rule('A2:A3', 'A2&gt;0'),
      tables: [{ name: 'Nothing', ref: 'A1:B4', columns: ['Name', 'Qty'], totals: true }],
    },
    {
      name: 'Tables',
      rows: [
        ['{d.groups[i].name}', 'a'],
        ['{d.groups[i].r[i].v}'],
        ['{d.groups[i].r[i+1].v}'],
        ['=SUM(Each[a])'],
        ['{d.groups[i+1].name}'],
      ],
      tables: [{ name: 'Each', ref: 'A1:B3', columns: ['{d.groups[i].name}', 'a'] }],
    },
  ],
  names:
    '<definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">List!$A$1:$B$3</definedName><definedName name="_xlnm.Print_Area" localSheetId="0">List!$A$1:$B$6</definedName><definedName name="_xlnm.Print_Titles" localSheetId="0">List!$4:$4</definedName>',
};

const engine = createEngine();
afterAll(() => engine.close());

describe.each(['xlsx', 'ods'])('%s', (format) => {
  let book;
  let tables;
  let withComments;
  beforeAll(async () => {
    const { content } = await engine.render(await savedAs(engine, format, await xlsxWith(WORKBOOK)), data);
    book = await calculated(engine, content);
    // LibreOffice loses comments on the way to flat ODS.
    withComments = (await readOds(await savedAs(engine, 'ods', content))).xml;
    tables = book.xml
      .slice(book.xml.indexOf('<office:spreadsheet'))
      .split(/<table:table table:name="(?!local)/)
      .slice(1);
  });
  /** For each row of a sheet, a property of its style. */
  const rowProperty = (sheet, name) =>
    [
      ...tables[sheet]
        .replace(/<draw:frame.*?<\/draw:frame>/gs, '')
        .matchAll(/<table:table-row table:style-name="(\w+)"/g),
    ].map(([, style]) => book.xml.match(new RegExp(`style:name="${style}".*?${name}="([^"]*)"`, 's'))[1]);

  test('merges repeat, grow, and go with their rows', () => {
    expect(book.sheets[1].merges).toEqual(['A1:B1', 'A2:A4', 'A6:B6', 'A9:B9', 'A10:A11']);
    expect(book.sheets[2].merges).toEqual(['A1:F1']);
    expect(book.sheets[3].merges).toEqual([]);
  });

  test('conditional formats cover the printed rows, and read the right cells', () => {
    const rules = (sheet) => [
      attributes(tables[sheet], 'calcext:conditional-format', 'calcext:target-range-address'),
      attributes(tables[sheet], 'calcext:condition', 'calcext:value'),
    ];
    expect(rules(0)).toEqual([['List.A2:List.A5'], ['formula-is([.$A2]>[.$B$6])']]);
    expect(rules(1)[0].join(' ')).toBe('Groups.B2:Groups.B4 Groups.B7:Groups.B7 Groups.B10:Groups.B11');
    expect(rules(3)).toEqual([[], []]);
  });

  test('validations follow their cells and their lists', () => {
    expect(attributes(book.xml, 'table:content-validation', 'table:condition').join()).toMatch(
      /is-in-list\(\[(?:\$?List)?\.\$A\$2:\.\$A\$5\]\)/,
    );
    expect(tables[0].match(/table:content-validation-name="\w+" office:value-type/g)).toHaveLength(5);
  });

  test('comments and links repeat and move', () => {
    expect(
      texts(withComments.replace(/<(dc:date|dc:creator)>.*?<\/\1>/g, ''), 'office:annotation').map((text) =>
        text.trim(),
      ),
    ).toEqual(['Row 1', 'Row 2', 'Row 3', 'Row 4', 'Last']);
    expect(attributes(tables[0], 'text:a', 'xlink:href')).toEqual([
      ...Array(4).fill('https://example.com/fixed'),
      '#List.A6',
    ]);
  });

  test('the filter, the print area and the print titles follow', () => {
    expect(attributes(book.xml, 'table:database-range', 'table:target-range-address')).toContain('List.A1:List.B5');
    expect(tables[0]).toContain('table:print-ranges="List.A1:List.B8"');
    expect(texts(tables[0], 'table:table-header-rows').join()).toMatch(/End/);
  });

  test('page breaks move, and repeat with their group', () => {
    expect(rowProperty(0, 'fo:break-before').indexOf('page')).toBe(6);
    expect(rowProperty(1, 'fo:break-before').flatMap((each, at) => (each === 'page' ? at + 1 : []))).toEqual([6, 9]);
  });

  test('heights and outlines go with their rows, and widths with their columns', () => {
    expect(
      rowProperty(0, 'style:row-height')
        .slice(1, 6)
        .map((height) => Math.round(Number.parseFloat(height) * 72)),
    ).toEqual([30, 30, 30, 30, 40]);
    expect(
      tables[0]
        .match(/<table:table-row-group.*?<\/table:table-row-group>/gs)
        .map((group) => group.match(/<text:a /g).length),
    ).toEqual([4]);
    expect(attributes(tables[2], 'table:table-column', 'table:number-columns-repeated')[0]).toBe('4');
  });

  test('a chart beside the loop is drawn once, over all its rows, and a picture below it moves', () => {
    expect(attributes(tables[0], 'chart:series', 'chart:values-cell-range-address')).toEqual(['List.A2:List.A5']);
    expect(attributes(tables[0], 'draw:frame', 'table:end-cell-address')).toEqual(['List.H14', 'List.A10']);
  });
});

describe('what Excel demands', () => {
  let template;
  let content;
  let book;
  beforeAll(async () => {
    template = await xlsxWith(WORKBOOK);
    ({ content } = await engine.render(template, data));
    book = await readXlsx(content);
  });
  const tablesOf = (sheet) =>
    related(book.files, book.sheets[sheet].part, 'table').map(({ target }) => book.files[target]);

  test('the validator finds nothing', async () => {
    expect(await newValidationErrors(template, content, 'xlsx')).toEqual([]);
  });

  test('the frozen rows and the dimension follow', () => {
    expect([attributes(book.xml, 'pane', 'ySplit'), attributes(book.xml, 'pane', 'topLeftCell')]).toEqual([
      ['6'],
      ['A7'],
    ]);
    expect(attributes(book.xml, 'dimension', 'ref')).toEqual(['A1:B8']);
  });

  test('each comment has its own box, on its own cell', () => {
    const boxes = book.files[related(book.files, book.part, 'vmlDrawing')[0].target];
    expect(attributes(book.files['xl/comments1.xml'], 'comment', 'ref')).toEqual(['A2', 'A3', 'A4', 'A5', 'A6']);
    expect(texts(boxes, 'x:Row')).toEqual(['1', '2', '3', '4', '5']);
    expect(new Set(attributes(boxes, 'v:shape', 'id')).size).toBe(5);
  });

  test('a table with no items keeps one blank row', () => {
    expect([attributes(tablesOf(3)[0], 'table', 'ref'), attributes(tablesOf(3)[0], 'autoFilter', 'ref')]).toEqual([
      ['A1:B3'],
      ['A1:B2'],
    ]);
    expect(book.sheets[3].cells).toEqual({ A1: 'Name', B1: 'Qty', A3: 'Total', B3: '=SUBTOTAL(109,Nothing[Qty])' });
  });

  test('a table in a loop is copied, with its own name and with columns named as its headings', () => {
    const all = tablesOf(4).join('');
    expect(attributes(all, 'table', 'ref')).toEqual(['A1:B4', 'A6:B7', 'A9:B11']);
    expect(attributes(all, 'table', 'displayName')).toEqual(['Each', 'Each_2', 'Each_3']);
    expect(attributes(all, 'tableColumn', 'name')).toEqual(['a', 'a2', 'b', 'a', 'c', 'a']);
    expect(book.sheets[4].cells).toMatchObject({ B1: 'a2', B6: 'a', A8: '=SUM(B$7:B$7)' });
  });

  test('a table gains the columns of a loop', async () => {
    const sheet = {
      rows: [
        ['x', V, END],
        [1, 2],
      ],
      tables: [{ name: 'Wide', ref: 'A1:C2', columns: ['x', V, END] }],
    };
    const { files, cells } = await readXlsx((await engine.render(await xlsx(sheet), data)).content);
    expect(attributes(files['xl/tables/table1.xml'], 'tableColumn', 'name')).toEqual(['x', '1', '2', '3', '4']);
    expect([attributes(files['xl/tables/table1.xml'], 'table', 'ref'), cells.E1]).toEqual([['A1:E2'], '4']);
  });

  test('a table whose totals are dropped has none', async () => {
    const rows = [['x'], [V], [END], ['Total{d.r:drop(row)}']];
    const sheet = { rows, tables: [{ name: 'Short', ref: 'A1:A4', columns: ['x'], totals: true }] };
    const { files } = await readXlsx((await engine.render(await xlsx(sheet), data)).content);
    expect(files['xl/tables/table1.xml']).toContain('ref="A1:A5"><autoFilter ref="A1:A5"/>');
  });

  test('merges never overlap', async () => {
    const sheet = { rows: [['top'], [V], ['x'], [END]], middle: merges('A1:A2', 'A3:B3') };
    const { xml } = await readXlsx((await engine.render(await xlsx(sheet), { r: [{ v: 1 }, { v: 2 }] })).content);
    expect(attributes(xml, 'mergeCell', 'ref')).toEqual(['A1:A4', 'A5:B5']);
  });

  test('a pivot table reads the printed rows when it is opened', async () => {
    const cache =
      '<pivotCacheDefinition xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><cacheSource type="worksheet"><worksheetSource ref="A1:A3" sheet="Sheet1"/></cacheSource></pivotCacheDefinition>';
    const pivot = await xlsxWith({
      sheets: [[['Value'], [V], [END]]],
      parts: [['pivotCacheDefinition', 'pivotCache/pivotCacheDefinition', cache, 'spreadsheetml.pivotCacheDefinition']],
    });
    const { files } = await readXlsx((await engine.render(pivot, data)).content);
    expect(files['xl/pivotCache/pivotCacheDefinition1.xml']).toMatch(/refreshOnLoad="1".*ref="A1:A5"/);
  });
});
