// Renders one large sheet, and prints the time and the peak memory above the data. Arguments: template, rows.
import { StringDecoder } from 'node:string_decoder';
import JSZip from 'jszip';
import { render } from '../../dist/lib/index.js';
import { invoiceData } from '../documents/business.mjs';

const [template, count] = [process.argv[2], Number(process.argv[3])];
await render(template, invoiceData(0, 1000));
// Parsed from JSON, as real data is, a thousand rows at a time, so that making it leaves no peak of its own.
const items = [];
for (let round = 1; items.length < count; round++)
  items.push(...JSON.parse(JSON.stringify(invoiceData(round, 1000).items)));
globalThis.gc();
const before = process.memoryUsage.rss();

const start = performance.now();
const { content } = await render(template, { items });
const time = performance.now() - start;
const megabytes = (process.resourceUsage().maxRSS * 1024 - before) / 2 ** 20;

const decoder = new StringDecoder();
let [rows, tail] = [0, ''];
await new Promise((resolve, reject) => {
  const count = (chunk) => {
    const text = decoder.write(chunk);
    rows += (tail.slice(-5) + text).split('</row>').length - 1;
    tail = (tail + text).slice(-2000);
  };
  JSZip.loadAsync(content).then(
    (zip) => zip.file('xl/worksheets/sheet1.xml').nodeStream().on('data', count).on('end', resolve),
    reject,
  );
});
if (rows !== count + 1 || !tail.includes(`<v>${items.at(-1).amount}</v>`))
  throw new Error(`The sheet has ${rows} rows, or a wrong last one.`);
console.log(JSON.stringify({ time, megabytes }));
