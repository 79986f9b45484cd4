// Presentations as other programs write them, and what PowerPoint demands beyond the schema.
import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import {
  box,
  bullets,
  cell,
  connector,
  deck,
  faultsOf,
  NAMESPACES,
  p,
  pptxWith,
  row,
  shape,
  slidesOf,
  table,
  title,
} from '../support/pptx.js';
import { validationErrors } from '../support/validator.js';
import { unzip, zip } from '../support/zip.js';

const photo = "<svg xmlns='http://www.w3.org/2000/svg' width='12' height='8'/>";
const html = '<p>a</p><table><tr><td>x<td>y</table>';
const data = { yes: true, no: false, photo, html, items: [{ name: 'A' }, { name: 'B' }, { name: 'C' }] };
const [item, next] = [title('{d.items[i].name}'), box('{d.items[i+1]}')];
const valuesOf = (xml, pattern) => Array.from(xml.matchAll(new RegExp(`${pattern}="([^"]*)"`, 'g')), (m) => m[1]);

async function fill(template) {
  const { content, warnings } = await render(await template, data);
  const slides = await slidesOf(content);
  expect(warnings).toEqual([]);
  expect(faultsOf(slides.files)).toEqual([]);
  return Object.assign(slides, { content });
}

async function rewritten(template, change) {
  const files = Object.entries(await unzip(await template));
  return zip(Object.fromEntries(files.map(([name, xml]) => [name, typeof xml === 'string' ? change(xml, name) : xml])));
}

const effect = (id) =>
  `<p:timing><p:tnLst><p:par><p:cTn id="1" nodeType="tmRoot"><p:childTnLst><p:par><p:cTn id="2" grpId="0" nodeType="clickEffect"><p:childTnLst><p:animEffect transition="in" filter="fade"><p:cBhvr><p:cTn id="3" dur="500"/><p:tgtEl><p:spTgt spid="${id}"/></p:tgtEl></p:cBhvr></p:animEffect></p:childTnLst></p:cTn></p:par></p:childTnLst></p:cTn></p:par></p:tnLst><p:bldLst><p:bldP spid="${id}" grpId="0" animBg="1"/></p:bldLst></p:timing>`;

it('pictures and tables lie over the text of a slide whose notes hold tags too', async () => {
  const [slide] = await fill(deck({ shapes: bullets('{d.photo:picture}', '{d.html:html}'), notes: '{d.yes}' }));
  expect(slide.text).toBe(' ¶a¶  / ▣ / [x|y]');
});

it('shapes and rows with much markup, as PowerPoint writes them, count as printed', async () => {
  const long = 'x'.repeat(2000);
  const shapes = shape({ id: 5 }, `${long}{d.no:drop(shape)}`) + connector(5, 5);
  const rows = table(row(cell(long)), row('{d.items[i].name}'), row('{d.items[i+1]}'));
  const [first, second] = await fill(deck({ shapes, timing: effect(5) }, rows));
  expect(valuesOf(first.xml, '(?:spid|Cxn id)')).toEqual(['5', '5', '5', '5']);
  expect(valuesOf(second.xml, ' cy')).toEqual([String(4 * 370_840)]);
});

it('an animated shape that becomes a picture keeps its effect, and loses the build of its text', async () => {
  const slides = await fill(deck({ shapes: shape({ id: 5, alt: '{d.photo:picture}' }), timing: effect(5) }));
  expect(slides[0].xml).toContain('<p:spTgt spid="5"/>');
  expect(slides[0].xml).not.toMatch(/p:bld|grpId/);
  expect(await validationErrors(slides.content, 'pptx')).toEqual([]);
}, 60_000);

it('no comment has a number above the last of its author', async () => {
  const template = deck({ shapes: item, comment: 'a' }, { shapes: box('b'), comment: 'b' }, next);
  const slides = await fill(rewritten(template, (xml) => xml.replace('lastIdx="99"', 'lastIdx="2"')));
  const numbers = slides.flatMap((slide) => valuesOf(slides.files[slide.related('comments')[0]], ' idx'));
  expect(numbers).toEqual(['1', '2', '3', '4', '5', '6']);
  expect(valuesOf(slides.files['ppt/commentAuthors.xml'], 'lastIdx')).toEqual(['6']);
});

it('nothing of a dropped slide stays, through a stale relationship or the list of titles', async () => {
  const properties =
    '<Slides>2</Slides><TitlesOfParts><vt:vector size="1" baseType="lpstr"><vt:lpstr>Secret</vt:lpstr></vt:vector></TitlesOfParts>';
  const stale = { shapes: box('a'), notes: '{d.yes}', links: [{ id: 'old', kind: 'slide', target: 'slide2.xml' }] };
  const { files } = await fill(pptxWith({ slides: [stale, title('Secret') + box('{d.yes:drop(slide)}')], properties }));
  expect(Object.keys(files).filter((name) => files[name].includes('Secret'))).toEqual([]);
  expect(files['docProps/app.xml']).toContain('<Slides>1</Slides>');
});

it('a copy of a shape does not take the id of the tree around it', async () => {
  const shapes = shape({ id: 2 }, '{d.items[i].name}') + shape({ id: 3 }, '{d.items[i+1]}');
  const [slide] = await fill(rewritten(deck(shapes), (xml) => xml.replace('cNvPr id="1"', 'cNvPr id="4"')));
  expect(new Set(valuesOf(slide.xml, 'cNvPr id')).size).toBe(4);
});

it("Keynote's shapes are named after their text, and their paragraphs hold the look of their runs", async () => {
  const look = '<a:defRPr sz="3600" b="1"/>';
  const shapes = box(p(`<a:pPr>${look}</a:pPr>`, '<a:r><a:t>{d.html:html}</a:t></a:r>'), 'More');
  const [slide] = await fill(deck(shapes.replace('name="Shape"', 'name="{d.html:html}…"')));
  expect(slide.xml).not.toContain('{d.');
  expect(slide.xml).toMatch(new RegExp(`${look}</a:pPr><a:r><a:rPr></a:rPr><a:t>a<`));
});

it('WPS gives shapes and slides parts of their own, which no two copies share', async () => {
  const own = (id) => `<p:custDataLst><p:tags r:id="${id}"/></p:custDataLst>`;
  const names = ['tag1', 'tag2'];
  const each = (value) => Object.fromEntries(names.map((name) => [`ppt/tags/${name}.xml`, value]));
  const template = pptxWith({
    slides: [
      {
        shapes:
          item +
          box('{d.items[i].name}{c.list[i]}').replace('<p:nvPr/>', `<p:nvPr>${own('tag1')}</p:nvPr>`) +
          box('{c.list[i+1]}'),
        links: names.map((id) => ({ id, kind: 'tags', target: `../tags/${id}.xml` })),
      },
      next,
    ],
    files: each(`<p:tagLst ${NAMESPACES}><p:tag name="KSO_WM_BEAUTIFY_FLAG" val="#wm#"/></p:tagLst>`),
    types: each('application/vnd.openxmlformats-officedocument.presentationml.tags+xml'),
  });
  const tagged = await rewritten(template, (xml, name) =>
    name.endsWith('slide1.xml') ? xml.replace('</p:spTree>', `$&${own('tag2')}`) : xml,
  );
  const slides = await slidesOf((await render(tagged, data, { complement: { list: [1, 2] } })).content);
  expect(faultsOf(slides.files)).toEqual([]);
  const parts = slides.flatMap((slide) => slide.related('tags'));
  expect([parts.length, new Set(parts).size]).toEqual([9, 9]);
});

it('a strict presentation gains no transitional name', async () => {
  const strict = (xml) =>
    xml.replace(
      /schemas\.openxmlformats\.org\/(drawingml|presentationml|officeDocument)\/2006/g,
      'purl.oclc.org/ooxml/$1',
    );
  const shapes = item + bullets('{d.photo:picture}', '{d.html:html}');
  const { content } = await render(await rewritten(deck(shapes, next), strict), data);
  const slides = await slidesOf(content);
  expect(Array.from(slides, ({ text }) => text)).toEqual(['A', 'B', 'C'].map((name) => `${name} /  ¶a¶  / ▣ / [x|y]`));
  for (const xml of Object.values(slides.files)) if (typeof xml === 'string') expect(strict(xml)).toBe(xml);
});

it('a table may have 1,000 rows, which is all that PowerPoint opens', async () => {
  const template = await deck(table(row('{d.items[i]}'), row('{d.items[i+1]}')));
  const [slide] = await slidesOf((await render(template, { items: Array(1000).fill('x') })).content);
  expect(slide.text).toBe('[x]'.repeat(1000));
  const tooLong = /A table on slide 1 has more than 1,000 rows/;
  await expect(render(template, { items: Array(1001).fill('x') })).rejects.toThrow(tooLong);
  await expect(
    render(await deck(box('{d.html:html}')), { html: `<table>${'<tr><td>x'.repeat(1001)}` }),
  ).rejects.toThrow(tooLong);
});

it('a presentation whose prefixes a library has renamed keeps its sections right', async () => {
  const sections =
    '<p:extLst><p:ext uri="{521415D9-36F7-43E2-AB2F-B90AF26B5E84}"><p14:sectionLst xmlns:p14="http://schemas.microsoft.com/office/powerpoint/2010/main"><p14:section name="All"><p14:sldIdLst><p14:sldId id="256"/><p14:sldId id="257"/></p14:sldIdLst></p14:section></p14:sectionLst></p:ext></p:extLst>';
  const rename = (xml) => xml.replace(/(?<=<\/?| |xmlns:)(a|p|r|p14|a16)(?=:\w|="http)/g, 'ns$1');
  const template = pptxWith({ slides: [item + bullets('{d.photo:picture}', '{d.html:html}'), next], end: sections });
  const slides = await fill(rewritten(template, rename));
  expect(Array.from(slides, ({ text }) => text)).toEqual(['A', 'B', 'C'].map((name) => `${name} /  ¶a¶  / ▣ / [x|y]`));
  expect(valuesOf(slides.files['ppt/presentation.xml'], 'p14:sldId id')).toEqual(Array.from(slides, ({ id }) => id));
});

it('an entry of the slide list that names no slide is left out', async () => {
  const more = '<p:sldId id="900" r:id="slideMaster1"/><p:sldId id="901" r:id="gone"/></p:sldIdLst>';
  const slides = await fill(rewritten(pptxWith({ slides: [item, next] }), (xml) => xml.replace('</p:sldIdLst>', more)));
  expect(Array.from(slides, ({ text }) => text)).toEqual(['A', 'B', 'C']);
});
