// What the markup of a result holds. pages.test.js looks at what LibreOffice makes of it.
import { XMLValidator } from 'fast-xml-parser';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { render } from '../../lib/index.js';
import {
  cell,
  chart,
  h,
  link,
  list,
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
import { unzip } from '../support/zip.js';

const png = (background) =>
  sharp({ create: { width: 40, height: 10, channels: 3, background } })
    .png()
    .toBuffer();
const [red, blue] = [await png('red'), await png('blue')];
const items = [
  { name: 'A', n: 1, photo: red, color: '#110000', url: 'https://example.com/?a=1&b=2' },
  { name: 'B', n: 2, photo: blue, color: '#220000', url: 'javascript:alert(1)' },
  { name: 'C', n: null, photo: red, color: null, url: 'example.org' },
];
const data = { yes: true, no: false, items, none: [], photo: red, color: '#ABCDEF' };
const drop = (target) => `{d.yes:ifEQ(true):drop(${target})}`;
const valuesOf = (xml, attribute) => [...xml.matchAll(new RegExp(` ${attribute}="([^"]*)"`, 'g'))].map((m) => m[1]);

async function fill(template, more = {}) {
  const { content, warnings } = await render(await template, { ...data, ...more });
  const files = await unzip(content);
  const names = Object.keys(files).filter((name) => name !== 'mimetype' && !name.startsWith('META-INF'));
  for (const name of names) if (name.endsWith('.xml')) expect(XMLValidator.validate(files[name])).toBe(true);
  const listed = valuesOf(files['META-INF/manifest.xml'], 'manifest:full-path').filter((name) => !name.endsWith('/'));
  expect(listed.toSorted()).toEqual(names.toSorted());
  const xml = files['content.xml'];
  const styleOf = (name) => xml.match(new RegExp(`<style:style [^>]*style:name="${name}".*?</style:style>`))?.[0];
  const pictures = names.filter((name) => name.startsWith('Pictures/'));
  return { files, xml, text: outline(xml), styleOf, pictures, codes: warnings.map(({ code }) => code) };
}

const KINDS = {
  text: (...shapes) => odt(...shapes.map((each) => (each.startsWith('<draw:') ? p(each) : each))),
  presentation: (...shapes) => onPage('presentation', shapes),
  graphics: (...shapes) => onPage('graphics', shapes),
};
function onPage(kind, contents) {
  const framed = (each) =>
    each.startsWith('<table:') ? `<draw:frame>${each}</draw:frame>` : each.startsWith('<draw:') ? each : textBox(each);
  return odfWith({ kind, body: slide(...contents.map(framed)) });
}

describe.each(Object.entries(KINDS))('%s', (_, document) => {
  const words = ({ text }) => text.replace(/[«»¶]/g, '');

  test.each([
    ['p', [p(drop('p, 2'), 'a') + p('b') + p('c')], 'c'],
    ['p, kept', [p('{d.yes:ifEQ(true):keep(p)}a') + p('{d.no:ifEQ(true):keep(p)}b')], 'a'],
    ['item', [list(`a${drop('item')}`, 'b')], '•b'],
    ['row', [table(row(drop('row, 2')), row('b'), row('c'))], '[c|]'],
    ['col', [table(row('a', drop('col')), row('b', 'c'))], '[a|][b|]'],
    ['table', [table(row(drop('table'))), 'a'], 'a'],
    ['shape', [shape(`x${drop('shape')}`), 'a'], 'a'],
  ])('drops %s', async (_, contents, expected) => {
    expect(words(await fill(document(...contents)))).toBe(expected);
  });

  test('a dropped picture or chart leaves the package', async () => {
    const { files, xml } = await fill(
      document(
        picture(drop('img')),
        chart(
          [
            ['', 'A'],
            ['x', 1],
          ],
          { description: drop('chart') },
        ),
      ),
    );
    expect(Object.keys(files).filter((name) => /^(Pictures|Object)/.test(name))).toEqual([]);
    expect(xml).not.toContain('<draw:frame');
    expect((await fill(document(picture('{d.yes:ifEQ(true):keep(img)}')))).pictures).toHaveLength(1);
  });

  test('columns and spans follow a column loop', async () => {
    const covered = '<table:covered-table-cell/>';
    const top = `<table:table-cell table:number-columns-spanned="3">${p('T')}</table:table-cell>`;
    const filled = await fill(
      document(table(row(top, covered, covered), row('k', '{d.items[i].name}', '{d.items[i+1]}'))),
    );
    expect(words(filled)).toBe('[T|][k|A|B|C|]');
    expect(filled.xml.match(/<table:table-column/g)).toHaveLength(4);
    expect(filled.xml).toContain(`spanned="4"><text:p>T</text:p></table:table-cell>${covered.repeat(3)}</`);
  });

  test.each([
    ['', '4cm', '1cm'],
    [':imageFit(fill)', '4cm', '2cm'],
    [':imageFit(contain)', '4cm', '1cm'],
    [':imageFit(cover)', '4cm', '2cm'],
  ])('a picture%s', async (fit, width, height) => {
    const { xml, files, pictures } = await fill(document(picture(`{d.photo${fit}}`)));
    expect(xml).toContain(`svg:width="${width}" svg:height="${height}"`);
    expect(pictures.map((name) => files[name])).toEqual([red]);
    // The file states a pixel to the millimetre, and a quarter goes from each side.
    expect(xml.includes('fo:clip="rect(0cm, 1cm, 0cm, 1cm)"')).toBe(fit.includes('cover'));
  });

  test('equal pictures share a file, and a bad one warns', async () => {
    const { xml, pictures } = await fill(document(picture('{d.items[i].photo}'), picture('{d.items[i+1].photo}')));
    expect(valuesOf(xml, 'xlink:href')).toHaveLength(3);
    expect(pictures).toHaveLength(2);
    expect((await fill(document(picture('{d.color}')))).codes).toEqual(['picture-invalid']);
  });

  test('an ECharts option becomes an SVG', async () => {
    const option = { xAxis: { data: ['Spring'] }, yAxis: {}, series: [{ type: 'bar', data: [1] }] };
    const { files, pictures } = await fill(document(picture('{d.chart:chart}')), { chart: { option } });
    expect(files[pictures[0]].toString()).toContain('Spring');
  });

  test('links take safe addresses only', async () => {
    const looped = p(link('../%7Bd.items%5Bi%5D.url%7D', 'go')) + p('{d.items[i+1]}');
    const { xml, codes } = await fill(document(looped + p(link("{d.nope:defaultURL('https://example.net')}", 'x'))));
    const expected = ['https://example.com/?a=1&amp;b=2', 'about:blank', 'https://example.org', 'https://example.net'];
    expect(valuesOf(xml, 'xlink:href')).toEqual(expected);
    expect(codes).toEqual(['link-invalid']);
  });

  test.each([
    ['p', 'text:p', /fo:color="#abcdef"/],
    ['part', 'text:span', /fo:color="#abcdef"/],
    ['p, highlight', 'text:p', /text-properties fo:background-color="#abcdef"/],
    ['row, text', 'text:p', /fo:color="#abcdef"/],
    ['cell, background', 'table:table-cell', /(background|fill)-color="#abcdef"/],
    ['row, background', 'table:table-cell', /(background|fill)-color="#abcdef"/],
    ['cell, border', 'table:table-cell', /fo:border="0.75pt solid #abcdef"/],
    ['shape, background', 'draw:rect', /draw:fill-color="#abcdef"/],
    ['shape, border', 'draw:rect', /svg:stroke-color="#abcdef"/],
  ])('color(%s)', async (args, element, expected) => {
    const text = `x{d.color:color(${args})}`;
    const { xml, styleOf } = await fill(document(args.startsWith('shape') ? shape(text) : table(row(text))));
    expect(styleOf(xml.match(new RegExp(`<${element} [^>]*style-name="(\\w+)"`))[1])).toMatch(expected);
  });

  test('rich text becomes paragraphs and lists', async () => {
    const html = '<p><b>a</b><script>x</script></p><ol><li>b<ul><li>c</li></ul></li></ol>';
    const { text, xml } = await fill(document(p('< {d.html:html} >') + p('{d.md:markdown(inline)}!')), {
      html,
      md: '*d*',
    });
    expect(text).toContain('< ¶a¶•b¶•c¶ >¶d!¶');
    expect(xml).toMatch(/font-weight="bold".*<text:list-style.*font-style="italic"/);
  });
});

test('a barcode in running text stands in the line, or on a slide takes the place of its box', async () => {
  const inLine = await fill(odt('a {d.color:barcode(qrcode)}'));
  expect(inLine.xml).toMatch(/a <draw:frame [^>]*as-char[^>]*><draw:image xlink:href="Pictures\/\w+.svg"/);
  const onSlide = await fill(odp(slide('{d.color:barcode(qrcode)}')));
  expect(onSlide.xml).toContain('svg:x="9cm" svg:y="1cm" svg:width="2cm" svg:height="2cm"');
  expect(onSlide.xml).not.toContain('draw:text-box');
  expect(onSlide.codes).toEqual([]);
});

test('a picture with no placeholder takes its options', async () => {
  const options = "width:2cm, wrap_text:behind, transparency:25, rotation:90, 'url:https://example.com'";
  const { xml } = await fill(odt(`{d.photo:picture(${options})}`));
  expect(xml).toMatch(/style:run-through="background".*image-opacity="75%"/);
  expect(xml).toMatch(/<draw:a [^>]*example.com"><draw:frame [^>]*type="char" svg:width="2cm"[^>]*rotate\(-1.5708\)/);
});

test('a spreadsheet has pictures, colours, links and rich text', async () => {
  const looped = row(
    '{d.items[i].n}{d.items[i].color:color(row, background)}{d.color:color}',
    cell(picture('{d.items[i].photo}')),
  );
  const last = row(cell(p(link('{d.items[0].url}', 'go'))), '{d.html:html}');
  const body = table(looped, row('{d.items[i+1]}', ''), last);
  const { xml, text, pictures, styleOf } = await fill(odfWith({ kind: 'spreadsheet', body }), {
    html: '<ul><li><b>a</b><li>b</ul>',
  });
  expect(pictures).toHaveLength(2);
  expect(styleOf(valuesOf(xml, 'table:style-name')[0])).toMatch(/background-color="#110000".*fo:color="#abcdef"/);
  expect(xml).toContain('https://example.com/?a=1&amp;b=2');
  expect(text).toContain('• a¶• b|');
});

test.each(['presentation', 'graphics'])('form controls repeat with their page in a %s', async (kind) => {
  const controls =
    '<form:text xml:id="a" form:value="{d.items[i].name}"/><form:checkbox xml:id="b" form:name="{d.items[i].n:ifEQ(2)}"/>';
  const shapes = '<draw:control draw:control="a"/><draw:control draw:control="b"/>';
  const body =
    slide(`<office:forms><form:form>${controls}</form:form></office:forms>`, shapes) + slide('{d.items[i+1]}');
  const { xml } = await fill(odfWith({ kind, body }));
  expect(valuesOf(xml, 'form:current-value')).toEqual(['A', 'B', 'C']);
  expect(valuesOf(xml, 'form:current-state')).toEqual(['unchecked', 'checked', 'unchecked']);
  expect(valuesOf(xml, 'draw:control')).toEqual(valuesOf(xml, 'xml:id'));
});

test('drop(h), and drop(slide) with a count', async () => {
  expect((await fill(odt(h('a', drop('h')), 'b'))).text).toBe('b¶');
  expect((await fill(odp(slide(drop('slide, 2')), slide('b'), slide('c')))).text).toBe('«c¶»');
});

test('a merged cell spans the rows of a loop, and one that is dropped leaves an empty cell', async () => {
  const side = (text) => `<table:table-cell table:number-rows-spanned="3">${p(text)}</table:table-cell>`;
  const covered = '<table:covered-table-cell/>';
  const rows = [row(covered, '{d.items[i].name}'), row(covered, '{d.items[i+1]}')];
  expect(valuesOf((await fill(odt(table(row(side('S'), 'h'), ...rows)))).xml, 'table:number-rows-spanned')).toEqual([
    '4',
  ]);
  expect((await fill(odt(table(row(side(drop('row')), 'h'), ...rows)))).text).toBe('[|A|][|B|][|C|]');
});

test('the last column that is printed closes the table', async () => {
  const style = (name, right) =>
    `<style:style style:name="${name}" style:family="table-cell"><style:table-cell-properties fo:border-left="1pt solid #000000" fo:border-right="${right}"/></style:style>`;
  const styled = (name, text) => cell(text).replace('>', ` table:style-name="${name}">`);
  const body = table(row(styled('A', '{d.items[i].name}'), styled('B', '{d.items[i+1]}')));
  const { xml, styleOf } = await fill(
    odfWith({ body, automatic: style('A', 'none') + style('B', '1pt solid #000000') }),
  );
  expect(styleOf(valuesOf(xml, 'table:style-name').at(-1))).toContain('fo:border-right="1pt solid #000000"');
});

test.each(['text', 'presentation', 'graphics'])('bindColor reads the loop around each place, in a %s', async (kind) => {
  const automatic =
    '<style:style style:name="T" style:family="text"><style:text-properties fo:color="#00ff00" fo:font-weight="bold"/></style:style>';
  const text =
    p('<text:span text:style-name="T">{d.items[i].name}</text:span>') +
    p('{d.items[i+1]}') +
    p('{bindColor(00FF00, #hexa) = d.items[i].color}');
  const { xml, styleOf } = await fill(
    odfWith({ kind, automatic, body: kind === 'text' ? text : slide(textBox(text)) }),
  );
  const styles = valuesOf(xml, 'text:style-name').map(styleOf).join('');
  expect(valuesOf(styles, 'fo:color')).toEqual(['#110000', '#220000', '#00ff00']);
  expect(valuesOf(styles, 'fo:font-weight')).toHaveLength(3);
});

test('features work in a header, with styles of its own file', async () => {
  const { files, pictures } = await fill(
    odfWith({ body: p('x'), header: p('{d.color:color}', picture('{d.photo}')) + p('{d.html:html}') }),
    { html: '<i>a</i>' },
  );
  expect(files['styles.xml']).toMatch(/<office:automatic-styles>.*#abcdef.*italic.*<\/office:automatic-styles>/);
  expect(files['styles.xml']).toContain(pictures[0]);
});

test('a flat file holds its pictures', async () => {
  const { content } = await render(odfWith({ body: p(picture('{d.photo}')), flat: true }), data);
  expect(content.toString()).toContain(
    `<draw:image><office:binary-data>${red.toString('base64')}</office:binary-data></draw:image>`,
  );
});

describe('rich text in a text document', () => {
  const html = '<h1>T</h1><table><tr><td colspan="2">a</td></tr><tr><td>b</td><td>c</td></tr></table>';

  test("takes the template's headings, and adds those that it lacks", async () => {
    const styles = '<style:style style:name="Own" style:display-name="Heading 1" style:family="paragraph"/>';
    const { xml, files } = await fill(odfWith({ body: p('{d.html:html}'), styles }), { html: `${html}<h2>U</h2>` });
    expect(xml).toMatch(/<text:h text:style-name="Own" text:outline-level="1">T.*"Heading_20_2"/);
    expect(files['styles.xml']).toContain('style:name="Heading_20_2"');
  });

  test('fills a cell, and an empty one leaves its paragraph', async () => {
    const { text } = await fill(odt(table(row('{d.html:html}', '{d.empty:html}'))), { html, empty: '' });
    expect(text).toBe('[T¶[a|][b|c|]||]');
  });

  test('keeps a list item alive, where a table stands in a frame', async () => {
    const { text, xml, codes } = await fill(odt(list(['{d.html:html}', drop('p')])), { html });
    expect([text, codes]).toEqual(['•T¶[a|][b|c|]¶', []]);
    expect(xml).toMatch(/<draw:text-box [^>]*><table:table /);
  });

  test('warns where a frame could not show all of a table, which becomes lines', async () => {
    const { text, codes } = await fill(odt(list('{d.html:html}')), { html: `<table>${'<tr><td>a<td>b'.repeat(40)}` });
    expect([text, codes]).toEqual([`•${Array(40).fill('a | b').join('↵')}¶`, ['no-target']]);
  });

  test('takes the colour of its paragraph, and starts a page only once', async () => {
    const automatic =
      '<style:style style:name="P" style:family="paragraph"><style:paragraph-properties fo:break-before="page"/></style:style>';
    const body = '<text:p text:style-name="P">{d.html:html}{d.color:color}z</text:p>';
    const { xml, styleOf } = await fill(odfWith({ body, automatic }), { html: '<p>a</p><p>b</p>' });
    const styles = valuesOf(xml, 'text:style-name').map(styleOf).join('');
    expect(valuesOf(styles, 'fo:break-before')).toEqual(['page', 'auto', 'auto']);
    expect(valuesOf(styles, 'fo:color')).toHaveLength(3);
  });
});

describe('native charts', () => {
  const rows = (array) => [
    ['', 'N'],
    [`{d.${array}[i].name} {bindChart(3)=d.${array}[i].n}`, 3],
    [`{d.${array}[i+1].name}`, 4],
  ];
  const chartOf = async (...args) => (await fill(odt(p(chart(...args))))).files['Object 1/content.xml'];

  test('rows loop, and ranges follow', async () => {
    const xml = await chartOf(rows('items'));
    expect(outline(xml)).toBe('¶[|N|][A|1|][B|2|][C|NaN|]');
    expect(valuesOf(xml, 'office:value')).toEqual(['1', '2', 'NaN']);
    expect(valuesOf(xml, 'chart:values-cell-range-address')).toEqual(['local-table.$B$2:.$B$4']);
    expect(valuesOf(await chartOf(rows('none')), 'office:value')).toEqual([]);
  });

  test('a series repeats with its row, in another colour', async () => {
    const xml = await chartOf(
      rows('items').map((cells) => [...cells, cells[1] === 'N' ? 'M' : 9]),
      { byRows: true },
    );
    expect(valuesOf(xml, 'chart:label-cell-address')).toEqual([2, 3, 4].map((n) => `local-table.$A$${n}`));
    expect(new Set(valuesOf(xml, 'draw:fill-color')).size).toBe(2);
  });

  test('a bindChart with no cell warns', async () => {
    const { codes } = await fill(
      odt(
        p(
          chart([
            ['', 'N'],
            ['{bindChart(7)=d.yes}', 3],
          ]),
        ),
        '{bindChart(3)=d.yes}',
      ),
    );
    expect(codes).toEqual(['no-target', 'no-target']);
  });
});

test('a table of contents repeats with its headings, and leads to them', async () => {
  const entry = p(link('#h', '{d.items[i].name}{d.yes:showBegin}'));
  const index = `<text:table-of-content><text:index-body>${entry}</text:index-body></text:table-of-content>`;
  const heading = h('<text:bookmark text:name="h"/>', '{d.items[i].name}{d.yes:showBegin}');
  const { text, xml } = await fill(odt(index, 'Once', heading, 'x{d.yes:showEnd}', '{d.items[i+1]}'));
  expect(text).toBe('A¶B¶C¶Once¶A¶x¶B¶x¶C¶x¶');
  expect(valuesOf(xml, 'xlink:href')).toEqual(valuesOf(xml, 'text:name').map((name) => `#${name}`));
});

test('content controls are ticked and filled by a tag in their title or their text', async () => {
  const control = (attributes, text) =>
    p(
      `<loext:content-control xmlns:loext="urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0" ${attributes}>${text}</loext:content-control>`,
    );
  const { xml, text, codes } = await fill(
    odt(
      control(
        'loext:checkbox="true" loext:alias="{d.items[i].n}" loext:tag="{d.items[i].n}"',
        '<text:span>☐</text:span>',
      ),
      '{d.items[i+1]}',
      control('loext:checkbox="true" loext:checked="true" loext:unchecked-state="○"', '☒{d.no}'),
      control('loext:showing-place-holder="true" loext:alias="{d.color}"', 'Click here'),
    ),
  );
  expect([text, codes]).toEqual(['☒¶☒¶☐¶○¶#ABCDEF¶', []]);
  expect(valuesOf(xml, 'loext:checked')).toEqual(['true', 'true', 'false', 'false']);
});
