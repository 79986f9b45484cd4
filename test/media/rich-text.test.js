import { expect, test } from 'vitest';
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

test('nesting is limited', () => {
  expect(() => reader.html('<div>'.repeat(100_000))).toThrow(/limits.nesting/);
  expect(() => reader.markdown('>'.repeat(2000))).toThrow(/limits.nesting/);
});
