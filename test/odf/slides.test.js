// Slides and shapes: what repeats, where it lies, and what fills it.
import { XMLValidator } from 'fast-xml-parser';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import {
  chart,
  frame,
  list,
  NAMESPACES,
  odfWith,
  odp,
  odt,
  outline,
  p,
  picture,
  row,
  shape,
  slide,
  table,
  textBox,
} from '../support/odf.js';
import { pdfPageAsPng, scanPdf } from '../support/scan.js';
import { unzip, zip } from '../support/zip.js';

const engine = createEngine();
afterAll(() => engine.close());

const png = (background) =>
  sharp({ create: { width: 96, height: 48, channels: 3, background } })
    .png()
    .toBuffer();
const [red, blue] = [await png('red'), await png('blue')];
const items = [
  { name: 'A', photo: red, parts: [1, 2, 3] },
  { name: 'B', photo: blue, parts: [4] },
  { name: 'C', photo: red, parts: [5, 6] },
];
const html = `<p>a</p><table><tr><td>x<td>y</table><img alt="Alt" src="data:image/png;base64,${red.toString('base64')}">`;
const data = { yes: true, items, html, photo: blue, color: '#00ff00' };
const valuesOf = (xml, attribute) => [...xml.matchAll(new RegExp(` ${attribute}="([^"]*)"`, 'g'))].map((m) => m[1]);
const notes = (text) => `<presentation:notes>${textBox(text)}</presentation:notes>`;
const title = (text) => textBox(text).replace('<draw:frame', '$& presentation:class="title"');

async function fill(template) {
  const { content, warnings } = await engine.render(await template, data);
  const files = await unzip(content);
  for (const [name, xml] of Object.entries(files))
    if (name.endsWith('.xml')) expect(XMLValidator.validate(xml)).toBe(true);
  const xml = files['content.xml'];
  const body = xml.slice(xml.indexOf('<office:body>'));
  return { content, files, xml, body, text: outline(xml).replaceAll('¶', ''), codes: warnings.map(({ code }) => code) };
}

test.each([
  ['a loop that ends in the notes', [slide('{d.items[i].name}', notes('{d.items[i+1]}'))], '«A»«B»«C»'],
  ['a section', [slide('{#items}'), slide('{name}'), slide('{/items}')], '«A»«B»«C»'],
  ['a section from the title', [slide(title('{#items}{name}'), '!{/items}')], '«A!»«B!»«C!»'],
  [
    'a block over slides',
    [slide('a'), slide('b', '{d.yes:hideBegin}'), slide('{d.yes:hideEnd}', 'c'), slide('d')],
    '«a»«d»',
  ],
  ['drop(h)', [slide(title('a{d.yes:ifEQ(true):drop(h)}'), 'b')], '«b»'],
])('slides follow %s', async (_, slides, expected) => {
  expect(await fill(odp(...slides))).toMatchObject({ text: expected, codes: [] });
});

test('copies of a shape move on as far as the second example did, and go on below at the edge', async () => {
  const item = (index, x) =>
    `<draw:g>${picture(`{d.items[${index}].photo}`, { x, width: 8, height: 4 })}${textBox(`{d.items[${index}].name}`, { x, y: 5, width: 8 })}</draw:g>`;
  const { body, text } = await fill(odp(slide(item('i', 1), item('i+1', 10))));
  expect(text).toBe('«ABC»');
  expect(valuesOf(body, 'svg:x')).toEqual(['1cm', '1cm', '10cm', '10cm', '1cm', '1cm']);
  expect(valuesOf(body, 'svg:y')).toEqual(['1cm', '5cm', '1cm', '5cm', '8cm', '12cm']);
});

describe('over the text of a slide', () => {
  test('lie the tables and pictures of rich text', async () => {
    const { body, text, codes } = await fill(odp(slide('{d.html:html}')));
    expect([text, codes]).toEqual(['«a [x|y|]Alt»', []]);
    const [box, grid, photo] = valuesOf(body, 'svg:y').map(Number.parseFloat);
    expect(box < grid && grid < photo).toBe(true);
    expect(body).toMatch(/<\/draw:frame><draw:frame [^>]*><table:table>.*<draw:image xlink:href="Pictures/);
  });

  test('lie the pictures of cells, each in its row', async () => {
    const rows = table(row('{d.items[i].name}', '{d.items[i].photo:picture(height:1cm)}'), row('{d.items[i+1]}', ''));
    const { body } = await fill(odp(slide(frame(rows, { width: 10 }))));
    expect(valuesOf(body, 'svg:x')).toEqual(['1cm', '6.25cm', '6.25cm', '6.25cm']);
    expect(valuesOf(body, 'svg:y')).toEqual(['1cm', '1.125cm', '2.375cm', '3.625cm']);
    expect(body).not.toContain('<text:p/>');
  });

  test('a place that can hold neither warns', async () => {
    for (const template of [odt(p(shape('{d.html:html}'))), odp(slide(notes('{d.html:html}')))]) {
      const { text, codes } = await fill(template);
      expect(text).toContain('ax | yAlt');
      expect(codes).toContain('no-target');
    }
  });
});

const styles = '<draw:fill-image draw:name="Old" xlink:href="Pictures/placeholder.png" xlink:type="simple"/>';
const graphic = (name, fill) =>
  `<style:style style:name="${name}" style:family="graphic"><style:graphic-properties ${fill}/></style:style>`;
const automatic =
  graphic('photo', 'draw:fill="bitmap" draw:fill-image-name="Old"') +
  graphic('plain', 'draw:fill="solid" draw:fill-color="#ffff00"');
const described = (description, style, y = 1) =>
  shape(`<svg:desc>${description}</svg:desc>`, { y }).replace('<draw:rect', `$& draw:style-name="${style}"`);

test.each([
  ['presentation', 'odp', slide],
  ['text', 'odt', p],
])(
  'in a %s that LibreOffice saved, shapes take pictures, barcodes and colours',
  async (kind, extension, holder) => {
    const shapes = [
      described('{d.photo}', 'photo'),
      described('{d.items[0].photo:imageFit(cover)}', 'plain', 5),
      described('{d.color:color(shape, background)}', 'plain', 8),
      described('{d.color:barcode(qrcode)}', 'plain', 11),
    ];
    const files = { 'Pictures/placeholder.png': await png('black') };
    const template = await odfWith({ kind, styles, automatic, files, body: holder(...shapes) });
    const { content, codes } = await fill(
      (await engine.convert(template, { convertTo: extension, hardRefresh: true })).content,
    );
    expect(codes).toEqual([]);
    const pdf = (await engine.convert(content, { convertTo: 'pdf' })).content;
    const pixels = await sharp(pdfPageAsPng(pdf, 1, 20))
      .removeAlpha()
      .raw()
      .toBuffer();
    const seen = new Set();
    for (let at = 0; at < pixels.length; at += 3)
      seen.add([...pixels.subarray(at, at + 3)].map((value) => Math.round(value / 32)).join(''));
    expect(['800', '080', '008', '880'].map((color) => seen.has(color))).toEqual([true, true, true, false]);
    expect(await scanPdf(pdf, 1)).toEqual([data.color]);
  },
  120_000,
);

test('a filled shape repeats with its own picture, and drop(img) takes it', async () => {
  const body = p(described('{d.items[i].photo}{d.items[i].name:ifEQ(A):drop(img)}', 'photo')) + p('{d.items[i+1]}');
  const { files, xml, codes } = await fill(odfWith({ styles, automatic, body }));
  const declared = (name) => files['styles.xml'].match(new RegExp(`draw:name="${name}" xlink:href="(.*?)"`))[1];
  const used = valuesOf(xml, 'draw:fill-image-name');
  expect(xml.match(/<draw:rect/g)).toHaveLength(2);
  expect(new Set(used.map((name) => files[declared(name)]))).toEqual(new Set([blue, red]));
  expect(codes).toEqual([]);
});

test('the picture that a shape was filled with leaves the package, unless another shape shows it', async () => {
  const files = { 'Pictures/placeholder.png': red };
  const kept = async (...shapes) => {
    const result = await fill(odfWith({ styles, automatic, files, body: p(...shapes) }));
    return [
      'Pictures/placeholder.png' in result.files,
      result.files['styles.xml'].includes('"Old"'),
      result.xml.includes('"Old"'),
    ];
  };
  expect(await kept(described('{d.photo}', 'photo'))).toEqual([false, false, false]);
  expect(await kept(described('{d.photo}', 'photo'), described('', 'photo'))).toEqual([true, true, true]);
});

test('a shape takes both a picture and a colour', async () => {
  const body = p(described('{d.photo}{d.color:color(shape, border)}', 'photo'));
  const { xml, body: printed } = await fill(odfWith({ styles, automatic, body }));
  const [name] = valuesOf(printed, 'draw:style-name');
  const style = xml.match(new RegExp(`style:name="${name}".*?</style:style>`))[0];
  expect(valuesOf(style, 'svg:stroke-color')).toEqual([data.color]);
  expect(valuesOf(style, 'draw:fill-image-name')[0]).toMatch(/^Fill_/);
});

test('connectors, animations and custom shows follow the slides and shapes that are printed', async () => {
  const namespaces = ['anim:animation', 'smil:smil-compatible']
    .map((pair) => pair.replace(/(.*):(.*)/, 'xmlns:$1="urn:oasis:names:tc:opendocument:xmlns:$2:1.0"'))
    .join(' ');
  const identified = (id, text) =>
    shape(['<draw:glue-point draw:id="4"/>', text]).replace('<draw:rect', `$& xml:id="${id}"`);
  const effect = (id) =>
    `<anim:par smil:begin="a.click"><anim:par><anim:set smil:targetElement="${id}"/></anim:par></anim:par>`;
  const page = (name, ...shapes) => slide(...shapes).replace('"Slide"', `"${name}"`);
  const { body } = await fill(
    odp(
      page(
        'Item',
        '<draw:connector draw:start-shape="a" draw:end-shape="b" draw:end-glue-point="4"/>',
        identified('a', '{d.items[i].name}'),
        identified('b', '{d.items[i].name:ifEQ(B):drop(shape)}'),
        `<anim:par ${namespaces}>${effect('a')}${effect('b')}</anim:par>`,
      ),
      page('Next', '{d.items[i+1]}'),
      page('Gone', '{d.yes:drop(slide)}'),
      page('End', 'z'),
      '<presentation:settings><presentation:show presentation:name="S" presentation:pages="End,Item,Next,Gone"/></presentation:settings>',
    ),
  );
  expect(valuesOf(body, 'draw:id')).toEqual(Array(5).fill('4'));
  expect(valuesOf(body, 'draw:end-shape')).toEqual(['b', 'b_3']);
  expect(valuesOf(body, 'smil:targetElement')).toEqual(['a', 'b', 'a_2', 'a_3', 'b_3']);
  expect(valuesOf(body, 'smil:begin')).toEqual(['a', 'a', 'a_2', 'a_3', 'a_3'].map((id) => `${id}.click`));
  expect(valuesOf(body, 'presentation:pages')).toEqual(['End,Item,Item_2,Item_3']);
});

test('LibreOffice shows the tables of rich text in a list, a footnote and a shape with a text box', async () => {
  const inNote = `<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation><text:note-body>${p('{d.html:html}')}</text:note-body></text:note>`;
  const drawn = `<draw:custom-shape draw:style-name="box" text:anchor-type="as-char" svg:width="9cm" svg:height="5cm">${p('{d.html:html}')}<draw:enhanced-geometry draw:type="rectangle"/></draw:custom-shape>`;
  const box = '<style:style style:name="box" style:family="graphic" style:parent-style-name="Frame"/>';
  const { content, codes } = await fill(
    odfWith({ automatic: box, body: list('{d.html:html}') + p(inNote) + p(drawn) }),
  );
  const saved = await engine.convert(content, { convertTo: 'odt', hardRefresh: true });
  expect((await unzip(saved.content))['content.xml'].match(/<table:table /g)).toHaveLength(3);
  expect(codes).toEqual([]);
}, 120_000);

test("a picture's tag may be its name, in a file that declares few namespaces", async () => {
  const few = NAMESPACES.split(' ').filter((each) => /^xmlns:(office|text|draw)=/.test(each));
  const content = `<office:document-content ${few.join(' ')}><office:body><office:text><text:p><draw:frame draw:name="{d.photo}"><draw:image/></draw:frame></text:p></office:text></office:body></office:document-content>`;
  const { xml, files } = await fill(
    zip({ mimetype: 'application/vnd.oasis.opendocument.text', 'content.xml': content }),
  );
  expect(files[valuesOf(xml, 'xlink:href')[0]]).toEqual(blue);
  expect(xml).toMatch(/xmlns:svg=.*xmlns:xlink=/);
});

test('a drop-down field takes tags in its choices', async () => {
  const field = '<text:drop-down text:name="a"><text:label text:value="{d.color}"/>{d.color}</text:drop-down>';
  expect((await fill(odt(p(field)))).body).toContain('<text:label text:value="#00ff00"/>#00ff00<');
});

test.each(['before', 'after'])('a chart %s a repeated table shows the copy beside it', async (side) => {
  const cells = table(row('', 'V'), row('n', '{d.items[i].parts[i]}'), row('', '{d.items[i].parts[i+1]}'));
  const rows = [
    ['', 'V'],
    ['a', 1],
    ['b', 2],
  ];
  const drawn = p(chart(rows).replace('xlink:href="."', 'xlink:href=".."').replaceAll('"local-table.', '"Table.'));
  const { files, body } = await fill(
    odt('{d.items[i].name}', side === 'before' ? drawn + cells : cells + drawn, '{d.items[i+1]}'),
  );
  const ranges = valuesOf(body, 'xlink:href').flatMap((folder) =>
    valuesOf(files[`${folder.slice(2)}/content.xml`], 'chart:values-cell-range-address'),
  );
  expect(valuesOf(body, 'table:name')).toEqual(['Table', 'Table_2', 'Table_3']);
  expect(ranges).toEqual(['Table.$B$2:.$B$4', 'Table_2.$B$2', 'Table_3.$B$2:.$B$3']);
});
