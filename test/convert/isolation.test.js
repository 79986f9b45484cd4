import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test, vi } from 'vitest';
import { CONFINE, kernelConfines } from '../../lib/convert/office/confinement.js';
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
const { finish, close } = converter({ processes: 1 });

afterAll(async () => {
  await close();
  server.close();
  rmSync(folder, { recursive: true });
});

const section = (at) =>
  `<text:section text:name="S"><text:section-source xlink:href="${at}/a.txt" text:filter-name="Text"/><text:p>Stored</text:p></text:section>`;
const formula = (text) => `<table:table-cell table:formula="of:=${text}"/>`;
const html = (at) =>
  `<html><link rel="stylesheet" href="${at}/a.css"><body background="${at}/a.png"><p style="background:url(${at}/a.png)">Stored<img src="${at}/a.png"><iframe src="${at}/a.txt"></iframe>`;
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
  [
    'svg',
    (at) =>
      `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="99" height="99"><text y="20">Stored</text><image y="30" width="50" height="50" xlink:href="${at}/a.png"/></svg>`,
  ],
];

test.each(LINKED)('a %s file (%#) reads no local file and makes no request', async (extension, make) => {
  for (const at of [pathToFileURL(folder).href, server.url]) {
    const { content } = await finish(make(at), extension, 'pdf', { converter: 'L' });
    expect(textOf(content)).toContain('Stored');
    expect(textOf(content)).not.toContain('SECRET');
    expect(pictureWidths(content)).not.toContain(77);
  }
  expect(server.seen.connections).toBe(0);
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
