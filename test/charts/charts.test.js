import { describe, expect, it } from 'vitest';
import { compile, render } from '../../lib/index.js';
import { cellsOf, chart, seriesOf } from '../support/charts.js';
import { box, faultsOf, outline, p, pptxWith, relationships, relationsOf, slidesOf, title } from '../support/pptx.js';
import { validationErrors } from '../support/validator.js';
import { unzip } from '../support/zip.js';

const days = [
  { day: 'Mon', low: 1, high: '7.5', all: [1, 2, 3] },
  { day: 'Tue', low: null, high: 8, all: [4, 5] },
  { day: 'Wed', low: -3, high: 9, all: [7, 8, 9] },
];
const data = {
  days,
  names: ['x', 'y', 'z'],
  none: [],
  yes: true,
  cities: [
    { name: 'Oslo', days },
    { name: 'Rome', days: days.slice(2) },
  ],
};
const loop = (list) => [
  [' ', 'Low', 'High'],
  [`{${list}[i].day}`, `{${list}[i].low}`, `{${list}[i].high}`],
  [`{${list}[i+1].day}`, `{${list}[i+1].low}`, `{${list}[i+1].high}`],
];
const MATRIX = [
  [' ', '{d.names[i]}', '{d.names[i+1]}'],
  ['{d.days[i].day}', '{d.days[i].all[i]}', '{d.days[i].all[i+1]}'],
  ['{d.days[i+1].day}', '', ''],
];

async function deckWith(rows, options, { before = '', after = [], alt, edit = (xml) => xml } = {}) {
  const { files, types, link, slideFrame } = await chart(rows, options);
  files['ppt/charts/chart1.xml'] = edit(files['ppt/charts/chart1.xml']);
  return pptxWith({ slides: [{ shapes: before + slideFrame({ alt }), links: [link] }, ...after], files, types });
}

async function fill(template, given = data) {
  const { content, warnings } = await render(await template, given);
  const slides = await slidesOf(content);
  const { files } = slides;
  expect(faultsOf(files)).toEqual([]);
  const charts = slides
    .flatMap((slide) => slide.related('chart'))
    .map((name) => ({ xml: files[name], book: files[relationsOf(files, name)[0]?.target] }));
  return { content, warnings, files, charts, ...charts[0] };
}

const [LOW, HIGH] = ['B1=Low; A2:A4=Mon,Tue,Wed; B2:B4=1,,-3', 'C1=High; A2:A4=Mon,Tue,Wed; C2:C4=7.5,8,9'];

describe('a native chart', () => {
  it.each([
    ['a loop of rows', loop('d.days'), {}, [LOW, HIGH]],
    ['one end marker for the row', [...loop('d.days').slice(0, 2), ['{d.days[i+1]}']], {}, [LOW, HIGH]],
    [
      'a section',
      [
        [' ', 'Low'],
        ['{#days}{day}', '{low}{/days}'],
      ],
      {},
      [LOW],
    ],
    ['an empty list', loop('d.none'), {}, ['B1=Low; A2=; B2=', 'C1=High; A2=; C2=']],
    [
      'a total below the loop',
      [...loop('d.days').map((row) => row.slice(0, 2)), ['All', '{d.days[].low:aggSum:formatN(2)}']],
      {},
      ['B1=Low; A2:A5=Mon,Tue,Wed,All; B2:B5=1,,-3,-2'],
    ],
    [
      'no loop',
      [
        [' ', '{d.names[0]}'],
        ['a', 5],
        ['b', '{d.days[2].low}'],
      ],
      {},
      ['B1=x; A2:A3=a,b; B2:B3=5,-3'],
    ],
    [
      'loops of rows and columns',
      MATRIX,
      {},
      [
        'B1=x; A2:A4=Mon,Tue,Wed; B2:B4=1,4,7',
        'C1=y; A2:A4=Mon,Tue,Wed; C2:C4=2,5,8',
        'D1=z; A2:A4=Mon,Tue,Wed; D2:D4=3,,9',
      ],
    ],
    [
      'series that run across',
      MATRIX,
      { across: true },
      ['A2=Mon; B1:D1=x,y,z; B2:D2=1,2,3', 'A3=Tue; B1:D1=x,y,z; B3:D3=4,5,', 'A4=Wed; B1:D1=x,y,z; B4:D4=7,8,9'],
    ],
    ['drop(col)', [[' ', 'Low{d.yes:drop(col)}', 'High'], ...loop('d.days').slice(1)], {}, [HIGH.replaceAll('C', 'B')]],
    [
      'drop(row)',
      [[' ', 'Low'], ['{d.days[i].day}{d.days[i].low:ifEM:drop(row)}', '{d.days[i].low}'], ['{d.days[i+1]}']],
      {},
      ['B1=Low; A2:A3=Mon,Wed; B2:B3=1,-3'],
    ],
    [
      'bindChart, with no workbook',
      [
        [' ', 'Low'],
        ['{d.days[i].day} {bindChart(3)=d.days[i].low}', 3],
        ['{d.days[i+1].day}', 4],
      ],
      { hasWorkbook: false },
      ['B1=Low; A2:A3=Mon,Tue,Wed; B2:B3=1,,-3'],
    ],
  ])('fills from %s', async (_, rows, options, expected) => {
    const { xml, warnings } = await fill(deckWith(rows, options));
    expect([seriesOf(xml), warnings]).toEqual([expected, []]);
  });

  it('stays editable, since its workbook is filled too', async () => {
    const { book } = await fill(deckWith(loop('d.days')));
    expect(await cellsOf(book)).toEqual({
      A1: ' ',
      B1: 'Low',
      C1: 'High',
      A2: 'Mon',
      B2: 1,
      C2: 7.5,
      A3: 'Tue',
      C3: 8,
      A4: 'Wed',
      B4: -3,
      C4: 9,
    });
    expect(JSON.stringify(await unzip(book))).not.toContain('d.days');
    expect(await validationErrors(book, 'xlsx')).toEqual([]);
  }, 60_000);

  it('gives each repeated series a number and a colour of its own', async () => {
    const { xml, content } = await fill(deckWith(MATRIX, { title: '{d.names[0]}' }));
    expect(xml.match(/(?<=<c:order val=")\d|accent\d/g)).toEqual(['0', 'accent1', '1', 'accent2', '2', 'accent3']);
    expect(await validationErrors(content, 'pptx')).toEqual([]);
  }, 60_000);

  it('keeps the look of a point with its row', async () => {
    const { xml } = await fill(
      deckWith([...loop('d.days').map((row) => row.slice(0, 2)), ['All', 9]], { points: [0, 2] }),
    );
    expect(xml.match(/(?<=<c:dPt><c:idx val=")\d/g)).toEqual(['0', '3']);
  });

  it('gives each slice of a pie a look like that of the examples', async () => {
    const { xml } = await fill(
      deckWith(
        loop('d.days').map((row) => row.slice(0, 2)),
        { kind: 'pie', points: [0, 1] },
      ),
    );
    expect(xml.match(/(?<=<c:dPt><c:idx val=")\d|accent\d/g)).toEqual(['0', 'accent1', '1', 'accent2', '2', 'accent3']);
  });

  it('has categories of two levels', async () => {
    const rows = [
      ['', '', 'Low'],
      ['{d.cities[i].name}', '{d.cities[i].days[i].day}', '{d.cities[i].days[i].low}'],
      ['{d.cities[i+1].days[i+1]}'],
    ];
    const edit = (xml) => xml.replace(/<c:ser>.*?<\/c:ser>/, '').replace('$A$2:$A$3', () => '$A$2:$B$3');
    const { xml } = await fill(deckWith(rows, {}, { edit }));
    expect(seriesOf(xml)[0]).toMatch(/^C1=Low; A2:B5=.*; C2:C5=1,,-3,-3$/);
    expect(xml.match(/<c:lvl>.*?<\/c:lvl>/g).map(outline)).toEqual(['MonTueWedWed', 'OsloOsloOsloRome']);
  });

  it('may be of the newer kinds, such as a funnel', async () => {
    const level = (kind, type, column) =>
      `<cx:${kind}Dim type="${type}"><cx:f>Sheet1!$${column}$2:$${column}$3</cx:f><cx:lvl ptCount="0"/></cx:${kind}Dim>`;
    const edit = () =>
      `<cx:chartSpace xmlns:cx="http://schemas.microsoft.com/office/drawing/2014/chartex"><cx:chartData><cx:data id="0">${level('str', 'cat', 'A')}${level('num', 'val', 'C')}</cx:data></cx:chartData><cx:chart><cx:title><cx:tx><cx:txData><cx:v>{d.names[0]}</cx:v></cx:txData></cx:tx></cx:title></cx:chart></cx:chartSpace>`;
    const { xml } = await fill(deckWith(loop('d.days'), {}, { edit }));
    expect(outline(xml)).toBe('Sheet1!$A$2:$A$4MonTueWedSheet1!$C$2:$C$47.589x');
  });

  it('takes dates for a date axis, unless one category is none', async () => {
    const edit = (xml) => xml.replaceAll('c:catAx', 'c:dateAx');
    const given = (...dates) => ({ days: dates.map((day) => ({ day, low: 1, high: 2 })) });
    const dated = await fill(
      deckWith(loop('d.days'), {}, { edit }),
      given('2024-03-05', new Date('2024-03-07T11:00Z')),
    );
    expect(dated.xml).toMatch(/<c:cat><c:numRef>.*?<c:formatCode>yyyy.*?<c:v>45356<\/c:v>.*?<c:v>45358\.\d+</);
    expect((await cellsOf(dated.book)).A2).toBe(45356);
    const book = await unzip(dated.book);
    expect(book['xl/worksheets/sheet1.xml']).toContain('<c r="A2" s="1">');
    expect(book['xl/styles.xml']).toContain('<cellXfs count="2"><xf/><xf numFmtId="14"');
    expect(await validationErrors(dated.content, 'pptx')).toEqual([]);
    const mixed = await fill(deckWith(loop('d.days'), {}, { edit }), given('2024-03-05', 'Total'));
    expect(seriesOf(mixed.xml)[0]).toContain('A2:A3=2024-03-05,Total');
    const plain = await fill(deckWith(loop('d.days')), given('2024-03-05'));
    expect(seriesOf(plain.xml)[0]).toContain('A2=2024-03-05');
  }, 60_000);

  it('takes its data labels from a range of cells', async () => {
    const labels =
      '<c:extLst><c:ext uri="{02D57815-91ED-43cb-92C2-25804820EDAC}" xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart"><c15:datalabelsRange><c15:f>Sheet1!$A$2:$A$3</c15:f><c15:dlblRangeCache><c:ptCount val="2"/></c15:dlblRangeCache></c15:datalabelsRange></c:ext></c:extLst>';
    const { xml } = await fill(
      deckWith(loop('d.days'), {}, { edit: (each) => each.replace('</c:ser>', (end) => labels + end) }),
    );
    const [range] = xml.match(/<c15:datalabelsRange>.*?<\/c15:datalabelsRange>/);
    expect(range).toContain('<c15:f>Sheet1!$A$2:$A$4</c15:f><c15:dlblRangeCache><c:ptCount val="3"/>');
    expect(range.match(/(?<=<c:v>)\w+/g)).toEqual(['Mon', 'Tue', 'Wed']);
  });

  it('has tags in its text boxes', async () => {
    const { files, types, link, slideFrame } = await chart(
      [
        [' ', 'S'],
        ['a', 1],
      ],
      { hasWorkbook: false },
    );
    const boxes = { id: 'boxes', kind: 'chartUserShapes', target: '../drawings/drawing1.xml' };
    Object.assign(files, {
      'ppt/charts/chart1.xml': files['ppt/charts/chart1.xml'].replace(
        '</c:chartSpace>',
        '<c:userShapes r:id="boxes"/>$&',
      ),
      'ppt/charts/_rels/chart1.xml.rels': relationships([boxes]),
      'ppt/drawings/drawing1.xml': `<c:userShapes><cdr:txBody>${p('{d.cities[i].name}')}</cdr:txBody></c:userShapes>`,
    });
    const { charts } = await fill(
      pptxWith({ slides: [{ shapes: slideFrame(), links: [link] }, box('{d.cities[i+1]}')], files, types }),
    );
    expect(charts.map(({ book: drawing }) => outline(drawing))).toEqual(['Oslo¶', 'Rome¶']);
  });

  it('takes numbers for the x values of a scatter chart', async () => {
    const { xml } = await fill(
      deckWith([['x', 'y'], ['{d.days[i].high}', '{d.days[i].low}'], ['{d.days[i+1]}']], { kind: 'scatter' }),
    );
    expect(xml).toMatch(/<c:xVal><c:numRef>.*<c:v>7.5</);
  });

  it('repeats with its slide, with its own title, data and workbook', async () => {
    const next = box('{d.cities[i+1]}');
    const { charts, content } = await fill(
      deckWith(loop('d.cities[i].days'), { title: 'In {d.cities[i].name}' }, { after: [next] }),
    );
    expect(charts.map(({ xml }) => [outline(xml).split('¶')[0], seriesOf(xml)[0]])).toEqual([
      ['In Oslo', LOW],
      ['In Rome', 'B1=Low; A2=Wed; B2=-3'],
    ]);
    expect((await cellsOf(charts[1].book)).A2).toBe('Wed');
    expect(await validationErrors(content, 'pptx')).toEqual([]);
  }, 60_000);

  it('is copied with its slide when it has no tags', async () => {
    const { charts } = await fill(
      deckWith(
        [
          [' ', 'S'],
          ['a', 1],
        ],
        {},
        { before: title('{d.cities[i].name}'), after: [box('{d.cities[i+1]}')] },
      ),
    );
    expect(charts.map(({ xml }) => seriesOf(xml))).toEqual([['B1=S; A2=a; B2=1'], ['B1=S; A2=a; B2=1']]);
  });

  it.each([
    ['its alternative text', {}, { alt: '{d.none:ifEM:drop(chart)}' }],
    ['its title', { title: '{d.none:ifNEM:keep(chart)}' }, {}],
  ])('is dropped from %s, and leaves the package', async (_, options, place) => {
    const { files } = await fill(deckWith(loop('d.days'), options, place));
    expect(Object.keys(files).filter((name) => /chart|embed/.test(name))).toEqual([]);
  });

  it('keeps text from data as text', async () => {
    const { xml, book } = await fill(deckWith(loop('d.days')), { days: [{ day: '=1+<b>&\0', low: 1, high: 2 }] });
    expect([seriesOf(xml)[0], (await cellsOf(book)).A2]).toEqual([
      'B1=Low; A2==1+&lt;b&gt;&amp;; B2=1',
      '=1+&lt;b&gt;&amp;',
    ]);
  });

  it('warns of a value that is no number and of a formula, naming the cell', async () => {
    const { warnings } = await fill(
      deckWith([
        [' ', 'A', 'B'],
        ['x', '{d.names[0]}', '=B2*2'],
      ]),
    );
    expect(warnings.map(({ code, message }) => [code, /\((.*?)\)/.exec(message)[1]])).toEqual([
      ['chart-formula', 'slide 1, chart data, cell C2'],
      ['not-a-number', 'slide 1, chart data, cell B2'],
    ]);
  });

  it('refuses a loop from its sheet to its title', async () => {
    const template = await deckWith(loop('d.days').slice(0, 2), { title: '{d.days[i+1]}' });
    await expect(render(template, data)).rejects.toMatchObject({ problems: [{ code: 'misplaced-loop' }] });
  });

  it('gives sample data that it can draw', async () => {
    const template = await compile(await deckWith(loop('d.days')));
    expect((await template.render(template.inspect().sample)).warnings).toEqual([]);
  });
});
