import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { cell, doc, docxWith, outline, p, row, run, table } from '../support/docx.js';
import { validationErrors } from '../support/validator.js';
import { control } from '../support/word-features.js';
import { unzip } from '../support/zip.js';

const items = (count) => ({ l: Array.from({ length: count }, (_, at) => at + 1) });
const bodyOf = async ({ content }) => (await unzip(content))['word/document.xml'];

it('refuses a table that is wider than Word opens, and names its loop', async () => {
  const template = await doc(table(row('{d.title}', '{d.l[i]}', '{d.l[i+1]}')));
  expect((await bodyOf(await render(template, items(62)))).match(/<w:gridCol /g)).toHaveLength(63);
  await expect(render(template, items(63))).rejects.toThrow('{d.l[i]} (body, table): this table would have 64 columns');
});

it('refuses more notes than Word opens', async () => {
  const template = await docxWith({
    body: p('{d.l[i]}', '<w:r><w:footnoteReference w:id="1"/></w:r>') + p('{d.l[i+1]}'),
    footnotes: `<w:footnote w:id="1">${p('Note')}</w:footnote>`,
  });
  expect(await bodyOf(await render(template, items(32_767)))).toContain('w:id="32767"');
  await expect(render(template, items(32_768))).rejects.toThrow('more footnotes than Word opens');
});

it('cuts tips, titles and help texts to the lengths that Word opens', async () => {
  const mark = (type, inside = '') => `<w:r><w:fldChar w:fldCharType="${type}">${inside}</w:fldChar></w:r>`;
  const help = '<w:helpText w:type="text" w:val="{d.x}"/><w:statusText w:type="text" w:val="{d.x}"/>';
  const template = await doc(
    p(`<w:hyperlink w:anchor="{d.x}" w:tooltip="{d.x}{d.x}">${run('Link')}</w:hyperlink>`),
    p(control('{d.x}', '', run('{d.y}'))),
    p(mark('begin', `<w:ffData>${help}<w:textInput><w:default w:val="{d.x}"/></w:textInput></w:ffData>`), mark('end')),
  );
  const result = await render(template, { x: '&'.repeat(300), y: 'y' });
  expect(await validationErrors(result.content, 'docx')).toEqual([]);
  expect(await bodyOf(result)).toContain(`<w:alias w:val="${'&amp;'.repeat(64)}"/>`);
  expect(result.warnings[0].message).toBe('{d.x} (body): Word takes 255 characters here, so the rest is cut off.');
});

describe('a content control', () => {
  const around = (content, kind = '') => control('Title', kind, content);
  const filled = async (...blocks) => bodyOf(await render(await doc(...blocks), { ...items(2), rich: '<p>a<p>b' }));

  it.each([
    ['rows that repeat', table(row('H'), around(row('{d.l[i]}') + row('{d.l[i+1]}'))), '[H|][1|][2|]'],
    ['a row that goes', table(row('H'), around(row('{d.l:drop(row)}'))), '[H|]'],
    [
      'cells that repeat',
      table(`<w:tr>${cell('H')}${around(cell('{d.l[i]}') + cell('{d.l[i+1]}'))}</w:tr>`),
      '[H|1|2|]',
    ],
  ])('gives way to %s inside it', async (_, block, expected) => {
    const body = await filled(block);
    expect([outline(body), body.includes('w:sdt')]).toEqual([expected, false]);
  });

  it.each([
    ['rich text', p('{d.rich:html}'), 'a¶b¶', false],
    ['a loop over paragraphs', p('{d.l[i]}') + p('{d.l[i+1]}'), '1¶2¶', false],
    ['a value', p('{d.l[0]}'), '1¶', true],
  ])('for plain text keeps its kind only while that suits: %s', async (_, content, expected, isPlain) => {
    const body = await filled(around(content, '<w:text/>'));
    expect([outline(body), body.includes('<w:sdt>'), body.includes('<w:text/>')]).toEqual([expected, true, isPlain]);
  });
});
