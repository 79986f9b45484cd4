import { execFileSync } from 'node:child_process';
import JSZip from 'jszip';
import { afterAll, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { cellsOf, chart, seriesOf } from '../support/charts.js';
import { docxWith, p } from '../support/docx.js';
import { faultsOf, relationsOf } from '../support/pptx.js';
import { validationErrors } from '../support/validator.js';
import { unzip } from '../support/zip.js';

const engine = createEngine({ defaults: { strict: true } });
afterAll(() => engine.close());

const cities = [
  {
    name: 'Oslo',
    days: [
      { day: 'Monday', high: 7 },
      { day: 'Tuesday', high: 9 },
      { day: 'Friday', high: 4 },
    ],
  },
  { name: 'Rome', days: [{ day: 'Sunday', high: 21 }] },
];

async function documentWith(rows, options, body) {
  const { files, types, link, wordFrame } = await chart(rows, { ...options, folder: 'word' });
  const archive = await JSZip.loadAsync(await docxWith({ body: body(p(wordFrame)), links: [link], files }));
  const overrides = Object.entries(types).map(
    ([name, type]) => `<Override PartName="/${name}" ContentType="${type}"/>`,
  );
  const list = await archive.file('[Content_Types].xml').async('string');
  return archive
    .file('[Content_Types].xml', list.replace('</Types>', `${overrides.join('')}$&`))
    .generateAsync({ type: 'nodebuffer' });
}

async function chartsOf(content) {
  const files = await unzip(content);
  expect(faultsOf(files)).toEqual([]);
  const related = relationsOf(files, 'word/document.xml');
  return [...files['word/document.xml'].matchAll(/<c:chart [^>]*r:id="(\w+)"/g)].map(([, id]) => {
    const { target } = related.find((each) => each.id === id);
    return { series: seriesOf(files[target]), book: files[relationsOf(files, target)[0].target] };
  });
}

const inLoop = (frame) => p('{d.cities[i].name}') + frame + p('{d.cities[i+1].name}');

it('a chart in a Word loop has the title, data and workbook of its item', async () => {
  const rows = [
    [' ', 'High'],
    ['{d.cities[i].days[i].day}', '{d.cities[i].days[i].high}'],
    ['{d.cities[i].days[i+1].day}', ''],
  ];
  const template = await engine.compile(await documentWith(rows, { title: 'Weather in {d.cities[i].name}' }, inLoop));
  const { content } = await template.render({ cities });
  const charts = await chartsOf(content);
  expect(charts.map(({ series }) => series)).toEqual([
    ['B1=High; A2:A4=Monday,Tuesday,Friday; B2:B4=7,9,4'],
    ['B1=High; A2=Sunday; B2=21'],
  ]);
  expect(await cellsOf(charts[1].book)).toEqual({ A1: ' ', B1: 'High', A2: 'Sunday', B2: 21 });
  expect(await validationErrors(content, 'docx')).toEqual([]);
  const { content: pdf } = await template.render({ cities }, { convertTo: 'pdf' });
  const text = execFileSync('pdftotext', ['-layout', '-', '-'], { input: pdf }).toString();
  expect(text).toMatch(/Weather in Oslo.*Monday +Tuesday +Friday.*Weather in Rome.*Sunday/s);
}, 120_000);

it('a repeated chart with no tags has its own parts, and one that is never printed has none', async () => {
  const template = await engine.compile(
    await documentWith(
      [
        [' ', 'S'],
        ['a', 1],
      ],
      {},
      inLoop,
    ),
  );
  expect(await chartsOf((await template.render({ cities })).content)).toHaveLength(2);
  const names = Object.keys(await unzip((await template.render({ cities: [] })).content));
  expect(names.filter((name) => /chart|embed/.test(name))).toEqual([]);
});
