import { describe, expect, test } from 'vitest';
import { render } from '../../lib/index.js';
import { br, cell, list, odfWith, odp, odt, outlineOf, p, row, slide, span, table, textBox } from '../support/odf.js';
import { unzip, zip } from '../support/zip.js';

const items = [{ name: 'A' }, { name: 'B' }, { name: 'C' }];
const data = { name: 'Ada', empty: '', spaced: ' a  b\tc ', lines: 'one\n two', no: false, items, none: [] };
const filled = async (template) => (await render(await template, data)).content;
const contentOf = async (template) => (await unzip(await filled(template)))['content.xml'];
const valuesOf = (xml, attribute) => [...xml.matchAll(new RegExp(` ${attribute}="([^"]*)"`, 'g'))].map((m) => m[1]);
const HIDE = '{d.no:ifEQ(false):hideBegin}';

describe('text', () => {
  test.each([
    ['a cut tag', [p('{d.', span('na'), '<text:bookmark text:name="b"/>', 'me}!')], 'Ada!¶'],
    ['text:s in a tag', [p("{d.no:ifEQ(false):show('a ", '<text:s text:c="2"/>', "b')}")], 'a   b¶'],
    ['the spaces of a value', ['{d.spaced}|x {d.spaced} y'], ' a  b→c |x  a  b→c  y¶'],
    ['spaces around an empty value', ['{d.empty} a {d.empty} b'], ' a  b¶'],
    ['spaces around a hidden block', [`a ${HIDE}x{d.no:hideEnd} b`], 'a  b¶'],
    ['white space that only indents the XML', ['<text:p>\n  {d.name}\n  is</text:p>'], 'Ada is¶'],
    ['convCRLF', ['{d.lines:convCRLF}', '{d.lines}'], 'one↵ two¶one  two¶'],
    ['a loop in a line', ['{d.items[i].name}, {d.items[i+1].name}'], 'A, B, C, ¶'],
    ['a loop of lines', [p('{d.items[i].name}', br, '{d.items[i+1].name}')], 'A↵B↵C↵¶'],
    ['a loop of rows', [table(row('{d.items[i].name}', 'x'), row('{d.items[i+1]}', ''))], '[A|x|][B|x|][C|x|]'],
    ['a loop of items', [list('{d.items[i].name}', '{d.items[i+1]}')], '•A¶•B¶•C¶'],
    ['an emptied cell', [table(row(cell('{d.none[i].name}', '{d.none[i+1]}'), 'x'))], '[|x|]'],
  ])('%s', async (_, blocks, expected) => {
    expect(await outlineOf(await filled(odt(...blocks)))).toBe(expected);
  });

  test('a space between two values is a plain one', async () => {
    expect(await contentOf(odt('Dear {d.name} {d.name} and'))).toContain('Dear Ada Ada and');
  });

  test('an emptied cell keeps a paragraph; an emptied table, list or item goes', async () => {
    const [first, next] = ['{d.none[i].name}', '{d.none[i+1]}'];
    expect(await contentOf(odt(table(row(cell(first, next)))))).toContain('<table:table-cell><text:p/>');
    const xml = await contentOf(odt(table(row(first), row(next)), list(first, next), list([first, next]), 'end'));
    expect(xml).toContain('<office:text><text:p>end</text:p></office:text>');
  });
});

describe('the package', () => {
  const parts = { body: p('{d.name}'), header: p('H {d.name}'), footer: p('F {d.name}'), title: 'T {d.name}' };

  test('has tags in headers, footers and properties', async () => {
    const files = await unzip(await filled(odfWith(parts)));
    expect(files['styles.xml']).toMatch(/H Ada.*F Ada/);
    expect(files['meta.xml']).toContain('T Ada');
  });

  test('has tags in watermarks, comments and link titles', async () => {
    const header = p(`<draw:custom-shape>${p('W {d.name}')}<draw:enhanced-geometry/></draw:custom-shape>`);
    const comment = `<office:annotation><dc:creator>{d.x}</dc:creator>${p('C {d.name}')}</office:annotation>`;
    const body = p(comment, '<text:a office:title="L {d.name}" xlink:href="#a"/>');
    const files = await unzip(await filled(odfWith({ body, header })));
    expect(files['styles.xml']).toContain('W Ada');
    expect(files['content.xml']).toMatch(/\{d.x\}.*C Ada.*L Ada/);
  });

  test('may be a template', async () => {
    const files = await unzip(await odt('{d.name}'));
    const content = await filled(zip({ ...files, mimetype: `${files.mimetype}-template` }));
    expect(await outlineOf(content)).toBe('Ada¶');
  });

  test('may be flat', async () => {
    const { content, filename } = await render(odfWith({ ...parts, flat: true }), data);
    expect(content.toString()).toMatch(/T Ada.*H Ada.*F Ada.*>Ada</);
    expect(filename).toMatch(/\.fodt$/);
  });

  test('starts with an uncompressed mimetype, and lists its files', async () => {
    const { mimetype, ...others } = await unzip(
      await odfWith({ ...parts, files: { 'Thumbnails/thumbnail.png': 'x' } }),
    );
    const content = await filled(zip({ ...others, 'unlisted.xml': '<a/>', mimetype }));
    expect(content.toString('latin1', 30, 38 + mimetype.length)).toBe(`mimetype${mimetype}`);
    expect(content.readUInt16LE(8)).toBe(0);
    const listed = valuesOf((await unzip(content))['META-INF/manifest.xml'], 'manifest:full-path');
    expect(listed).toEqual(['/', 'content.xml', 'styles.xml', 'meta.xml', 'unlisted.xml']);
  });

  test('may use other prefixes', async () => {
    const files = await unzip(await odt(list('{d.items[i].name}', '{d.items[i+1]}')));
    files['content.xml'] = files['content.xml'].replace(/(<\/?| xmlns:)text([:=])/g, '$1t$2');
    expect(await outlineOf(await filled(zip(files)))).toBe('•A¶•B¶•C¶');
  });

  test('a mistake names its place', async () => {
    await expect(filled(odfWith({ body: p(''), footer: p('{d.x:nope}') }))).rejects.toThrow('(footer)');
    await expect(filled(odp(slide('a'), slide('{d.x:nope}')))).rejects.toThrow('(slide 2, text box)');
  });
});

describe('copies', () => {
  const inLoop = (...blocks) => odt('{d.items[i].name}', ...blocks, '{d.items[i+1]}');

  test('get their own names, which links in the same copy follow', async () => {
    const note = `<text:note text:id="n"><text:note-body>${p('{d.items[i].name}')}</text:note-body></text:note>`;
    const xml = await contentOf(
      inLoop(
        p('<text:a xlink:href="#b">go</text:a><text:bookmark text:name="b"/>', note, textBox('x')),
        table(row('x')),
      ),
    );
    expect(valuesOf(xml, 'text:name')).toEqual(['b', 'b_2', 'b_3']);
    expect(valuesOf(xml, 'xlink:href')).toEqual(['#b', '#b_2', '#b_3']);
    for (const name of ['text:id', 'draw:name', 'table:name']) expect(new Set(valuesOf(xml, name)).size).toBe(3);
  });

  test('are followed by a link that percent-encodes their name', async () => {
    const xml = await contentOf(
      inLoop(p('<text:a xlink:href="#l%20%C3%A9">go</text:a><text:bookmark text:name="l é"/>')),
    );
    expect(valuesOf(xml, 'text:name')).toEqual(['l é', 'l é_2', 'l é_3']);
    expect(valuesOf(xml, 'xlink:href')).toEqual(['#l%20%C3%A9', '#l%20%C3%A9_2', '#l%20%C3%A9_3']);
  });

  test('of a frame on the first page move to their own pages', async () => {
    const frame = textBox('{d.items[i].name}').replace('"as-char"', '"page" text:anchor-page-number="1"');
    const xml = await contentOf(odt(frame, 'x', '{d.items[i+1]}'));
    expect(xml.match(/<text:p><draw:frame [^>]*anchor-type="paragraph"/g)).toHaveLength(3);
  });

  test('do not take a name that the template has', async () => {
    const mark = (name) => p(`<text:bookmark text:name="${name}"/>`);
    expect(new Set(valuesOf(await contentOf(inLoop(mark('b'), mark('b_2'))), 'text:name')).size).toBe(6);
  });

  test('a range that a loop would tear shrinks to its start', async () => {
    const start =
      '<text:bookmark-start text:name="b"/><office:annotation office:name="c"><text:p/></office:annotation>';
    const end = '<text:bookmark-end text:name="b"/><office:annotation-end office:name="c"/>';
    const xml = await contentOf(odt(p(start), p('{d.items[i].name}', end), '{d.items[i+1]}'));
    expect(xml).toContain('<text:bookmark text:name="b"/><office:annotation>');
    expect(xml).not.toContain('-end');
  });
});
