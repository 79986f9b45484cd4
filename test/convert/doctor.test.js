import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { fontsOf } from '../../lib/formats/conversion/font-names.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';
import { docx, flatOdf, p } from './documents.js';

const PLATEN = fileURLToPath(new URL('../../dist/bin/platen.js', import.meta.url));
const doctor = (args, options) =>
  spawnSync(process.execPath, [PLATEN, 'doctor', ...args], { encoding: 'utf8', ...options });
const font = (name) => `<w:rPr><w:rFonts w:ascii="${name}"/></w:rPr>`;

test('tries each converter and the template, and names the fonts that it lacks', async () => {
  const runs = ['Liberation Serif', 'No Such Grotesk'].map((name) => `<w:r>${font(name)}<w:t>{d.name}</w:t></w:r>`);
  const styles = `<w:style w:type="paragraph" w:styleId="Spare">${font('Unused Sans')}</w:style>`;
  const { status, stdout } = doctor(['-', '--json'], { input: await docx(p(runs.join('')), { styles }) });
  const levels = Object.fromEntries(JSON.parse(stdout).map(({ subject, level }) => [subject, level]));
  expect(levels).toMatchObject({
    'Python bridge': 'ok',
    'Slides to PDF': 'ok',
    'HTML to PDF': 'ok',
    'Font Liberation Serif': 'ok',
    'Font No Such Grotesk': 'warning',
    'Template to PDF': 'ok',
  });
  expect([status, levels['Font Unused Sans']]).toEqual([0, undefined]);
});

test('fails without LibreOffice, and says how to install it', () => {
  const { status, stdout } = doctor([], {
    env: { ...process.env, PLATEN_LIBREOFFICE: '/nowhere', PLATEN_CHROMIUM: '/nowhere' },
  });
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/error +LibreOffice .*Install it with .*\nwarning +Chromium/),
  ]);
});

test('finds the fonts of web pages and OpenDocument files', async () => {
  const html = `<style>@font-face{font-family:Own;src:url(a)}p{font-family:"Fancy One",serif}b{font-family:Own}i{font-family:serif}</style>`;
  expect(await fontsOf(Buffer.from(html), DEFAULT_LIMITS)).toEqual(['Fancy One']);
  const style = (name) =>
    `<style:style style:name="${name}"><style:text-properties fo:font-family="'${name} Sans'"/></style:style>`;
  const text = flatOdf(
    'text',
    '<text:p text:style-name="Used"/>',
    `<office:styles>${style('Used')}${style('Spare')}</office:styles>`,
  );
  expect(await fontsOf(text, DEFAULT_LIMITS)).toEqual(['Used Sans']);
});
