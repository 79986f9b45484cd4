import { describe, expect, test } from 'vitest';
import { plainText } from '../../lib/media/rich-text/flatten.js';
import { RichTextReader } from '../../lib/media/rich-text/reader.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';

const reader = new RichTextReader(DEFAULT_LIMITS);

test.each([
  ['  a \n <b> b </b> c<br> d ', 'a b c\nd'],
  ['<p>a</p>\n<p><br></p><div>b<p>c</p>d</div>', 'a\n\nb\nc\nd'],
  ['<script>x</script><style>y</style><blink>a&nbsp;&lt;</blink><p hidden>z</p>', 'a\u00a0<'],
  ['<ol start=3 type=i><li>a<ul><li>b</ul><li><p>c</p></ol>', 'iii. a\n  • b\niv. c'],
  ['<ul><li>a</li><ol><li>b</li></ol></ul>', '• a\n  1. b'],
  ['<pre>a\n  b\n</pre>', 'a\n  b'],
  ['<table><caption>T</caption><tr><td>a<td>b</table>', 'T\na | b'],
  ['<html><head><title>x</title></head><body><b>a<i>b</b>c', 'abc'],
])('the words of %j', (html, text) => expect(plainText(reader.html(html))).toBe(text));

test('styles nest, and a block keeps its own', () => {
  const html =
    '<h2 style="text-align:center;background:#eee"><a href="x.org"><i style="color:red;font-size:16px">a</i></a></h2>';
  const style = { italic: true, color: 'FF0000', fontSize: 12, link: 'x.org' };
  expect(reader.html(html)).toEqual([
    {
      kind: 'paragraph',
      role: 'heading',
      level: 2,
      align: 'center',
      background: 'EEEEEE',
      inlines: [{ kind: 'text', text: 'a', style }],
    },
  ]);
  expect(reader.html('<p>a</p>')[0].spaced).toBe(true);
  expect(reader.html('<p>a</p>', { nospace: true })[0].spaced).toBeUndefined();
});

test('a table is a full grid, whatever its spans say', () => {
  const [table] = reader.html('<table><tr><th rowspan=9 colspan=2>a<th width="50%">b<tr><td>c<tr></table>');
  expect(table.rows.map((row) => row.cells.map((cell) => (cell.kind === 'cell' ? cell.rowSpan : cell.below)))).toEqual([
    [2, false, 1],
    [true, false, 1],
  ]);
  expect(table.columns).toEqual([0.25, 0.25, 0.5]);
  expect(table.rows.map((row) => row.header)).toEqual([true, false]);
});

test('Markdown goes the same way', () => {
  const blocks = reader.markdown('# T\n\n- [x] **a**\n\n| h |\n|--:|\n| ![p](data:,) |\n\n---\n<script>x</script>');
  expect(blocks.map((block) => block.kind)).toEqual(['paragraph', 'list', 'table', 'rule']);
  expect(plainText(blocks)).toBe('T\n• ☒ a\nh\np');
});

describe('HTML as editors write it', () => {
  const wordItem = (list, level, marker, text) =>
    `<p class=MsoListParagraph style='margin-left:1.0in;text-indent:-.25in;mso-list:l${list} level${level} lfo1'><![if !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>${marker}<span style='font:7.0pt "Times New Roman"'>&nbsp;&nbsp; </span></span></span><![endif]>${text}<o:p></o:p></p>\n\n`;
  const word = [
    [0, 1, '·', 'a'],
    [0, 2, 'o', 'b'],
    [0, 1, '·', 'c'],
    [1, 1, '3.', 'd'],
    [1, 2, 'a.', 'e'],
    [1, 3, 'i.', 'f'],
    [1, 1, '4.', 'g'],
  ]
    .map((item) => wordItem(...item))
    .join('');
  const quillItem = (kind, text, indent = 0) =>
    `<li data-list="${kind}" class="ql-indent-${indent}"><span class="ql-ui" contenteditable="false"></span>${text}</li>`;

  test.each([
    ['Word', `${word}<p class=MsoNormal>h</p>`, '• a\n  • b\n• c\n3. d\n  a. e\n    i. f\n4. g\nh'],
    [
      'Quill 2',
      `<ol>${quillItem('bullet', 'a') + quillItem('ordered', 'b') + quillItem('ordered', 'c', 1) + quillItem('ordered', 'd') + quillItem('checked', 'e')}</ol>`,
      '• a\n1. b\n  a. c\n2. d\n• ☒ e',
    ],
    ['Quill 1', '<ul><li>a</li><li class="ql-indent-1">b</li></ul>', '• a\n  • b'],
    [
      'Google Docs',
      '<b style="font-weight:normal"><ol><li style="list-style-type:upper-alpha"><p><span>a</span></p></li></ol></b>',
      'A. a',
    ],
    [
      'Tiptap',
      '<ul data-type="taskList"><li><label><input type="checkbox" checked><span></span></label><div><p>a</p></div></li></ul>',
      '• ☒ a',
    ],
  ])('the lists of %s', (_, html, text) => expect(plainText(reader.html(html))).toBe(text));

  test('a web page gets real lists too', () => {
    const page = reader.clean(wordItem(0, 1, '2)', 'a'), 'html', { checkAddress: String });
    expect(page).toMatch(
      /^<ol type="1" start="2"><li><p [^>]*margin-left:0;[^>]*>(<span[^>]*><\/span>)a<\/p><\/li><\/ol>$/,
    );
  });

  test.each([
    ['<p class="ql-align-center ql-indent-2">a', { align: 'center', indent: 96 }],
    ['<p style="margin:0 0 0 40px">a', { indent: 40 }],
    ['<font size=5>a', { inlines: [{ style: { fontSize: 18 } }] }],
    ['<span style="font-size:x-large">a', { inlines: [{ style: { fontSize: 18 } }] }],
    ['<p style="font-size:10pt"><span style="font-size:150%">a', { inlines: [{ style: { fontSize: 15 } }] }],
    ['<table style="border:none"><tr><td style="border:solid windowtext 1.0pt">a', { borders: true }],
    ['<table style="border:none"><tr><td style="border-top:solid rgb(0 0 0) 1pt">a', { borders: true }],
    ['<table border=0><tr><td style="border-left:solid #000000 0pt;border-top:none">a', { borders: false }],
    ['<table><col width=64 span=2><col width=128><tr><td>a<td>b<td>c', { columns: [0.25, 0.25, 0.5] }],
  ])('%s', (html, block) => expect(reader.html(html)).toMatchObject([block]));

  test('a paragraph without a margin below gets no space', () => {
    const margins = ['margin-bottom:0pt', 'margin:0in;margin-bottom:.0001pt', 'margin:0 0 8pt'];
    const blocks = reader.html(margins.map((margin) => `<p style="${margin}">a`).join(''));
    expect(blocks.map((block) => block.spaced)).toEqual([undefined, undefined, true]);
  });
});

test('nesting is limited', () => {
  expect(() => reader.html('<div>'.repeat(100_000))).toThrow(/limits.nesting/);
  expect(() => reader.markdown('>'.repeat(2000))).toThrow(/limits.nesting/);
});
