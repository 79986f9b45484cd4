import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import {
  box,
  bullets,
  cell,
  connector,
  deck,
  faultsOf,
  frame,
  group,
  item,
  outline,
  p,
  pptxWith,
  row,
  run,
  shape,
  slidesOf,
  table,
  title,
} from '../support/pptx.js';
import { validationErrors } from '../support/validator.js';

const data = {
  name: 'Ada & <Co>',
  lines: 'one\ntwo',
  yes: true,
  no: false,
  none: [],
  items: [
    { name: 'a', n: 1 },
    { name: 'b', n: 2 },
    { name: 'c', n: 3 },
  ],
};

async function fill(template, given = data) {
  const { content, warnings } = await render(await template, given);
  const slides = await slidesOf(content);
  expect(warnings).toEqual([]);
  expect(faultsOf(slides.files)).toEqual([]);
  return Object.assign(slides, { content });
}

const loop = (...more) => [row('{d.items[i].name}', ...more), row('{d.items[i+1]}', ...more.map(() => ''))];
const columns = (first, last) => row(first, '{d.items[i].n}', '{d.items[i+1]}', last);

const CASES = [
  ['a tag that is cut into runs', box(p('Hi {d.', run('na', { b: 1 }), 'me}!')), 'Hi Ada & <Co>!'],
  ['an angle tag', title('<d.name>'), 'Ada & <Co>'],
  ['line breaks', box('x {d.lines:convCRLF} y'), 'x one↵two y'],
  ['a loop of paragraphs', bullets('{d.items[i].name}', '{d.items[i+1]}'), 'a¶b¶c'],
  ['a loop in a line', box('{d.items[i].name}, {d.items[i+1].name}'), 'a, b, c, '],
  ['an empty loop, which leaves a paragraph', box('{d.none[i].name}', '{d.none[i+1]}'), ''],
  ['a loop of rows', table(row('N'), ...loop()), '[N][a][b][c]'],
  ['a table with no rows', title('T') + table(row('{d.none[i].x}'), row('{d.none[i+1]}')), 'T'],
  ['a loop of shapes', box('{d.items[i].name}') + box('{d.items[i+1]}'), 'a / b / c'],
  [
    'a loop of groups',
    group({}, box('-'), box('{d.items[i].n}')) + group({}, box('{d.items[i+1]}')),
    '- / 1 / - / 2 / - / 3',
  ],
  ['a group with no shapes', title('T') + group({}, box('{d.no:keep(shape)}')), 'T'],
  ['a loop of columns', table(columns('A', 'Z'), columns('B', 'Y')), '[A|1|2|3|Z][B|1|2|3|Y]'],
  ['a row without the column loop', table(columns('A', 'Z'), row('B', 'x', 'y', 'Y')), '[A|1|2|3|Z][B|x|y||Y]'],
  [
    'a heading over a column loop',
    table(row('', cell('H', { gridSpan: 2 }), cell('', { hMerge: 1 }), 'T'), columns('A', 'Z')),
    '[|H|||T][A|1|2|3|Z]',
  ],
  ['a block across cells', table(row('a{d.no:showBegin}', 'b', '{d.no:showEnd}c')), '[a||c]'],
  ['a block across rows', table(row('a'), row('{d.no:showBegin}'), row('b'), row('{d.no:showEnd}')), '[a]'],
  ['a block across shapes', box('a{d.no:showBegin}b') + box() + box('c{d.no:showEnd}') + box('d'), 'a / d'],
  ['drop(p, 2)', box('a', '{d.yes:drop(p, 2)}', 'b', 'c'), 'a¶c'],
  ['drop(h)', title('T{d.yes:drop(h)}') + box('a'), 'a'],
  ['drop(item)', bullets('a{d.yes:drop(item)}', item(1, 'a1'), 'b', item(1, 'b1')), 'b¶b1'],
  ['drop(item, 2)', bullets('a', item(1, '{d.yes:drop(item, 2)}'), item(1, 'a2'), item(1, 'a3'), 'b'), 'a¶a3¶b'],
  ['keep(row, 2)', table(row('a'), row('{d.no:keep(row, 2)}'), row('b'), row('c')), '[a][c]'],
  ['drop(col)', table(row('a', 'b{d.yes:drop(col)}', 'c'), row('1', '2', '3')), '[a|c][1|3]'],
  ['drop(table)', title('T') + table(row('a{d.yes:drop(table)}')), 'T'],
  ['drop(shape) in the alternative text', shape({ alt: '{d.yes:drop(shape)}' }, 'a') + box('b'), 'b'],
  ['keep(shape) that holds', shape({ alt: '{d.yes:keep(shape)}' }, 'a') + box('b'), 'a / b'],
];

describe('slides', () => {
  it.each(CASES)('fill %s', async (_, shapes, expected) => {
    expect((await fill(deck(shapes)))[0].text).toBe(expected);
  });

  it('are all valid', async () => {
    const { content } = await fill(deck(...CASES.map(([, shapes]) => shapes)));
    expect(await validationErrors(content, 'pptx')).toEqual([]);
  }, 60_000);

  it('fill layouts, masters, notes, comments and properties', async () => {
    const titles =
      '<TitlesOfParts><vt:vector size="1" baseType="lpstr"><vt:lpstr>{d.yes:showBegin}</vt:lpstr></vt:vector></TitlesOfParts>';
    const { files, 0: slide } = await fill(
      pptxWith({
        slides: [{ shapes: box('x'), notes: 'N {d.items[0].name}', comment: 'C {d.items[1].name}' }],
        master: box('M {d.items[2].name}'),
        layout: box('L {d.items[0].n}'),
        properties: `<Company>{d.name}</Company><Slides>9</Slides>${titles}`,
      }),
    );
    expect(slide.notes).toBe('N a');
    expect(outline(files['ppt/comments/comment1.xml'])).toBe('C b');
    expect(outline(files['ppt/slideMasters/slideMaster1.xml'])).toContain('M c');
    expect(outline(files['ppt/slideLayouts/slideLayout1.xml'])).toContain('L 1');
    expect(outline(files['docProps/app.xml'])).toBe('Ada & <Co>1');
  });

  it.each([
    ['pptm', 'application/vnd.ms-powerpoint.presentation.macroEnabled.main+xml'],
    ['potx', 'application/vnd.openxmlformats-officedocument.presentationml.template.main+xml'],
    ['potm', 'application/vnd.ms-powerpoint.template.macroEnabled.main+xml'],
    ['ppsx', 'application/vnd.openxmlformats-officedocument.presentationml.slideshow.main+xml'],
    ['ppsm', 'application/vnd.ms-powerpoint.slideshow.macroEnabled.main+xml'],
  ])('fill a .%s', async (extension, main) => {
    const { content, filename } = await render(await pptxWith({ slides: [box('{d.yes}')], main }), data);
    expect([filename.split('.').at(-1), (await slidesOf(content))[0].text]).toEqual([extension, 'true']);
  });

  it('say where each mistake is', async () => {
    const template = await pptxWith({
      slides: [box('x'), { shapes: table(row('{d.a:nope}')), notes: '{d.b:nope}' }, box('{d.c:nope}')],
      layout: box('{d.e:nope}'),
    });
    const { problems } = await render(template, {}).catch((error) => error);
    expect(problems.map(({ message }) => /\((.*?)\)/.exec(message)[1])).toEqual([
      'slide 2, table',
      'slide 2, notes',
      'slide 3',
      'layout "Content"',
    ]);
  });
});

describe('tables', () => {
  const merges = (xml) =>
    [...xml.matchAll(/<a:tc( [^>]*)?>/g)].map(([, each = '']) => each.replace(/ \w+Span="1"| vMerge="0"/g, '').trim());

  it('stretch a cell that is merged down over the repeated rows', async () => {
    const under = cell('', { vMerge: 1 });
    const [slide] = await fill(
      deck(table(row(cell('G', { rowSpan: 3 }), 'H'), row(under, '{d.items[i].n}'), row(under, '{d.items[i+1]}'))),
    );
    expect(merges(slide.xml)).toEqual(['rowSpan="4"', '', 'vMerge="1"', '', 'vMerge="1"', '', 'vMerge="1"', '']);
  });

  it('free a cell whose merged cell was dropped', async () => {
    const under = cell('', { vMerge: 1 });
    const [slide] = await fill(
      deck(table(row(cell('G', { rowSpan: 3 }), '{d.yes:drop(row)}'), row(under, 'a'), row(under, 'b'))),
    );
    expect(merges(slide.xml)).toEqual(['rowSpan="2"', '', 'vMerge="1"', '']);
  });

  it('keep their width, and give their frame the height of their rows', async () => {
    const [slide] = await fill(deck(table(columns('A', 'Z')) + table(...loop())));
    expect(slide.xml.match(/(?<=gridCol w=")\d+/g).slice(0, 5)).toEqual(Array(5).fill('2194560'));
    expect(slide.xml).toContain(`cy="${3 * 370840}"`);
  });
});

describe('animations and connectors', () => {
  const effect = (id, target, range = '') =>
    `<p:par><p:cTn id="${id}" fill="hold"><p:childTnLst><p:set><p:cBhvr><p:cTn id="${id + 1}" dur="1"/><p:tgtEl><p:spTgt spid="${target}">${range}</p:spTgt></p:tgtEl></p:cBhvr></p:set></p:childTnLst></p:cTn></p:par>`;
  const paragraph = (at) => `<p:txEl><p:pRg st="${at}" end="${at}"/></p:txEl>`;
  const timing = (...effects) =>
    `<p:timing><p:tnLst><p:par><p:cTn id="1" nodeType="tmRoot"><p:childTnLst><p:seq><p:cTn id="2" nodeType="mainSeq"><p:childTnLst>${effects.join('')}</p:childTnLst></p:cTn></p:seq></p:childTnLst></p:cTn></p:par></p:tnLst><p:bldLst><p:bldP spid="7" grpId="0"/></p:bldLst></p:timing>`;
  const dropped = shape({ id: 7 }, '{d.yes:drop(shape)}');

  it('let go of what is not printed', async () => {
    const slides = await fill(
      deck(
        { shapes: dropped + shape({ id: 8 }, 'a') + connector(7, 8), timing: timing(effect(3, 7), effect(5, 8)) },
        { shapes: dropped, timing: timing(effect(3, 7)) },
        {
          shapes: shape({ id: 7 }, 'a', '{d.yes:drop(p)}'),
          timing: timing(effect(3, 7, paragraph(0)), effect(5, 7, paragraph(1))),
        },
        { shapes: box('{d.items[i].n}') + shape({ id: 7 }, '{d.items[i+1]}'), timing: timing(effect(3, 7)) },
      ),
    );
    expect(Array.from(slides, ({ xml }) => xml.match(/spid="\d"|pRg st="\d"|\w+Cxn id="\d"|<p:timing/g))).toEqual([
      ['endCxn id="8"', '<p:timing', 'spid="8"'],
      null,
      ['<p:timing', 'spid="7"', 'pRg st="0"', 'spid="7"'],
      null,
    ]);
    expect(await validationErrors(slides.content, 'pptx')).toEqual([]);
  }, 60_000);
});

describe('SmartArt', () => {
  const DIAGRAM =
    'xmlns:dgm="http://schemas.openxmlformats.org/drawingml/2006/diagram" xmlns:dsp="http://schemas.microsoft.com/office/drawing/2008/diagram" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"';
  const smartArt = (texts, ...more) =>
    pptxWith({
      slides: [
        {
          shapes: frame('diagram', `<dgm:relIds ${DIAGRAM} r:dm="data"/>`),
          links: [
            { id: 'data', kind: 'diagramData', target: '../diagrams/data1.xml' },
            {
              id: 'drawn',
              kind: 'http://schemas.microsoft.com/office/2007/relationships/diagramDrawing',
              target: '../diagrams/drawing1.xml',
            },
          ],
        },
        ...more,
      ],
      files: {
        'ppt/diagrams/data1.xml': `<dgm:dataModel ${DIAGRAM}><dgm:ptLst>${texts.map((text) => `<dgm:pt><dgm:t><a:bodyPr/>${p(text)}</dgm:t></dgm:pt>`).join('')}</dgm:ptLst><dsp:dataModelExt relId="drawn"/></dgm:dataModel>`,
        'ppt/diagrams/drawing1.xml': `<dsp:drawing ${DIAGRAM}>${texts.map((text) => `<dsp:sp><dsp:txBody><a:bodyPr/>${p(text)}</dsp:txBody></dsp:sp>`).join('')}</dsp:drawing>`,
      },
    });

  it('is filled in its data and its drawing, for each copy of its slide', async () => {
    const slides = await fill(smartArt(['{d.items[i].name}'], box('{d.items[i+1]}')));
    for (const kind of ['diagramData', 'diagramDrawing'])
      expect(Array.from(slides, (slide) => outline(slides.files[slide.related(kind)]))).toEqual(['a¶', 'b¶', 'c¶']);
  });

  it('refuses a loop over its shapes', async () => {
    const template = await smartArt(['{d.items[i].name}', '{d.items[i+1]}']);
    await expect(render(template, data)).rejects.toThrow(/slide 1, SmartArt.*cannot gain or lose shapes/);
  });
});
