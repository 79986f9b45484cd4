import { once } from 'node:events';
import { createServer } from 'node:http';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { wordsOfPdf } from './documents.js';
import { scratchFolder, serve } from './running.js';

const folder = scratchFolder();
const text = (name, y, more) => ({
  name,
  type: 'String',
  position: { x: 20, y },
  textFormat: { fontSize: 20 },
  ...more,
});
let pictures;
let server;
let canvas;

const imported = async (layout) => (await server.call('POST /template/import', layout)).data;
const words = async (id) => wordsOfPdf((await server.render(id, { data: { Name: 'Ada', Surname: 'King' } })).content);

beforeAll(async () => {
  const background = await sharp({ create: { width: 8, height: 8, channels: 3, background: '#ff0000' } })
    .png()
    .toBuffer();
  pictures = createServer((_request, response) => response.end(background)).listen(0, '127.0.0.1');
  await once(pictures, 'listening');
  const host = `127.0.0.1:${pictures.address().port}`;
  server = await serve(folder.path, { PLATEN_ALLOW_HOSTS: host });
  const fields = [text('Name', 40), text('Surname', 90), text('School', 140, { value: 'Academy', fixed: true })];
  canvas = { name: 'diploma', background: `http://${host}/red.png`, dimensions: { x: 300, y: 200 }, fields };
});
afterAll(async () => {
  pictures.close();
  await server.stop();
  folder.remove();
});

test('a patch deploys a new version, and a fixed field needs force', async () => {
  const { id, versionId } = await imported(canvas);
  const patch = (...fields) => server.call(`PATCH /template/${id}/layout`, { fields });
  expect((await patch({ name: 'Surname', delete: true })).data.layout.fields).toHaveLength(2);
  expect(await patch({ name: 'School', value: 'College' })).toMatchObject({
    status: 409,
    problems: [{ code: 'fixed-field' }],
  });
  expect((await patch({ name: 'Nmae', delete: true })).status).toBe(400);
  await patch({ name: 'School', value: 'College', force: true });
  expect([await words(id), await words(versionId)]).toEqual(['Ada College', 'Ada King Academy']);

  // A change to an earlier version is a draft.
  await server.call(`PATCH /template/${versionId}/layout`, { fields: [{ name: 'Name', delete: true }] });
  expect(await words(id)).toBe('Ada College');
});

test('of patches at once, none that is acknowledged is lost', async () => {
  const { id } = await imported(canvas);
  const add = (name) => server.call(`PATCH /template/${id}/layout`, { fields: [text(name, 10)] });
  const names = ['A', 'B', 'C', 'D'];
  const answers = await Promise.all(names.map(add));
  const { fields } = await server.call(`GET /template/${id}/export?plain`);
  expect(answers.map(({ status }) => status)).toEqual(
    names.map((name) => (fields.some((each) => each.name === name) ? 200 : 409)),
  );
});

test('extending leaves the first template as it is', async () => {
  const { id } = await server.upload(JSON.stringify(canvas));
  const changes = { name: 'short', fields: [{ name: 'Name', delete: true }] };
  expect((await server.call(`PATCH /template/${id}/layout`, changes)).error).toContain('Extend it');
  const { data } = await server.call(`POST /template/${id}/extend`, changes);
  expect([await words(data.id), await words(id)]).toEqual(['King Academy', 'Ada King Academy']);
  expect((await server.call('GET /templates?search=short')).data).toMatchObject([{ id: data.id, type: 'json' }]);
  const other = await server.upload('{d.plain}');
  expect(await server.call(`POST /template/${other.id}/extend`, {})).toMatchObject({
    status: 422,
    problems: [{ code: 'not-a-layout' }],
  });
});

test('an export holds its pictures, and can be imported and previewed', async () => {
  const { id } = await imported(canvas);
  expect((await server.call(`GET /template/${id}/export?plain`)).background).toBe(canvas.background);
  const { json: bundle } = await server.call(`GET /template/${id}/export`);
  expect(bundle.background).toMatch(/^data:image\/png;base64,/);
  const preview = await server.call(`GET /template/${(await imported(bundle)).id}/preview`);
  expect([...(await sharp(preview.content).raw().toBuffer()).subarray(0, 3)]).toEqual([255, 0, 0]);
  expect((await server.call('POST /template/import', { ...bundle, dimensions: { x: -1 } })).status).toBe(422);
});

test('a template that issued records is changed or deleted only by force', async () => {
  const { id, versionId } = await imported({ ...canvas, name: 'issuing' });
  const job = await server.call('POST /jobs', {
    templateId: id,
    rows: [{ Name: 'Ada', Surname: 'King' }],
    verify: true,
  });
  expect(job.success, job.text).toBe(true);
  await expect.poll(async () => (await server.call('GET /records')).data.length, { timeout: 60_000 }).toBe(1);

  const refusals = [
    await server.call(`PATCH /template/${id}/layout`, { title: 'New' }),
    await server.call(`PATCH /template/${id}`, { expireAt: 1 }),
    await server.call(`DELETE /template/${id}`),
    await server.call(`DELETE /template/${versionId}`),
  ];
  for (const refusal of refusals)
    expect(refusal).toMatchObject({ status: 409, problems: [{ code: 'template-in-use' }] });
  expect((await server.call(`PATCH /template/${id}/layout?force`, { title: 'New' })).status).toBe(200);
  expect((await server.call(`DELETE /template/${id}?force=true`)).status).toBe(200);
  expect((await server.call('GET /records')).data).toHaveLength(1);
});

test('a layout may be sent as JSON wherever a template is, and imported from a form', async () => {
  const data = { Name: 'Ada', Surname: 'King' };
  expect(wordsOfPdf((await server.render('template', { template: canvas, data })).content)).toBe('Ada King Academy');
  expect(await words((await server.call('POST /template', { template: canvas })).data.templateId)).toBe(
    'Ada King Academy',
  );
  const job = await server.call('POST /jobs', { template: canvas, rows: [data] });
  expect((await server.call(`GET /jobs/${job.data.id}?wait=60`)).data.succeeded).toBe(1);
  expect(await server.call('POST /jobs', { template: canvas, rows: [data], convertTo: 'docx' })).toMatchObject({
    status: 400,
    error: expect.stringContaining('A layout cannot be converted'),
  });
  const form = new FormData();
  form.append('template', new Blob([JSON.stringify(canvas)]), 'diploma.json');
  expect(await words((await imported(form)).id)).toBe('Ada King Academy');
});

test('a layout without data is drawn, not printed as JSON', async () => {
  const template = { ...canvas, fields: canvas.fields.slice(2) };
  expect(wordsOfPdf((await server.render('template', { template, convertTo: 'pdf' })).content)).toBe('Academy');
});

test('a switch takes any value, and a layout at the wrong route is shown the right one', async () => {
  const { id } = await imported(canvas);
  const typeOf = async (query) =>
    (await server.call(`GET /template/${id}/preview?${query}`)).headers.get('content-type');
  expect([await typeOf('pdf=please'), await typeOf('pdf=false')]).toEqual(['application/pdf', 'image/png']);
  expect((await server.call('POST /template', canvas)).error).toContain('/template/import');
  expect((await server.call(`PATCH /template/${id}`, { fields: [] })).error).toContain('/template/{id}/layout');
});
