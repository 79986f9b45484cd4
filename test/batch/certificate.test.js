import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { scanPdf } from '../support/scan.js';
import { freePort } from '../support/services.js';
import { until, unzip, workspace } from './command.js';

const example = (name) => fileURLToPath(new URL(`../../examples/certificate/${name}`, import.meta.url));
const BATCH = ['batch', example('certificate.docx'), example('people.csv'), '--verify', '--public', 'name,course'];
const textOf = (pdf) => execFileSync('pdftotext', ['-', '-'], { input: pdf }).toString();

test('the example goes from CSV to a ZIP whose QR codes open their verification pages', async () => {
  const { run, start, path } = workspace();
  const port = await freePort();
  const call = [...BATCH, '--verify-url', `http://127.0.0.1:${port}`];
  start('serve', '--port', String(port));
  const made = await run(...call, '--to', 'pdf', '--name', '{d.id}', '--thumbnail', '-o', 'out.zip');
  expect([made.code, made.stderr.replace(/^(Rendering|Packing).*\n/gm, '')]).toEqual([0, '']);
  const files = await unzip(readFileSync(path('out.zip')), 'nodebuffer');
  expect(Object.keys(files)).toEqual([1, 2, 3, 4, 5].flatMap((n) => [`0010${n}.pdf`, `0010${n}.png`]));
  expect(await sharp(files['00101.png']).metadata()).toMatchObject({
    format: 'png',
    width: 600,
    height: expect.closeTo(424, -1),
  });
  expect(textOf(files['00104.pdf'])).toMatch(/Łukasz Wiśniewski[\s\S]*6 May 2026/);

  await until(() => fetch(`http://127.0.0.1:${port}/status`).catch(() => {}));
  const urls = [];
  for (const [name, person] of [
    ['00101.pdf', 'Amara Okafor'],
    ['00105.pdf', "Siobhán O'Neill"],
  ]) {
    const [url] = await scanPdf(files[name]);
    urls.push(url);
    expect(textOf(files[name])).toContain(url.split('/').at(-1));
    const body = new FormData();
    body.append('file', new Blob([files[name]]), name);
    const page = await (await fetch(url, { method: 'POST', body })).text();
    for (const part of ['<h1>Valid', person, 'exactly the one']) expect(page).toContain(part);
    expect(page).not.toContain('@example.org');
  }

  const id = urls[0].split('/').at(-1);
  expect((await run('records', 'revoke', id.toLowerCase())).code).toBe(0);
  expect((await run(...call, '-o', 'all.pdf')).code).toBe(0);
  const all = readFileSync(path('all.pdf'));
  expect(textOf(all).split('\f')).toHaveLength(6);
  expect(await scanPdf(all, 5)).toEqual([urls[1]]);
  expect(await (await fetch(urls[0])).text()).toContain('<h1>Revoked');
  const { stdout } = await run('records', 'list');
  expect(stdout.trim().split('\n')).toHaveLength(5);
  expect(stdout).toMatch(new RegExp(`${id}  revoked .* Amara Okafor`));
});
