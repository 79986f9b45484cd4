import { XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { render } from '../../lib/index.js';
import { unzip, zip } from '../support/zip.js';

const MIMETYPE = 'application/vnd.adobe.indesign-idml-package';
const PACKAGING = 'xmlns:idPkg="http://ns.adobe.com/AdobeInDesign/idml/1.0/packaging"';
const data = { name: 'A & B', lines: 'a\nb', no: false, none: [], items: [{ n: 'x' }, { n: 'y' }, { n: 'z' }] };

/** `¶` ends a paragraph. A string that starts with `<` is markup. */
const run = (...contents) =>
  `\n\t<CharacterStyleRange AppliedCharacterStyle="c">${contents
    .flatMap((each) => (each[0] === '<' ? each : each.split(/(¶)/)))
    .map((each) => (each === '¶' ? '<Br />' : each && (each[0] === '<' ? each : `<Content>${each}</Content>`)))
    .join('\n\t\t')}</CharacterStyleRange>`;
const range = (...runs) => `<ParagraphStyleRange AppliedParagraphStyle="p">${runs.join('')}</ParagraphStyleRange>`;
const text = (...contents) => range(run(...contents));

/** The first row is a header. A cell is its text, `[text, attributes]`, or null where another covers it. */
function table(...rows) {
  const lines = (name, list) => list.map((_, at) => `<${name} Self="t${name}${at}" Name="${at}"/>`).join('');
  const cell = (content, x, y) => {
    const [words, attributes = ''] = [content].flat();
    return content === null ? '' : `<Cell Self="ti${x}${y}" Name="${x}:${y}" ${attributes}>${text(words)}</Cell>`;
  };
  const cells = rows.flatMap((row, y) => row.map((content, x) => cell(content, x, y))).join('');
  const counts = `HeaderRowCount="1" FooterRowCount="0" BodyRowCount="${rows.length - 1}" ColumnCount="${rows[0].length}"`;
  return text(`<Table Self="t" ${counts}>${lines('Row', rows)}${lines('Column', rows[0])}${cells}</Table>`);
}

async function fill(...stories) {
  const name = (at) => `Stories/Story_u${at}.xml`;
  const listed = stories.map((_, at) => `<idPkg:Story src="${name(at)}"/>`).join('');
  const story = (xml, at) => `<idPkg:Story ${PACKAGING}><Story Self="u${at}">${xml}</Story></idPkg:Story>`;
  const template = await zip({
    mimetype: MIMETYPE,
    'designmap.xml': `<Document ${PACKAGING} StoryList="${stories.map((_, at) => `u${at}`).join(' ')}">${listed}</Document>`,
    ...Object.fromEntries(stories.map((xml, at) => [name(at), story(xml, at)])),
  });
  const { content } = await render(template, data);
  expect(content.toString('latin1', 30, 38 + MIMETYPE.length)).toBe(`mimetype${MIMETYPE}`);
  const { mimetype: _, ...files } = await unzip(content);
  for (const xml of Object.values(files)) expect(XMLValidator.validate(xml)).toBe(true);
  const ids = Object.values(files).flatMap((xml) => xml.match(/Self="[^"]*"/g) ?? []);
  expect(new Set(ids).size).toBe(ids.length);
  return { files, xml: files[name(0)] };
}

const outline = (xml) =>
  xml
    .replace(/<Cell [^>]*Name="([^"]*)"[^>]*>/g, '[$1]')
    .replace(/<Properties>.*?<\/Properties>/g, '')
    .replace(/<Br ?\/>/g, '¶')
    .replace(/<[^>]*>|[\n\t]/g, '');

test.each([
  ['a cut tag', range(run('Hi {d.na'), run('me}!')), 'Hi A &amp; B!'],
  ['convCRLF', text('{d.lines:convCRLF}'), 'a\u2028b'],
  ['paragraphs of one range', text('Top¶- {d.items[i].n}¶- {d.items[i+1].n}¶End'), 'Top¶- x¶- y¶- z¶End'],
  ['a loop that ends its story', text('{d.items[i].n}¶') + text('{d.items[i+1].n}'), 'x¶y¶z'],
  ['a loop of lines', text('{d.items[i].n}\u2028{d.items[i+1].n}'), 'x\u2028y\u2028z\u2028'],
  ['a loop in a line', text('{d.items[i].n}, {d.items[i+1].n}¶End'), 'x, y, z, ¶End'],
  ['a hidden end', text('a¶{d.no:showBegin}¶b¶{d.no:showEnd}'), 'a'],
  [
    'a hidden paragraph with a font of its own',
    text('<Properties><AppliedFont>Lato</AppliedFont></Properties>', 'a¶{d.no:showBegin}b¶{d.no:showEnd}c'),
    'a¶c',
  ],
  ['drop(p)', text('a¶b{d.no:ifEQ(false):drop(p)}¶c¶'), 'a¶c¶'],
])('%s', async (_, story, expected) => {
  expect(outline((await fill(story)).xml)).toBe(expected);
});

test('rows repeat, with their names, spans and counts', async () => {
  const { xml } = await fill(
    table([['H', 'RowSpan="3"'], 'I'], [null, '{d.items[i].n}'], [null, '{d.items[i+1].n}'], ['a', 'b']),
  );
  expect(outline(xml)).toBe('[0:0]H[1:0]I[1:1]x[1:2]y[1:3]z[0:4]a[1:4]b');
  expect(xml).toContain('HeaderRowCount="1" FooterRowCount="0" BodyRowCount="4" ColumnCount="2"');
  expect(xml).toContain('Name="0:0" RowSpan="4"');
  expect(xml.match(/<Row /g)).toHaveLength(5);
});

test('columns repeat', async () => {
  const { xml } = await fill(table([['H', 'ColumnSpan="3"'], null, null], ['a', '{d.items[i].n}', '{d.items[i+1].n}']));
  expect(outline(xml)).toBe('[0:0]H[0:1]a[1:1]x[2:1]y[3:1]z');
  expect(xml).toMatch(/ColumnCount="4".*Name="0:0" RowSpan="1" ColumnSpan="4"/);
  expect(xml.match(/<Column /g)).toHaveLength(4);
});

test('a table keeps a body row, and a hidden row is not counted', async () => {
  const { xml } = await fill(table(['H'], ['{d.none[i].n}'], ['{d.none[i+1].n}']));
  expect(xml).toContain('HeaderRowCount="0" FooterRowCount="0" BodyRowCount="1"');
  const hidden = await fill(table(['H', 'I'], ['{d.no:showBegin}', 'x{d.no:showEnd}'], ['a', 'b']));
  expect(outline(hidden.xml)).toBe('[0:0]H[1:0]I[0:1]a[1:1]b');
});

test('each copy of an anchored frame has its own story', async () => {
  const looped = (array) =>
    fill(text('<TextFrame Self="f" ParentStory="u1"/>', `¶{d.${array}[i+1]}`), text(`In {d.${array}[i].n}`));
  const { files, xml } = await looped('items');
  const ids = [...xml.matchAll(/ParentStory="(\w+)"/g)].map((match) => match[1]);
  expect(ids.map((id) => outline(files[`Stories/Story_${id}.xml`]))).toEqual(['In x', 'In y', 'In z']);
  expect(files['designmap.xml']).toContain(`StoryList="u0 ${ids.join(' ')}"`);
  expect(files['designmap.xml'].match(/<idPkg:Story /g)).toHaveLength(4);
  expect(Object.keys((await looped('none')).files)).toEqual(['designmap.xml', 'Stories/Story_u0.xml']);
});
