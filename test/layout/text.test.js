import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { pdfPageAsPng } from '../support/scan.js';
import { codesOf, label, linesOf, pixelsOf, text } from './support.js';

const engine = createEngine();
const AT_72 = { convertTo: { formatName: 'png', formatOptions: { dpi: 72 } } };
const set = (value, style, box, using = engine) => using.render(label([text(value, style, box)]));
const inkOf = async (value, style, box) =>
  (await pixelsOf((await engine.render(label([text(value, style, box)]), {}, AT_72)).content)).ink;
const fontsOf = ({ content }) =>
  execFileSync('pdffonts', ['-'], { input: content })
    .toString()
    .match(/(?<=\+)\S+/g);
const WORDS = 'alpha beta gamma delta epsilon zeta';

describe('fitting', () => {
  it.each([
    ['wraps at spaces', WORDS, {}, ['alpha beta', 'gamma delta', 'epsilon zeta'], []],
    ['cuts a word that is too long', 'W'.repeat(8), {}, ['WWWWWW', 'WW'], []],
    ['breaks at a soft hyphen', 'extra\u00adordinarily', {}, ['extra-', 'ordinarily'], []],
    ['keeps line ends', 'a\r\nb', {}, ['a', 'b'], []],
    ['ends in an ellipsis', WORDS, { overflow: 'ellipsis', maxLines: 1 }, ['alpha beta…'], []],
    [
      'warns of what does not fit',
      `${WORDS} eta theta`,
      {},
      ['alpha beta', 'gamma delta', 'epsilon zeta', 'eta theta'],
      ['text-overflow'],
    ],
    ['stops shrinking at the least size', WORDS, { minFontSize: 8, wrap: false }, [WORDS], ['text-overflow']],
  ])('%s', async (_, value, style, lines, warnings) => {
    const result = await set(value, style, [10, 10, 60, 36]);
    expect([linesOf(result.content), codesOf(result)]).toEqual([lines, warnings]);
  });

  it('shrinks no more than it must', async () => {
    const { left, right } = await inkOf('Unbreakable', { fontSize: 60, overflow: 'shrink' }, [20, 10, 120, 80]);
    expect(right).toBeLessThanOrEqual(140);
    expect(right - left).toBeGreaterThan(114);
  });

  it('keeps any shrunk text inside its box', async () => {
    const words = fc.array(fc.stringMatching(/^[A-Za-zα-ωа-я]{1,14}$/), { minLength: 1, maxLength: 25 });
    const property = fc.asyncProperty(words, async (list) => {
      const ink = await inkOf(list.join(' '), { fontSize: 30, overflow: 'shrink' }, [40, 20, 120, 60]);
      expect(Math.min(ink.left - 38, ink.top - 20, 161 - ink.right, 80 - ink.bottom)).toBeGreaterThanOrEqual(0);
    });
    await fc.assert(property, { seed: 9, numRuns: 25 });
  });

  it('clips, and aligns both ways', async () => {
    expect((await inkOf(WORDS, { overflow: 'clip', wrap: false }, [10, 10, 40, 20])).right).toBeLessThanOrEqual(50);
    const corner = await inkOf('H', { align: 'right', verticalAlign: 'bottom' });
    expect([corner.right, corner.bottom]).toEqual([expect.closeTo(189, -0.5), expect.closeTo(88, -0.5)]);
    const middle = await inkOf('H', { align: 'center', verticalAlign: 'middle' });
    expect([middle.left + middle.right, middle.top + middle.bottom]).toEqual([
      expect.closeTo(200, -0.5),
      expect.closeTo(100, -0.5),
    ]);
  });

  it('kerns a PDF as it kerns a picture', async () => {
    const style = { fontSize: 24 };
    const inPdf = await pixelsOf(pdfPageAsPng((await set('AVAVAVAVAV', style)).content, 1, 72));
    const { right } = await inkOf('AVAVAVAVAV', style);
    expect(right).toBeLessThan(158);
    expect(Math.abs(inPdf.ink.right - right)).toBeLessThanOrEqual(1);
  });
});

describe('fonts', () => {
  it.each([
    [{}, 'Arimo-Regular'],
    [{ fontFamily: 'Times New Roman', fontWeight: 'bold' }, 'Tinos-Bold'],
    [{ font: { family: '"No Such", monospace', style: 'italic' } }, 'Cousine-Italic'],
  ])('%j covers Latin, Greek and Cyrillic', async (style, name) => {
    const result = await set('Łódź Việt Ωμέγα Їжак €5', style);
    expect([linesOf(result.content), fontsOf(result), result.warnings]).toEqual([
      ['Łódź Việt Ωμέγα Їжак €5'],
      [name],
      [],
    ]);
  });

  it('warns of a missing glyph and of an unknown family', async () => {
    const { warnings } = await set('Tokyo 東', { fontFamily: 'Tinso' });
    expect(warnings).toMatchObject([
      { code: 'unknown-font', message: expect.stringContaining('Did you mean "Tinos"?') },
      { code: 'missing-glyph', message: expect.stringContaining('Element "text": no font has "東" (U+6771)') },
    ]);
  });

  it("uses a user's fonts by name and for what the others lack", async () => {
    const dejaVu = execFileSync('fc-match', ['-f', '%{file}', 'DejaVu Sans']).toString();
    const medium = createRequire(import.meta.url).resolve('@expo-google-fonts/arimo/500Medium/Arimo_500Medium.ttf');
    const own = createEngine({ fonts: [dejaVu, dirname(medium)] });
    const named = await set('office', { fontFamily: 'dejavu sans' }, undefined, own);
    expect([linesOf(named.content), fontsOf(named)]).toEqual([['office'], ['DejaVuSans']]);
    const lent = await set('done ✓', { fontWeight: 500 }, undefined, own);
    expect([fontsOf(lent), lent.warnings]).toEqual([['Arimo-Medium', 'DejaVuSans'], []]);
  });

  it.each([
    ['/no/such/font.ttf', 'it does not exist'],
    [import.meta.filename, 'cannot be used'],
  ])('refuses the font %s', async (path, reason) => {
    await expect(set('a', {}, undefined, createEngine({ fonts: [path] }))).rejects.toThrow(reason);
  });

  it('orders right-to-left text', async () => {
    const pathOf = async (value, style) =>
      /d="M[^"]+"(?=\/><\/g>\n<\/svg>)/.exec(
        (await engine.render(label([text(value, style)]), {}, { convertTo: 'svg' })).content,
      )[0];
    // U+202D forces left to right, so the second text is the first as it should be seen.
    expect(await pathOf('אב (12) cd', { direction: 'rtl', align: 'left' })).toBe(await pathOf('\u202dcd (12) בא'));
  });
});
