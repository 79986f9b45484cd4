import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import fc from 'fast-check';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { bold, cell, NAMESPACES, outline, p, row, run, table } from '../support/docx.js';
import { scanPdf } from '../support/scan.js';
import { validationErrors } from '../support/validator.js';
import { all, control, dataUri, field, link, picture, shape, solid, wordFile } from '../support/word-features.js';
import { unzip } from '../support/zip.js';

const engine = createEngine();
afterAll(() => engine.close());
const [red, blue] = [dataUri(await solid('red')), dataUri(await solid('blue', 20, 40))];
const chart = { option: { xAxis: { data: ['A', 'B'] }, yAxis: {}, series: [{ type: 'bar', data: [1, 2] }] } };

async function fill(template, data, options) {
  const { content, warnings } = await engine.render(
    await wordFile(Array.isArray(template) ? { body: template } : template),
    data,
    options,
  );
  const files = await unzip(content);
  const xml = files['word/document.xml'];
  const media = Object.keys(files).filter((name) => name.includes('/media/'));
  const rels = files['word/_rels/document.xml.rels'];
  return { content, files, xml, rels, media, text: outline(xml), codes: warnings.map(({ code }) => code), warnings };
}
const sizesOf = (xml) =>
  all(xml, '<wp:extent ([^/]*)/').map((size) =>
    all(size, '"(\\d+)"')
      .map((emu) => emu / 360_000)
      .join('x'),
  );
const addressesOf = ({ xml, rels }) =>
  all(xml, '<w:hyperlink[^>]* r:id="(\\w+)"').map((id) => all(rels, `Id="${id}"[^>]*Target="([^"]*)"`)[0]);

describe('pictures', () => {
  test('in a loop each has its own size, equal ones share a file, and the placeholder goes', async () => {
    const result = await fill([p(picture('{d.rows[i].pic}')), p('{d.rows[i+1]}')], {
      rows: [red, blue, red].map((pic) => ({ pic })),
    });
    expect(sizesOf(result.xml)).toEqual(['4x2', '4x8', '4x2']);
    expect(result.media).toHaveLength(2);
    expect(result.media.join()).not.toContain('placeholder');
    expect(result.xml).not.toMatch(/base64|srcRect/);
    expect(result.codes).toEqual([]);
  });

  test('imageFit, through an alias and a condition', async () => {
    const modes = ['contain', 'fill', 'cover'].map((mode) => picture(`{$p:imageFit(${mode})}`));
    const { xml } = await fill(
      [p('{#p = d.pic}', ...modes, picture('{d.on:ifEQ(true):show(.pic):imageFit(contain)}', [2, 2]))],
      { pic: blue, on: true },
    );
    expect(sizesOf(xml)).toEqual(['2x4', '4x4', '4x4', '1x2']);
    expect(all(xml, '<a:srcRect ([^/]*)')).toEqual(['l="0" t="25000" r="0" b="25000"']);
  });

  test('in a header, as the fill of a shape, and in old markup', async () => {
    const old =
      '<w:r><w:pict><v:shape alt="{d.pic}" style="width:30pt;height:30pt"><v:imagedata r:id="placeholder"/></v:shape></w:pict></w:r>';
    const result = await fill(
      { body: p(shape('{d.pic}', { fill: 'picture' }), old), header: p(picture('{d.pic}')) },
      { pic: red },
    );
    expect(result.media).toHaveLength(1);
    expect(result.files['word/_rels/header.xml.rels']).toContain(result.media[0].slice(5));
    expect(result.xml).toContain('width:30.00pt;height:15.00pt');
  });

  test('one that cannot be had is a placeholder and a warning, or an error when strict', async () => {
    const result = await fill([p(picture('{d.a}'), picture('{d.b}'))], { a: './logo.png', b: null });
    expect(result.codes).toEqual(['picture-invalid', 'picture-invalid']);
    expect(result.warnings[0].message).toMatch(/^\{d.a\} \(body\): a placeholder/);
    expect((await sharp(result.files[result.media[0]]).stats()).entropy).toBeGreaterThan(0);
    await expect(fill([p(picture('{d.a}'))], { a: 'x' }, { strict: true })).rejects.toMatchObject({
      code: 'picture-invalid',
    });
  });

  test('addresses are fetched once, only from allowed hosts, and their order of arrival changes nothing', async () => {
    const asked = [];
    let slow = '/red';
    const server = createServer(async ({ url }, response) => {
      asked.push(url);
      if (url !== '/never') setTimeout(async () => response.end(await solid(url.slice(1))), url === slow ? 60 : 0);
    });
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    const host = `127.0.0.1:${server.address().port}`;
    const template = await wordFile({ body: [p(picture('{d[i]}')), p('{d[i+1]}')] });
    const render = (names, options) =>
      engine.render(
        template,
        names.map((name) => `http://${host}/${name}`),
        options,
      );
    try {
      expect((await render(['red'])).warnings).toMatchObject([{ code: 'fetch-blocked' }]);
      const first = await render(['red', 'blue', 'red'], { allowHosts: [host] });
      expect(asked.sort()).toEqual(['/blue', '/red']);
      slow = '/blue';
      expect((await render(['red', 'blue', 'red'], { allowHosts: [host] })).content).toEqual(first.content);
      await expect(render(['never'], { allowHosts: [host], timeout: 100 })).rejects.toMatchObject({ code: 'timeout' });
    } finally {
      server.close().closeAllConnections();
    }
  });

  test('a chart and a barcode are SVG with a PNG, and a barcode is never stretched', async () => {
    const result = await fill(
      [p(picture('{d.chart:chart}', [8, 4]), picture('{d.id:barcode(qrcode):imageFit(fill)}', [6, 3]))],
      { chart, id: 'x' },
    );
    expect(sizesOf(result.xml)).toEqual(['8x4', '3x3']);
    expect(result.media.map((name) => name.slice(-3))).toEqual(['png', 'svg', 'png', 'svg']);
    expect(all(result.xml, '(svgBlip)')).toHaveLength(2);
  });

  test("a barcode's options may come from the data", async () => {
    const { files, media } = await fill([p(picture('{d.id:barcode(qrcode, .style)}'))], {
      id: 1,
      style: { qr_logo: red },
    });
    expect(String(files[media[1]])).toContain(red);
  });

  test('in running text a barcode is font text, or else a picture', async () => {
    const result = await fill([p('{d.n:barcode(ean8)} {d.n:barcode(qrcode)}{d.pic:picture(width:2cm)}!')], {
      n: '96385074',
      pic: red,
    });
    expect(result.text).toBe(':JGDI*fahe+ !¶');
    expect(sizesOf(result.xml)[1]).toBe('2x1');
  });

  test('the section syntax takes its options from keys', async () => {
    const photo = {
      photo: red,
      photo_width: '4cm',
      photo_alt_text: 'A & B',
      photo_rotation: 90,
      photo_transparency: '25%',
      photo_wrap_text: 'square',
      photo_url: 'example.com',
    };
    const result = await fill([p('{%photo}{|code}')], { ...photo, code: 'A1', code_type: 'code128' });
    expect(sizesOf(result.xml)[0]).toBe('4x2');
    expect(result.xml).toMatch(/wrapSquare.*descr="A &amp; B".*hlinkClick.*amt="75000".*rot="5400000".*svgBlip/);
    await expect(fill([p('{%photo}')], { photo: 'x', photo_ignore_error: false })).rejects.toMatchObject({
      code: 'picture-invalid',
    });
  });
});

describe('drop and keep', () => {
  test('pictures, shapes and charts go with their files', async () => {
    const body = [
      p('a', picture('{d.x:ifEM:drop(img)}'), shape('{d.x:ifNEM:keep(shape)}'), picture('{d.x:ifEM:drop(chart)}')),
    ];
    const [gone, kept] = [await fill(body, { x: '' }), await fill(body, { x: 1 })];
    expect([gone.media, sizesOf(gone.xml), gone.xml.includes('v:rect')]).toEqual([[], [], false]);
    expect([kept.media.length, sizesOf(kept.xml).length]).toEqual([1, 3]);
  });

  test('paragraphs, headings, items, rows and tables; a section break stays', async () => {
    const section = '<w:pPr><w:sectPr/></w:pPr>';
    const body = [
      p('{d.x:drop(h)}a'),
      p('{d.x:drop(item, 2)}b'),
      p('c'),
      p(section, '{d.x:drop(p)}d'),
      table(row('{d.x:drop(row)}'), row('e')),
      table(row('{d.x:drop(table)}')),
    ];
    const { text, xml } = await fill(body, { x: true });
    expect(text).toBe('¶[e|]');
    expect(xml).toContain(section);
  });
});

test.each([
  ['{d.x:drop(row)}', ''],
  ['{d.x:hideBegin}a', 'b{d.x:hideEnd}'],
])('a vertical merge whose first row goes starts at the next: %s', async (first, last) => {
  const merged = (value, text = '') => `<w:tc><w:tcPr><w:vMerge${value}/></w:tcPr>${p(text)}</w:tc>`;
  const body = [
    table(row('top', ''), row(merged(' w:val="restart"', first), last), row(merged(''), 'c'), row(merged(''), 'd')),
  ];
  const merges = async (x) => all((await fill(body, { x })).xml, 'vMerge w:val="(\\w+)"');
  expect(await merges(true)).toEqual(['restart', 'continue']);
  expect(await merges(false)).toEqual(['restart', 'continue', 'continue']);
});

describe('columns', () => {
  const wide = (text, span) => `<w:tc><w:tcPr><w:gridSpan w:val="${span}"/></w:tcPr>${p(text)}</w:tc>`;
  const grid = (xml) => all(xml, '<w:gridCol w:w="(\\d+)"').map(Number);

  test('the grid and a spanning cell follow a column loop, within the page', async () => {
    const body = [table(row('', '{d.c[i].n}', '{d.c[i+1].n}'), row(wide('title', 3)))];
    const { text, xml } = await fill(body, { c: [...'abcde'].map((n) => ({ n })) });
    expect(text).toBe('[|a|b|c|d|e|][title|]');
    expect(grid(xml)).toEqual(Array(6).fill(1504));
    expect(all(xml, 'gridSpan w:val="(\\d+)"')).toEqual(['6']);
  });

  test('drop(col) takes the column from every row', async () => {
    const body = [
      table(
        row('A', 'B{d.x:drop(col)}', 'C'),
        row(wide('AB', 2), 'c'),
        row('{d.r[i]}', 'b', 'c'),
        row('{d.r[i+1]}', '', ''),
      ),
    ];
    const { text, xml } = await fill(body, { x: true, r: [1, 2] });
    expect(text).toBe('[A|C|][AB|c|][1|c|][2|c|]');
    expect([grid(xml), all(xml, 'gridSpan w:val="(\\d+)"')]).toEqual([[3000, 3000], ['1']]);
    expect(grid((await fill(body, { x: false, r: [] })).xml)).toHaveLength(3);
  });

  test('a tag in a row loop decides for the whole column, and one in a column loop for each', async () => {
    const rows = [table(row('{d.r[i].a}', '{d.r[i].b}{d.r[i].b:ifNEM:keep(col)}'), row('{d.r[i+1].a}', ''))];
    expect(
      (
        await fill(rows, {
          r: [
            { a: 1, b: '' },
            { a: 2, b: 3 },
          ],
        })
      ).text,
    ).toBe('[1||][2|3|]');
    expect((await fill(rows, { r: [{ a: 1, b: '' }] })).text).toBe('[1|]');
    const columns = [
      table(row('{d.c[i].n}{d.c[i].n:ifEQ(b):drop(col)}', '{d.c[i+1].n}'), row('{d.c[i].n}!', '{d.c[i+1].n}')),
    ];
    expect((await fill(columns, { c: [...'abc'].map((n) => ({ n })) })).text).toBe('[a|c|][a!|c!|]');
    expect((await fill(columns, { c: [] })).text).toBe('');
  });
});

describe('colours', () => {
  const textColors = (xml) =>
    all(xml, '<w:r>(.*?)</w:r>')
      .filter((each) => outline(each))
      .map((each) => `${outline(each)}:${all(each, '<w:color w:val="(\\w+)"')[0] ?? ''}`);

  test('the narrower scope wins, in each row of a loop', async () => {
    const cells = [
      cell(
        p('{d.r[i].c:color(row)}{d.r[i].c:color(row, background)}a'),
        p('{d.p:color}b', bold('c{d.part:color(part)}')),
      ),
      'd{d.p:color(cell, background)}',
    ];
    const { xml, codes } = await fill([table(row(...cells), row('{d.r[i+1]}', ''))], {
      r: [{ c: '#aa0000' }, { c: null }],
      p: '00bb00',
      part: 'blue',
    });
    expect(textColors(xml)).toEqual([
      'a:AA0000',
      'b:00BB00',
      'c:0000FF',
      'd:AA0000',
      'a:',
      'b:00BB00',
      'c:0000FF',
      'd:',
    ]);
    expect(all(xml, 'w:fill="(\\w+)"')).toEqual(['AA0000', '00BB00', '00BB00']);
    expect(codes).toEqual([]);
  });

  test('a wrong colour is grey; a failed test and a hidden tag change nothing', async () => {
    const { xml, codes } = await fill(
      [
        p('{d.bad:color(p)}a'),
        p('{d.bad:ifEQ(1):show(red):color(p)}b'),
        p('{d.no:showBegin}{d.c:color}{d.no:showEnd}c'),
      ],
      { bad: '#FF000', c: 'red' },
    );
    expect([textColors(xml), codes]).toEqual([['a:888888', 'b:', 'c:'], ['color-invalid']]);
    expect((await fill([p('{d.c:color(row)}')], { c: 'red' })).codes).toEqual(['no-target']);
    await expect(fill([p('{d.c:color(cel)}')], {})).rejects.toThrow(/Did you mean "cell"/);
  });

  test('highlights, and the fill, border and text of a shape', async () => {
    const tags = '{d.a:color(shape, background)}{d.b:color(shape, border)}{d.b:color(shape)}';
    const { xml } = await fill([p('{d.a:color(p, highlight)}x'), p(shape(tags, { text: p('in') }))], {
      a: '111111',
      b: '222222',
    });
    expect(xml).toMatch(
      /<w:shd [^>]*"111111".*srgbClr val="111111"\/><\/a:solidFill><a:ln><a:solidFill><a:srgbClr val="222222".*<w:color w:val="222222"/,
    );
  });

  test('bindColor reads its five formats, from anywhere', async () => {
    const formats = {
      '#hexa': '#010101',
      hexa: '020202',
      color: 'teal',
      rgb: { r: 4, g: 4, b: 4 },
      hsl: { h: 0, s: 1, l: 0.5 },
    };
    const names = Object.keys(formats);
    const runs = names.map((_, at) => run(String(at), `<w:color w:val="00FFF${at}" w:themeColor="text1"/>`));
    const bindings = names.map((name, at) => `{bindColor(#00fff${at}, ${name}) = d.v[${at}]}`);
    const result = await fill(
      { body: [p(...runs), p(bindings.join(''))], footer: p(runs[0]) },
      { v: Object.values(formats) },
    );
    expect(textColors(result.xml)).toEqual(['0:010101', '1:020202', '2:008080', '3:040404', '4:FF0000']);
    expect(result.files['word/footer.xml']).toContain('<w:color w:val="010101"/>');
  });

  test('bindColor follows a loop from below it, and changes highlights and shapes', async () => {
    const marked = run('{d.r[i].c}', '<w:highlight w:val="red"/>');
    const body = [
      p(marked, shape('')),
      p('{d.r[i+1].c}'),
      p('{bindColor(red, color) = d.r[i].c}{bindColor(00FFFF, hexa) = d.r[i].c}'),
    ];
    const { xml, codes } = await fill(body, { r: [{ c: 'darkYellow' }, { c: '11BBCC' }] });
    expect(all(xml, '<w:rPr>(.*?)</w:rPr>')).toEqual([
      '<w:highlight w:val="darkYellow"/>',
      '<w:shd w:val="clear" w:color="auto" w:fill="11BBCC"/>',
    ]);
    expect([all(xml, 'srgbClr val="(\\w+)"'), codes]).toEqual([['808000', '11BBCC'], []]);
  });
});

describe('links', () => {
  test('each copy in a loop has its own address', async () => {
    const template = {
      body: [p(link('a', '{d.rows[i].n}')), p('{d.rows[i+1].n}')],
      addresses: { a: '%7bd.rows%5bi%5d.url%7d' },
    };
    const result = await fill(template, {
      rows: [
        { n: 1, url: 'https://example.com/a?x=1&y=2' },
        { n: 2, url: 'example.com/b' },
      ],
    });
    expect(addressesOf(result)).toEqual(['https://example.com/a?x=1&amp;y=2', 'https://example.com/b']);
    expect(result.rels).not.toContain('%7b');
  });

  test.each([
    ['%257Bd.url%257D', 'https://example.com/a/'],
    ['http://{d.url}/', 'https://example.com/a/'],
    ['https://example.org{d.url}', 'https://example.com/a/'],
    ['file:///C:/Users/a/%7bd.url%7d', 'https://example.com/a/'],
    ['https://example.org/u/{d.id}?q={d.q}', 'https://example.org/u/7?q=a%26b'],
    ['mailto:{d.mail}', 'mailto:a@example.com'],
    ['{d.script}', 'about:blank'],
    ['{d.script:defaultURL(.url)}', 'https://example.com/a/'],
    ["{d.absent:defaultURL('https://example.net')}", 'https://example.net'],
  ])('%s leads to %s', async (address, expected) => {
    const data = {
      url: 'https://example.com/a/',
      id: 7,
      q: 'a&b',
      mail: 'a@example.com',
      script: 'javascript:alert(1)',
    };
    const result = await fill({ body: p(link('a', 'x')), addresses: { a: address } }, data);
    expect([addressesOf(result), result.codes]).toEqual([
      [expected],
      expected === 'about:blank' ? ['link-invalid'] : [],
    ]);
  });

  test('a field cannot be broken out of', async () => {
    const simple = `<w:fldSimple w:instr="HYPERLINK &quot;{d.url}&quot;">${run('y')}</w:fldSimple>`;
    const { xml } = await fill([p(field([' HYPERLINK "%7bd.', 'url%7d" \\o "tip"'], 'x'), simple)], {
      url: 'example.com/" \\t "a&b',
    });
    const address = 'https://example.com/%22%20%5Ct%20%22a&b';
    expect(outline(xml)).toBe(` HYPERLINK "${address}" \\o "tip"xy¶`);
    expect(outline(all(xml, 'w:instr="([^"]*)"')[0])).toBe(`HYPERLINK "${address}"`);
  });
});

describe('rich text', () => {
  const html = '<p>a</p><ul><li>b</li></ul>';
  test.each([
    [[p('{d.h:html}')], html, 'a¶b¶'],
    [[p('x {d.h:html} y')], html, 'x ¶a¶b¶ y¶'],
    [[p('x {d.h:html(inline)} y')], html, 'x a b y¶'],
    [[p('{d.h:html}')], '', '¶'],
    [[p('{d.h:html(inline)}{d.h:html}')], html, 'a b¶a¶b¶'],
    [[p('{d.h:convCRLF:html}')], 'a\nb', 'a↵b¶'],
    [[p('{d.h:markdown}{d.h:html}')], '*a*', 'a¶*a*¶'],
    [[table(row('{d.h:html}'))], html, '[a¶b|]'],
    [[table(row('{d.h:html}'))], '<table><td>a</table>', '[[a|]|]'],
    [[table(row('{d.h:ifNEM:showBegin}{d.h:html}{d.h:showEnd}'))], html, '[a¶b|]'],
    [[table(row('{d.h:ifEM:showBegin}{d.h:html}{d.h:showEnd}'))], html, '[|]'],
    [[p('x{d.h:ifNEM:showBegin}y{d.h:html}z{d.h:showEnd}!')], html, 'xy¶a¶b¶z!¶'],
    [[p('{d.h[i]:html}{d.h[i+1]}')], [html, 'c'], 'a¶b¶c¶'],
    [[p('{d.h[i]:html}'), p('{d.h[i+1]}')], [html, 'c'], 'a¶b¶c¶'],
    [[p('{d.h:ifNEM:drop(p)}{d.h:html}'), p('x')], html, 'x¶'],
    [[p(control('t', '', run('{d.h:html}')))], html, 'a↵• b¶'],
    [[p('{d.h:html}')], '<script>x</script>{d.h}&lt;w:p/>', '{d.h}<w:p/>¶'],
  ])('becomes paragraphs where it stands (%#)', async (body, h, text) =>
    expect((await fill(body, { h })).text).toBe(text),
  );

  test("it keeps the tag's own look, and takes headings from the template", async () => {
    const styles =
      '<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:style w:styleId="Titre1"><w:name w:val="heading 1"/></w:style></w:styles>';
    const body = p('<w:pPr><w:jc w:val="center"/></w:pPr>', run('{d.c:color}{d.h:html}', '<w:sz w:val="18"/>'));
    const template = {
      body,
      links: [{ id: 's', kind: 'styles', target: 'styles.xml' }],
      files: { 'word/styles.xml': styles },
    };
    const { xml, files } = await fill(template, { c: 'red', h: '<h1>a</h1><h2>b</h2><u>c</u>' });
    expect(all(xml, 'pStyle w:val="(\\w+)"')).toEqual(['Titre1', 'Heading2']);
    expect(xml).toContain('<w:jc w:val="center"/></w:pPr><w:r><w:rPr><w:color w:val="FF0000"/><w:sz w:val="18"/><w:u ');
    expect(all(files['word/styles.xml'], 'w:name w:val="(heading [12])"')).toEqual(['heading 1', 'heading 2']);
  });

  test('themes name the styles of headings and tables', async () => {
    const style = (id, name) => `<w:style w:styleId="${id}"><w:name w:val="${name}"/></w:style>`;
    const styles = `<w:styles ${NAMESPACES}>${style('L1', 'Legal heading 1')}${style('G4', 'Grid Table 4')}</w:styles>`;
    const body = p('{d.h:html(headingtheme:Legal, tabletheme:Grid Table 4)}');
    const template = {
      body,
      links: [{ id: 's', kind: 'styles', target: 'styles.xml' }],
      files: { 'word/styles.xml': styles },
    };
    const { xml } = await fill(template, { h: '<h1>a</h1><h2>b</h2><table><td>c</table>' });
    expect(all(xml, 'Style w:val="(\\w+)"')).toEqual(['L1', 'Heading2', 'G4']);
  });

  test('nospace leaves no space below, and links are checked', async () => {
    const h = '<p><a href="javascript:x()">a</a><a href="example.com">b</a></p>';
    const result = await fill([p('{d.h:html}'), p('{d.h:defaultURL(.other):html(nospace)}')], {
      h,
      other: 'example.org',
    });
    expect(all(result.xml, 'w:after="(\\d+)"')).toEqual(['160', '0']);
    expect(addressesOf(result)).toEqual([
      'about:blank',
      'https://example.com',
      'https://example.org',
      'https://example.com',
    ]);
  });

  test("a user's own formatter of the same name is respected", async () => {
    const own = createEngine({ formatters: { html: (value) => `[${value}]` } });
    const { content } = await own.render(await wordFile({ body: p('{d.h:html}') }), { h: '<b>' });
    expect(outline((await unzip(content))['word/document.xml'])).toBe('[<b>]¶');
  });
});

const checkbox = (title) =>
  control(
    title,
    '<w14:checkbox><w14:checked w14:val="0"/><w14:checkedState w14:val="2612"/><w14:uncheckedState w14:val="2610"/></w14:checkbox>',
    run('☐'),
  );
const oldBox = (tag) =>
  `<w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:statusText w:type="text" w:val="${tag}"/><w:checkBox><w:sizeAuto/><w:default w:val="0"/></w:checkBox></w:ffData></w:fldChar></w:r><w:r><w:instrText>FORMCHECKBOX</w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r>`;

test('form controls are filled, in a loop too, and stay controls', async () => {
  const name = control(
    '{d.r[i].name}',
    '<w:showingPlcHdr/><w:text/>',
    run('Click here', '<w:rStyle w:val="PlaceholderText"/>'),
  );
  const body = [p(checkbox('{d.r[i].on}'), name), p('{d.r[i+1]}'), p(oldBox('{d.n:ifGT(1)}'))];
  const { xml, text } = await fill(body, {
    r: [
      { on: true, name: 'Ada' },
      { on: 'false', name: 'Bo' },
    ],
    n: 2,
  });
  expect(text).toBe('☒Ada¶☐Bo¶FORMCHECKBOX¶');
  expect(all(xml, '(?:w14:checked w14|w:default w):val="(\\d)"')).toEqual(['1', '0', '1']);
  expect(xml).not.toMatch(/showingPlcHdr|PlaceholderText/);
});

test('Arabic and Hebrew take the weight of their run', async () => {
  const { xml } = await fill([p(bold('{d[i]}')), p('{d[i+1]}')], ['a', 'مرحبا', 'שלום']);
  expect(all(xml, '<w:rPr>(.*?)</w:rPr>')).toEqual(['<w:b/>', '<w:b/><w:bCs/>', '<w:b/><w:bCs/>']);
});

describe('all of it in one document', async () => {
  const rich = `<h2>Terms</h2><ol start="3"><li>Three<ol type="a"><li><a href="example.com/t">Link</a></ol><li>Four</ol><ol><li>Again</ol>
    <blockquote><sub>q</sub><mark>m</mark></blockquote><pre>a\tb</pre><hr><p dir="rtl" style="text-align:right;background:#eee">שלום</p>
    <table><tr><th rowspan="2">H<th colspan="2" valign="middle">I<tr><td><img src="${red}"><td bgcolor="pink"><ul><li>x</ul></table>`;
  const codes = [
    picture('{d.r[i].url:barcode(qrcode)}', [3, 3]),
    picture('{d.r[i].ean:barcode(ean13):imageFit(fill)}', [3, 2]),
  ];
  const colors = '{d.c:color(row, background)}{d.c:color(cell, border)}{d.c:color(p, highlight)}{d.c:color(p, border)}';
  const body = [
    table(row(cell(p(codes[0])), cell(p(codes[1])), `${colors}{d.no:drop(col)}`), row('{d.r[i+1]}', '', '')),
    p(
      picture('{d.chart:chart}', [6, 3]),
      shape('{d.c:color(shape, border)}', { text: p('{d.small:html}') }),
      shape('{d.pic}', { fill: 'picture' }),
    ),
    p(
      bold('{d.arabic} {d.chinese}'),
      checkbox('{d.c}'),
      '{d.wifi:barcode(qrcode, width:30)}{d.pic:picture(wrap_text:behind, rotation:30, url:example.com)}',
    ),
    p('<w:bookmarkStart w:id="1" w:name="a"/>', '{d.rich:html}', '<w:bookmarkEnd w:id="1"/>'),
  ];
  const r = [
    { url: 'https://example.com/1', ean: '4006381333931' },
    { url: 'https://example.com/2', ean: '9501101530003' },
  ];
  const data = {
    r,
    c: 'EEEEFF',
    no: false,
    chart,
    pic: red,
    rich,
    small: '<b>boxed</b>',
    arabic: 'مرحبا',
    chinese: '你好世界',
    wifi: { ssid: 'Guests' },
  };
  const template = { body, header: p('{d.small:html}') };

  test('the validator finds nothing', async () => {
    const { content, codes: problems } = await fill(template, data);
    expect(problems).toEqual([]);
    expect(await validationErrors(content, 'docx')).toEqual([]);
  }, 60_000);

  test('nor for any HTML, wherever its tag stands', async () => {
    const names =
      'p,h3,ul,ol start=0,li,table,tr,td,td colspan=3,th rowspan=2,pre,blockquote,a href=#x,a href=example.com,b,sup,br,hr,img,div dir=rtl,span style="font-size:0.1px;color:#123;font-family:A B"'.split(
        ',',
      );
    const pieces = names.flatMap((name) => [`<${name}>`, `</${name.split(' ')[0]}>`]);
    const soup = fc.array(
      fc.oneof(fc.constantFrom(...pieces), fc.constantFrom(...pieces, 'a ', '\0\v', '&', '\ud800')),
      { maxLength: 60, size: 'max' },
    );
    const samples = fc.sample(soup, { seed: 5, numRuns: 60 }).map((each) => each.join(''));
    const tag = (options = '') => `{d[i]:html(${options})}`;
    const places = [
      p('a', bold(tag()), 'b'),
      table(row(tag('nospace'), `x${tag('inline')}`)),
      p(link('a', tag())),
      p(field(['PAGE'], tag())),
    ];
    const { content } = await fill(
      { body: [...places, p('{d[i+1]}')], addresses: { a: 'https://example.com' } },
      samples,
    );
    expect(await validationErrors(content, 'docx')).toEqual([]);
  }, 60_000);

  test('its PDF has codes that scan, lists that count, links, and words in each script', async () => {
    const { content } = await engine.render(await wordFile(template), data, { convertTo: 'pdf' });
    expect(await scanPdf(content)).toEqual([...r.flatMap(Object.values), 'WIFI:T:nopass;S:Guests;;'].sort());
    const text = String(execFileSync('pdftotext', ['-layout', '-', '-'], { input: content })).normalize('NFKC');
    // The header may stand between two items, where a page ends.
    expect(text.replaceAll('boxed', '')).toMatch(/3\. +Three\s+a\. +Link\s+4\. +Four\s+1\. +Again/);
    for (const word of ['مرحبا', 'שלום', '你好世界']) expect(text).toContain(word);
    expect(String(execFileSync('pdfinfo', ['-url', '-'], { input: content }))).toContain('https://example.com/t');
  }, 60_000);
});
