import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { converter, format, infoOf, loopback, pagesOf, pictureWidths, png, textOf } from './documents.js';

const font = readFileSync(execFileSync('fc-match', ['--format=%{file}', 'Liberation Mono']).toString());
let width = 30;
const server = await loopback(async ({ url }, response) => {
  await new Promise((resolve) => setTimeout(resolve, url.includes('slow') ? 200 : 0));
  if (url === '/moved.css') response.writeHead(302, { location: '/theme/main.css' }).end();
  else if (url === '/theme/main.css')
    response
      .setHeader('content-type', 'text/css')
      .end('@font-face{font-family:Far;src:url(slow.ttf)}p{font-family:Far}');
  else if (url === '/theme/slow.ttf') response.end(font);
  else if (url.endsWith('.png')) response.setHeader('cache-control', 'max-age=999').end(await png(width));
  else response.writeHead(404).end();
});
const allowed = { allowHosts: [server.host] };
const { convert, finish, close } = converter({ processes: 1 });

beforeEach(() => Object.assign(server.seen, { connections: 0, paths: [] }));
afterAll(async () => {
  await close();
  server.close();
});

const sizeOf = (pdf) =>
  /Page size: +([\d.]+) x ([\d.]+)/
    .exec(infoOf(pdf))
    .slice(1)
    .map((points) => Math.round(points / 7.2) / 10);

describe('printing', () => {
  test('HTML goes to Chromium unless LibreOffice is asked for, or PDF/A', async () => {
    expect(infoOf(await convert('<p>é', 'html', 'pdf'))).toContain('Skia');
    expect(infoOf(await convert('<p>é', 'html', format('pdf', { SelectPdfVersion: 2 })))).toContain('LibreOffice');
    expect(textOf(await convert('<p>é', 'html', 'pdf', { converter: 'L' }))).toBe('é');
    await expect(convert('a', 'txt', 'pdf', { converter: 'C' })).rejects.toMatchObject({
      code: 'unsupported-conversion',
    });
  });

  test.each([
    ['', {}, [8.3, 11.7]],
    ['', { paperSize: 'Letter', orientation: 'landscape' }, [11, 8.5]],
    ['', { paperWidth: '101.6mm', paperHeight: 6 }, [4, 6]],
    ['<style>@page{size:5in 3in}</style>', {}, [5, 3]],
    ['<carbone-pdf-options paper-size="A5" landscape="true"/>', {}, [8.3, 5.8]],
    ['<carbone-pdf-options paper-size="A5" landscape="true"/>', { format: 'legal', landscape: false }, [8.5, 14]],
  ])('paper for %j with %j', async (head, options, size) => {
    const pdf = await convert(`${head}<p>Text`, 'html', format('pdf', options));
    expect([sizeOf(pdf), textOf(pdf)]).toEqual([size, 'Text']);
  });

  test("the call's margins win over the page's, and scale applies", async () => {
    const box = async (options) => {
      const pdf = await convert('<style>@page{margin:1in}body{margin:0}</style>Text', 'html', format('pdf', options));
      const [, left, right] = /xMin="([\d.]+)".*xMax="([\d.]+)"/.exec(textOf(pdf, '-bbox'));
      return { left: Math.round(left), width: right - left };
    };
    const [own, given] = [await box({}), await box({ margin: { left: '2in' }, scale: 2 })];
    expect([own.left, given.left, Math.round(given.width / own.width)]).toEqual([72, 144, 2]);
  });

  test.each(['C', 'L'])('headers and footers are on every page with converter %s', async (name) => {
    const html = `<carbone-pdf-header><p>Head</p></carbone-pdf-header><p>One</p><p style="page-break-before:always">Two</p>
      <carbone-pdf-footer><p><span class="pageNumber"></span>/<span class="totalPages"></span></p></carbone-pdf-footer>`;
    expect(pagesOf(await convert(html, 'html', 'pdf', { converter: name }))).toEqual(['Head One 1/2', 'Head Two 2/2']);
  });

  test.each([
    [{ paperSize: 'A44' }, /A0 to A6/],
    [{ lanscape: true }, /Did you mean "landscape"/],
    [{ marginTop: '-3mm' }, /must be a length/],
    [{ margin: '9in' }, /margins/],
    [{ pageRanges: '5' }, /Page range/],
  ])('refuses %j', async (options, message) => {
    await expect(convert('<p>Text', 'html', format('pdf', options))).rejects.toMatchObject({
      code: 'invalid-option',
      message: expect.stringMatching(message),
    });
  });
});

test.each([
  ['<div style="height:1500px">', 'png', {}, { format: 'png', width: 1280, height: 1516 }],
  [
    '<div style="height:1500px">',
    'jpeg',
    { viewport: { width: 400, height: 300, deviceScaleFactor: 2 } },
    { format: 'jpeg', width: 800, height: 600 },
  ],
  ['<style>@page{size:4in 6in}</style>', 'webp', { PixelWidth: 200 }, { format: 'webp', width: 200, height: 300 }],
  ['<p>Text', 'png', { transparent: true }, { hasAlpha: true }],
])('a picture of %s as %s with %j', async (html, name, options, due) => {
  expect(await sharp(await convert(`<!DOCTYPE html>${html}`, 'html', format(name, options))).metadata()).toMatchObject(
    due,
  );
});

describe('requests', () => {
  test('fonts and pictures are waited for', async () => {
    const html = `<link rel="stylesheet" href="${server.url}/moved.css"><p style="margin-bottom:9000px">Text</p><img loading="lazy" src="${server.url}/slow.png">
      <carbone-pdf-header><img src="${server.url}/head.png"></carbone-pdf-header>`;
    const { content, warnings } = await finish(html, 'html', 'pdf', allowed);
    expect(warnings).toEqual([]);
    expect(content.includes('LiberationMono')).toBe(true);
    expect(pictureWidths(content).length).toBe(pagesOf(content).length + 1);
  });

  test('nothing reaches a private host that is not allowed, or a local file', async () => {
    const { url } = server;
    const html = `<meta http-equiv="refresh" content="0;${url}/away"><link rel="preconnect" href="${url}"><link rel="prefetch" href="${url}/next">
      <p>Text</p><img src="${url}/a.png"><iframe src="${url}/frame"></iframe><iframe src="${import.meta.url}"></iframe><object data="${import.meta.url}"></object>`;
    const { content, warnings } = await finish(html, 'html', 'pdf');
    expect([textOf(content), server.seen.connections]).toEqual(['Text', 0]);
    expect(new Set(warnings.map(({ code }) => code))).toEqual(new Set(['fetch-blocked', 'link-not-loaded']));
  });

  test('a missing file is a warning', async () => {
    const { warnings } = await finish(`<img src="${server.url}/gone">`, 'html', 'pdf', allowed);
    expect(warnings).toMatchObject([{ code: 'fetch-failed', message: expect.stringContaining('404') }]);
  });

  test('no picture or style carries over to the next document', async () => {
    const html = `<img src="${server.url}/same.png">`;
    expect(pictureWidths(await convert(`<style>p{display:none}</style>${html}`, 'html', 'pdf', allowed))).toEqual([30]);
    width = 50;
    expect(pictureWidths(await convert(html, 'html', 'pdf', allowed))).toEqual([50]);
    const refused = await convert(`${html}<p>Text`, 'html', 'pdf');
    expect([pictureWidths(refused).includes(50), textOf(refused)]).toEqual([false, 'Text']);
  });
});

describe('scripts', () => {
  const html = '<p id="p">off</p><script>p.textContent = "on " + window.left; window.left = 1; alert(1)</script>';

  test('are off, in frames too', async () => {
    const framed = `<iframe sandbox="allow-scripts" srcdoc="<script>document.write('framed')</script>"></iframe>`;
    expect(textOf(await convert(html + framed, 'html', 'pdf'))).toBe('off');
  });

  test('run when allowed, leave nothing behind, get no socket, and cannot hold the pool', async () => {
    const open = converter({ processes: 1, allowScripts: true });
    try {
      const socket = `<script>new WebSocket('ws://${server.host}')</script>`;
      expect(textOf(await open.convert(socket + html, 'html', 'pdf'))).toBe('on undefined');
      expect(textOf(await open.convert(html, 'html', 'pdf'))).toBe('on undefined');
      expect(server.seen.connections).toBe(0);
      await expect(open.convert('<script>for(;;);</script>', 'html', 'pdf', { timeout: 500 })).rejects.toMatchObject({
        code: 'timeout',
      });
      expect(textOf(await open.convert('<p>After', 'html', 'pdf'))).toBe('After');
    } finally {
      await open.close();
    }
  });
});
