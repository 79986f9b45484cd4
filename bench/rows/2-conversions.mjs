import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { findChromium } from '../../dist/lib/convert/programs.js';
import { compile, render } from '../../dist/lib/index.js';
import {
  CARBONE,
  certificate,
  certificateData,
  filled,
  invoice,
  invoiceData,
  webCertificate,
} from '../documents/business.mjs';
import { docx } from '../documents/docx.mjs';
import { assertSame, atLeast, median, race, save, wordsOfPdf, wordsOfXml } from '../harness/measure.mjs';
import { carbone, libreofficeConvert } from '../harness/peers.mjs';
import { firstCalls } from '../harness/starts.mjs';

const PDF = { convertTo: 'pdf' };
const MANY = 1000;
const toPdf = (path) => async (data) => (await render(path, data, PDF)).content;
const saysTheSame = (document) => (pdf, data, name) =>
  assertSame(name, wordsOfPdf(pdf), wordsOfXml(document(filled(data))).replaceAll('¶', ''));
const certificateFile = async (extras) =>
  save('certificate.docx', await docx(certificate(CARBONE, extras), { landscape: true }));
const CERTIFICATES = { data: certificateData, check: saysTheSame(certificate), seconds: 3 };

/** Warm, one document after another. */
function carboneAlone(path, rules) {
  const run = carbone();
  return race({ carbone: (data) => run(path, data, PDF) }, rules);
}

async function warm(path, rules, goal, peers) {
  const times = await race({ platen: toPdf(path) }, rules);
  if (peers) {
    // It fills no template, so it is handed Platen's document.
    const convert = libreofficeConvert();
    const run = async (data) => convert((await render(path, data)).content);
    Object.assign(
      times,
      await carboneAlone(path, rules),
      await race({ 'libreoffice-convert': run }, { ...rules, warm: 0, least: 3, most: 3 }),
    );
  }
  return { times, goals: [atLeast('faster than Carbone', times.carbone / times.platen, goal)] };
}

/** Milliseconds for each PDF: the median of three runs, after one that starts the converters. */
async function many(path, checkMore) {
  const template = await compile(path);
  const runs = [];
  for (const [run, count] of [300, MANY, MANY, MANY].entries()) {
    const rows = Array.from({ length: count }, (_, index) => certificateData(run * MANY + index));
    const pdfs = [];
    const start = performance.now();
    for await (const { result, error } of template.renderMany(rows, PDF)) {
      if (error) throw error;
      pdfs.push(result.content);
    }
    if (run > 0) runs.push((performance.now() - start) / count);
    for (const index of [0, 149, count - 1]) {
      CERTIFICATES.check(pdfs[index], rows[index], 'platen');
      await checkMore?.(pdfs[index], rows[index]);
    }
  }
  return median(runs);
}

/** Carbone at its best for many documents: one LibreOffice for each core, all kept busy. */
async function carboneInParallel(path) {
  const factories = Math.min(availableParallelism(), 4);
  const run = carbone({ factories });
  const all = (count) =>
    Promise.all(Array.from({ length: count }, (_, index) => run(path, certificateData(count + index), PDF)));
  for (let warming = 0; warming < 3; warming++) await all(20 + warming);
  const start = performance.now();
  await all(60);
  return { [`carbone, ${factories} at once`]: (performance.now() - start) / 60 };
}

async function assertCode(pdf, due) {
  const { scanPdf } = await import('../../test/support/scan.js');
  const codes = JSON.stringify(await scanPdf(pdf));
  if (!codes.includes(due)) throw new Error(`The codes in the PDF read ${codes}, where ${due} is due.`);
}

export default [
  {
    name: 'certificate-pdf',
    title: 'Certificate to PDF, warm',
    run: async ({ peers }) => warm(await certificateFile(), CERTIFICATES, 2, peers),
  },
  {
    name: 'invoice-pdf',
    title: 'Invoice to PDF, warm',
    async run({ peers }) {
      const rules = { data: (round) => invoiceData(round, 20), check: saysTheSame(invoice), seconds: 3 };
      return warm(save('invoice.docx', await docx(invoice(CARBONE))), rules, 1.5, peers);
    },
  },
  {
    name: 'first-pdf',
    title: 'First PDF of a new process',
    async run({ peers }) {
      const path = await certificateFile();
      const times = await firstCalls(
        { platen: path, ...(peers && { carbone: path }) },
        { ...CERTIFICATES, rounds: 3, ...PDF },
      );
      return { times, goals: [atLeast('faster than Carbone', times.carbone / times.platen, 3)] };
    },
  },
  {
    name: 'many',
    title: 'renderMany, 1,000 certificate PDFs, for each',
    async run({ peers }) {
      const path = await certificateFile();
      const coded = 'platen, with a QR code';
      const times = {
        platen: await many(path),
        [coded]: await many(await certificateFile({ code: true }), (pdf, { url }) => assertCode(pdf, url)),
      };
      if (peers) Object.assign(times, await carboneAlone(path, CERTIFICATES), await carboneInParallel(path));
      const goals = [
        atLeast('faster than Carbone, one at a time', times.carbone / times.platen, 20),
        atLeast('faster with a QR code than Carbone without', times.carbone / times[coded], 10),
      ];
      return { times, goals };
    },
  },
  {
    name: 'html-pdf',
    title: 'HTML certificate to PDF, warm',
    async run({ peers }) {
      const words = (data) => webCertificate(filled(data)).replace(/<style>[^<]*|<[^>]*>|\s/g, '');
      const rules = {
        data: certificateData,
        check: (pdf, data, name) => assertSame(name, wordsOfPdf(pdf), words(data)),
        seconds: 3,
        warm: 30,
      };
      const times = await race({ platen: toPdf(save('certificate.html', webCertificate(CARBONE))) }, rules);
      const peer = 'puppeteer, a new page each time';
      if (peers) {
        const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
        const browser = await createRequire(import.meta.url)('puppeteer-core').launch({
          executablePath: findChromium(),
          args,
        });
        const run = async (data) => {
          const page = await browser.newPage();
          await page.setContent(webCertificate(filled(data)));
          return page.pdf({ preferCSSPageSize: true, printBackground: true }).finally(() => page.close());
        };
        Object.assign(times, await race({ [peer]: run }, rules).finally(() => browser.close()));
      }
      return { times, goals: [atLeast('faster than Puppeteer', times[peer] / times.platen, 5)] };
    },
  },
  {
    name: 'label-pdf',
    title: 'Shipping label from a JSON layout to PDF',
    async run({ peers }) {
      const example = (name) => fileURLToPath(new URL(`../../examples/label/${name}.json`, import.meta.url));
      const sample = createRequire(import.meta.url)(example('data'));
      const data = (round) => ({ ...sample, tracking: `PL${100_000_000 + round}` });
      const times = await race(
        { platen: toPdf(example('template')) },
        { data, warm: 300, check: (pdf, input) => assertCode(pdf, input.tracking) },
      );
      const peer = "carbone's certificate";
      if (peers) times[peer] = (await carboneAlone(await certificateFile(), CERTIFICATES)).carbone;
      return { times, goals: [atLeast("faster than Carbone's certificate", times[peer] / times.platen, 20)] };
    },
  },
];
