// What an XLSX stores beside its cells, in the form that Excel gives it, and what Excel repairs though it is valid.
import { beforeAll, describe, expect, test } from 'vitest';
import { render } from '../../lib/index.js';
import { attributes, readXlsx, related, texts, xlsxWith } from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';
import { unzip, zip } from '../support/zip.js';

const [V, END] = ['{d.r[i].v}', '{d.r[i+1].v}'];
const data = { r: [{ v: 1 }, { v: 2 }, { v: 3 }, { v: 4 }], none: [], label: 'All', sum: 10 };
const MICROSOFT = 'http://schemas.microsoft.com/office';
const X14 = `${MICROSOFT}/spreadsheetml/2009/9/main`;
const THREADS = `${MICROSOFT}/spreadsheetml/2018/threadedcomments`;
const guid = (number) => `{0000000${number}-0000-4000-8000-000000000000}`;

/** The workbook with some of its parts changed. */
async function changed(workbook, changes) {
  const files = await unzip(await xlsxWith(workbook));
  for (const [name, change] of Object.entries(changes)) files[name] = change(files[name]);
  return zip(files);
}

const rendered = async (template) => readXlsx((await render(await template, data)).content);
const partOf = ({ files, sheets }, at, kind) => files[related(files, sheets[at].part, kind)[0]?.target];

// The Open XML SDK calls the second namespace `xne`, where Excel has `xm`.
const sparklines = (...pairs) =>
  `<extLst><ext uri="{05C60535-1F16-4fd2-B633-F4F36F0B64E0}" xmlns:x14="${X14}"><x14:sparklineGroups xmlns:xne="${MICROSOFT}/excel/2006/main"><x14:sparklineGroup dateAxis="1"><x14:colorSeries rgb="FF000000"/><xne:f>Lines!A5:B5</xne:f><x14:sparklines>${pairs.map(([source, cell]) => `<x14:sparkline><xne:f>${source}</xne:f><xne:sqref>${cell}</xne:sqref></x14:sparkline>`).join('')}</x14:sparklines></x14:sparklineGroup></x14:sparklineGroups></ext></extLst>`;

const corner = (name, column, row) =>
  `<${name}><xdr:col>${column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff></${name}>`;
const CONTROL = `<legacyDrawing r:id="rId2"/><controls xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"><control shapeId="1025" r:id="rId3" name="List"><controlPr><anchor moveWithCells="1">${corner('from', 1, 3)}${corner('to', 2, 5)}</anchor></controlPr></control></controls>`;
const CONTROL_SHAPE = `<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:x="urn:schemas-microsoft-com:office:excel"><v:shape id="_x0000_s1025"><x:ClientData ObjectType="List"><x:Anchor>\n 1, 0, 3, 0, 2, 0, 5, 0</x:Anchor><x:FmlaLink>$A$3</x:FmlaLink><x:FmlaRange>$A$1:$A$2</x:FmlaRange></x:ClientData></v:shape></xml>`;

const thread = (cell, number, text, more = '') =>
  `<threadedComment ref="${cell}" personId="${guid(9)}" id="${guid(number)}"${more}><text>${text}</text></threadedComment>`;
const frozen = `<sheetViews><sheetView workbookViewId="0"><pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/><selection pane="topRight"/><selection pane="bottomLeft"/><selection pane="bottomRight" activeCell="B3" sqref="B3"/></sheetView></sheetViews>`;
const table = (name, ref, columns = ['Key', 'Qty']) => ({ name, ref, columns, totals: true });

const SHEETS = {
  Lines: {
    rows: [[V, 5], [END], [], [], [45000, 45001]],
    after: sparklines(['Lines!A1:B1', 'C1'], ['Lines!A1:A2', 'A3']),
  },
  NoLines: { rows: [['{d.none[i].v}'], ['{d.none[i+1].v}']], after: sparklines(['NoLines!A1:B1', 'C1']) },
  Control: {
    rows: [[V], [END], [1]],
    drawings: [{ at: 'D6:E7', text: 'shown' }],
    parts: [
      ['vmlDrawing', 'drawings/controls.vml', CONTROL_SHAPE],
      [
        'ctrlProp',
        'ctrlProps/ctrlProp1.xml',
        `<formControlPr xmlns="${X14}" objectType="List" fmlaLink="$A$3" fmlaRange="$A$1:$A$2"/>`,
      ],
    ],
  },
  Threads: {
    rows: [[V], [END], ['a'], ['b']],
    comments: { A1: '[Threaded comment]', A3: '[Threaded comment]', A4: '[Threaded comment]', C4: 'On no cell' },
    parts: [
      [
        'threadedComment',
        'threadedComments/threadedComment1.xml',
        `<ThreadedComments xmlns="${THREADS}">${thread('A1', 1, 'Each')}${thread('A3', 2, 'Why?')}${thread('A3', 3, 'So.', ` parentId="${guid(2)}"`)}${thread('A4', 4, 'For {d.label}')}</ThreadedComments>`,
      ],
    ],
  },
  Half: { before: frozen, rows: [['{d.none:ifEM:drop(row)}'], [1, 2]] },
  Thawed: { before: frozen, rows: [['{d.none:ifEM:drop(row)}'], ['{d.none:ifEM:drop(col)}', 2]] },
  Label: {
    rows: [
      ['Key', 'Qty'],
      ['k', V],
      ['k', END],
      ['{d.label} & co', '=SUBTOTAL(109,Stock[Qty])'],
    ],
    tables: [table('Stock', 'A1:B4')],
  },
  Number: {
    rows: [
      ['Key', 'Qty'],
      ['k', V],
      ['k', END],
      ['Sum', '{d.sum}'],
    ],
    tables: [table('Copy_2', 'A1:B4')],
  },
  Copies: { rows: [[V], ['Key', 'Qty'], ['k', 1], ['Sum'], [END]], tables: [table('Copy', 'A2:B4')] },
  Edge: { rows: [[V], [END], ['=A1048576+Above']] },
};

describe('in one workbook', () => {
  const at = (name) => Object.keys(SHEETS).indexOf(name);
  let [template, content, result] = [];
  const xmlOf = (name) => result.sheets[at(name)].xml;
  beforeAll(async () => {
    template = await changed(
      {
        sheets: Object.entries(SHEETS).map(([name, sheet]) => ({ name, ...sheet })),
        names: `<definedName name="Above">Edge!A1048576</definedName><definedName name="Next">Edge!$A3</definedName><definedName name="_xlnm.Print_Area" localSheetId="${at('Edge')}">Edge!$A1:$A3</definedName>`,
      },
      {
        'xl/worksheets/sheet3.xml': (xml) => xml.replace('</worksheet>', `${CONTROL}$&`),
        'xl/drawings/drawing1.xml': (xml) => xml.replace('<xdr:sp>', () => '<xdr:sp textlink="$A$3">'),
        'xl/worksheets/_rels/sheet4.xml.rels': (xml) =>
          xml.replace(/"[^"]*(?=\/threadedComment")/, `"${MICROSOFT}/2017/10/relationships`),
        'xl/tables/table1.xml': (xml) =>
          xml.replace('"Key"', '$& totalsRowLabel="{d.label} &amp; co"').replace('"Qty"', '$& totalsRowFunction="sum"'),
        '[Content_Types].xml': (xml) =>
          xml.replace(
            '</Types>',
            '<Override PartName="/xl/ctrlProps/ctrlProp1.xml" ContentType="application/vnd.ms-excel.controlproperties+xml"/><Override PartName="/xl/threadedComments/threadedComment1.xml" ContentType="application/vnd.ms-excel.threadedcomments+xml"/>$&',
          ),
      },
    );
    ({ content } = await render(template, data));
    result = await readXlsx(content);
  });

  test('the validator finds nothing', async () => {
    expect(await newValidationErrors(template, content, 'xlsx')).toEqual([]);
  });

  test('sparklines repeat and grow, and the last one takes its extension with it', () => {
    expect(texts(xmlOf('Lines'), 'xm:sqref')).toEqual(['C1', 'C2', 'C3', 'C4', 'A5']);
    expect(texts(xmlOf('Lines'), 'xm:f')).toEqual(
      ['A7:B7', 'A1:B1', 'A2:B2', 'A3:B3', 'A4:B4', 'A1:A4'].map((area) => `Lines!${area}`),
    );
    expect(xmlOf('NoLines')).not.toContain('<ext');
  });

  test('a form control moves, and its list and its cell follow in each place that stores them', () => {
    const [shape, properties] = ['vmlDrawing', 'ctrlProp'].map((kind) => partOf(result, at('Control'), kind));
    expect(texts(xmlOf('Control'), 'xdr:row')).toEqual(['5', '7']);
    expect(['Anchor', 'FmlaLink', 'FmlaRange'].flatMap((name) => texts(shape, `x:${name}`))).toEqual([
      '1, 0, 5, 0, 2, 0, 7, 0',
      '$A$5',
      '$A$1:$A$4',
    ]);
    expect(properties).toContain('fmlaLink="$A$5" fmlaRange="$A$1:$A$4"');
  });

  test('a text box goes on showing its cell', () => {
    expect(attributes(partOf(result, at('Control'), 'drawing'), 'xdr:sp', 'textlink')).toEqual(['$A$5']);
  });

  test('a thread moves with its replies; its copies, and one with tags, are comments with its words', () => {
    const [threads, comments] = ['threadedComment', 'comments'].map((kind) => partOf(result, at('Threads'), kind));
    expect(attributes(threads, 'threadedComment', 'ref')).toEqual(['A1', 'A5', 'A5']);
    expect(attributes(comments, 'comment', 'ref')).toEqual(['A1', 'A2', 'A3', 'A4', 'A5', 'A6', 'C6']);
    expect(attributes(comments, 'comment', 'authorId')).toEqual([...'0111010']);
    expect(texts(comments, 'comment')).toEqual([
      '[Threaded comment]',
      'Each',
      'Each',
      'Each',
      '[Threaded comment]',
      'For All',
      'On no cell',
    ]);
  });

  test('a comment adds no cell, which would lose the format of its column', () => {
    expect(attributes(xmlOf('Threads'), 'c', 'r')).not.toContain('C6');
  });

  test('nothing names a pane whose frozen lines were dropped', () => {
    expect(xmlOf('Half')).toContain('ySplit="0" topLeftCell="B1" activePane="topRight"');
    expect(attributes(xmlOf('Half'), 'selection', 'pane')).toEqual(['topRight']);
    expect(xmlOf('Thawed')).not.toContain('<pane');
    expect(attributes(xmlOf('Thawed'), 'selection', 'pane')).toEqual(['topLeft']);
  });

  test('a table says what its total cells hold', () => {
    const part = partOf(result, at('Label'), 'table');
    expect(result.sheets[at('Label')].cells).toMatchObject({ A6: 'All & co', B6: '=SUBTOTAL(109,B$2:B$5)' });
    expect(attributes(part, 'tableColumn', 'totalsRowLabel')).toEqual(['All & co']);
    expect(attributes(part, 'tableColumn', 'totalsRowFunction')).toEqual(['custom']);
    expect(texts(part, 'totalsRowFormula')).toEqual(['SUBTOTAL(109,B$2:B$5)']);
  });

  test('totals with a number from the data stand below their table', () => {
    const part = partOf(result, at('Number'), 'table');
    expect(result.sheets[at('Number')].cells.B6).toBe(10);
    expect(attributes(part, 'table', 'ref')).toEqual(['A1:B5']);
    expect(part).not.toContain('totalsRow');
  });

  test('a copy of a table passes over a name that another table has', () => {
    const copies = related(result.files, result.sheets[at('Copies')].part, 'table');
    const names = copies.flatMap(({ target }) => attributes(result.files[target], 'table', 'displayName'));
    expect(names).toEqual(['Copy', 'Copy_3', 'Copy_4', 'Copy_5']);
  });

  test('no reference leaves the sheet, and a name with no $ keeps its distance', () => {
    expect(result.sheets[at('Edge')].cells.A5).toBe('=A1048576+Above');
    expect(texts(result.files['xl/workbook.xml'], 'definedName')).toEqual([
      'Edge!A1048576',
      'Edge!$A3',
      'Edge!$A1:$A5',
    ]);
  });
});

test('of the copies of a sheet with no tags in it, one is selected and none has its code name', async () => {
  const before = '<sheetPr codeName="Blank"/><sheetViews><sheetView tabSelected="1" workbookViewId="0"/></sheetViews>';
  const { sheets } = await rendered(
    xlsxWith({ sheets: [{ name: '{$each.v}', before, rows: [[1]] }, [['{#each=d.r[i]}']]] }),
  );
  expect(sheets.flatMap(({ xml }) => attributes(xml, 'sheetView', 'tabSelected'))).toEqual([...'1000']);
  expect(sheets.flatMap(({ xml }) => attributes(xml, 'sheetPr', 'codeName'))).toEqual([]);
});

test('SmartArt is filled, and each copy has parts of its own', async () => {
  const DIAGRAM = 'http://schemas.openxmlformats.org/drawingml/2006/diagram';
  const workbook = {
    sheets: [{ rows: [[V], [END]], drawings: [{ at: 'C1:D1', chart: { labels: '', values: '' } }] }],
  };
  const template = await changed(workbook, {
    'xl/drawings/drawing1.xml': (xml) =>
      xml.replace(/<c:chart [^>]*>/, `<dgm:relIds xmlns:dgm="${DIAGRAM}" r:dm="rId1" r:lo="layout"/>`),
    'xl/drawings/_rels/drawing1.xml.rels': (xml) =>
      xml.replace(
        /<Relationship Id="rId1" Type="([^"]*)chart"[^>]*>/,
        '<Relationship Id="rId1" Type="$1diagramData" Target="../diagrams/data1.xml"/><Relationship Id="layout" Type="$1diagramLayout" Target="../diagrams/layout1.xml"/>',
      ),
    'xl/diagrams/data1.xml': () =>
      `<dgm:dataModel xmlns:dgm="${DIAGRAM}" xmlns:a="${DIAGRAM.replace('diagram', 'main')}"><dgm:ptLst><dgm:pt><dgm:t><a:p><a:r><a:t>Step ${V}</a:t></a:r></a:p></dgm:t></dgm:pt></dgm:ptLst></dgm:dataModel>`,
    'xl/diagrams/layout1.xml': () => `<dgm:layoutDef xmlns:dgm="${DIAGRAM}"/>`,
  });
  const { files } = await rendered(template);
  const targets = (kind) => related(files, 'xl/drawings/drawing1.xml', kind).map(({ target }) => target);
  expect(targets('diagramData').flatMap((name) => texts(files[name], 'a:t'))).toEqual([
    'Step 1',
    'Step 2',
    'Step 3',
    'Step 4',
  ]);
  expect(new Set(targets('diagramLayout')).size).toBe(4);
});

test('the tip of a link is cut to what Excel holds', async () => {
  const middle = '<hyperlinks><hyperlink ref="A1" location="A2" tooltip="{d.label:padr(300, x)}"/></hyperlinks>';
  const { xml } = await rendered(xlsxWith({ sheets: [{ rows: [['a']], middle }] }));
  expect(attributes(xml, 'hyperlink', 'tooltip')).toEqual(['All'.padEnd(255, 'x')]);
});

test('an anchor that lies off the sheet is brought back to it', async () => {
  const workbook = { sheets: [{ rows: [[V], [END]], drawings: [{ at: 'C4:D5', text: 'x' }] }] };
  const result = await rendered(
    changed(workbook, { 'xl/drawings/drawing1.xml': (xml) => xml.replace('>3<', '>-7.5<').replace('>4<', '>1e9<') }),
  );
  expect(texts(partOf(result, 0, 'drawing'), 'xdr:row')).toEqual(['0', '1048575']);
});
