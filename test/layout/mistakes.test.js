import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { PlatenError } from '../../lib/problems/problem.js';
import { canvas, element, file, label, linesOf, refusal, text } from './support.js';

const engine = createEngine();
const anchored = (id, anchor) => element(id, 'rect', [0, 0, 5, 5], { position: { mode: 'relative', anchor } });

describe('a wrong layout', () => {
  it.each([
    [label([text('a', { width: '4 inches' })]), 'Element "text", width: "4 inches" is not a length'],
    [label([text('a', { width: 40 })]), 'Element "text", width: 40 is not a length'],
    [label([text('a', { type: 'txet' })]), /Element "text", type: "txet" is not one of .* Did you mean "text"\?/],
    [label([text('a', { color: 'blurple' })]), 'Element "text", color: "blurple" is not a CSS colour'],
    [label([text('a', { id: undefined })]), 'Element 1, id: it is missing'],
    [label([text('a'), text('b')]), 'Element "text", id: an earlier element has the same id'],
    [
      label([text('a', { content: { expression: 'data.a +' } })]),
      'Element "text", content.expression: "data.a +" cannot be read',
    ],
    [label([text('a', { visible: 'rush' })]), 'Element "text", visible: "rush" means nothing here. Write data.rush'],
    [
      label([text('{d.a:upperCas}')]),
      /element "text", content\.value.*upperCase|upperCase.*element "text", content\.value/i,
    ],
    [
      label([text('a', { type: 'barcode', symbology: 'code12' })]),
      'Element "text", symbology: There is no barcode type',
    ],
    [
      label([anchored('a', 'logi'), text('', { id: 'logo' })]),
      'Element "a", position.anchor: no element has the id "logi". Did you mean "logo"?',
    ],
    [label([anchored('a', 'b'), anchored('b', 'a')]), 'circle: a → b → a'],
    [label([], { formatVersion: 2 }), 'The layout, formatVersion: 2 is not 1'],
    [label([], { schema: { type: 'objet' } }), /schema/],
    [
      canvas([]).toString().replace('"fields"', '"background":"a.png","fields"'),
      'The layout, fields: it needs at least one field',
    ],
    [canvas([{ name: 'a', type: 'Image' }]), 'Field "a", image.size: it is missing'],
    [canvas([{ name: 'a', position: { x: 'left', y: 1 } }]), 'Field "a", position.x: "left" is not a length'],
    [canvas([{ name: 'a', type: 'Date', dateFormat: '%Q' }]), 'Field "a", dateFormat: %Q is no strftime directive'],
    [
      canvas([{ name: 'a', type: 'Number', defaultValue: 'x' }]),
      'Field "a", defaultValue: "x" is not of the type Number',
    ],
    [canvas([{ name: 'a', placeholder: true, value: 'CERTIFICATE_ID' }]), 'Did you mean "CERTIFICATE_UID"?'],
    [
      canvas([{ name: 'a', textFormat: { style: { type: 'gradient' } } }]),
      'Field "a", textFormat.style.gradient: it is missing',
    ],
  ])('names the element and the property (%#)', async (layout, message) => {
    await expect(engine.compile(Buffer.from(layout))).rejects.toThrow(message);
  });

  it('lists all its mistakes', async () => {
    expect(
      await refusal(engine.compile(label([text('a', { height: undefined, heigth: '5mm', rotation: 'left' })]))),
    ).toEqual([
      'Element "text", height: it is missing. Add "height": "20mm".',
      'Element "text", rotation: "left" is not a number from -3600 to 3600.',
      'Element "text", heigth: there is no such property, so it is ignored. Did you mean "height"?',
    ]);
  });

  it('warns of a misspelt property', async () => {
    const { problems } = (await engine.compile(canvas([{ name: 'a', textFormat: { fontsize: 9 } }]))).inspect();
    expect(problems).toMatchObject([
      { code: 'unknown-property', message: expect.stringMatching(/textFormat\.fontsize.*"fontSize"/) },
    ]);
  });

  it('never ends in a crash, whatever a property holds', async () => {
    const layouts = [
      label([
        text('{d.a}', { visible: 'true', fontSize: 9 }),
        element('b', 'qrcode', [1, 1, 50, 50], { content: { expression: 'data.a' } }),
      ]),
      canvas([
        {
          name: 'a',
          type: 'String',
          defaultValue: 'x',
          textFormat: { maxWidth: 9, stroke: { width: 1 }, style: { colour: 'red' } },
        },
      ]),
    ].map((layout) => JSON.parse(layout));
    const slots = (owner) =>
      Object.entries(owner).flatMap(([key, value]) => [
        [owner, key],
        ...(typeof value === 'object' ? slots(value) : []),
      ]);
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom({ toString: 1 }, [null], '', 0, 1e308, 'constructor'),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...layouts),
      fc.nat(),
      odd,
      odd,
      async (sound, pick, value, a) => {
        const layout = structuredClone(sound);
        const [owner, key] = slots(layout)[pick % slots(layout).length];
        owner[key] = value;
        const outcome = await engine.render(file(layout), { a }, { extension: 'json' }).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(PlatenError);
        else expect(outcome.content.toString('latin1')).not.toMatch(/ (NaN|Infinity|undefined) /);
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 400 });
  });
});

describe('reading the file', () => {
  const source = JSON.stringify(JSON.parse(label([text('Grüße')])), null, 2);

  it.each([
    ['a missing comma', source.replace('1,', '1'), 'line 3, column 3: a comma is missing'],
    ['a comma too many', source.replace('"Test"', '"Test",'), 'line 5, column 3'],
    ['single quotes', source.replaceAll('"', "'"), 'line 2, column 3'],
    ['a Markdown fence', `\`\`\`json\n${source}\n\`\`\`\n`, 'line 1, column 1'],
    ['a cut', source.slice(0, 200), 'line 1'],
  ])('locates %s', async (_, broken, place) => {
    await expect(engine.render(Buffer.from(broken))).rejects.toThrow(`The layout has a mistake at ${place}`);
  });

  it.each(['utf8', 'utf16le'])('reads %s with a byte order mark', async (encoding) => {
    const { content } = await engine.render(Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`, encoding));
    expect(linesOf(content)).toEqual(['Grüße']);
  });

  it.each([
    ['{"fields": ["{d.a}"], "dimensions": {"x": 1}}', '{"fields": ["1"], "dimensions": {"x": 1}}'],
    ['{"elements": [{"id": {d.a} }]}', '{"elements": [{"id": 1 }]}'],
  ])('leaves %s a text template', async (template, filled) => {
    expect((await engine.render(Buffer.from(template), { a: 1 }, { extension: 'json' })).content.toString()).toBe(
      filled,
    );
  });
});

describe('limits', () => {
  const at = (dpi) => ({ convertTo: { formatName: 'png', formatOptions: { dpi } } });
  const poster = label([], { dimensions: { width: '100in', height: '100in' } });

  it.each([
    ['pixels', poster, at(300), 'limits.pixels'],
    ['dpi', label([]), at(0), 'formatOptions.dpi must be a number'],
    ['targets', label([]), { convertTo: 'docx' }, 'A layout cannot be converted to "docx"'],
    ['characters', label([text('a '.repeat(60_000))]), {}, '100,000 characters'],
    ['aborted calls', label([]), { signal: AbortSignal.abort() }, /abort/i],
  ])('refuses %s past the bound', async (_, layout, options, message) => {
    await expect(engine.render(layout, {}, options)).rejects.toThrow(message);
  });
});
