import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from './platen.js';

const LIST = '{d.items[i].name}={d.items[i].price:formatN(1)}\n{d.items[i+1]}\n';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['a.json', '\ufeff{"items":[{"name":"Café","price":1234.5}]}'],
  ['a.json', utf16('{"items":[{"name":"Café","price":1234.5}]}')],
  ['a.yml', 'items:\r\n  - name: Café\r\n    price: 1234.5\r\n'],
  ['a.csv', 'Name;Price\nCafé;1.234,50\n'],
  ['-', utf16('items:\n  - { name: Café, price: 1234.5 }\n')],
  ['-', 'name,price\nCafé,1234.5\n'],
])('reads data from %s, form %#', async (name, content) => {
  const { platen } = folderWith({ 't.txt': LIST, ...(name !== '-' && { [name]: content }) });
  const input = name === '-' ? content : '';
  expect(await platen(`render t.txt ${name} -o -`, { input })).toEqual({
    code: 0,
    stdout: 'Café=1,234.5\n',
    stderr: '',
  });
});

test('codes and long numbers keep their digits', async () => {
  const { platen } = folderWith({
    't.txt': '{d.a} {d.b}',
    'a.json': '{"a":12345678901234567890,"b":"x:12345678901234567890"}',
    'a.yaml': 'a: 01234\nb: +4712345678',
  });
  expect((await platen('render t.txt a.json -o -')).stdout).toBe('12345678901234567890 x:12345678901234567890');
  expect((await platen('render t.txt a.yaml -o -')).stdout).toBe('01234 +4712345678');
});

test("flags become options, and the host's zone and language do not", async () => {
  const { platen, read } = folderWith({
    't.txt': '{d.at:formatD(LLL)} {d.n:formatC} {c.by:shout} {t(Total)}',
    'lang/de.json': '{"Total":"Summe"}',
    'a.json': '{"at":"2026-03-05T23:30:00Z","n":1234.5,"id":7}',
    'mine.mjs': 'export const shout = (text) => text + "!";',
  });
  const flags = '--lang de-AT --timezone Asia/Tokyo --complement {"by":"Ops"} --formatters mine.mjs';
  const env = { TZ: 'America/Lima', LC_ALL: 'tr_TR.UTF-8' };
  const ran = await platen(`render t.txt a.json -o out/ --report-name no-{d.id} ${flags}`, { env });
  expect(ran).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(read('out/no-7.txt')).toBe('6. März 2026 08:30 €\u00a01.234,50 Ops! Summe');
});

test.each([
  ['render t.txt bad.json -o old.txt', 1, /bad\.json has a mistake at line 2, column 8/],
  ['render t.txt bad.yaml -o old.txt', 1, /bad\.yaml has a mistake at line 2, column 1/],
  ['render t.txt latin.json -o old.txt', 1, /not UTF-8.*--encoding/],
  ['render t.txt none.json -o old.txt', 1, /There is no file none\.json/],
  ['render t.txt rows.csv -o old.txt', 1, /2 rows.*platen batch/],
  ['render t.txt -o old.txt --strict', 1, /d\.a/],
  ['render wrong.txt -o old.txt', 1, /upperCase[\s\S]*lowerCase/],
  ['render t.txt -o old.txt/below.txt', 1, /cannot be written/],
  ['render t.txt -o t.txt', 2, /would overwrite/],
  ['render t.txt', 2, /--output/],
  ['render t.txt -o old.txt --timezone Mars/Olympus', 2, /Mars/],
  ['render t.txt -o old.txt --timzone UTC', 2, /--timezone/],
  ['convert t.txt -o -', 2, /--to/],
  ['rendr', 2, /render/],
])('%s exits with %i, says why and changes nothing', async (call, code, message) => {
  const files = {
    't.txt': '{d.a}',
    'wrong.txt': '{d.a:uperCase} {d.a:lowrCase}',
    'old.txt': 'old',
    'bad.json': '{\n  "a": oops\n}',
    'bad.yaml': 'a: 1\na: 2\n',
    'rows.csv': 'a\n1\n2\n',
  };
  const { platen, read, folder } = folderWith({ ...files, 'latin.json': Buffer.from('{"a":"é"}', 'latin1') });
  const ran = await platen(call);
  expect(ran).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(ran.stderr).not.toMatch(/^\s+at /m);
  expect(Object.fromEntries(readdirSync(folder).map((name) => [name, read(name)]))).toEqual({
    ...files,
    'latin.json': expect.any(String),
  });
});

test.runIf(existsSync('/dev/full'))('a full disk is named', async () => {
  expect(await folderWith({ 't.txt': 'Text' }).platen('render t.txt -o /dev/full')).toMatchObject({
    code: 1,
    stderr: 'error: /dev/full cannot be written: the disk is full. [disk-full]\n',
  });
});

test("the output's extension picks the format, and convert reads no tags", async () => {
  const example = (name) => readFileSync(new URL(`../../examples/invoice/${name}`, import.meta.url));
  const { platen, folder } = folderWith({ 't.docx': example('invoice.docx'), 'a.json': example('invoice.json') });
  const textOf = (name) => execFileSync('pdftotext', [join(folder, name), '-'], { encoding: 'utf8' });
  expect(await platen('render t.docx a.json -o new/a.pdf')).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(textOf('new/a.pdf')).toContain('16,472.78');
  expect((await platen('convert t.docx -o t.pdf')).code).toBe(0);
  expect(textOf('t.pdf')).toContain('{d.seller.name}');
});
