import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { chart } from '../support/charts.js';
import {
  box,
  bullets,
  deck,
  faultsOf,
  group,
  link,
  p,
  picture,
  pptxWith,
  relationsOf,
  row,
  run,
  shape,
  slidesOf,
  table,
  title,
  UNIT,
} from '../support/pptx.js';
import { scanPdf, scanPicture } from '../support/scan.js';
import { validationErrors } from '../support/validator.js';

const engine = createEngine();
afterAll(() => engine.close());

const png = (background) =>
  sharp({ create: { width: 200, height: 100, channels: 3, background } })
    .png()
    .toBuffer();
const [red, blue] = await Promise.all([png('red'), png('blue')]);
const data = {
  red,
  color: '#FF0000',
  yes: true,
  code: 'https://example.com/a',
  ean: '4006381333931',
  script: 'javascript:alert(1)',
  plot: { option: { xAxis: { data: ['A', 'B'] }, yAxis: {}, series: [{ type: 'bar', data: [1, 2] }] } },
  items: [
    { name: 'a', photo: red, color: '00FF00', url: 'https://example.com/1' },
    { name: 'b', photo: blue, color: '0000FF', url: 'https://example.com/2' },
    { name: 'c', photo: red, color: null, url: 'https://example.com/3' },
  ],
};

/** Every slide that a test fills, so that one run of the validator sees them all. */
const seen = [];

async function fill(slides, more = {}, codes = []) {
  seen.push({ slides: [slides].flat(), more });
  const { content, warnings } = await engine.render(await deck(...[slides].flat()), { ...data, ...more });
  const filled = await slidesOf(content);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
  expect(faultsOf(filled.files)).toEqual([]);
  return Object.assign(filled, filled[0], { content });
}

/** The boxes of these elements, in hundredths of the slide's width. */
const boxesOf = (xml, name) =>
  [...xml.matchAll(new RegExp(`<p:${name}>.*?<a:off x="(\\d+)" y="(\\d+)"/><a:ext cx="(\\d+)" cy="(\\d+)"`, 'g'))].map(
    (found) => found.slice(1).map((emu) => Math.round(emu / UNIT)),
  );
const mediaOf = (files) => Object.keys(files).filter((name) => name.includes('media/'));
const linksOf = ({ files, name }) =>
  relationsOf(files, name).flatMap(({ kind, target }) => (kind === 'hyperlink' ? target : []));

describe('pictures', () => {
  it.each([
    ['{d.red}', [5, 22, 30, 15]],
    ['{d.red:imageFit(contain)}', [5, 22, 30, 15]],
    ['{d.red:imageFit(fill)}', [5, 14, 30, 30]],
    ['{d.red:imageFit(cover)}', [5, 14, 30, 30]],
  ])('fit their box with %s', async (tag, expected) => {
    const { xml, files } = await fill(picture(tag));
    expect(boxesOf(xml, 'pic')).toEqual([expected]);
    expect(mediaOf(files).map((name) => files[name].equals(red))).toEqual([true]);
  });

  it('repeat with their slide, and are stored once', async () => {
    const slides = await fill([picture('{d.items[i].photo}'), box('{d.items[i+1]}')]);
    expect(Array.from(slides, (slide) => slides.files[slide.related('image')].equals(red))).toEqual([
      true,
      false,
      true,
    ]);
    expect(mediaOf(slides.files)).toHaveLength(2);
  });

  it('leave the package when dropped', async () => {
    expect(mediaOf((await fill(picture('{d.yes:drop(img)}'))).files)).toEqual([]);
  });

  it('take the place of a plain shape, or of an empty placeholder', async () => {
    const empty = bullets()
      .replace('type="body"', 'type="pic"')
      .replace('name="Shape"', '$& descr="{d.red:imageFit(fill)}"');
    const { xml } = await fill(shape({ alt: '{d.plot:chart:imageFit(fill)}', at: [1, 2, 30, 20] }) + empty);
    expect(boxesOf(xml, 'pic')).toEqual([
      [1, 2, 30, 20],
      [5, 14, 90, 36],
    ]);
    expect(xml).toContain('svgBlip');
  });

  it('give a placeholder and a warning when they cannot be had', async () => {
    expect((await fill(picture('{d.color}'), {}, ['picture-invalid'])).related('image')).toHaveLength(1);
  });

  it('lie over running text, below the lines before them', async () => {
    const { xml, text } = await fill(box('Above', '{d.items[i].photo:picture}', '{d.items[i+1]}', 'Below'));
    expect(text).toBe('Above¶ ¶Below / ▣ / ▣ / ▣');
    expect(boxesOf(xml, 'pic')).toEqual([
      [6, 17, 16, 8],
      [22, 17, 16, 8],
      [38, 17, 16, 8],
    ]);
  });

  it('take their size and their code from the keys of the section syntax', async () => {
    const template = await deck(box('{%red}') + box('{|code}'));
    const { content } = await engine.render(template, { ...data, red_width: '2in' });
    const [slide] = await slidesOf(content);
    expect(boxesOf(slide.xml, 'pic')[0].slice(2)).toEqual([15, 8]);
    const [, code] = slide.related('image');
    expect(await scanPicture((await slidesOf(content)).files[code])).toEqual([data.code]);
  });

  it('lie over their cells, whose rows grow', async () => {
    const template = await deck(table(row('{#items}{name}', '{%photo}{/items}')));
    const [{ xml }] = await slidesOf((await engine.render(template, data)).content);
    expect(boxesOf(xml, 'pic').map(([x, y]) => [x, y])).toEqual([
      [51, 14],
      [51, 21],
      [51, 27],
    ]);
  });
});

describe('repeated shapes', () => {
  const card = (x, text) => group({ at: [x, 10, 40, 10] }, shape({ at: [x, 10, 40, 10] }, text));

  it('move on as far as the second example did, and go on below at the edge', async () => {
    const { xml } = await fill(card(5, '{d.items[i].name}') + card(50, '{d.items[i+1]}'));
    expect(boxesOf(xml, 'grpSp')).toEqual([
      [5, 10, 40, 10],
      [50, 10, 40, 10],
      [5, 25, 40, 10],
    ]);
  });

  it('may be pictures', async () => {
    const { xml } = await fill(
      picture('{d.items[i].photo}', { at: [5, 5, 20, 10] }) + picture('{d.items[i+1]}', { at: [5, 17, 20, 10] }),
    );
    expect(boxesOf(xml, 'pic').map(([, y]) => y)).toEqual([5, 17, 29]);
  });
});

describe('colours', () => {
  /** What each red thing is. */
  const painted = (xml) =>
    [...xml.matchAll(/<([ap]:\w+)[^<]*>(?:<a:xfrm>.*?<\/a:prstGeom>)?(?:<a:solidFill>)?<a:srgbClr val="FF0000"/g)].map(
      ([, name]) => name.slice(2),
    );
  const words = (tag) => box(p('a', `b${tag}`, run('c', { b: 1 })), 'd');
  const cells = (tag) => table(row(`a${tag}`, 'b'), row('c', 'd'));

  it.each([
    ['color', words, 'rPr rPr rPr'],
    ['color(part)', words, 'rPr rPr'],
    ['color(p, highlight)', words, 'highlight highlight highlight'],
    ['color(part, background)', words, 'highlight highlight'],
    ['color(shape, text)', words, 'rPr rPr rPr rPr'],
    ['color(shape, background)', words, 'spPr'],
    ['color(shape, border)', words, 'ln'],
    ['color(cell, text)', cells, 'rPr'],
    ['color(cell, background)', cells, 'tcPr'],
    ['color(cell, border)', cells, 'lnL lnR lnT lnB'],
    ['color(row, text)', cells, 'rPr rPr'],
    ['color(row, background)', cells, 'tcPr tcPr'],
    ['color(shape, background)', (alt) => shape({ alt }, 'a'), 'spPr'],
  ])('paint with %s', async (call, build, expected) => {
    expect(painted((await fill(build(`{d.color:${call}}`))).xml).join(' ')).toBe(expected);
  });

  it('follow a loop, and bindColor reaches slides with no tags', async () => {
    const look = '<a:solidFill><a:srgbClr val="ABCDEF"/></a:solidFill>';
    const slides = await fill([
      box('{bindColor(ABCDEF, #hexa) = d.items[i].color}{d.items[i].name}'),
      shape({ look }),
      box('{d.items[i+1]}'),
    ]);
    expect(slides.flatMap(({ xml }) => /srgbClr val="(\w+)/.exec(xml)?.[1] ?? [])).toEqual([
      '00FF00',
      '0000FF',
      'ABCDEF',
    ]);
  });
});

describe('links', () => {
  const linking = (shapes, target) => ({ shapes, links: [{ id: 'web', kind: 'hyperlink', target, external: true }] });

  it('take their address from each item', async () => {
    const slides = await fill([
      linking(box(p(link('{d.items[i].name}', 'web'))), 'http://%7Bd.items[i].url%7D/'),
      box('{d.items[i+1]}'),
    ]);
    expect(Array.from(slides, ({ name }) => linksOf({ files: slides.files, name }))).toEqual(
      data.items.map(({ url }) => [url]),
    );
  });

  it('repeat within a line', async () => {
    const slide = await fill(linking(box(p(link('{d.items[i].name}', 'web'), ', {d.items[i+1]}')), '{d.items[i].url}'));
    expect([slide.text, linksOf(slide)]).toEqual(['a, b, c, ', data.items.map(({ url }) => url)]);
  });

  it('never run a script from data', async () => {
    const slide = await fill(linking(box(p(link('x', 'web'))), "{d.script:defaultURL('https://example.com/')}"));
    expect(linksOf(slide)).toEqual(['https://example.com/']);
  });
});

describe('rich text', () => {
  const paragraphsOf = (xml) =>
    [...xml.matchAll(/<a:p><a:pPr([^>]*)>(.*?)<\/a:pPr>/g)].map(
      ([, attributes, inside]) =>
        `${/lvl="(\d)/.exec(attributes)?.[1] ?? ''}${/bu(None|Char|AutoNum)/.exec(inside)?.[1] ?? ''}`,
    );
  const lists = '<h1>T</h1><p>x</p><ul><li>a<ol start="3"><li>b</li></ol></li></ul>';

  it("becomes paragraphs and lists, with a placeholder's own bullets", async () => {
    const { xml, text } = await fill(bullets('{d.lists:html}'), { lists });
    expect([text, paragraphsOf(xml)]).toEqual(['T¶x¶a¶b', ['None', 'None', '0', '1AutoNum']]);
    expect(xml).toMatch(/sz="2800" b="1".*startAt="3"/);
  });

  it('brings bullets to a text box, and cuts the paragraph around it', async () => {
    const { xml, text } = await fill(box('before {d.notes:markdown} after'), { notes: '- a\n  - b' });
    expect([text, paragraphsOf(xml)]).toEqual(['before ¶a¶b¶ after', ['0Char', '1Char']]);
  });

  it("keeps the look of its run, with the tag's colour, inline too", async () => {
    const marks =
      '<b>b</b><span style="color:#00ff00">g</span><a href="https://example.com/x">l</a><script>no</script>';
    const slide = await fill(
      box(p(run('[{d.marks:html(inline)}]{d.color:color}', { sz: 1100 }, '<a:latin typeface="Georgia"/>'))),
      { marks },
    );
    expect([slide.text, linksOf(slide)]).toEqual(['[bgl]', ['https://example.com/x']]);
    expect(slide.xml).toContain(
      '<a:rPr sz="1100" b="1"><a:solidFill><a:srgbClr val="FF0000"/></a:solidFill><a:latin typeface="Georgia"/></a:rPr><a:t>b<',
    );
    expect(slide.xml).toMatch(/00FF00"\/><\/a:solidFill><a:latin typeface="Georgia"\/><\/a:rPr><a:t>g</);
  });

  it('leaves a paragraph when it is empty', async () => {
    const { xml } = await fill(box('{d.empty:html}') + table(row('{d.empty:html}')), { empty: '' });
    expect(xml.match(/<a:p\/>/g)).toHaveLength(2);
  });

  it('puts its tables and pictures on the slide, and a table in a cell as lines', async () => {
    const grid = `<p>x</p><table><tr><th colspan="2">H</th></tr><tr><td rowspan="2">a</td><td>b</td></tr><tr><td>c</td></tr></table><p>y</p><img src="data:image/png;base64,${red.toString('base64')}">`;
    const slides = await fill([box('{d.grid:html}'), table(row('{d.grid:html}'))], { grid });
    expect(Array.from(slides, ({ text }) => text)).toEqual(['x¶ ¶y¶  / [H|][a|b][|c] / ▣', '[x¶H↵a | b↵c¶y¶ ] / ▣']);
  });
});

describe('the result', () => {
  it('of all the slides above is valid', async () => {
    const all = seen.filter(({ slides }) => !JSON.stringify(slides).includes('bindColor'));
    const given = Object.assign({ ...data }, ...all.map(({ more }) => more));
    const { content } = await engine.render(
      await deck(...all.flatMap(({ slides }) => slides), picture('{d.code:barcode(qrcode)}')),
      given,
    );
    expect(await validationErrors(content, 'pptx')).toEqual([]);
  }, 60_000);

  it('shows barcodes, charts and other scripts in its PDF', async () => {
    const native = await chart([
      [' ', '{d.items[0].name}-series'],
      ['{d.items[i].name}-point', '{d.items[i].name:len}'],
      ['{d.items[i+1]}'],
    ]);
    const words = { arabic: 'مرحبا', hebrew: 'שלום', chinese: '你好世界' };
    const codes =
      picture('{d.code:barcode(qrcode)}') +
      picture('{d.ean:barcode(ean13)}', { at: [40, 14, 25, 15] }) +
      shape({ at: [70, 14, 25, 25] }, '{d.items[0].url:barcode(qrcode)}');
    const slides = [
      codes,
      title('{d.arabic}') + bullets('{d.hebrew}', '{d.chinese}'),
      { shapes: native.slideFrame(), links: [native.link] },
    ];
    const { content } = await engine.render(
      await pptxWith({ ...native, slides }),
      { ...data, ...words },
      { convertTo: 'pdf' },
    );
    expect(await scanPdf(content)).toEqual([data.ean, data.items[0].url, data.code]);
    const text = execFileSync('pdftotext', ['-', '-'], { input: content }).toString().normalize('NFKC');
    for (const word of [...Object.values(words), 'a-series', 'c-point']) expect(text).toContain(word);
  }, 120_000);
});
