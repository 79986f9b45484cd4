import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { exportLayout, importLayout } from '../../lib/layout/edit/bundle.js';
import { pdfPageAsPng } from '../support/scan.js';
import { canvas, codesOf, dataUri, element, label, linesOf, pixelsOf, plainPng, refusal } from './support.js';

const engine = createEngine();
const lines = async (layout, data, options) => linesOf((await engine.render(layout, data, options)).content);
const drawn = async (layout, data, using = engine) =>
  pixelsOf((await using.render(layout, data, { convertTo: 'png' })).content);
const styled = (value, textFormat, more) =>
  canvas([{ name: 'a', value, position: { x: 200, y: 60 }, textFormat: { fontSize: 40, ...textFormat }, ...more }]);

describe('fields', () => {
  it('takes the data, then the value, then the default', async () => {
    const layout = canvas([
      { name: 'given', value: 'value', defaultValue: 'default' },
      { name: 'valued', value: 'value', defaultValue: 'default' },
      { name: 'blank', defaultValue: 'default' },
      { name: 'optional', required: false },
      { name: 'fixed', fixed: true, value: 'kept' },
      { name: 'who', value: 'Dear {d.who:ucFirst}' },
      { name: 'to.city' },
      { name: 'count', type: 'Number' },
      { name: 'passed', type: 'Boolean' },
    ]);
    const data = {
      given: 'data',
      blank: '',
      fixed: 'other',
      who: 'ada',
      to: { city: 'Oslo' },
      count: 0,
      passed: false,
    };
    const result = await engine.render(layout, data);
    expect(linesOf(result.content)).toEqual(['data', 'value', 'default', 'kept', 'Dear Ada', 'Oslo', '0', 'false']);
    expect(codesOf(result)).toEqual(['fixed-field']);
  });

  it('lists every missing and mistyped value', async () => {
    const layout = canvas([{ name: 'who' }, { name: 'score', type: 'Number' }, { name: 'day', type: 'Date' }]);
    expect(await refusal(engine.render(layout, { score: 'high', day: '2026-02-30' }))).toEqual([
      'Field "who": it is required, but the data has no value for "who".',
      'Field "score": "high" is not a number.',
      'Field "day": "2026-02-30" is not a date, such as 2026-03-31.',
    ]);
  });

  it('fills placeholders', async () => {
    const names = ['TEMPLATE_TITLE', 'TEMPLATE_DATE', 'CERTIFICATE_TITLE', 'CERTIFICATE_DATE', 'CERTIFICATE_UID'];
    const fields = names.map((name) => ({
      name,
      value: name,
      placeholder: true,
      type: name.endsWith('DATE') ? 'Date' : 'String',
    }));
    const layout = canvas(fields, { name: 'plain', date: '2025-01-02T10:00:00Z' });
    const options = { complement: { id: 'X1', date: '2026-03-04' } };
    expect(await lines(layout, { CERTIFICATE_UID: 'no' }, options)).toEqual([
      'plain',
      '02/01/2025',
      'Certificate',
      '04/03/2026',
      'X1',
    ]);
  });

  it.each([
    ['%a %A %b %B %d %m %y %Y %%', {}, 'Sun Sunday Jan January 03 01 21 2021 %'],
    ['%F %T %I:%M %p %j %u %w %U %W %V %G %s', {}, '2021-01-03 23:05:09 11:05 PM 003 7 0 01 00 53 2020 1609715109'],
    ['%-d/%-m %^b %o %D %R', {}, '3/1 JAN 3rd 01/03/21 23:05'],
    ['%F %H %z %:z', { timezone: 'Asia/Kolkata' }, '2021-01-04 04 +0530 +05:30'],
    ['%-d %B, %x', { lang: 'ru' }, '3 января, 03.01.2021'],
  ])('writes a date as %s', async (dateFormat, options, expected) => {
    const layout = canvas([{ name: 'day', type: 'Date', dateFormat }]);
    expect(await lines(layout, { day: '2021-01-03T23:05:09Z' }, options)).toEqual([expected]);
  });

  it('gives a schema, and a sample that renders', async () => {
    const size = { x: 80, y: 80 };
    const template = await engine.compile(
      canvas([
        { name: 'who' },
        { name: 'day', type: 'Date' },
        { name: 'score', type: 'Number', defaultValue: 1 },
        { name: 'photo', type: 'Image', image: { size } },
        { name: 'code', type: 'Barcode', barcode: { size, symbology: 'ean13' } },
        { name: 'seal', fixed: true, value: 'x' },
      ]),
    );
    const { schema, sample } = template.inspect();
    expect([Object.keys(schema.properties), schema.required]).toEqual([
      ['who', 'day', 'score', 'photo', 'code'],
      ['who', 'day', 'photo', 'code'],
    ]);
    expect(codesOf(await template.render(sample, { schema }))).toEqual([]);
  });
});

describe('text', () => {
  it.each([
    [{}, 200],
    [{ align: 'centre' }, 152],
    [{ align: 'right' }, 104],
    [{ align: 'end' }, 104],
    [{ direction: 'rtl' }, 104],
    [{ direction: 'rtl', align: 'end' }, 200],
    [{ align: 'centre', maxWidth: 300 }, 152],
    [{ align: 'right', fontSize: '15pt' }, 152],
    [{ align: 'right', fontSize: 'xx-large' }, 123],
  ])('%j starts at %i', async (format, left) => {
    expect((await drawn(styled('____', format))).ink.left).toBeCloseTo(left, -0.5);
  });

  it('squeezes to maxWidth and cuts at maxChars', async () => {
    const [free, squeezed] = [
      await drawn(styled('HHHHHH', {})),
      await drawn(styled('HHHHHH', { maxWidth: 72, align: 'centre' })),
    ];
    expect(squeezed.ink).toEqual({ ...free.ink, left: expect.closeTo(165, -0.6), right: expect.closeTo(235, -0.6) });
    expect(await lines(styled('q\u0301bcdef', { maxChars: 3, fontFamily: 'serif' }))).toEqual(['q\u0301bc']);
  });

  it('turns clockwise about its position', async () => {
    const { ink } = await drawn(styled('HHHH', {}, { rotation: 90 }));
    expect(ink.right).toBeLessThanOrEqual(200);
    expect([ink.top, ink.bottom]).toEqual([expect.closeTo(63, -0.8), expect.closeTo(153, -0.8)]);
  });

  it.each([true, false])('has a stroke, and a gradient across the canvas (selectable: %s)', async (selectable) => {
    const stops = [
      { fraction: 1, colour: 'blue' },
      { fraction: 0, colour: 'red' },
    ];
    const style = { type: 'gradient', gradient: { start: { x: 0, y: 0 }, end: { x: 400, y: 0 }, stops } };
    const format = { fontSize: 100, style, selectable, stroke: { colour: 'lime', width: 8 } };
    const layout = styled('█', format, { position: { x: 330, y: 160 }, rotation: 180 });
    const { content } = await engine.render(layout);
    expect(linesOf(content)).toEqual(selectable ? ['█'] : []);
    for (const { at } of [await drawn(layout), await pixelsOf(pdfPageAsPng(content, 1, 96))]) {
      expect(at(300, 100)).toEqual([expect.closeTo(63, -1), 0, expect.closeTo(192, -1)]);
      expect(at(330, 100)).toEqual([0, 255, 0]);
    }
  });
});

describe('pictures', async () => {
  const [red, clear] = [await plainPng('red'), await plainPng('#0000')];
  const withBackground = (background) =>
    canvas([{ name: 'a', required: false }], { background, backgroundColour: 'navy' });
  const folder = mkdtempSync(join(tmpdir(), 'platen-assets-'));
  const assets = join(folder, 'assets');
  mkdirSync(join(assets, 'stock'), { recursive: true });
  writeFileSync(join(assets, 'stock', 'red.png'), red);
  writeFileSync(join(folder, 'outside.png'), red);
  symlinkSync(join(folder, 'outside.png'), join(assets, 'link.png'));
  const server = createServer(({ url }, response) => url === '/never.png' || response.end(red));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const host = `127.0.0.1:${server.address().port}`;
  afterAll(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });

  it('shows the colour through the background, and sizes a picture field', async () => {
    const field = { name: 'photo', type: 'Image', image: { expectedSize: { x: 50, y: 20 } } };
    const layout = canvas([field], { background: dataUri(clear), backgroundColour: 'navy' });
    const { at, width, height } = await drawn(layout, { photo: dataUri(red) });
    expect([width, height, at(21, 11), at(68, 28), at(72, 28)]).toEqual([
      400,
      200,
      [255, 0, 0],
      [255, 0, 0],
      [0, 0, 128],
    ]);
  });

  it('reads files only inside the assets folder', async () => {
    const own = createEngine({ assets });
    expect((await drawn(withBackground('stock/red.png'), {}, own)).at(5, 5)).toEqual([255, 0, 0]);
    for (const path of ['../outside.png', join(folder, 'outside.png'), 'link.png']) {
      expect(codesOf(await own.render(withBackground(path)))).toEqual(['picture-invalid']);
    }
    expect((await engine.render(withBackground('stock/red.png'))).warnings[0].message).toContain('"assets"');
  });

  it('fetches only through the guard', async () => {
    const layout = withBackground(`http://${host}/red.png`);
    expect(codesOf(await engine.render(layout, {}, { allowHosts: [host] }))).toEqual([]);
    expect(codesOf(await engine.render(layout))).toEqual(['fetch-blocked']);
  });

  it('stops waiting for a picture at the timeout', async () => {
    const rendering = engine.render(
      withBackground(`http://${host}/never.png`),
      {},
      { allowHosts: [host], timeout: 200 },
    );
    await expect(rendering).rejects.toMatchObject({ code: 'timeout' });
  });

  it('warns of a picture that is cut off', async () => {
    const whole = await plainPng('red', 300, 300);
    expect(codesOf(await engine.render(withBackground(dataUri(whole.subarray(0, 200)))))).toEqual(['picture-invalid']);
  });

  it('exports a layout with its pictures, and imports it', async () => {
    const address = `http://${host}/red.png`;
    const image = { size: { x: 9, y: 9 } };
    const fields = [
      { name: 'logo', type: 'Image', image, defaultValue: address },
      { name: 'link', value: address },
    ];
    const layout = canvas(fields, { background: 'stock/red.png' });
    const bundle = await exportLayout(layout, { assets, allowHosts: [host] });
    expect(JSON.parse(bundle)).toMatchObject({
      bundleVersion: 1,
      background: dataUri(red),
      fields: [{ defaultValue: dataUri(red) }, { value: address }],
    });
    const original = await createEngine({ assets }).render(layout, {}, { allowHosts: [host] });
    expect((await engine.render(importLayout(bundle))).content.equals(original.content)).toBe(true);
    expect(JSON.parse(await exportLayout(layout, { plain: true })).background).toBe('stock/red.png');
    expect(await refusal(exportLayout(layout))).toEqual([
      expect.stringMatching(/^The background/),
      expect.stringMatching(/^Field "logo"/),
    ]);

    const logo = label([element('logo', 'image', [0, 0, 9, 9], { content: { value: 'stock/red.png' } })]);
    expect(JSON.parse(await exportLayout(logo, { assets })).elements[0].content.value).toBe(dataUri(red));
  });
});
