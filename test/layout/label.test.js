import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { pdfPageAsPng, scanPdf, scanPicture } from '../support/scan.js';
import { codesOf, dataUri, element, label, linesOf, pixelsOf, plainPng, refusal, text } from './support.js';

const engine = createEngine({ formatters: { shout: (value) => `${value}!` } });
afterAll(() => engine.close());

const png = (dpi) => ({ convertTo: { formatName: 'png', formatOptions: { dpi } } });
/** One pixel is one point. */
const drawn = async (layout, data) => pixelsOf((await engine.render(layout, data, png(72))).content);
const lines = async (layout, data, options) => linesOf((await engine.render(layout, data, options)).content);
const example = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url));

describe('the examples', () => {
  it.each([
    ['label', ['PL4820193756NL', 'https://example.com/track/PL4820193756NL'], 'Βιβλιοπωλείο Παράδειγμα'],
    ['badge', ['https://example.com/badge/1042'], 'Zoë Примерова'],
  ])('the codes of the %s decode from every format', async (name, codes, words) => {
    const template = await engine.compile(example(`${name}/template.json`), { strict: true });
    const data = JSON.parse(example(`${name}/data.json`));
    const pdf = await template.render(data);
    expect(pdf).toMatchObject({ mediaType: 'application/pdf', filename: expect.stringMatching(/\.pdf$/) });
    expect(await scanPdf(pdf.content)).toEqual(codes);
    expect(linesOf(pdf.content)).toContain(words);
    for (const [convertTo, format] of Object.entries({ png: 'png', jpg: 'jpeg', webp: 'webp', svg: 'svg' })) {
      const { content, mediaType } = await template.render(data, { convertTo });
      expect(mediaType).toContain(`image/${format}`);
      expect((await sharp(content).metadata()).format).toBe(format);
      const asPng = convertTo === 'png' ? content : await sharp(content, { density: 110 }).png().toBuffer();
      expect(await scanPicture(asPng)).toEqual(codes);
    }
  });

  it('gives the same bytes, whatever was rendered before', async () => {
    const [template, data] = [example('label/template.json'), JSON.parse(example('label/data.json'))];
    await engine.render(label([text('Ünïcode → Жук')]));
    const [warm, fresh] = [await engine.render(template, data), await createEngine().render(template, data)];
    expect(warm.content.equals(fresh.content)).toBe(true);
  });
});

describe('geometry', () => {
  const black = { fill: 'black' };

  it.each(['1in', '25.4mm', '2.54cm', '72pt', '96px'])('reads %s as 72 points', async (width) => {
    const { ink } = await drawn(label([element('a', 'rect', [10, 20, 1, 30], { ...black, width })]));
    expect(ink).toEqual({ left: 10, top: 20, right: 82, bottom: 50 });
  });

  it('places an element from its anchor, which may be hidden or come later', async () => {
    const relative = (anchor, from) => ({ mode: 'relative', anchor, from, offset: { x: '5pt', y: '-2pt' } });
    const layout = label([
      element('c', 'rect', [0, 0, 10, 10], { ...black, position: relative('b', 'bottom-right') }),
      element('b', 'rect', [0, 0, 30, 20], { position: relative('a'), visible: 'false' }),
      element('a', 'rect', [40, 30, 50, 50], { visible: false }),
    ]);
    expect((await drawn(layout)).ink).toEqual({ left: 80, top: 46, right: 90, bottom: 56 });
  });

  it('moves what is anchored below a text of automatic height', async () => {
    const position = { mode: 'relative', anchor: 'text', from: 'bottom-left' };
    const layout = label([
      text('{d.words}', { height: 'auto' }),
      element('b', 'rect', [0, 0, 9, 9], { ...black, position }),
    ]);
    const [one, three] = [await drawn(layout, { words: 'a' }), await drawn(layout, { words: 'a\nb\nc' })];
    expect(three.ink.bottom - one.ink.bottom).toBe(24);
  });

  it('turns an element about its centre', async () => {
    const { ink } = await drawn(label([element('a', 'rect', [60, 40, 80, 20], { ...black, rotation: 90 })]));
    expect(ink).toEqual({ left: 90, top: 10, right: 110, bottom: 90 });
  });

  it('draws figures and pictures alike in a PDF and a PNG', async () => {
    const wide = dataUri(await plainPng('#00ff00', 8, 4));
    const layout = label([
      element('box', 'rect', [10, 10, 40, 40], {
        fill: 'red',
        border: { width: '4pt', color: 'blue' },
        radius: '12pt',
      }),
      element('veil', 'rect', [10, 60, 40, 20], { fill: 'rgba(0, 0, 0, 0.5)' }),
      element('across', 'line', [60, 20, 40, 0], { strokeWidth: 4, color: 'red' }),
      element('down', 'line', [80, 40, 4, 40]),
      element('contain', 'image', [110, 10, 40, 40], { src: wide }),
      element('cover', 'image', [110, 55, 40, 40], { content: { expression: 'data.logo' }, fit: 'cover' }),
      element('clear', 'image', [160, 10, 30, 30], { src: dataUri(await plainPng('#00000080')) }),
    ]);
    const pdf = await engine.render(layout, { logo: wide });
    const probes = {
      '30,30': [255, 0, 0],
      '12,30': [0, 0, 255],
      '10,10': [255, 255, 255],
      '30,70': [127, 127, 127],
      '70,19': [255, 0, 0],
      '82,70': [0, 0, 0],
      '130,30': [0, 255, 0],
      '130,13': [255, 255, 255],
      '130,58': [0, 255, 0],
      '155,75': [255, 255, 255],
      '175,25': [127, 127, 127],
    };
    for (const { at } of [await drawn(layout, { logo: wide }), await pixelsOf(pdfPageAsPng(pdf.content, 1, 72))]) {
      for (const [point, colour] of Object.entries(probes)) {
        expect(at(...point.split(',').map(Number)), point).toEqual(colour.map((value) => expect.closeTo(value, -0.7)));
      }
    }
  });

  it('warns of text in the safe margin or off the page', async () => {
    const dimensions = { width: '200pt', height: '100pt', safeMargin: '8pt' };
    const at = async (x) => codesOf(await engine.render(label([text('Edge', {}, [x, 20, 100, 20])], { dimensions })));
    expect([await at(8), await at(4), await at(190)]).toEqual([[], ['outside-margin'], ['outside-page']]);
  });
});

describe('barcodes', () => {
  const code = (type, value, more, box = [5, 5, 190, 90]) =>
    label([element('code', type, box, { content: { value }, ...more })]);

  it.each([
    ['barcode', 'Pl-128', {}],
    ['barcode', 'CODE39', { symbology: 'Code 39', showText: true }],
    ['barcode', '4006381333931', { symbology: 'EAN-13', rotation: 180 }],
    ['barcode', 'stacked', { symbology: 'pdf417' }],
    ['qrcode', 'Grüße ✓', { errorCorrection: 'H' }],
    ['datamatrix', 'LOT 7', {}],
  ])('a %s of %s decodes', async (type, value, more) => {
    const layout = code(type, value, more);
    expect(await scanPdf((await engine.render(layout)).content)).toEqual([value]);
    expect(await scanPicture((await engine.render(layout, {}, png(203))).content)).toEqual([value]);
  });

  it.each([96, 203, 300])('bars land on whole pixels at %i dpi', async (dpi) => {
    for (const [type, rotation] of [
      ['barcode', 0],
      ['barcode', 270],
      ['qrcode', 0],
      ['datamatrix', 90],
    ]) {
      const { content } = await engine.render(code(type, '12', { rotation }, [50.37, 11.21, 83.3, 71.9]), {}, png(dpi));
      const { data, width } = await pixelsOf(content);
      expect(width).toBe(Math.round((200 * dpi) / 72));
      expect(new Set(data)).toEqual(new Set([0, 255]));
      expect((await sharp(content).metadata()).density).toBe(dpi);
    }
  });

  it("takes the layout's dpi unless the call gives a size", async () => {
    const widthOf = async (options) =>
      (await pixelsOf((await engine.render(label([], { dpi: 144 }), {}, options)).content)).width;
    expect(await widthOf({ convertTo: 'png' })).toBe(400);
    expect(await widthOf(png(72))).toBe(200);
    expect(await widthOf({ convertTo: { formatName: 'jpg', formatOptions: { PixelWidth: 50 } } })).toBe(50);
  });

  it('prints the check digit that the encoder adds', async () => {
    expect(await lines(code('barcode', '400638133393', { symbology: 'ean13', showText: true }))).toEqual([
      '4006381333931',
    ]);
  });

  it("draws a picture's barcode tag", async () => {
    const layout = label([
      element('a', 'image', [5, 5, 90, 90], { src: '{d.id:upperCase:barcode(qrcode, eclevel:H)}' }),
    ]);
    expect(await scanPdf((await engine.render(layout, { id: 'ab' })).content)).toEqual(['AB']);
  });

  it('says when a code cannot be drawn or read', async () => {
    expect(await refusal(engine.render(code('barcode', 'abc', { symbology: 'ean13' })))).toEqual([
      expect.stringMatching(/^Element "code": "abc" cannot be drawn as ean13/),
    ]);
    expect(codesOf(await engine.render(code('barcode', 'a'.repeat(40)), {}, png(72)))).toEqual(['barcode-too-small']);
    expect(codesOf(await engine.render(code('qrcode', '')))).toEqual(['barcode-empty']);
  });
});

describe('data', () => {
  const computed = (expression, more) => label([text('', { content: { expression }, ...more })]);

  it('evaluates expressions, and warns of an absent key', async () => {
    const layout = computed("data.quantity + ' x ' + data.product.name");
    expect(await lines(layout, { quantity: 3, product: { name: '<b> & {d.x}' } })).toEqual(['3 x <b> & {d.x}']);
    const { warnings, content } = await engine.render(layout, { quantity: 3 });
    expect(linesOf(content)).toEqual(['3 x']);
    expect(warnings).toMatchObject([
      { message: 'Element "text", content.expression: the data has no data.product.name.' },
    ]);
    await expect(engine.render(layout, { quantity: 3 }, { strict: true })).rejects.toThrow('data.product.name');
  });

  it("fills tags, with the engine's formatters, loops and translations", async () => {
    const layout = label([text('{t(Total)} {d.sum:formatN(2):shout} {c.by}\n{d.items[i].name}\n{d.items[i+1].name}')]);
    const options = { lang: 'de', translations: { de: { Total: 'Summe' } }, complement: { by: 'me' } };
    const data = { sum: 1234.5, items: [{ name: 'a' }, { name: 'b' }] };
    expect(await lines(layout, data, options)).toEqual(['Summe 1.234,50! me', 'a', 'b']);
  });

  it.each(["data.priority === 'rush'", '{d.priority:ifEQ(rush):show(yes):elseShow(no)}'])(
    'shows by %s',
    async (visible) => {
      const layout = label([text('RUSH {d.note}', { visible })]);
      expect(await lines(layout, { priority: 'rush', note: 'now' })).toEqual(['RUSH now']);
      const hidden = await engine.render(layout, { priority: 'low' });
      expect([linesOf(hidden.content), hidden.warnings]).toEqual([[], []]);
    },
  );

  it('takes a colour from the data', async () => {
    const { at } = await drawn(label([element('a', 'rect', [0, 0, 9, 9], { fill: '{d.colour}' })]), { colour: 'teal' });
    expect(at(4, 4)).toEqual([0, 128, 128]);
  });

  it('checks the data against the schema', async () => {
    const schema = { type: 'object', required: ['zip'], properties: { zip: { type: 'string' } } };
    await expect(engine.render(label([], { schema }), { zip: 7 })).rejects.toThrow(/zip/);
    expect(codesOf(await engine.render(label([], { schema }), { zip: '7' }))).toEqual([]);
  });

  it('inspects tags and expressions together', async () => {
    const content = { expression: "data.items.map(item => item.qty * 2).join('+') + data.to.city" };
    const template = await engine.compile(
      label([text('{d.to.name} {t(Hi)}'), element('sum', 'text', [10, 40, 180, 40], { content })]),
    );
    const { format, tags, schema, sample, translationKeys } = template.inspect();
    expect([format, translationKeys]).toEqual(['json', ['Hi']]);
    expect(tags).toContainEqual(
      expect.objectContaining({ tag: '{d.to.name}', place: 'element "text", content.value' }),
    );
    expect(tags).toContainEqual(expect.objectContaining({ tag: content.expression }));
    expect(Object.keys(schema.properties.to.properties).sort()).toEqual(['city', 'name']);
    expect(schema.properties.items.items.properties.qty.type).toContain('number');
    expect(codesOf(await template.render(sample))).toEqual([]);
  });

  it('leaves watermarks and passwords to the converter', async () => {
    expect((await lines(label([text('a')]), {}, { watermark: 'DRAFT' })).join('')).toContain('DRAFT');
    const convertTo = { formatName: 'pdf', formatOptions: { dpi: 203, EncryptFile: true, DocumentOpenPassword: 'x' } };
    expect((await engine.render(label([]), {}, { convertTo })).content.includes('/Encrypt')).toBe(true);
  });
});

it.each([
  ['rect', '4pt dashed rgb(0, 0, 255)', { width: 4, style: 'dashed', color: 'blue' }],
  ['rect', 'Solid 2px', { width: '2px' }],
  ['rect', '000080', { color: 'navy' }],
  ['line', 'red 8pt', { width: 8, color: 'red' }],
])("a %s's border may be written as in CSS: %s", async (type, short, long) => {
  const [written, meant] = await Promise.all(
    [short, long].map((border) => drawn(label([element('a', type, [10, 10, 80, 3], { border })]))),
  );
  expect([written.data.equals(meant.data), written.ink.right > 80]).toEqual([true, true]);
});
