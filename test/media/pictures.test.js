import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { parseColor } from '../../lib/media/colors.js';
import { checkLink } from '../../lib/media/links.js';
import { Media } from '../../lib/media/media.js';
import { fitPicture, sizePicture } from '../../lib/media/pictures/fit.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';

const media = new Media(DEFAULT_LIMITS);
const red = () => sharp({ create: { width: 40, height: 20, channels: 3, background: 'red' } });
const png = await red().png().toBuffer();
const firstPixel = async ({ bytes }) => [...(await sharp(bytes).raw().toBuffer()).subarray(0, 3)];

describe('pictures', () => {
  test('each way to give a picture gives the same bytes', async () => {
    const base64 = png.toString('base64');
    const sources = [
      png,
      new Uint8Array(png),
      png.toJSON(),
      base64,
      png.toString('base64url'),
      `data:image/jpeg;base64,${base64}`,
    ];
    for (const source of sources)
      expect(await media.picture(source)).toMatchObject({ bytes: png, type: 'png', width: 40, height: 20 });
  });

  test.each([
    ['jpeg', 'office', 'jpeg'],
    ['gif', 'office', 'gif'],
    ['gif', 'raster', 'png'],
    ['webp', 'office', 'png'],
    ['webp', 'web', 'webp'],
    ['tiff', 'web', 'png'],
    ['avif', 'office', 'png'],
  ])('%s for %s is %s', async (format, accept, type) => {
    const picture = await media.picture(await red().toFormat(format).toBuffer(), { accept });
    expect(picture).toMatchObject({ type, width: 40, height: 20 });
    expect((await sharp(picture.bytes).metadata()).format).toBe(type);
  });

  test('a BMP becomes a PNG', async () => {
    const bmp = Buffer.alloc(58);
    bmp.write('BM');
    for (const [at, value] of [
      [10, 54],
      [14, 40],
      [18, 1],
      [22, 1],
      [28, 24],
      [54, 0x010203],
    ])
      bmp.writeUInt32LE(value, at);
    expect(await firstPixel(await media.picture(bmp))).toEqual([1, 2, 3]);
  });

  test.each(['jpeg', 'png'])('a %s that EXIF turns is stored upright', async (format) => {
    const picture = await media.picture(await red().withMetadata({ orientation: 6 }).toFormat(format).toBuffer());
    expect(picture).toMatchObject({ width: 20, height: 40 });
    expect((await sharp(picture.bytes).metadata()).orientation).toBeUndefined();
  });

  test('what is no picture says why', async () => {
    const jpeg = await red().jpeg().toBuffer();
    await expect(media.picture('./logo.png')).rejects.toThrow(/never read from disk/);
    await expect(media.picture(png.subarray(0, 60))).rejects.toThrow(/PNG picture is damaged or cut off/);
    await expect(media.picture(jpeg.subarray(0, -10))).rejects.toThrow(/JPEG picture is damaged or cut off/);
    await expect(media.picture('<html><svg></svg></html>')).rejects.toThrow(/a web page, not a PNG/);
    await expect(media.picture(Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic'))).rejects.toThrow(/a HEIC photograph/);
    const small = new Media({ ...DEFAULT_LIMITS, pixels: 100 });
    for (const bytes of [png, await red().webp().toBuffer()])
      await expect(small.picture(bytes)).rejects.toThrow(/limits.pixels/);
    expect((await sharp(media.placeholder.bytes).stats()).entropy).toBeGreaterThan(0);
  });

  test('an SVG gets a size and a PNG', async () => {
    const picture = await media.picture(
      'data:image/svg+xml,<svg viewBox="0 0 4 2" height="1in"><rect width="100%" height="2" fill="%2300f"/></svg>',
    );
    expect(picture).toMatchObject({ type: 'svg', width: 192, height: 96, fallback: { type: 'png', width: 600 } });
    expect(await firstPixel(picture.fallback)).toEqual([0, 0, 255]);
  });

  const svg = (inside, before = '') =>
    `${before}<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 4 2">${inside}</svg>`;
  const box = '<rect width="4" height="2" fill="red"/>';
  const embedded = (type, bytes) =>
    `<image id="i" width="4" height="2" xlink:href="data:${type};base64,${btoa(bytes)}"/>`;

  test.each([
    [
      'Illustrator',
      svg(
        `<switch><foreignObject requiredExtensions="&ns_ai;"/><g i:extraneous="self">${box}</g></switch>`,
        '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns_ai "illustrator">]>',
      ),
    ],
    [
      'Figma',
      svg(
        `<rect width="4" height="2" fill="url(#p)"/><defs><pattern id="p" width="1" height="1"><use xlink:href="#i"/></pattern>${embedded('image/png', png.toString('latin1'))}</defs>`,
      ),
    ],
    ['Photoshop', svg(embedded('img/png', png.toString('latin1')))],
    ['draw.io', svg(`${embedded('image/svg+xml', svg(box))}<foreignObject><html></html></foreignObject>`)],
    ['CorelDRAW', Buffer.from(svg(box, '\uFEFF<?xml version="1.0" encoding="UTF-16"?>'), 'utf16le')],
  ])('an SVG in the form that %s writes is drawn', async (_, source) => {
    expect(await firstPixel((await media.picture(source)).fallback)).toEqual([255, 0, 0]);
  });

  test('a CMYK JPEG becomes RGB, and what every reader knows stays as it is', async () => {
    const cmyk = await media.picture(await red().toColourspace('cmyk').jpeg().toBuffer());
    expect(await sharp(cmyk.bytes).metadata()).toMatchObject({ format: 'jpeg', space: 'srgb' });
    for (const image of [red().jpeg({ progressive: true }), red().toColourspace('rgb16').png({ progressive: true })]) {
      const bytes = await image.toBuffer();
      expect(await media.picture(bytes)).toMatchObject({ bytes, width: 40, height: 20 });
    }
  });

  test('an SVG keeps its drawing and loses all that reaches outside', async () => {
    const { bytes } =
      await media.picture(`<?xml-stylesheet href="outside.css"?><!DOCTYPE svg [<!ENTITY e SYSTEM "outside">]>
      <svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink" onload="outside()">
      <style><![CDATA[@import "outside.css"; a > b { fill: \\u\\rl(outside); stroke: url(#in) }]]></style>
      <script>outside()</script><image l:href="outside.png"/><use href="&#111;utside#a"/><use href="#in"/>
      <foreignObject><p>outside</p></foreignObject><rect id="in" fill="URL( 'outside' )"/><text>a &lt; &e;</text></svg>`);
    expect(String(bytes)).not.toContain('utside');
    expect(String(bytes)).toMatch(/stroke: url\(#in\).*<use xlink:href="#in"\/>.*<text>a &#60; &#38;e;<\/text>/s);
  });
});

describe('charts', () => {
  const option = {
    xAxis: { type: 'time' },
    yAxis: {},
    textStyle: { fontFamily: '"Noto Sans"' },
    series: [
      {
        type: 'line',
        symbol: 'image://outside.png',
        data: [
          ['2030-01-01', 1],
          ['2030-06-01', 3],
        ],
      },
    ],
  };
  const svgOf = async (value, lang) => String((await media.chart({ value, lang }, { accept: 'web' })).bytes);

  test('the same option gives the same bytes, in the language asked for, and reaches nothing', async () => {
    const before = structuredClone(option);
    const svg = await svgOf({ type: 'echarts@v5', option }, 'de-at');
    expect(await svgOf({ type: 'echarts@v5', option }, 'de')).toBe(svg);
    expect(svg).toContain('>Mai<');
    expect(svg).toContain('#5470c6');
    expect(svg).not.toContain('outside');
    expect(option).toEqual(before);
  });

  test('themes come by name or as objects, and a function in data is never called', async () => {
    expect(await svgOf({ option, theme: 'vintage' })).toContain('#fef8ef');
    const formatter = () => expect.unreachable();
    const labelled = { series: { type: 'pie', data: [1], label: { formatter } } };
    expect(await svgOf({ option: labelled, theme: { color: ['#123456'] } })).toContain('#123456');
  });

  test('it has a PNG for Word, in the shape of its placeholder', async () => {
    const picture = await media.chart({ value: option, shape: { width: 2, height: 1 } });
    expect(picture).toMatchObject({ width: 600, height: 300, fallback: { width: 1800 } });
  });

  test.each([
    [7, /takes an object/],
    [{ series: [{ type: 'lien' }] }, /Did you mean "line"/],
    [{ series: [{ type: 'bar', data: [1] }] }, /could not draw/],
    [{ option, theme: '../index' }, /no theme/],
    [{ series: [{ type: 'gauge', splitNumber: 1e9 }] }, /1000 at most/],
  ])('a wrong chart says why (%#)', (value, message) => expect(svgOf(value)).rejects.toThrow(message));
});

test('a picture fits its box', () => {
  const [picture, box] = [
    { width: 10, height: 20 },
    { width: 4, height: 4 },
  ];
  expect(fitPicture(picture, box)).toEqual({ width: 4, height: 8 });
  expect(fitPicture(picture, box, 'contain')).toEqual({ width: 2, height: 4 });
  expect(fitPicture(picture, box, 'fill')).toEqual(box);
  expect(fitPicture(picture, box, 'cover')).toEqual({ ...box, crop: { x: 0, y: 0.25 } });
  expect(sizePicture(picture, { height: 100 }, 25)).toEqual({ width: 25, height: 50 });
});

test.each([
  ['#ff0000', 'FF0000'],
  ['00ff00', '00FF00'],
  ['darkYellow', '808000'],
  ['LightGray', 'D3D3D3'],
  ['transparent', 'transparent'],
  ['hsl(120deg 100% 25%)', '008000'],
  [{ r: 255, g: 0, b: '16' }, 'FF0010'],
  [{ h: 300, s: 50, l: 50 }, 'BF40BF'],
  [{ h: 300, s: 0.5, l: 0.5 }, 'BF40BF'],
  ['#FF000', undefined],
  ['constructor', undefined],
  [null, undefined],
])('the colour %j is %s', (value, color) => expect(parseColor(value)).toBe(color));

test.each([
  ['https://example.com/a?b=1&c=%20', 'https://example.com/a?b=1&c=%20'],
  ['example.com/a b/100%', 'https://example.com/a%20b/100%25'],
  ['example.com:8080', 'https://example.com:8080'],
  ['ada@example.com', 'mailto:ada@example.com'],
  ['tel:+15550100', 'tel:+15550100'],
  ['#terms', '#terms'],
  ...[
    ' JavaScript:alert(1)',
    'java\nscript:a.bc',
    'data:text/html,x',
    'file:///a.txt',
    '\\\\host\\a',
    'words',
    '',
    7,
  ].map((value) => [value, undefined]),
])('the link %j is %s', (value, address) => expect(checkLink(value)).toBe(address));
