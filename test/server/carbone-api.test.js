import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import carboneSdk from 'carbone-sdk';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { letter, wordsOfDocx, wordsOfPdf } from './documents.js';
import { base64, NOW, scratchFolder, serve } from './running.js';

const KEY = 'test-key';
const folder = scratchFolder();
const sha256 = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
const now = () => Math.floor(Date.now() / 1000);
let server;

function form(...fields) {
  const body = new FormData();
  for (const field of fields) body.append(...field);
  return body;
}
const file = (content, name = 'note.txt') => ['template', new Blob([content]), name];
const list = async (query) => (await server.call(`GET /templates?${query}`)).data;

beforeAll(async () => {
  server = await serve(join(folder.path, 'data'), { PLATEN_API_KEY: KEY, PLATEN_REQUEST_SIZE: '500000' });
});
afterAll(async () => {
  await server.stop();
  folder.remove();
});

describe("Carbone's SDK", () => {
  let sdk;
  beforeAll(() => {
    sdk = carboneSdk(KEY);
    sdk.setOptions({ carboneUrl: `${server.url}/` });
  });
  async function saved(name, words) {
    const [path, bytes] = [join(folder.path, name), await letter(words)];
    writeFileSync(path, bytes);
    return { path, bytes };
  }

  test('uploads, renders, downloads and deletes', async () => {
    const { path, bytes } = await saved('letter.docx', 'Dear {d.name}');
    const id = await sdk.addTemplatePromise(path, 'salt');
    expect(id).toBe(sha256('salt', bytes));

    const word = await sdk.renderPromise(id, { data: { name: 'Zoë & co' }, reportName: 'Letter {d.name}' });
    expect(await wordsOfDocx(word.content)).toBe('Dear Zoë & co');
    expect(word.filename).toBe('Letter Zo%C3%AB & co.docx');
    const pdf = await sdk.renderPromise(id, { data: { name: 'Ada' }, convertTo: 'pdf' });
    expect(wordsOfPdf(pdf.content)).toBe('Dear Ada');

    expect(bytes.equals(await sdk.getTemplatePromise(id))).toBe(true);
    await sdk.delTemplatePromise(id);
    await expect(sdk.getTemplatePromise(id)).rejects.toThrow();
    await expect(sdk.renderPromise(id, { data: {} })).rejects.toThrow('Template not found');
  });

  test('uploads by itself on a 404, also after a deletion', async () => {
    const { path, bytes } = await saved('path.docx', 'Hello {d.name}');
    for (const name of ['first', 'again']) {
      expect(await wordsOfDocx((await sdk.renderPromise(path, { data: { name } })).content)).toBe(`Hello ${name}`);
      expect((await server.call(`DELETE /template/${sha256(bytes)}`)).json).toEqual({ success: true });
    }
  });
});

describe('uploads', () => {
  test('a form, base64 and a data URI give one id', async () => {
    const bytes = await letter('{d.same}');
    const bodies = [
      form(file(bytes, 'wrong.odt')),
      { template: base64(bytes).replace(/.{76}/g, '$&\r\n') },
      { template: `data:application/octet-stream;base64,${base64(bytes)}`, name: null, id: '' },
    ];
    for (const body of bodies) {
      expect((await server.call('POST /template', body)).json).toEqual({
        success: true,
        data: { templateId: sha256(bytes) },
      });
    }
    expect(await list(`id=${sha256(bytes)}`)).toMatchObject([{ type: 'docx', size: bytes.length }]);
  });

  test('a form carries every field, and samples can be downloaded', async () => {
    const samples = [{ data: { a: 1 } }];
    const fields = { versioning: 'true', name: 'Né', comment: 'c', category: 'Forms', deployedAt: NOW };
    const lists = [
      ['tags', 'a'],
      ['tags[]', 'b'],
      ['tags', '["c"]'],
      ['samples', JSON.stringify(samples)],
    ];
    const { data } = await server.call('POST /template', form(...Object.entries(fields), ...lists, file('form {d.a}')));
    const createdAt = expect.closeTo(now(), -1.5);
    expect(data).toEqual({
      id: expect.stringMatching(/^\d{19}$/),
      versionId: sha256('form {d.a}'),
      type: 'txt',
      size: 10,
      createdAt,
    });
    expect(await list('category=Forms')).toEqual([
      {
        ...data,
        name: 'Né',
        comment: 'c',
        category: 'Forms',
        tags: ['a', 'b', 'c'],
        deployedAt: createdAt,
        expireAt: 0,
        origin: 0,
      },
    ]);
    for (const id of [data.id, data.versionId]) {
      expect((await server.call(`GET /template/${id}_sample.json`)).json).toEqual(samples);
    }
  });

  test.each([
    [400, 'Send the body as JSON', 'text', { 'content-type': 'text/plain' }],
    [400, 'Send the body as JSON', undefined],
    [
      400,
      "The form has 'name' after its file. Put 'template' last, behind every other field.",
      form(file('x'), ['name', 'late']),
    ],
    [400, 'The form cannot be read', '--x\r\nbroken', { 'content-type': 'multipart/form-data; boundary=x' }],
    [400, 'line 1, column 13', '{"template":}'],
    [400, 'as base64', { template: 'templates/invoice.docx' }],
    [400, 'not a version ID', { template: 'eA==', id: sha256('x') }],
    [400, 'Did you mean "versioning"', { template: 'eA==', versionning: true }],
    [400, 'cannot be in the future', { template: 'eA==', deployedAt: now() + 3600 }],
    [400, 'schema', { template: 'eA==', schema: { type: 'text' } }],
    [400, 'number of seconds', { template: 'eA==' }, { 'carbone-template-delete-after': 'soon' }],
    [413, 'more than 500,000 bytes. To allow more, raise', form(file('x'.repeat(500_001)))],
    [413, 'more than 500,000 bytes', { template: 'x'.repeat(500_004) }],
    [415, 'The file is', form(file(Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 1, 2, 0xff]), 'a.exe'))],
    [415, 'cut off', form(file('PK\x03\x04 cut off', 'a.docx'))],
    [422, 'no file in "template"', form(file(''))],
    [422, 'no file in "template"', {}],
  ])('%i: %s', async (status, error, body, headers) => {
    const answer = await server.call('POST /template', body, { headers });
    expect(answer).toMatchObject({ status, success: false, error: expect.stringContaining(error) });
    expect(answer.problems[0].code).toMatch(/^[a-z-]+$/);
  });

  test('carbone-template-delete-after and expireAt end a template', async () => {
    const { id } = await server.upload('brief', {}, { headers: { 'carbone-template-delete-after': '1' } });
    const later = await server.upload('later', { expireAt: now() + 3600 });
    expect((await server.call(`GET /template/${id}`)).text).toBe('brief');
    await expect.poll(async () => (await server.call(`GET /template/${id}`)).status, { timeout: 10_000 }).toBe(404);
    expect((await server.call(`GET /template/${later.id}`)).status).toBe(200);
    await server.call(`PATCH /template/${later.id}`, { expireAt: NOW });
    expect(await list(`id=${later.id}`)).toEqual([]);
    expect((await server.call(`PATCH /template/${later.id}`, { name: 'x' })).status).toBe(404);
    await server.call(`PATCH /template/${later.id}`, { expireAt: 0 });
    expect((await server.call(`GET /template/${later.id}`)).text).toBe('later');
  });
});

describe('versions and lists', () => {
  test('an id renders its deployed version, through deployment, roll-back and deletion', async () => {
    const first = await server.upload('first', { versioning: true, name: 'Terms', deployedAt: now() - 60 });
    const { id } = first;
    const second = await server.upload('second', { id });
    const rendered = async (which = id) => (await server.render(which, { data: {} })).text;
    expect([await rendered(), await rendered(second.versionId)]).toEqual(['first', 'second']);
    for (const [version, words] of [
      [second, 'second'],
      [first, 'first'],
    ]) {
      await server.call(`PATCH /template/${version.versionId}`, { deployedAt: NOW });
      expect(await rendered()).toBe(words);
    }
    await server.call(`PATCH /template/${id}`, { name: 'Conditions', comment: 'live' });
    expect(await list(`id=${id}&includeVersions=true`)).toMatchObject([
      { versionId: second.versionId, name: 'Conditions', comment: '' },
      { versionId: first.versionId, name: 'Conditions', comment: 'live' },
    ]);
    await server.call(`PATCH /template/${id}`, { comment: '' });
    expect(await list(`search=${id}`)).toMatchObject([{ versionId: first.versionId, comment: '' }]);
    await server.call(`DELETE /template/${first.versionId}`);
    expect(await rendered()).toBe('second');
    await server.call(`DELETE /template/${id}`, undefined, { headers: { 'content-type': 'application/json' } });
    expect((await server.render(second.versionId, { data: {} })).status).toBe(404);
  });

  test('cursors page through a category, newest first, while more arrive', async () => {
    const add = (name) => server.upload(`page ${name}`, { name, category: 'Paged', tags: [`tag ${name}`] });
    for (const name of 'abcde') await add(name);
    await server.upload('page draft', { versioning: true, category: 'Paged' });
    const pages = [];
    for (let page = { hasMore: true, nextCursor: '' }; page.hasMore; await add(`new ${pages.length}`)) {
      page = await server.call(`GET /templates?category=Paged&limit=2&cursor=${page.nextCursor}`);
      pages.push(page.data.map(({ name }) => name).join(''));
    }
    expect(pages).toEqual(['ed', 'cb', 'a']);
    expect((await server.call('GET /templates/categories')).data).toContainEqual({ name: 'Paged' });
    expect((await server.call('GET /templates/tags')).data).toContainEqual({ name: 'tag c' });
    expect(await list('origin=1')).toEqual([]);
  });

  test('a search forgives a typo, but only when nothing matches as written', async () => {
    for (const name of ['Quotation 2025', 'Quotation 2026', 'Quotatoin misspelt']) await server.upload(name, { name });
    const found = async (search, cursor = '') =>
      (await list(`search=${encodeURIComponent(search)}&cursor=${cursor}`)).map(({ name }) => name);
    for (const typed of ['quotaton', 'quotasion', 'quottation', 'qoutation'])
      expect(await found(`2026 ${typed}`)).toEqual(['Quotation 2026']);
    expect([await found('quotatoin'), await found('quotation 2027')]).toEqual([['Quotatoin misspelt'], []]);
    const { nextCursor } = await server.call('GET /templates?search=qoutation&limit=1');
    expect(await found('qoutation', nextCursor)).toEqual(['Quotation 2025']);
    expect(await found('abcdefghijklmnopqrst '.repeat(6))).toEqual([]);
  });

  test.each(['limit=0', 'limit=x', 'cursor=x', 'origin=7'])('refuses the filter %s', async (query) => {
    expect(await server.call(`GET /templates?${query}`)).toMatchObject({
      status: 400,
      error: expect.stringContaining(`The field "${query.split('=')[0]}" is wrong`),
    });
  });

  test.each(['GET /template', 'PATCH /template', 'DELETE /template', 'POST /render'])(
    '%s checks its id',
    async (route) => {
      expect(await server.call(`${route}/..%2Fplaten.db`)).toMatchObject({
        status: 400,
        error: expect.stringContaining("no template's id"),
      });
      expect(await server.call(`${route}/${sha256('none')}`)).toMatchObject({
        status: 404,
        error: expect.stringMatching(/^Template not found/),
      });
    },
  );
});

describe('renders', () => {
  const inline = (template, body) => server.render('template', { template: base64(template), ...body });

  test('a result is given once, with no key', async () => {
    const { data } = await server.call('POST /render/template', { template: base64('{d.a}{d.b}'), data: { a: 1 } });
    expect(data.warnings).toMatchObject([{ tag: '{d.b}' }]);
    const get = (method) => server.call(`${method} /render/${data.renderId}`, undefined, { key: '' });
    await fetch(`${server.url}/render/${data.renderId}`, { method: 'HEAD' });
    expect([await get('GET'), await get('GET')]).toMatchObject([{ status: 200, text: '1' }, { status: 404 }]);
  });

  test('the zone is Paris unless the request says another, and options do not carry over', async () => {
    const [template, data] = ['{d.at:formatD(HH)} {$who}', { at: '2024-01-01T10:00:00Z', a: 'A', b: 'B' }];
    expect((await inline(template, { data, variableStr: '{#who = d.a}', timezone: 'UTC' })).text).toBe('10 A');
    expect((await inline(template, { data, variableStr: '{#who = d.b}', lang: '', convertTo: null })).text).toBe(
      '11 B',
    );
  });

  test("what Carbone's clients in other languages send is understood", async () => {
    const options = { enum: [], translations: [], currencyRates: { EUR: '1' }, preReleaseFeatureIn: 4022011 };
    const convertTo = { formatName: 'txt', formatOptions: null };
    expect((await inline('{d.a}', { data: { a: 1 }, ...options, convertTo })).text).toBe('1');
  });

  test("empty data from a client of Carbone leaves other syntaxes' braces as text", async () => {
    const send = async (data, headers) =>
      (await server.render('template', { template: base64('Write {{name}}.'), data }, { headers })).text;
    const carbone = { 'carbone-version': '4' };
    expect([await send({}, carbone), await send({ name: 'Ada' }, carbone), await send({})]).toEqual([
      'Write {{name}}.',
      'Write Ada.',
      'Write .',
    ]);
  });

  test('failOn turns a picture that cannot be had into an error', async () => {
    const body = { data: { logo: 'data:image/png;base64,AAAA' } };
    const size = { x: 20, y: 20 };
    const fields = [{ name: 'logo', type: 'Image', position: { x: 0, y: 0 }, image: { size } }];
    body.template = { dimensions: size, backgroundColour: 'white', fields };
    expect((await server.render('template', body)).status).toBe(200);
    expect(await server.render('template', { ...body, failOn: ['IMAGE_URL_ERROR'] })).toMatchObject({
      status: 422,
      problems: [{ code: 'picture-invalid' }],
    });
  });

  test('text without a name is the CSV that is asked for', async () => {
    const { text, headers } = await inline('a,b\n{d.a},1', { data: { a: 'x,y' }, convertTo: 'csv' });
    expect([text, headers.get('content-type')]).toEqual(['a,b\n"x,y",1', expect.stringContaining('text/csv')]);
  });

  test('bodies under way are bounded before they are read', async () => {
    const headers = {
      authorization: KEY,
      'content-type': 'application/json',
      'content-length': 499_000,
      expect: '100-continue',
    };
    const stalled = [1, 2, 3, 4, 5].map(() => request(`${server.url}/template`, { method: 'POST', headers }));
    const status = async () => (await inline('x'.repeat(9000), {})).status;
    // The server says "continue" as it admits a request.
    await Promise.all(
      stalled.map((each) =>
        once(
          each.on('error', () => {}),
          'continue',
        ),
      ),
    );
    const whileFull = await status();
    for (const each of stalled) each.destroy();
    expect(whileFull).toBe(429);
    await expect.poll(status, { timeout: 30_000 }).toBe(200);
  });

  test('without data a file is only converted', async () => {
    const template = await letter('Raw {d.name:nonsense}');
    expect(wordsOfPdf((await inline(template, { convertTo: 'pdf' })).content)).toBe('Raw {d.name:nonsense}');
    expect((await inline(template, {})).content.equals(template)).toBe(true);
  });

  test('a name from the data stays one header', async () => {
    const { headers } = await inline('x', { data: { name: 'Ünï"\r\nX-Evil: 1 文' }, reportName: '{d.name}' });
    expect(headers.has('x-evil')).toBe(false);
    expect(decodeURIComponent(headers.get('content-disposition'))).toMatch(
      /^attachment; filename="Uni[^"]*"; filename\*=UTF-8''Ünï.*文\.txt$/,
    );
  });

  test('a template with mistakes is stored, and names them all', async () => {
    const { id } = await server.upload(await letter('{d.a:uperCase} and {d.b:formatX}'));
    const problems = ['{d.a:uperCase}', '{d.b:formatX}'].map((tag) => ({ tag, part: 'word/document.xml' }));
    expect(await server.render(id, { data: {} })).toMatchObject({ status: 422, success: false, problems });
    expect((await server.call(`GET /template/${id}/inspect`)).data).toMatchObject({ valid: false, problems });
  });

  test('a stored schema names each wrong field, and a request cannot lift it', async () => {
    const schema = { type: 'object', required: ['name'], properties: { age: { type: 'integer' } } };
    const { id } = await server.upload('{d.name} is {d.age}', { schema });
    for (const own of [undefined, {}]) {
      const { status, problems } = await server.render(id, { data: { age: 'old' }, schema: own });
      expect([status, ...problems.map(({ message }) => /name|age/.exec(message)[0])].sort()).toEqual([
        422,
        'age',
        'name',
      ]);
    }
    await server.call(`PATCH /template/${id}`, { schema: null });
    expect((await server.render(id, { data: { age: 'old' } })).status).toBe(200);
  });

  test.each([
    [{ convertoTo: 'pdf' }, 'Did you mean "convertTo"'],
    [{ convertTo: 'pdff' }, 'pdff'],
    [{ timezone: 'Mars/Olympus' }, 'Mars/Olympus'],
    [{ translations: 'lang/fr.json' }, '"translations"'],
    [{ limits: { outputSize: 1e12 } }, 'no field "limits"'],
    [{ allowHosts: ['127.0.0.1'] }, 'PLATEN_ALLOW_HOSTS'],
  ])('refuses %j', async (options, error) => {
    expect(await inline('x', { data: {}, ...options })).toMatchObject({
      status: 400,
      error: expect.stringContaining(error),
    });
  });

  test('deep nesting harms nobody', async () => {
    const deep = `${'['.repeat(100_000)}${']'.repeat(100_000)}`;
    const { id } = await server.upload('deep');
    for (const body of [`{"data":${deep}}`, `{"data":{},"complement":${deep}}`]) {
      expect((await server.render(id, body)).status).toBeLessThan(500);
    }
    expect((await server.call(`PATCH /template/${id}`, `{"samples":${deep}}`)).status).toBe(400);
  });

  test('inspection, and previews from the stored sample or a made-up one', async () => {
    const { id } = await server.upload(await letter('Total {d.total}'));
    const { data } = await server.call(`GET /template/${id}/inspect`);
    expect(data).toMatchObject({ valid: true, format: 'docx', tags: [{ tag: '{d.total}' }] });
    expect(await sharp((await server.call(`GET /template/${id}/preview`)).content).metadata()).toMatchObject({
      format: 'png',
    });
    await server.call(`PATCH /template/${id}`, { samples: [{ data: { total: 77 } }] });
    expect(wordsOfPdf((await server.call(`GET /template/${id}/preview?pdf`)).content)).toBe('Total 77');
  });
});

describe('operation', () => {
  test('/status and /openapi.json need no key', async () => {
    expect(await server.call('GET /status', undefined, { key: '' })).toMatchObject({ status: 200, success: true });
    const { paths } = await server.call('GET /openapi.json', undefined, { key: '' });
    expect(Object.keys(paths['/template/{id}'])).toEqual(['get', 'patch', 'delete']);
    expect(paths['/render/{id}'].post.requestBody.content['application/json'].schema.properties).toHaveProperty(
      'convertTo',
    );
    expect(paths['/render/{id}'].get.security).toEqual([]);
    expect(await server.call('GET /nothing')).toMatchObject({ status: 404, success: false });
  });

  test('requests are counted and logged by id, without user data', async () => {
    const series = 'platen_http_requests_total{method="POST",route="/render/:id",status="422"}';
    const before = await server.metric(series);
    const { id } = await server.upload('{d.confidential}', { name: 'confidential' });
    const headers = { 'x-request-id': 'trace-1' };
    const answer = await server.render(id, { data: { x: 'confidential' }, strict: true }, { headers });
    await server.call('GET /templates?search=confidential');
    await server.call('GET /confidential');
    expect(answer.headers.get('x-request-id')).toBe('trace-1');
    expect(await server.metric(series)).toBe(before + 1);
    const lines = server.output.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.filter(({ requestId }) => requestId === 'trace-1')).toMatchObject([
      { route: '/render/:id', status: 422 },
    ]);
    expect(server.output.stdout + server.output.stderr).not.toMatch(/confidential|test-key/);
  });
});
