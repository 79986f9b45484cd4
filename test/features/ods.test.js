import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { cell, odfWith, p, picture, row, table } from '../support/odf.js';
import { scanPdf } from '../support/scan.js';
import { unzip } from '../support/zip.js';

const engine = createEngine();
afterAll(() => engine.close());

test('a spreadsheet has barcodes, charts and bound colours, and drops pictures', async () => {
  const automatic =
    '<style:style style:name="T" style:family="text"><style:text-properties fo:color="#00ff00"/></style:style>';
  const pictures = [
    picture('{d.id:barcode(qrcode)}'),
    picture('{d.chart:chart}', { y: 8 }),
    picture('{d.id:drop(img)}'),
  ];
  const colored = cell(p('<text:span text:style-name="T">{d.id}</text:span>', '{bindColor(00FF00, #hexa) = d.color}'));
  const body = table(row(colored), ...pictures.map((each) => row(cell(each))));
  const template = await odfWith({ kind: 'spreadsheet', automatic, body });
  const data = {
    id: 'PL-7',
    color: '#110000',
    chart: { series: [{ type: 'pie', data: [{ name: 'Slice', value: 1 }] }] },
  };

  const files = await unzip((await engine.render(template, data)).content);
  expect(files['content.xml'].match(/<draw:frame/g)).toHaveLength(2);
  expect(files['content.xml']).toContain('fo:color="#110000"');
  expect(Object.keys(files).join()).not.toContain('placeholder');
  expect(Object.values(files).some((file) => String(file).includes('>Slice</text>'))).toBe(true);
  expect(await scanPdf((await engine.render(template, data, { convertTo: 'pdf' })).content)).toEqual(['PL-7']);
}, 60_000);
