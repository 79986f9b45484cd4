import { createReadStream, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { compile, createEngine, render, TemplateError } from '../../lib/index.js';
import { doc, outlineOf, p } from '../support/docx.js';

const folder = mkdtempSync(join(tmpdir(), 'engine-'));
afterAll(() => rmSync(folder, { recursive: true }));

const fill = (template, data, options, engine = { render }) =>
  engine.render(Buffer.from(template), data, { extension: 'txt', ...options });
const text = async (...args) => (await fill(...args)).content.toString();
const failure = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  );

describe('sources', () => {
  it('takes a path, a file URL, bytes or a stream, whatever the file is named', async () => {
    const bytes = await doc(p('{d.a}'));
    const path = join(folder, 'letter.odt');
    writeFileSync(path, bytes);
    const results = [];
    for (const source of [path, pathToFileURL(path), new Uint8Array(bytes), createReadStream(path)])
      results.push(await render(source, { a: 1 }));
    expect(await outlineOf(results[0].content)).toBe('1¶');
    expect(results.map((each) => each.content.equals(results[0].content))).toEqual([true, true, true, true]);
    expect(results.map((each) => each.filename)).toEqual(['letter.docx', 'letter.docx', 'report.docx', 'report.docx']);
    expect(results[0].mediaType).toBe('application/vnd.openxmlformats-officedocument.wordprocessingml.document');
  });

  it('notices a changed file, at once and later', async () => {
    const path = join(folder, 'changing.txt');
    for (const [version, wait] of [
      ['a', 0],
      ['b', 0],
      ['c', 80],
      ['d', 0],
    ]) {
      writeFileSync(path, `${version}{d.n}`);
      await sleep(wait);
      expect((await render(path, { n: 1 })).content.toString()).toBe(`${version}1`);
    }
  });

  it('is not misled by a buffer that changes afterwards', async () => {
    const bytes = Buffer.from('a{d.n}');
    await render(bytes, { n: 1 });
    expect((await render(bytes.fill('b', 0, 1), { n: 1 })).content.toString()).toBe('b1');
  });

  it.each([
    ['unreadable-file', () => join(folder, 'absent.docx')],
    ['unreadable-file', () => folder],
    ['invalid-source', () => new URL('https://example.com/a.docx')],
    ['invalid-source', () => 7],
    ['empty-file', () => Buffer.alloc(0)],
    ['damaged-file', async () => (await doc(p('a'))).subarray(0, 300)],
    ['damaged-file', async () => (await doc(p('a'.repeat(99)))).map((byte, at) => (at === 120 ? ~byte : byte))],
    ['old-format', () => Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from('Workbook', 'utf16le')])],
    [
      'password-protected',
      () => Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]),
    ],
    ['unsupported-format', () => Buffer.from('%PDF-1.7')],
  ])('says %s', async (code, source) => expect((await failure(render(await source(), {}))).code).toBe(code));
});

describe('options', () => {
  it('names the nearest option, and each wrong value', async () => {
    const { problems } = await failure(fill('x', {}, { convertto: 'pdf', timeout: 'soon' }));
    expect(problems.map((each) => each.message)).toEqual([
      'There is no option "convertto". Did you mean "convertTo"?',
      'The option "timeout" must be a number above 0.',
    ]);
    await expect(fill('x', {}, { timezone: 'Mars/Base' })).rejects.toThrow('"Mars/Base" is not known');
    expect(() => createEngine({ limits: { tag: 1 } })).toThrow('Did you mean "tags"?');
  });

  it("puts a call's options over the template's, and those over the engine's", async () => {
    const engine = createEngine({ defaults: { lang: 'de', complement: { a: 1 } } });
    const template = await engine.compile(Buffer.from('{d.n:formatN(1)} {c.a}'), { complement: { a: 2 } });
    expect((await template.render({ n: 1 })).content.toString()).toBe('1,0 2');
    expect((await template.render({ n: 1 }, { lang: 'en' })).content.toString()).toBe('1.0 2');
  });

  it('fills reportName with aliases, and keeps it a file name', async () => {
    const options = { reportName: '{$who}/{d.n:padl(3, 0)}.txt', variableStr: '{#who = d.name}' };
    const { filename, content } = await fill('{$who}', { name: '../A', n: 7 }, options);
    expect([filename, content.toString()]).toEqual(['_A_007.txt', '../A']);
  });

  it('turns warnings into errors, each once', async () => {
    const template = '{d.l[i].nmae}\n{d.l[i+1]}';
    const data = { l: Array(1000).fill({ name: 1 }) };
    expect((await fill(template, data)).warnings.map((each) => each.message)).toEqual([
      '{d.l[i].nmae} (line 1): d.l[i] has no key "nmae". Did you mean "name"?',
    ]);
    expect(await failure(fill(template, data, { strict: true }))).toBeInstanceOf(TemplateError);
  });

  it('says nothing of a key that is tested, hidden, or behind a null', async () => {
    expect((await fill('{d.a:ifEM:show(x)}{d.b:showBegin}{d.c}{d.b:showEnd}{d.n.x}', { n: null })).warnings).toEqual(
      [],
    );
  });

  it('validates data, and names each wrong field', async () => {
    const schema = { required: ['name'], properties: { l: { items: { properties: { n: { type: 'number' } } } } } };
    const { problems } = await failure(fill('x', { l: [{ n: 1 }, { n: 'x' }] }, { schema }));
    expect(problems.map((each) => each.message)).toEqual(['d.name is missing.', 'd.l[1].n must be number.']);
  });

  it('stops for a signal and for a timeout', async () => {
    await expect(fill('x', {}, { signal: AbortSignal.abort(new Error('left')) })).rejects.toThrow('left');
    expect((await failure(fill('{d[i].n}\n{d[i+1*n]}', [{ n: 5e6 }], { timeout: 1 }))).code).toBe('timeout');
  });

  it("reads lang/ beside the template, under the caller's translations", async () => {
    mkdirSync(join(folder, 'lang'));
    writeFileSync(join(folder, 'lang/fr.json'), '{"a": "un", "b": "deux"}');
    writeFileSync(join(folder, 't.txt'), '{t(a)} {t(b)}');
    const { content } = await render(join(folder, 't.txt'), {}, { lang: 'fr-CA', translations: { FR: { b: '2' } } });
    expect(content.toString()).toBe('un 2');
  });
});

describe('data from code', () => {
  it("reads Date, Map, BigInt and the caller's getters, but no method", async () => {
    class Person {
      #name = 'Ada';
      get name() {
        return this.#name;
      }
      greet() {}
    }
    const data = { p: new Person(), m: new Map([['k', 1n]]), d: new Date(0) };
    expect(await text('{d.p.name}|{d.p.greet}|{d.m.k}|{d.m.size}|{d.d}|{d.m[0].att}|{d.p.constructor}', data)).toBe(
      'Ada||1||1970-01-01T00:00:00.000Z|k|',
    );
  });

  it('never changes it, nor any prototype', async () => {
    const data = Object.freeze({ l: Object.freeze([Object.freeze({ n: 1 }), Object.freeze({ n: 2 })]) });
    const template =
      '{d.l[].n:mul(2):set(.n)}{d.l[].n:add(c.sum):set(c.sum)}{d.l:len:set(d.__proto__.x)}{d.l[].n:aggStr} {c.sum}';
    expect(await text(template, data, { complement: Object.freeze({ sum: 10 }) })).toBe('2, 4 16');
    expect({}.x).toBeUndefined();
  });

  it('sets a subtotal on each group', async () => {
    expect(await text('{d[].s[].n:aggSum:set(..sum)}{d[].sum:aggStr}', [{ s: [{ n: 1 }, { n: 2 }] }, { s: [] }])).toBe(
      '3, 0',
    );
  });

  it('reads an array once for a search or a total inside a loop', async () => {
    let reads = 0;
    const people = Array.from({ length: 200 }, (_, id) => ({
      name: `p${id}`,
      get id() {
        reads++;
        return id;
      },
    }));
    const template = '{d.l[i].by:print(..people[id=.by].name)} {d.people[].id:aggSum}\n{d.l[i+1]}';
    const lines = await text(template, { people, l: people.map((_, by) => ({ by })) });
    expect(lines.split('\n')[199]).toBe('p199 19900');
    expect(reads).toBeLessThanOrEqual(600);
  });

  it('gives one c.now to a whole render', async () => {
    expect(await text('{c.now}={c.now}', {}, { complement: { a: 1 } })).toMatch(/^(\d{4}-.+Z)=\1$/);
  });
});

describe("users' formatters", () => {
  const formatters = {
    tagged(value, suffix) {
      return `${value}${suffix}${this.lang}`;
    },
    bold: Object.assign((value) => `<b>${value}</b>`, { canInjectXML: true }),
    broken() {
      throw new Error('no ink');
    },
  };
  const engine = createEngine({ formatters });

  it('belong to one engine', async () => {
    expect(await text('{d.a:tagged(.b)}', { a: 1, b: '-' }, { lang: 'nb' }, engine)).toBe('1-nb');
    expect((await failure(fill('{d.a:tagged}', {}))).code).toBe('unknown-formatter');
  });

  it('get escaped text when they write markup', async () => {
    expect(await text('<p>{d.a:bold:upperCase}</p>', { a: 'a<' }, { extension: 'xml' }, engine)).toBe(
      '<p><b>A&lt;</b></p>',
    );
  });

  it('fail with the place of the tag', async () => {
    await expect(fill('\n{d.a:broken}', {}, {}, engine)).rejects.toThrow(
      '{d.a:broken} (line 2): the formatter broken failed: no ink',
    );
  });
});

describe('inspect', () => {
  it('gives tags, keys, a schema, and a sample that renders without a warning', async () => {
    const source = `{t(Title)} {d.who.name} {d.day:formatD(LL)} {d.due:formatD(L, 'DD.MM.YYYY')} {d.paid:ifEQ(true):show(t(Paid))}
{d.l[i, qty>5].price:mul(.qty):formatC} {d.l[i].tags:arrayJoin}
{d.l[i+1]}
{d.l[].price:aggSum:set(d.total)}{d.total} {d.people[role='boss'].name} {d.people[3].name} {d.country:formatR}`;
    const template = await compile(Buffer.from(source), { extension: 'txt' });
    const { tags, translationKeys, problems, schema, sample } = template.inspect();
    expect(tags[6]).toMatchObject({ tag: '{d.l[i].tags:arrayJoin}', place: 'line 2' });
    expect([translationKeys, problems]).toEqual([['Paid', 'Title'], []]);
    expect(schema.required).toEqual(['who', 'day', 'due', 'l', 'people', 'country']);
    expect(schema.properties.l.items.properties).toMatchObject({
      price: { type: 'number' },
      qty: { type: 'number' },
      tags: { type: 'array' },
    });
    const { content, warnings } = await template.render(sample, { schema });
    expect(warnings).toEqual([]);
    expect(content.toString()).toContain('Title name March 5, 2024 11/15/2024 Paid\n6.00');
  });

  it('gives a sample that suits an enum, a date that is cut first, and a copy of a copy', async () => {
    const source =
      '{d.state:convEnum(STATE)} {d.at:substr(0, 10):formatD(L)} {d.a:set(c.b)}{c.b:set(c.c)}{c.c.n:add(1)}';
    const template = await compile(Buffer.from(source), { extension: 'txt', enum: { STATE: { open: 'Open' } } });
    const { sample } = template.inspect();
    expect(sample).toEqual({ state: 'open', at: '2024-03-05', a: { n: 1 } });
    const { content, warnings } = await template.render(sample);
    expect([content.toString(), warnings]).toEqual(['Open 03/05/2024 2', []]);
  });
});
