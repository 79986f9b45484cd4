import bwip from 'bwip-js';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { barcodeFontText } from '../../lib/media/barcodes/fonts.js';
import { barcodeModules } from '../../lib/media/barcodes/modules.js';
import { parseBarcodeOptions } from '../../lib/media/barcodes/options.js';
import { qrPayload } from '../../lib/media/barcodes/payloads.js';
import { Media } from '../../lib/media/media.js';
import { readBarcodeKeys } from '../../lib/media/option-keys.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';
import { scanPicture } from '../support/scan.js';

const media = new Media(DEFAULT_LIMITS);
const draw = (symbology, value, ...args) => media.barcode({ symbology, value, options: parseBarcodeOptions(args) });

describe('pictures', () => {
  test.each([
    ['qrcode', 'https://example.com/v/é?a=1&b=2', []],
    ['qrcode', 'coloured', ['barcolor:#1F4E79', 'backgroundcolor:#FFFFEE', 'eclevel:h']],
    ['qrcode', 'turned', ['rotate:r']],
    ['qrcode', 'dots', ['qr_dotscale:0.7', 'qr_po_color:#802000', 'qr_timing_color:004040']],
    ['ean13', '4006381333931', ['textsize:8']],
    ['code128', 'PL-00042', ['width:80', 'height:10', 'includetext:false']],
    ['code128', 'Café 1', []],
    ['Code-39', 'AB 12', ['rotate:L']],
    ['gs1-128', '(01)09501101530003', []],
    ['datamatrix', 'matrix', []],
    ['pdf417', 'stacked', []],
    ['azteccode', 'aztec', ['scale:6']],
  ])('%s of %s with %j scans, as SVG and as PNG', async (symbology, value, args) => {
    const picture = await draw(symbology, value, ...args);
    expect(picture.type).toBe('svg');
    expect(await scanPicture(picture.fallback.bytes)).toEqual([value]);
    expect(await scanPicture(await sharp(picture.bytes, { density: 300 }).png().toBuffer())).toEqual([value]);
  });

  test('every symbology of bwip-js draws its own sample', async () => {
    expect(bwip.symbolList.length).toBeGreaterThan(106);
    for (const { bcid, text, opts } of bwip.symbolList) {
      const options = parseBarcodeOptions(opts.split(' '));
      const picture = await media.barcode({ symbology: bcid, value: text, options });
      expect(String(picture.bytes), bcid).toContain('<path');
      expect(picture.fallback.width, bcid).toBeGreaterThan(20);
    }
  }, 60_000);

  test('a width and a height never distort a matrix, and give a linear code its shape', async () => {
    for (const symbology of ['qrcode', 'datamatrix']) {
      const { width, height } = await draw(symbology, 'x', 'width:300', 'height:25.4');
      expect([width, height].map(Math.round)).toEqual([96, 96]);
    }
    expect((await draw('code128', 'ABC', 'width:50.8')).width).toBeCloseTo(192);
    const boxed = await draw('code128', 'ABC', 'aspect:3');
    expect(boxed.width / boxed.height).toBeCloseTo(3, 0);
  });

  test('a QR code with a logo and a background picture scans', async () => {
    const fill = (background) =>
      sharp({ create: { width: 9, height: 9, channels: 3, background } })
        .png()
        .toBuffer();
    const keys = {
      type: 'qr_wifi',
      wifi_password: 'a;b',
      qr_logo: await fill('red'),
      qr_background_image: await fill('yellow'),
    };
    const { request, layout } = readBarcodeKeys('Office', (name) => keys[name]);
    const { fallback } = await media.barcode(request);
    expect(await scanPicture(fallback.bytes)).toEqual(['WIFI:T:WPA;S:Office;P:a\\;b;;']);
    const middle = { left: fallback.width >> 1, top: fallback.height >> 1, width: 1, height: 1 };
    expect([...(await sharp(fallback.bytes).extract(middle).raw().toBuffer())].slice(0, 3)).toEqual([255, 0, 0]);
    expect(layout).toMatchObject({ width: 200, height: 200 });
  });

  test.each([
    ['ean31', '1', [], /Did you mean "ean/],
    ['ean13', '12', [], /"12" cannot be drawn as ean13: EAN-13 must be 12 or 13 digits/],
    ['code128', '東', [], /cannot hold/],
    ['qrcode', '', [], /empty/],
    ['qrcode', 'x'.repeat(5000), [], /5000 characters do not fit/],
    ['qrcode', 'x', ['barcolor:"/><script>'], /must be a colour/],
    ['code128', 'x', ['height:1e9'], /from 1 to 2000/],
    ['qrcode', { type: 'wify' }, [], /Did you mean "wifi"/],
  ])('%s says what is wrong (%#)', (symbology, value, args, message) =>
    expect(draw(symbology, value, ...args)).rejects.toThrow(message),
  );
});

test.each(['code128', 'qrcode', 'datamatrix', 'pdf417'])('the modules of %s scan when drawn', async (symbology) => {
  const { width, height, linear, rects } = barcodeModules(symbology, 'Label 7');
  const tall = linear ? 30 : 1;
  const bars = rects.map(
    ([x, y, w, h]) => `<rect x="${x + 10}" y="${y * tall + 10}" width="${w}" height="${h * tall}"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width + 20}" height="${height * tall + 20}">${bars.join('')}</svg>`;
  const png = await sharp(Buffer.from(svg), { density: 288 }).flatten({ background: 'white' }).png().toBuffer();
  expect(await scanPicture(png)).toEqual(['Label 7']);
});

test.each([
  [{ ssid: 'Guests', hidden: true }, 'WIFI:T:nopass;S:Guests;H:true;;'],
  [{ type: 'tel', number: '+1 (555) 0100' }, 'tel:+15550100'],
  [{ type: 'sms', number: '5550100', message: 'Hi' }, 'SMSTO:5550100:Hi'],
  [{ type: 'mail', to: 'a@example.com', subject: 'A & B' }, 'mailto:a@example.com?subject=A%20%26%20B'],
  [{ type: 'place', latitude: 0, longitude: 4.5 }, 'geo:0,4.5'],
  [{ type: 'mecard', firstName: 'Ada', lastName: 'King', birthday: '1815/12/10' }, 'MECARD:N:King,Ada;BDAY:18151210;;'],
  [
    { type: 'vcard', firstName: 'Ada', note: 'a\nTEL:1' },
    'BEGIN:VCARD\r\nVERSION:3.0\r\nN:;Ada;;;\r\nFN:Ada\r\nNOTE:a\\nTEL:1\r\nEND:VCARD',
  ],
  [
    { type: 'event', summary: 'Launch', start: '2030/01/23', end: '2030-01-24T10:00+02:00' },
    'BEGIN:VEVENT\r\nSUMMARY:Launch\r\nDTSTART;VALUE=DATE:20300123\r\nDTEND:20300124T080000Z\r\nEND:VEVENT',
  ],
])('the payload of %j', (object, text) => expect(qrPayload(object)).toBe(text));

test.each([
  ['ean13', '400638133393', '4AKGDSL*dddjdb+'],
  ['ean8', '96385074', ':JGDI*fahe+'],
  ['code39', 'ab-1', '*AB-1*'],
  ['code128', 'AB', 'ÑABÏÓ'],
  ['code128', '12345', 'Ò,BÍ5VÓ'],
  ['ean128', '1234', 'ÒÏ,B8Ó'],
])('the font text of %s %s', (symbology, text, encoded) => expect(barcodeFontText(symbology, text)).toBe(encoded));

test('font text refuses a wrong check digit and a type that has no font', () => {
  expect(() => barcodeFontText('ean13', '4006381333930')).toThrow(/must be 1/);
  expect(() => barcodeFontText('qrcode', 'x')).toThrow(/alternative text/);
});
