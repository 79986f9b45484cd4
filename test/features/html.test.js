import { execFileSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { scanPdf } from '../support/scan.js';
import { dataUri, solid } from '../support/word-features.js';

const engine = createEngine();
afterAll(() => engine.close());
const png = await solid('red');
const data = {
  bytes: png,
  base64: png.toString('base64'),
  uri: dataUri(png),
  url: 'https://example.com/a.png',
  name: 'Ada',
  yes: true,
  no: false,
  c: '#aa0000',
  list: ['a', 'b', 'c'],
  script: 'javascript:alert(1)',
  chart: { series: [{ type: 'pie', data: [1] }] },
  rich: '<p class="k" onclick="x()" style="color:red;background:url(x)">a<script>x</script></p><blink><a href="javascript:x()">b</a></blink><img src="file:///a" alt="c">',
  markdown: '# T\n\n- *a*',
};

async function fill(template, extension = 'html') {
  const { content } = await engine.render(Buffer.from(template), data, { extension });
  return String(content)
    .replaceAll(dataUri(png), 'PNG')
    .replace(/data:image\/svg\+xml;base64,[^"]+/g, 'SVG');
}

test.each([
  ['<img src="{d.bytes}"><img src="{d.base64}"><img src="{d.uri}">', '<img src="PNG"><img src="PNG"><img src="PNG">'],
  ['<img src="{d.url}" alt="{d.name}">', '<img src="https://example.com/a.png" alt="Ada">'],
  ['<img src="x.png" alt="{d.name}" width=8 height=8>', '<img src="x.png" alt="Ada" width="8" height="8">'],
  ['<img src="x.png" alt="{d.uri}" width=8 height=8>', '<img src="PNG" alt="" width="8" height="4">'],
  ['<img src="{d.uri:imageFit(cover)}" style="width:1cm">', '<img src="PNG" style="width:1cm;object-fit:cover">'],
  ['<img src="{d.name:barcode(qrcode)}"><img alt="{d.chart:chart}">', '<img src="SVG"><img alt="" src="SVG">'],
  ['<p>{d.name:barcode(code39)}</p>', '<p>*ADA*</p>'],
  [
    '<p>{d.uri:picture(height:10, rotation:5)}</p>',
    '<p><img src="PNG" alt="" width="20" height="10" style="transform:rotate(5deg)"/></p>',
  ],
  ['<p>{%uri}</p>', '<p><img src="PNG" alt="" width="40" height="20" style="max-width:100%;height:auto"/></p>'],
])('pictures: %s', async (template, result) => expect(await fill(template)).toBe(result));

test.each([
  [
    '<h1>{d.yes:drop(h)}</h1><ul><li>{d.no:keep(item)}</li></ul><p>{d.yes:drop(p, 2)}</p><p>b</p><img alt="{d.yes:drop(img)}">',
    '<ul></ul>',
  ],
  [
    '<svg><rect id="{d.yes:drop(shape)}"/></svg><img alt="{d.yes:drop(chart)}"><table><tr><td>{d.yes:drop(table)}</table>',
    '<svg></svg>',
  ],
  ['<table><tr><td>{d.yes:drop(row)}</td></tr><tr><td>a</td></tr></table>', '<table><tr><td>a</td></tr></table>'],
  [
    '<table><colgroup><col id=a><col id=b><col id=c></colgroup><tr><td rowspan=2>a<td>b{d.yes:drop(col)}<td>c<tr><td>b<td>c<tr><td colspan=3>t</table>',
    '<table><colgroup><col id=a><col id=c></colgroup><tr><td rowspan=2>a<td>c<tr><td>c<tr><td colspan="2">t</table>',
  ],
  [
    '<table><tr><td colspan="2">t</td></tr><tr><td>{d.list[i]}</td><td>{d.list[i+1]}</td></tr></table>',
    '<table><tr><td colspan="3">t</td></tr><tr><td>a</td><td>b</td><td>c</td></tr></table>',
  ],
])('drop and columns: %s', async (template, result) => expect(await fill(template)).toBe(result));

test.each([
  ['<p style=margin:0>{d.c:color}a</p>', '<p style="margin:0;color:#AA0000">a</p>'],
  [
    '<table><tr><td>{d.c:color(row, background)}{d.name:color(cell)}</td></tr></table>',
    '<table><tr style="background-color:#AA0000"><td style="color:#888888"></td></tr></table>',
  ],
  [
    '<b>{d.c:color(part, highlight)}</b><svg><rect>{d.c:color(shape, border)}</rect></svg>',
    '<b style="background-color:#AA0000"></b><svg><rect style="stroke:#AA0000"></rect></svg>',
  ],
  [
    '<style>a{color:#00ffff}</style><p style="color:#0FF;top:0">{bindColor(00FFFF, #hexa) = d.c}</p>',
    '<style>a{color:#AA0000}</style><p style="color:#AA0000;top:0"></p>',
  ],
])('colours: %s', async (template, result) => expect(await fill(template)).toBe(result));

test.each([
  [
    '<a href="{d.url}"></a><a href="{d.script}"></a><a href="{d.script:defaultURL(.url)}"></a>',
    `<a href="${data.url}"></a><a href="#"></a><a href="${data.url}"></a>`,
  ],
  [
    '<div>{d.rich:html}</div>',
    '<div><p class="k" style="color:red">a</p><a href="about:blank">b</a><img alt="c"/></div>',
  ],
  ['<p>{d.markdown:markdown(inline)}</p>', expect.stringMatching(/^<p>T\s+<em>a<\/em><\/p>$/)],
  [
    '<div>{d.markdown:markdown(nospace)}</div>',
    expect.stringContaining('<h1 style="margin-top:0;margin-bottom:0">T</h1>'),
  ],
  ['<p title="{d.markdown:markdown(inline)}"></p>', '<p title="T a"></p>'],
  ['<input checked="{d.yes}" value="{d.name}"><input checked={d.no}>', '<input checked="checked" value="Ada"><input>'],
])('links, rich text and forms: %s', async (template, result) => expect(await fill(template)).toEqual(result));

test('each value in a script is escaped for a string, a comment or code', async () => {
  const script = (a, b, c) => `<script>f("it's ${a}\\"", ${b}); // don't\n/* ${c} */ g(${b})</script>`;
  const { content } = await engine.render(
    Buffer.from(script('{d.v}', '{d.v}', '{d.v}')),
    { v: '"*/' },
    { extension: 'html' },
  );
  expect(String(content)).toBe(script('\\u0022*/', '"\\u0022*/"', '\\u0022\\u002a\\u002f'));
});

test('in plain text, rich text gives its words and a colour nothing', async () => {
  expect(await fill('{d.markdown:markdown}|{d.c:color}|{d.script:defaultURL(example.com)}', 'txt')).toBe(
    'T\n• a||https://example.com',
  );
});

test('the PDF has codes that scan, and words in each script', async () => {
  const template =
    '<p>{d.t}</p><img width=120 height=120 src="{d.a:barcode(qrcode)}"><p>{d.a:barcode(code128, height:12)}</p>';
  const words = ['مرحبا', 'שלום', '你好世界'];
  const { content } = await engine.render(
    Buffer.from(template),
    { a: 'PL-7', t: words.join(' ') },
    { convertTo: 'pdf' },
  );
  expect(await scanPdf(content)).toEqual(['PL-7', 'PL-7']);
  const text = String(execFileSync('pdftotext', ['-', '-'], { input: content })).normalize('NFKC');
  for (const word of words) expect(text).toContain(word);
}, 60_000);
