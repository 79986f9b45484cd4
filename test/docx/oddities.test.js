import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { doc, docxWith, outlineOf, p, run } from '../support/docx.js';
import { unzip, zip } from '../support/zip.js';

const data = { words: ['x', 'y'] };
const bodyOf = async (...blocks) =>
  (await unzip((await render(await doc(...blocks), data)).content))['word/document.xml'];
const shape = (content = p()) =>
  `<w:pict><v:shape id="Box"><v:textbox><w:txbxContent>${content}</w:txbxContent></v:textbox></v:shape></w:pict>`;

it('gives new ids to the copies of shapes that share one', async () => {
  const body = await bodyOf(p('{d.words[i]}', `<w:r>${shape()}${shape()}</w:r>`), p('{d.words[i+1]}'));
  const renewed = body.match(/id="Box_\d+"/g);
  expect(new Set(renewed).size).toBe(2);
});

it('runs a set in a text box once, though the box is stored twice', async () => {
  const box = shape(p('{d.words[]:set(c.all[])}'));
  const both = `<w:r><mc:AlternateContent><mc:Choice Requires="wps">${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></mc:AlternateContent></w:r>`;
  expect(await outlineOf((await render(await doc(p(both, '{c.all}')), data)).content)).toBe('¶¶x,y¶');
});

it("leaves no empty page for the second example's section break", async () => {
  const page = (text) => `<w:p><w:pPr><w:sectPr><w:titlePg/></w:sectPr></w:pPr>${run(text)}</w:p>`;
  expect((await bodyOf(page('{d.words[i]}'), page('{d.words[i+1]}'))).match(/titlePg/g)).toHaveLength(2);
  expect((await bodyOf(p('{d.words[i]}'), page('{d.words[i+1]}'))).match(/titlePg/g)).toHaveLength(1);
});

it('reads a package with zip64 records that it does not need', async () => {
  const plain = await doc(p('{d.words[0]}'));
  const end = plain.subarray(-22);
  const records = Buffer.alloc(76);
  records.write('PK\x06\x06');
  records.write('PK\x06\x07', 56);
  const [entries, size, start] = [end.readUInt16LE(10), end.readUInt32LE(12), end.readUInt32LE(16)];
  for (const [at, value] of Object.entries({
    4: 44,
    24: entries,
    32: entries,
    40: size,
    48: start,
    64: start + size,
    72: 1,
  }))
    records.writeUInt32LE(value, Number(at));
  const { content } = await render(Buffer.concat([plain.subarray(0, -22), records, end]), data);
  expect(await outlineOf(content)).toBe('x¶');
});

it('says that a package with a mark before it is damaged, and not that its text is', async () => {
  const marked = Buffer.concat([Buffer.from('\uFEFF'), await doc(p())]);
  await expect(render(marked, data, { extension: 'docx' })).rejects.toMatchObject({ code: 'damaged-file' });
});

const parts = async () => unzip(await doc(p('x')));
const inFolder = async () => Object.fromEntries(Object.entries(await parts()).map(([name, xml]) => [`a/${name}`, xml]));
async function withMethod(method) {
  const bytes = await doc(p('x'));
  bytes.writeUInt16LE(method, bytes.indexOf('PK\x01\x02') + 10);
  return bytes;
}

it.each([
  ['Pages, Numbers or Keynote', () => zip({ 'Index/Document.iwa': 'x' })],
  ['Zip what is inside that folder', async () => zip(await inFolder())],
  ['a zip with a document in it', async () => zip({ 'letter.docx': await doc(p('x')) })],
  ['its part word/document.xml is empty', async () => zip({ ...(await parts()), 'word/document.xml': '' })],
  ['Zip it with Deflate', () => withMethod(14)],
])('says of a zip that is no template: %s', async (message, bytes) => {
  await expect(render(await bytes(), data)).rejects.toThrow(message);
});

it('warns of tags in a web page that a library wrapped in the document', async () => {
  const template = await docxWith({
    body: '<w:altChunk r:id="page"/>',
    links: [{ id: 'page', kind: 'aFChunk', target: 'page.html' }],
    files: { 'word/page.html': '<p>{d.words}</p>' },
  });
  expect((await render(template, data)).warnings).toMatchObject([{ code: 'unreadable-tag', part: 'word/page.html' }]);
});
