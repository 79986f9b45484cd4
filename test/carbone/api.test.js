import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import carbone from '../../lib/carbone/index.js';

const INVOICE = new URL('../../examples/invoice/invoice.docx', import.meta.url);
const call = (name, ...args) => new Promise((resolve) => carbone[name](...args, (...results) => resolve(results)));
let folder;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'platen-carbone-'));
  writeFileSync(join(folder, 'a.xml'), '<a>{d.name} {t(hi)}</a>');
  carbone.set({ templatePath: folder, renderPath: join(folder, 'out') });
});

afterEach(() => {
  carbone.reset();
  rmSync(folder, { recursive: true });
});

test('render gives a string for text, a Buffer for a package, and the report name', async () => {
  expect(await call('render', 'a.xml', { name: '<&' })).toEqual([null, '<a>&lt;&amp; hi</a>', undefined]);
  const options = { reportName: '{d.name}/1.odt', convertTo: null, lang: '', somethingElse: 1 };
  expect(await call('render', 'a.xml', { name: 'é' }, options)).toEqual([null, '<a>é hi</a>', 'é/1.odt']);
  copyFileSync(INVOICE, join(folder, 'stored'));
  const [error, result] = await call('render', 'stored', {});
  expect([error, result.toString('latin1', 0, 2)]).toEqual([null, 'PK']);
  expect(await call('getFileExtension', 'stored')).toEqual([null, 'docx']);
});

test('errors reach the callback', async () => {
  expect(await call('render', 'none.xml', {})).toEqual([expect.objectContaining({ code: 'ENOENT' }), null]);
  expect((await call('renderXML', '<a>{d.a:uperCase}</a>', {}))[0].message).toContain('upperCase');
  expect(() => carbone.set({ templatePth: '.' })).toThrow('templatePath');
});

test('renderXML takes any XML, in the zone of Paris', async () => {
  const xml = '<any:row>{d[i].at:formatD(HH:mm)}</any:row><any:row>{d[i+1].at}</any:row>';
  const data = [{ at: '2026-01-01T10:00:00Z' }, { at: '2026-07-01T10:00:00Z' }];
  expect(await call('renderXML', xml, data)).toEqual([null, '<any:row>11:00</any:row><any:row>12:00</any:row>']);
  expect(await call('renderXML', '{d.a} & co', { a: '<' })).toEqual([null, '&lt; & co']);
  const [, broken] = await call('renderXML', '<p>{d.a:convCRLF}</p>', { a: '<\n' }, { extension: 'odt' });
  expect(broken).toBe('<p>&lt;<text:line-break/></p>');
  expect(await call('renderXML', '<a>{name}</a>', { name: 1 })).toEqual([null, '<a>{name}</a>']);
  expect(await call('renderXML', '', {})).toEqual([null, '']);
});

test('translations come from templatePath, then from set, then from the call', async () => {
  mkdirSync(join(folder, 'lang'));
  writeFileSync(join(folder, 'lang/fr-fr.json'), '{"hi":"salut"}');
  const hi = async (options) => (await call('renderXML', '<a>{t(hi)}</a>', {}, options))[1];
  carbone.set({ lang: 'fr-FR' });
  expect(await hi()).toBe('<a>salut</a>');
  carbone.set({ translations: { 'fr-fr': { hi: 'bonjour' } } });
  expect(await hi()).toBe('<a>bonjour</a>');
  expect(await hi({ translations: { 'fr-fr': { hi: 'coucou' } } })).toBe('<a>coucou</a>');
  carbone.reset();
  expect(await hi()).toBe('<a>hi</a>');
});

test("with rates, amounts are in the currency of the language's region", async () => {
  const options = { lang: 'fr-fr', currencyTarget: 'USD', currencyRates: { EUR: 1, USD: 2 } };
  expect(await call('renderXML', '<a>{d.n:convCurr}</a>', { n: 10 }, options)).toEqual([null, '<a>20</a>']);
});

test('custom formatters see the options, can be replaced, and can write markup', async () => {
  const bold = Object.assign((text) => `<b>${text}</b>`, { canInjectXML: true });
  carbone.addFormatters({
    bold,
    describe(_, word) {
      return [word, this.lang, this.timezone, this.currency.target, this.reportName].join(' ');
    },
  });
  const xml = '<a>{d.a:bold}{d.a:describe(in)}</a>';
  const [, first] = await call('renderXML', xml, { a: 1 }, { lang: 'en-GB', reportName: 'r' });
  expect(first).toBe('<a><b>1</b>in en-gb Europe/Paris GBP r</a>');
  carbone.addFormatters({ describe: () => '<new>' });
  expect((await call('renderXML', xml, { a: 1 }))[1]).toBe('<a><b>1</b>&lt;new&gt;</a>');
});

test('renderPrefix writes a file whose name holds the report name', async () => {
  const [, path, name] = await call(
    'render',
    'a.xml',
    { name: 'é' },
    { renderPrefix: '../pre', reportName: '{d.name}/1' },
  );
  expect([dirname(path), basename(path).slice(0, 3), name]).toEqual([join(folder, 'out'), 'pre', 'é/1']);
  expect(readFileSync(path, 'utf8')).toBe('<a>é hi</a>');
  expect(carbone.decodeRenderedFilename(path, 3)).toEqual({ reportName: 'é/1', extension: 'xml' });
  const [, long] = await call('render', 'a.xml', {}, { renderPrefix: '', reportName: 'é'.repeat(300) });
  expect(carbone.decodeRenderedFilename(long).reportName).toMatch(/^é{80,}$/);
});

test('templates are added to and removed from templatePath, and nowhere else', async () => {
  carbone.set({ templatePath: join(folder, 'store') });
  expect(await call('addTemplate', 'b.xml', '<b>{d.n}</b>')).toEqual([null]);
  expect((await call('render', 'b.xml', { n: 1 }))[1]).toBe('<b>1</b>');
  expect(await call('removeTemplate', 'b.xml')).toEqual([null]);
  expect((await call('removeTemplate', 'b.xml'))[0].code).toBe('ENOENT');
  expect((await call('removeTemplate', '../a.xml'))[0].code).toBe('invalid-option');
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['a.xml', 'store']);
});

test('listConversionFormats has the fields of Carbone', () => {
  const pdf = { id: 'pdf', extension: 'pdf', desc: 'PDF', format: 'calc_pdf_Export' };
  expect(carbone.listConversionFormats('spreadsheet')).toContainEqual(pdf);
  expect(() => carbone.listConversionFormats('sheet')).toThrow('Unknown document type');
});

test('require gives the same API, converts, and lets the process end', () => {
  const script = `
    const carbone = require('platen/carbone');
    const docx = require('node:fs').readFileSync('examples/invoice/invoice.docx');
    carbone.set({ factories: 1, attempts: 2, startFactory: true });
    carbone.render('examples/invoice/invoice.docx', {}, { convertTo: 'pdf' }, (error, pdf) =>
      carbone.convert(docx, { convertTo: 'txt', extension: 'docx' }, (failure, text) =>
        console.log(error, failure, pdf.toString('latin1', 0, 4), text.includes('{d.number}'), Object.isExtensible(carbone))));`;
  const cwd = new URL('../..', import.meta.url);
  expect(execFileSync(process.execPath, ['-e', script], { cwd, encoding: 'utf8' })).toBe('null null %PDF true true\n');
});
