import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';

const filled = async (extension, template, data, options) =>
  (await render(Buffer.from(template), data, { extension, ...options })).content.toString();

describe('a value is escaped for where it lands', () => {
  it.each([
    ['html', '<p title={d.v}>', 'a b"', '<p title="a b&quot;">'],
    ['html', '<a href="{d.v}">', ' Java\tScript:alert(1)', '<a href="#">'],
    ['html', '<a href="{d.v}">', 'https://example.com/?a=1&b=2', '<a href="https://example.com/?a=1&amp;b=2">'],
    ['html', '<a href="java{d.v}">', 'script:x', '<a href="javascript%3Ax">'],
    ['html', '<a href="/find?q={d.v}">', 'a&b c', '<a href="/find?q=a%26b%20c">'],
    ['html', '<a href="%7Bd.v%7D">', 'page.html', '<a href="page.html">'],
    ['html', '<script>a = "{d.v}"</script>', '"</script>', '<script>a = "\\u0022\\u003c/script\\u003e"</script>'],
    ['html', '<script>f("x"); a = {d.v}</script>', '1;f()', '<script>f("x"); a = "1;f()"</script>'],
    ['html', '<script>a = {d.v:printJSON}</script>', { a: '<' }, '<script>a = {"a":"\\u003c"}</script>'],
    ['html', `<b onclick="f('{d.v}')">`, "');g('", `<b onclick="f('\\u0027);g(\\u0027')">`],
    ['html', '<style>p{color:{d.v}}</style>', 'red}</style>', '<style>p{color:red\\7d \\3c /style\\3e }</style>'],
    ['html', '<p>{d.v:convCRLF}</p>', 'a\r\n<', '<p>a<br>&lt;</p>'],
    ['html', '<!--[if mso]><p>{d.v}</p><![endif]-->', '-->', '<!--[if mso]><p>--&gt;</p><![endif]-->'],
    ['html', '<p>{d.v[i]}</p><!-- {d.v[i+1]} -->', [1, 2], '<p>1</p><p>2</p>'],
    ['html', '<input {d.v}>', 'checked onfocus=f()', '<input checked onfocusf>'],
    ['html', `<b id=a {d.v:show('class="x y"')} hidden>`, true, '<b id=a class="x y" hidden>'],
    ['html', '<input {d.v:showBegin}checked{d.v:showEnd}/>', false, '<input />'],
    ['html', '<a {{#if v}}href="{{v}}" download{{/if}}>', 'javascript:f()', '<a href="#" download>'],
    ['html', '<a {...props} b=c {d}>{d.v}', 1, '<a {...props} b=c {d}>1'],
    ['xml', '<a><![CDATA[<{d.v}]]></a>', '&', '<a><![CDATA[<&]]></a>'],
    ['xml', "<a b='{d.v}'/>", "'\n", "<a b='&#39;&#10;'/>"],
    ['md', '{d.v} | x\n', 'a|\nb', 'a\\|<br>b | x\n'],
    ['md', 'Hi {d.v}', '<script> a|b', 'Hi \\<script> a|b'],
    ['json', '{"a": "{d.v}"}', 'x"\n', '{"a": "x\\"\\n"}'],
    ['csv', 'a;b\nMr {d.v};1', 'x;y', 'a;b\n"Mr x;y";1'],
    ['csv', 'a,"{d.v}, x"', '"', 'a,""", x"'],
    ['csv', '{d.v},{d.v:len:mul(-1000):formatN(0)}', '@x', `'@x,"-2,000"`],
    ['csv', '{d.v}', '-1+1', "'-1+1"],
    ['tsv', '{d.v}\t1', 'a,b', 'a,b\t1'],
    ['txt', '{d.v}', '<&>', '<&>'],
  ])('%s: %s', async (extension, template, v, expected) => {
    expect(await filled(extension, template, { v })).toBe(expected);
  });

  it('a value cannot end a CDATA section', async () => {
    const xml = await filled('xml', '<a><![CDATA[{d.v}]]></a>', { v: ']]><b/>' });
    expect(xml.replace(/<!\[CDATA\[(.*?)\]\]>/g, '')).toBe('<a></a>');
    expect(xml.replace(/<!\[CDATA\[(.*?)\]\]>/g, '$1')).toBe('<a>]]><b/></a>');
  });
});

describe('hand-written markup', () => {
  const data = { a: 'x', no: false, l: [{ n: 1 }, { n: 2 }] };

  it.each([
    ['xml', '<r><d.a> <d.l[n>1].n> {d.l[n<2].n}</r>', '<r>x 2 1</r>'],
    ['xml', '<r><d.a>text</d.a><d.b/>{d.a}</r>', '<r><d.a>text</d.a><d.b/>x</r>'],
    [
      'xml',
      '<!DOCTYPE r [<!ENTITY e "{d.a}">]><r  a = \'1\' >&e;&#65;{d.a}<!-- {d.a} --></r >',
      '<!DOCTYPE r [<!ENTITY e "{d.a}">]><r  a = \'1\' >&e;&#65;x<!-- {d.a} --></r >',
    ],
    ['xml', '<r>\n  <i>{d.l[i].n}</i>\n  <i>{d.l[i+1].n}</i>\n</r>', '<r>\n  <i>1</i>\n  <i>2</i>\n</r>'],
    ['html', '<P>&nbsp;<d.a>&copy;<BR/>', '<P>&nbsp;x&copy;<BR/>'],
    ['html', '<ul><li>{d.l[i].n}<li>{d.l[i+1].n}</ul>', '<ul><li>1<li>2</ul>'],
    ['html', '<table>{d.no:showBegin}<tr><td>a</td></tr>{d.no:showEnd}<tr><td>b</table>', '<table><tr><td>b</table>'],
    ['html', '<i class="a{d.no:showBegin} b{d.no:showEnd}">', '<i class="a">'],
    [
      'html',
      '{d.a}<script>for(i=0;i<d.length;i++){c.push(i>1)};o={d:x}</script>',
      'x<script>for(i=0;i<d.length;i++){c.push(i>1)};o={d:x}</script>',
    ],
    ['txt', 'Mail <d.smith@example.com> {d.a}', 'Mail <d.smith@example.com> x'],
    ['txt', '- {d.l[i].n}\r\n- {d.l[i+1].n}\r\nend', '- 1\r\n- 2\r\nend'],
    ['csv', '{d.l[i].n},{d.l[i+1].n}', '1,2,'],
  ])('%s: %s', async (extension, template, expected) => {
    expect(await filled(extension, template, data)).toBe(expected);
  });

  it('allows one kind of delimiter', async () => {
    expect(await filled('txt', '{d.a} <d.a>', data, { delimiters: 'angles' })).toBe('{d.a} x');
    expect(await filled('txt', '{d.a} <d.a>', data, { delimiters: 'braces' })).toBe('x <d.a>');
  });

  it('reads a marked or declared encoding, and names an unknown one', async () => {
    expect(await filled('txt', Buffer.from('\uFEFFé{d.a}', 'utf16le'), data)).toBe('éx');
    expect(
      await filled('xml', Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é{d.a}</a>', 'latin1'), data),
    ).toBe('<?xml version="1.0" encoding="utf-8"?><a>éx</a>');
    await expect(filled('txt', Buffer.from('a\né{d.a}', 'latin1'), data)).rejects.toThrow(/not UTF-8 \(see line 2\)/);
  });

  it('gives the line and column of broken XML', async () => {
    await expect(filled('xml', '<a>\n <b></a>', data)).rejects.toThrow(
      'line 2, column 5: </a> stands where </b> is due',
    );
  });
});

describe('typos', () => {
  const data = { a: 'x', l: [{ n: 1 }, { n: 2 }] };

  it.each([
    ['{d.l[i]n}\n{d.l[i+1]}', '1\n2\n', 'tag-typo'],
    ['{d.l[i].n}\n{d.l[i]+1}', '1\n2\n', 'tag-typo'],
    ['{d.l[I].n}\n{d.l[+i]}', '1\n2\n', 'tag-typo'],
    ["{d.a:ifEQ(x):show('y'} {d.a}", 'y x', 'tag-typo'],
    ['{d.a {d.a}', '{d.a x', 'unclosed-tag'],
    ['[{$who}]{d.a}', '[]x', 'unknown-alias'],
    ['{d.a=1}{d.a}', '{d.a=1}x', 'unreadable-tag'],
    ['{d.a:showEnd}', '', 'stray-block-end'],
    ['{d.l[].n}', '1', 'empty-brackets'],
    ['{o.lnag=fr}{d.a}', 'x', 'unknown-option'],
  ])('%s', async (template, expected, code) => {
    const { content, warnings } = await render(Buffer.from(template), data, { extension: 'txt' });
    expect([content.toString(), warnings.map((each) => each.code)]).toEqual([expected, [code]]);
  });
});
