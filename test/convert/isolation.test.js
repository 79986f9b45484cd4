import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { CONFINE, kernelConfines } from '../../lib/convert/office/confinement.js';
import { Office } from '../../lib/convert/office/office.js';
import { findLibreOffice } from '../../lib/convert/programs.js';
import {
  converter,
  docx,
  drawing,
  field,
  flatOdf,
  frame,
  loopback,
  odt,
  p,
  pictureWidths,
  png,
  textOf,
} from './documents.js';

const folder = mkdtempSync(join(tmpdir(), 'private-files-'));
const picture = await png(77);
writeFileSync(join(folder, 'a.png'), picture);
writeFileSync(join(folder, 'a.txt'), 'SECRET');
const server = await loopback((request, response) => response.end(request.url.endsWith('.png') ? picture : 'SECRET'));
const confined = converter({ processes: 1 });
const { finish } = confined;
// Only LibreOffice's own binary is confined, so behind a script it runs as on macOS and Windows.
const script = join(mkdtempSync(join(folder, 'program-')), 'soffice');
writeFileSync(script, `#!/bin/sh\nexec "${findLibreOffice().launcher}" "$@"\n`, { mode: 0o755 });
const unconfined = converter({ processes: 1, libreOffice: script });
const writer = new Office(undefined, { processes: 1, attempts: 1, jobTimeout: 120_000 });

afterAll(async () => {
  await Promise.all([confined.close(), unconfined.close(), writer.close()]);
  server.close();
  rmSync(folder, { recursive: true });
});

const section = (at) =>
  `<text:section text:name="S"><text:section-source xlink:href="${at}/a.txt" text:filter-name="Text"/><text:p>Stored</text:p></text:section>`;
const formula = (text) => `<table:table-cell table:formula="of:=${text}"/>`;
const html = (at) =>
  `<html><link rel="stylesheet" href="${at}/a.css"><body background="${at}/a.png"><p style="background:url(${at}/a.png)">Stored<img src="${at}/a.png"><iframe src="${at}/a.txt"></iframe>`;
const svg = (at) =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="99" height="99"><text y="20">Stored</text><image y="30" width="50" height="50" xlink:href="${at}/a.png"/></svg>`;
const wordXml = (at) =>
  `<?xml version="1.0"?><?mso-application progid="Word.Document"?><!DOCTYPE w:wordDocument [<!ENTITY e SYSTEM "${at}/a.txt">]><w:wordDocument xmlns:w="http://schemas.microsoft.com/office/word/2003/wordml"><w:body><w:p><w:r><w:t>Stored&e;</w:t></w:r></w:p></w:body></w:wordDocument>`;

/** Written by a LibreOffice that gets the file with its link still in it. */
const oldDoc = (at) =>
  writer.convert({
    content: flatOdf('text', `<text:p>Stored${frame(`${at}/a.png`)}</text:p>`),
    extension: 'fodt',
    exports: { document: { filter: 'MS Word 97' } },
    targetExtension: 'doc',
  });

const LINKED = [
  ['docx', (at) => docx(p('Stored') + p(drawing('r:link="far"')), { links: [['far', 'image', `${at}/a.png`]] })],
  [
    'docx',
    (at) => docx(p('Stored') + p(field(`INCLUDETEXT "${at}/a.txt"`)) + p(field(`INCLUDEPICTURE "${at}/a.png" \\d`))),
  ],
  ['odt', (at) => odt(`<text:p>${frame(`${at}/a.png`)}</text:p>${section(at)}`)],
  ['fodt', (at) => flatOdf('text', `<text:p>${frame(`${at}/a.png`)}</text:p>${section(at)}`)],
  [
    'fods',
    (at) =>
      flatOdf(
        'spreadsheet',
        `<table:table><table:table-row>${formula('&quot;Stored&quot;')}${formula(`COM.MICROSOFT.WEBSERVICE(&quot;${at}/a.txt&quot;)`)}${formula(`['${at}/a.txt'#$a.A1]`)}</table:table-row></table:table>`,
      ),
  ],
  ['rtf', (at) => `{\\rtf1 Stored{\\field{\\*\\fldinst INCLUDEPICTURE "${at}/a.png" \\\\d}{\\fldrslt }}\\par}`],
  ['html', html],
  ['doc', html],
  ['svg', svg],
  ['svg', (at) => svg(at).replace('xlink:href', 'href')],
  ['docx', (at) => docx(p('Stored') + p(drawing('r:embed="picture"')), { picture: svg(at) })],
  ['odt', (at) => odt(`<text:p>Stored${frame('Pictures/picture.png')}</text:p>`, { picture: gzipSync(svg(at)) })],
  [
    'fodt',
    (at) =>
      flatOdf(
        'text',
        `<text:p>Stored<draw:frame svg:width="2cm" svg:height="2cm"><draw:image><office:binary-data>${btoa(svg(at))}</office:binary-data></draw:image></draw:frame></text:p>`,
      ),
  ],
  ['html', (at) => `<p>Stored<img src="data:image/svg+xml;base64,${btoa(svg(at))}">`],
  ['xml', wordXml],
  ['slk', (at) => `ID;P\r\nC;Y1;X1;K"Stored"\r\nC;Y2;X1;EWEBSERVICE("${at}/a.txt")\r\nE\r\n`],
  ['doc', oldDoc],
];

describe.each([
  ['in its confinement', confined],
  ['where nothing confines it', unconfined],
])('LibreOffice %s', (_, office) => {
  test.each(LINKED)('reads no local file and makes no request for a %s file (%#)', async (extension, make) => {
    for (const at of [pathToFileURL(folder).href, server.url]) {
      const { content } = await office.finish(make(at), extension, 'pdf', { converter: 'L' });
      expect(textOf(content)).toContain('Stored');
      expect(textOf(content)).not.toContain('SECRET');
      expect(pictureWidths(content)).not.toContain(77);
    }
    expect(server.seen.connections).toBe(0);
  });
});

test('an SVG that becomes a picture reads no local file', async () => {
  const source = svg(pathToFileURL(folder).href).replace('<text y="20">Stored</text>', '');
  const { channels } = await sharp((await finish(source, 'svg', 'png')).content).stats();
  expect(channels.map(({ max }) => max)).toEqual([0, 0, 0, 0]);
});

test('a linked picture that is left out gives a warning', async () => {
  const { warnings } = await finish(LINKED[0][1](server.url), 'docx', 'pdf');
  expect(warnings).toMatchObject([{ code: 'link-not-loaded', message: expect.stringContaining('/a.png') }]);
});

test('macros do not run', async () => {
  const script = `<office:scripts><office:script script:language="ooo:Basic" xmlns:ooo="http://openoffice.org/2004/office"><ooo:libraries><ooo:library-embedded ooo:name="Standard"><ooo:module ooo:name="M"><ooo:source-code>Sub Main
ThisComponent.Text.String = "Changed"
End Sub</ooo:source-code></ooo:module></ooo:library-embedded></ooo:libraries></office:script><office:event-listeners xmlns:dom="http://www.w3.org/2001/xml-events" xmlns:ooo="http://openoffice.org/2004/office"><script:event-listener script:language="ooo:script" script:event-name="dom:load" xlink:href="vnd.sun.star.script:Standard.M.Main?language=Basic&amp;location=document"/></office:event-listeners></office:scripts>`;
  expect(textOf((await finish(flatOdf('text', '<text:p>Stored</text:p>', script), 'fodt', 'pdf')).content)).toBe(
    'Stored',
  );
});

test("a web page's pictures reach LibreOffice through the guarded fetch", async () => {
  const { content } = await finish(`<img src="${server.url}/a.png">`, 'html', 'pdf', {
    converter: 'L',
    allowHosts: [server.host],
  });
  expect(pictureWidths(content)).toEqual([77]);
});

test('with neither the bridge nor Landlock, a linked picture still stays out', async () => {
  vi.stubEnv('PLATEN_PYTHON', process.execPath);
  const bare = converter({ processes: 1 });
  try {
    for (const [extension, make] of [LINKED[0], LINKED[5]]) {
      const pdf = await bare.convert(make(pathToFileURL(folder).href), extension, 'pdf');
      expect([textOf(pdf).includes('Stored'), pictureWidths(pdf).includes(77)]).toEqual([true, false]);
    }
    const before = server.seen.connections;
    expect(textOf(await bare.convert(oldDoc(server.url), 'doc', 'pdf'))).toContain('Stored');
    expect(server.seen.connections).toBe(before);
  } finally {
    vi.unstubAllEnvs();
    await bare.close();
  }
});

test('the confinement keeps a program from other files exactly where the kernel is said to confine', () => {
  const office = findLibreOffice();
  const own = mkdtempSync(join(folder, 'own-'));
  writeFileSync(join(own, 'b.txt'), 'OWN');
  const reader = [
    office.pythons[0],
    '-c',
    'import sys\nfor path in sys.argv[1:]: print(open(path).read())',
    join(own, 'b.txt'),
    join(folder, 'a.txt'),
  ];
  const [command, ...args] = process.platform === 'linux' ? [office.pythons[0], CONFINE, own, ...reader] : reader;
  expect(spawnSync(command, args, { encoding: 'utf8' }).stdout).toBe(
    kernelConfines(office) ? 'OWN\n' : 'OWN\nSECRET\n',
  );
});
