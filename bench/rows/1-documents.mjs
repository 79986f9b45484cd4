import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { render } from '../../dist/lib/index.js';
import {
  CARBONE,
  contract,
  contractData,
  FORMATTED,
  filled,
  invoice,
  invoiceData,
  ledger,
  SECTIONS,
} from '../documents/business.mjs';
import { documentXml, docx } from '../documents/docx.mjs';
import {
  assertSame,
  atLeast,
  atMost,
  inNewProcess,
  median,
  race,
  save,
  wordsOfDocx,
  wordsOfXml,
} from '../harness/measure.mjs';
import { carbone, docxtemplater, easyTemplateX } from '../harness/peers.mjs';
import { firstCalls } from '../harness/starts.mjs';

const platen = (path, options) => async (data) => (await render(path, data, options)).content;
const template = async (body) => save('template.docx', await docx(body));

const saysTheSame = (document) => async (output, data, name) => {
  const words = name === 'floor' ? wordsOfXml(inflateRawSync(output).toString()) : await wordsOfDocx(output);
  assertSame(name, words, wordsOfXml(document(filled(data))));
};

/** Every engine on one document. The floor only joins the strings and deflates them, at zlib's fastest level. */
async function allEngines(document, data, { peers, floor = true }, settings = {}) {
  const [tags, sections] = [await template(document(CARBONE)), await template(document(SECTIONS))];
  const contenders = { platen: platen(tags) };
  if (floor) contenders.floor = (input) => deflateRawSync(documentXml(document(filled(input))), { level: 1 });
  const others = peers
    ? {
        carbone: [carbone(), tags],
        docxtemplater: [docxtemplater(), sections],
        'easy-template-x': [easyTemplateX(), sections],
      }
    : {};
  const rivals = Object.fromEntries(
    Object.entries(others).map(([name, [run, path]]) => [name, (input) => run(path, input)]),
  );
  const rules = { data, check: saysTheSame(document) };
  const times = { ...(await race(contenders, rules)), ...(await race(rivals, { ...rules, ...settings })) };
  return { times, lead: Math.min(...Object.keys(rivals).map((name) => times[name])) / times.platen };
}

export default [
  {
    name: 'invoice',
    title: 'DOCX invoice, 20 rows',
    async run(context) {
      const { times, lead } = await allEngines(invoice, (round) => invoiceData(round, 20), context);
      return { times, goals: [atLeast('faster than the best peer', lead, 10)] };
    },
  },
  {
    name: 'rows',
    title: 'DOCX, 10,000 rows',
    async run(context) {
      const { times, lead } = await allEngines(invoice, (round) => invoiceData(round, 10_000), context, {
        warm: 1,
        least: 3,
      });
      return {
        times,
        goals: [atLeast('faster than the best peer', lead, 4), atMost('of the floor', times.platen / times.floor, 2)],
      };
    },
  },
  {
    name: 'formatters',
    title: 'DOCX, 10,000 rows with a date in a zone, a currency and a condition',
    async run() {
      const data = (round) => invoiceData(round, 10_000);
      const options = { lang: 'en-us', timezone: 'America/New_York', currencySource: 'USD', currencyTarget: 'USD' };
      const clock = new Intl.DateTimeFormat('sv', {
        timeZone: options.timezone,
        dateStyle: 'short',
        timeStyle: 'short',
      });
      const money = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
      const printed = ({ name, sold, price, quantity }) => ({
        name,
        quantity: clock.format(new Date(sold)),
        price: money.format(price),
        amount: quantity > 4 ? 'bulk' : 'single',
      });
      const plain = saysTheSame(invoice);
      const check = (output, input, name) =>
        plain(output, name === 'plain rows' ? input : { ...input, items: input.items.map(printed) }, name);
      const contenders = {
        platen: platen(await template(invoice(FORMATTED)), options),
        'plain rows': platen(await template(invoice(CARBONE))),
      };
      const times = await race(contenders, { data, check });
      return { times, goals: [atMost('of the plain rows', times.platen / times['plain rows'], 3)] };
    },
  },
  {
    name: 'contract',
    title: 'A 100-page contract with 50 tags',
    async run(context) {
      const { times, lead } = await allEngines(contract, contractData, { ...context, floor: false });
      return { times, goals: [atLeast('faster than the best peer', lead, 10)] };
    },
  },
  {
    name: 'sheet',
    title: 'XLSX, 1,000,000 rows',
    async run() {
      const path = save('ledger.xlsx', await ledger());
      const [small, large] = [100_000, 1_000_000].map((count) =>
        [1, 2, 3].map(() => inNewProcess('large-sheet.mjs', [path, count], ['--expose-gc'])),
      );
      const times = {
        platen: median(large.map(({ time }) => time)),
        '100,000 rows': median(small.map(({ time }) => time)),
      };
      const memory = Math.max(...large.map(({ megabytes }) => megabytes));
      return {
        times,
        goals: [
          atMost('of 100,000 rows', times.platen / times['100,000 rows'], 12),
          atMost('above the data', memory, 300, ' MB'),
        ],
      };
    },
  },
  {
    name: 'import',
    title: 'Import and first DOCX',
    async run({ peers }) {
      const templates = { platen: await template(invoice(CARBONE)) };
      if (peers) templates.docxtemplater = await template(invoice(SECTIONS));
      const times = await firstCalls(templates, {
        data: (round) => invoiceData(round, 20),
        check: saysTheSame(invoice),
        rounds: 9,
      });
      return { times, goals: [atMost('of docxtemplater', times.platen / times.docxtemplater, 1)] };
    },
  },
];
