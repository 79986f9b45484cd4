import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { bold, br, cell, doc, docxWith, outline, outlineOf, p, row, run, table } from '../support/docx.js';
import { newValidationErrors, validationErrors } from '../support/validator.js';
import { unzip, zip } from '../support/zip.js';

const data = {
  name: 'Ada',
  yes: true,
  no: false,
  none: [],
  l: [
    { n: 'a', on: true, s: [1, 2] },
    { n: 'b', on: false, s: [] },
    { n: 'c', on: true, s: [3] },
  ],
};
const [HIDE, SHOW, END] = ['{d.no:showBegin}', '{d.yes:showBegin}', '{d.no:showEnd}'];
const sectionBreak = '<w:pPr><w:sectPr/></w:pPr>';
const mark = (type) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
const bookmark = (side, id = 1) => `<w:bookmark${side} w:id="${id}"${side === 'Start' ? ` w:name="b${id}"` : ''}/>`;
const control = (inside) => `<w:sdt><w:sdtPr><w:id w:val="7"/></w:sdtPr><w:sdtContent>${inside}</w:sdtContent></w:sdt>`;

const CASES = [
  ['a tag cut by runs and marks', p('Hi {d.', '<w:proofErr w:type="spellStart"/>', bold('na'), 'me}!'), 'Hi Ada!¶'],
  ['a tag cut by a line break', p('{d.na', br, 'me}.'), 'Ada↵.¶'],
  ['a tag cut by a paragraph break', p('{d.na') + p('me}.'), 'Ada¶.¶'],
  [
    'deleted text is no part of a tag',
    p('{d.na', '<w:del w:id="1" w:author="x"><w:r><w:delText>XX</w:delText></w:r></w:del>', 'me}'),
    'AdaXX¶',
  ],
  ['angle tags', p('<d.', 'name> <d.l[n>b].n>'), 'Ada c¶'],
  ['rows', table(row('H'), row('{d.l[i].n}'), row('{d.l[i+1].n}')), '[H|][a|][b|][c|]'],
  ['a table with no rows goes', table(row('{d.none[i].n}'), row('{d.none[i+1].n}')) + p('after'), 'after¶'],
  ['a cell keeps a paragraph', table(row(cell('{d.none[i]}', '{d.none[i+1]}'), 'x')), '[|x|]'],
  ['a cell ends with a paragraph', table(row(cell(table(row('in')), p('{d.no:keep(p)}')))), '[[in|]|]'],
  ['a loop in a line ignores runs', p('L: {d.l[i]', bold('.n}'), '; {d.l', '[i+1].n} ok'), 'L: a; b; c; ok¶'],
  ['a shared lead-in and tail', p('x (', '{d.l[i].n})({d.l[i+1].n}', ')!'), 'x (a)(b)(c)!¶'],
  ['lines', p('top', br, '- {d.l[i].n}', br, '- {d.l[i+1].n}', br, 'end'), 'top↵- a↵- b↵- c↵end¶'],
  ['nested lines', p('{d.l[i].n}', br, '-{d.l[i].s[i]}', br, '-{d.l[i].s[i+1]}', br, '{d.l[i+1]}'), 'a↵-1↵-2↵b↵c↵-3↵¶'],
  ['a loop from a table to a paragraph', table(row('{d.l[i].n}')) + p('-') + p('{d.l[i+1]}'), '[a|]-¶[b|]-¶[c|]-¶'],
  [
    'flattened, with a marker for each level',
    table(row('{d.l[i].n}', '{d.l[i].s[i]}'), row('{d.l[i+1].n}', '{d.l[i+1].s[i+1]}')),
    '[a|1|][a|2|][c|3|]',
  ],
  [
    'flattened under a heading',
    p('{d.l[i].n}') + table(row('{d.l[i].s[i]}'), row('{d.l[i+1].s[i+1]}')),
    'a¶[1|][2|]b¶c¶[3|]',
  ],
  [
    'two end markers in one paragraph',
    p('{d.l[i].n}') + p('{d.l[i].s[i]}') + p('{d.l[i].s[i+1]}{d.l[i+1]}'),
    'a¶1¶2¶b¶c¶3¶',
  ],
  [
    'a block ends beside an end marker',
    p('{d.l[i].on:showBegin}{d.l[i].n}') + p(`{d.l[i].on:showEnd}{d.l[i+1]}${HIDE}`) + p(`x${END}y`),
    'a¶c¶y¶',
  ],
  ['a block around a loop, in its elements', p(`${HIDE}{d.l[i].n}`) + p(`{d.l[i+1].n}${END}`) + p('z'), 'z¶'],
  ['a block in the second example', p('{d.l[i].n}') + p('{d.l[i+1].on:showBegin}x{d.l[i+1].on:showEnd}'), 'a¶b¶c¶'],
  ['a shown block leaves its paragraphs', p(SHOW) + p('x') + p(END), '¶x¶¶'],
  ['a hidden block takes its paragraphs', p('a') + p(HIDE) + p('x') + p(END) + p('b'), 'a¶b¶'],
  ['a paragraph between two hidden blocks goes', p(HIDE) + p(`x${END}${HIDE}y`) + p(END), ''],
  ['a block over rows', table(row('H', 'I'), row(`${HIDE}a`, 'b'), row('c', `d${END}`), row('F', 'G')), '[H|I|][F|G|]'],
  ['a row that stays keeps its cells', table(row(`a${HIDE}`, 'b', 'c'), row('d', 'e', `${END}f`)), '[a|||][||f|]'],
  ['a block over a whole row', table(row('H', 'I'), row(`${HIDE}a`, `b${END}`)), '[H|I|]'],
  ['a block over a whole table', table(row(`${HIDE}a`), row('b')) + p(`${END}z`), 'z¶'],
  ['a section break stays', p(HIDE) + p(sectionBreak, END) + p('z'), '¶z¶'],
  ['a section break beside an end marker stays', p('{d.l[i].n}') + p(sectionBreak, '{d.l[i+1]}'), 'a¶b¶c¶¶'],
  [
    'a torn field becomes text',
    p(mark('begin'), '<w:r><w:instrText>PAGE</w:instrText></w:r>', mark('separate'), `1${HIDE}`, mark('end'), END),
    '1¶',
  ],
  ['a torn bookmark', p(bookmark('Start'), '{d.l[i].n}') + p('{d.l[i+1]}', bookmark('End')), 'a¶b¶c¶'],
  ['controls in a loop', control(p('{d.l[i].n}')) + p('{d.l[i+1]}'), 'a¶b¶c¶'],
  ['a loop in a control', p(control(run('<{d.l[i].n},{d.l[i+1].n}>'))), '<a,b,c,>¶'],
  ['line breaks', p("{d.name:print('a\nb'):convCRLF}"), 'a↵b¶'],
  ['drop with a count', table(row('{d.yes:drop(row, 2)}'), row('b'), row('c')), '[c|]'],
];

describe('structure', () => {
  it.each(CASES)('%s', async (_, body, expected) => {
    const { content, warnings } = await render(await doc(body), data);
    expect(await outlineOf(content)).toBe(expected);
    expect(warnings).toEqual([]);
  });

  it('gives valid Word files for all of these', async () => {
    const bodies = CASES.map(
      ([, body], at) => body.replaceAll(/w:(id|val)="(\d+)"/g, (_, name, id) => `w:${name}="${id}${at}"`) + p(),
    );
    const { content } = await render(await doc(...bodies), data);
    expect(await validationErrors(content, 'docx')).toEqual([]);
  });
});

describe('parts', () => {
  const note = (kind, id, text) =>
    `<w:${kind} w:id="${id}"${kind === 'comment' ? ' w:author="x"' : ''}>${p(text)}</w:${kind}>`;
  const reference = (kind, id) => `<w:r><w:${kind}Reference w:id="${id}"/></w:r>`;
  const commented = (text) =>
    `<w:commentRangeStart w:id="0"/>${run(text)}<w:commentRangeEnd w:id="0"/>${reference('comment', 0)}`;

  it('fills every part, with aliases from any of them', async () => {
    const template = await docxWith({
      body: p('{$who}', reference('endnote', 1)),
      header: p('<w:r><w:pict><v:shape id="w"><v:textpath string="For {$who}"/></v:shape></w:pict></w:r>'),
      footer: p('{#who = d.name}{d.none[i]}') + p('{d.none[i+1]}'),
      endnotes: note('endnote', 1, 'By {$who}'),
      title: 'On &lt;d.name&gt;',
    });
    const files = await unzip((await render(template, { name: 'A&"B', none: [] })).content);
    expect(files['word/header.xml']).toContain('string="For A&amp;&quot;B"');
    expect(outline(files['word/footer.xml'])).toBe('¶');
    expect(outline(files['word/endnotes.xml'])).toBe('By A&"B¶');
    expect(files['docProps/core.xml']).toContain('>On A&amp;"B<');
  });

  it('repeats notes and comments with their references, and drops those of the second example', async () => {
    const template = await docxWith({
      body: p(commented('{d.l[i].n}'), reference('footnote', 1)) + p('{d.l[i+1].n}', reference('footnote', 2)),
      footnotes: note('footnote', 1, 'on {d.l[i].n}') + note('footnote', 2, 'second'),
      comments: note('comment', 0, 'see {d.l[i].n}'),
    });
    const { content } = await render(template, data);
    const files = await unzip(content);
    const ids = (xml, name) => [...xml.matchAll(new RegExp(`<w:${name} w:id="(\\d+)"`, 'g'))].map((found) => found[1]);
    expect(outline(files['word/footnotes.xml'])).toBe('on a¶on b¶on c¶');
    expect(outline(files['word/comments.xml'])).toBe('see a¶see b¶see c¶');
    expect(ids(files['word/footnotes.xml'], 'footnote')).toEqual(ids(files['word/document.xml'], 'footnoteReference'));
    expect(ids(files['word/comments.xml'], 'comment')).toEqual(ids(files['word/document.xml'], 'commentRangeStart'));
    expect(new Set(ids(files['word/comments.xml'], 'comment')).size).toBe(3);
    expect(await validationErrors(content, 'docx')).toEqual([]);
  });

  it('names the place of each mistake, all at once', async () => {
    const template = await docxWith({
      body: table(row('Total: {d.a:formatn}')) + p('{d.b:hideBegin}'),
      footer: p('{d.l[i+1]}'),
    });
    const { problems } = await render(template, {}).catch((error) => error);
    expect(problems.map(({ code, part }) => [code, part])).toEqual([
      ['unknown-formatter', 'word/document.xml'],
      ['unclosed-block', 'word/document.xml'],
      ['stray-loop-end', 'word/footer.xml'],
    ]);
    expect(problems[0].message).toBe(
      '{d.a:formatn} (body, table): there is no formatter "formatn". Did you mean "formatN"?',
    );
    expect(problems[0].excerpt).toBe('Total: {d.a:formatn}\n       ^^^^^^^^^^^^^');
    expect(problems[2].message).toContain('(footer)');
  });

  it('keeps spaces, and the style of the opening character', async () => {
    const template = await doc(p('<w:r><w:rPr><w:b/></w:rPr><w:t>{d.</w:t></w:r>', 'a}'));
    expect((await unzip((await render(template, { a: ' x ' })).content))['word/document.xml']).toContain(
      '<w:b/></w:rPr><w:t xml:space="preserve"> x </w:t>',
    );
  });

  it.each([
    ['another prefix', (xml) => xml.replace(/\bw:/g, 'ns0:').replace('xmlns:w=', 'xmlns:ns0=')],
    ['a default namespace', (xml) => xml.replace(/<(\/?)w:/g, '<$1').replace(/xmlns:w=("[^"]*")/, '$& xmlns=$1')],
    [
      'strict OOXML',
      (xml) => xml.replace('schemas.openxmlformats.org/wordprocessingml/2006', 'purl.oclc.org/ooxml/wordprocessingml'),
    ],
    ['UTF-16', (xml) => Buffer.from(`\uFEFF<?xml version="1.0" encoding="UTF-16"?>${xml}`, 'utf16le')],
  ])('reads a part in %s', async (_, change) => {
    const files = await unzip(await doc(table(row('{d.l[i].n}'), row('{d.l[i+1].n}'))));
    const template = await zip(
      { ...files, 'word/document.xml': change(files['word/document.xml']) },
      { streamFiles: true },
    );
    expect(await outlineOf((await render(template, data)).content)).toBe('[a|][b|][c|]');
  });

  it('writes a part of many chunks whole', async () => {
    const l = Array.from({ length: 30_000 }, (_, at) => ({ n: `é${at}` }));
    const long = Array.from({ length: 400 }, (_, at) => p(`Clause ${at}`)).join('');
    const template = await doc(long, p('{d.name}'), long, table(row('{d.l[i].n}'), row('{d.l[i+1]}')), long);
    const text = await outlineOf((await render(template, { name: 'Ada', l })).content);
    expect(text).toBe(`${outline(long)}Ada¶${outline(long)}${l.map(({ n }) => `[${n}|]`).join('')}${outline(long)}`);
  });
});

describe('inputs that break other engines', () => {
  const rendered = async (name) => {
    const file = (extension) => readFileSync(new URL(`reports/${name}.${extension}`, import.meta.url));
    const { content } = await render(file('docx'), JSON.parse(file('json')));
    expect(await newValidationErrors(file('docx'), content, 'docx')).toEqual([]);
    return Object.entries(await unzip(content)).find(([path]) => /^word\/document\d*\.xml$/.test(path))[1];
  };

  it('an empty loop in a cell', async () => expect(await rendered('empty-loop-in-a-cell')).toMatch(/<w:p\/><\/w:tc>/));
  it('a whole second example', async () =>
    expect(outline(await rendered('whole-second-example')).trim()).toMatch(/^First 1¶[^¶]+¶[^¶]+¶Last 4¶$/));
  it('a main part with another name', async () =>
    expect(await rendered('main-part-with-another-name')).toContain('Ada'));
  it('curly quotes', async () =>
    expect(outline(await rendered('curly-quotes'))).toMatch(/^(?=.*Wait)(?=.*[‘“])[^{]*$/s));
  it('ids in a loop', async () => {
    const xml = await rendered('ids-in-a-loop');
    for (const pattern of [/<wp:docPr id="\d+"/g, /<w:bookmarkStart w:id="\d+"/g, /w:name="[^"]+"/g])
      expect(new Set(xml.match(pattern)).size).toBe(4);
  });
});
