import { describe, expect, it } from 'vitest';
import { compile, render } from '../../lib/index.js';
import { bold, cell, doc, outlineOf, p, row, table } from '../support/docx.js';
import { validationErrors } from '../support/validator.js';

const data = {
  name: 'Ada',
  'first name': 'A',
  'Price (net)': 5,
  '1st': 1,
  'VAT %': 19,
  unnamed: [{ name: null, note: null }],
  markup: '<b>x</b>',
  yes: true,
  none: [],
  town: { name: 'Oslo' },
  words: ['x', 'y'],
  teas: [
    { tea: 'Assam', kind: 'black', price: 6, packs: 2 },
    { tea: 'Sencha', kind: 'green', price: 9, packs: 1 },
    { tea: 'Keemun', kind: 'black', price: 4, packs: 3 },
  ],
};

async function filled(template, options) {
  const { content, warnings } = await render(Buffer.from(template), data, { extension: 'html', ...options });
  expect(warnings).toEqual([]);
  return content.toString();
}

describe('sections', () => {
  it.each([
    ['{name} {town.name} {first name} {markup}', 'Ada Oslo A &lt;b&gt;x&lt;/b&gt;'],
    ['{Price (net)} {1st} {VAT %}', '5 1 19'],
    ['{#words}{#yes}{.}{$index}{/yes}{/words}', 'x0y1'],
    ['{#unnamed}{name}{note}{/unnamed}', 'Ada'],
    ['{@markup}', '<b>x</b>'],
    ['{#teas}{tea}={price * packs} {name};{/teas}', 'Assam=12 Ada;Sencha=9 Ada;Keemun=12 Ada;'],
    ['{#words}{$index}{.}{/}', '0x1y'],
    ['{#yes}Y{/yes}{^yes}N{/yes}{#none}1{/none}{^none}0{/none}{#absent}?{/absent}', 'Y0'],
    ['{#town}{name}{/town}', 'Oslo'],
    ['{#teas.length > 2}many{/}{#name == "Ada"}!{/}', 'many!'],
    ['{#teas|group:2}[{#group}{packs}{/group}]{/teas|group:2}', '[21][3]'],
    ['{#2|loop}{name}{/2|loop}', 'AdaAda'],
    ['{#teas|filter:"price":">":"5"}{#filtered}{tea} {/filtered}{/teas|filter:"price":">":"5"}', 'Assam Sencha '],
    ['{#teas|sort:"price":"dec"}{#sorted}{price}{/sorted}{/teas}', '964'],
    ['{#teas|distinct:"kind":"asc"}{kind} {/}', 'black green '],
    ['{#teas|break:"kind"}{break[0].kind}:{#break}{packs}{/break} {/}', 'black:23 green:1 '],
    ['{#teas}{price | formatN:1} {tea:upperCase} {/teas}', '6.0 ASSAM 9.0 SENCHA 4.0 KEEMUN '],
    ['<p>{#words}</p><p>{.}</p><p>{/words}</p>', '<p>x</p><p>y</p>'],
    [
      '<table><tr><td>{#words}a</td><td>{.}{/words}</td></tr></table>',
      '<table><tr><td>a</td><td>x</td></tr><tr><td>a</td><td>y</td></tr></table>',
    ],
    ['<style>p{name}</style><a href={name}>{#yes}{/}</a>', '<style>p{name}</style><a href="Ada"></a>'],
    ['{d.name} {name} {{name}}', 'Ada {name} {{name}}'],
    ['{#constructor}1{/}{__proto__ ? 1 : 2}', '2'],
  ])('%s', async (template, expected) => expect(await filled(template)).toBe(expected));

  it('leaves braces around unknown names alone, unless the syntax is certain', async () => {
    const outcome = async (template, syntax) => {
      const { content, warnings } = await render(Buffer.from(template), data, { extension: 'txt', syntax });
      return [content.toString(), warnings.map((each) => each.message)];
    };
    expect(await outcome('{x} {y}')).toEqual(['{x} {y}', []]);
    expect(await outcome('{name} {nmae}')).toEqual(['Ada {nmae}', [expect.stringContaining('Did you mean "name"?')]]);
    expect(await outcome('{x}', 'sections')).toEqual(['', [expect.stringContaining('no key "x"')]]);
    expect(await outcome('{name}', 'carbone')).toEqual(['{name}', []]);
  });

  it('reports sections that cross or never end', async () => {
    const { problems } = await render(Buffer.from('{/z}{#a}{#b}{/a}{x|nope}'), {}, { extension: 'txt' }).catch(
      (error) => error,
    );
    expect(problems.map((each) => each.code)).toEqual([
      'unknown-formatter',
      'stray-section-end',
      'crossed-sections',
      'unclosed-section',
    ]);
  });
});

describe('mustache', () => {
  it('names a start that cannot be read', async () => {
    const { problems } = await filled('{{#if (eq a 1)}}x{{/if}}').catch((error) => error);
    expect(problems[0]).toMatchObject({ code: 'unreadable-tag', tag: '{{#if (eq a 1)}}' });
  });

  it.each([
    [
      '{{name}} {{ town.name }} {{markup}} {{{markup}}} {{&markup}}{{! note }}',
      'Ada Oslo &lt;b&gt;x&lt;/b&gt; <b>x</b> <b>x</b>',
    ],
    ['{{#each teas}}{{#if price > 8}}a{{else if price > 5}}b{{else}}c{{/if}}{{/each}}', 'bac'],
    ['{{#if none}}a{{else if absent}}b{{else unless none}}c{{/if}}!', 'c!'],
    ['{{#each teas as |each|}}{{#each words}}{{each.packs}}{{@../index}} {{/each}}{{/each}}', '20 20 11 11 32 32 '],
    ['{{#with town}}{{@root.name}}{{/with}} {{teas.[1].tea}} {{[first name]}}', 'Ada Sencha A'],
    ['a\n {{~name~}} \n{{~name}} b', 'aAdaAda b'],
    ['a\n  {{! note }}\nb', 'a\nb'],
    ['{{#if yes}}<b class="x">{{else}}<b>{{/if}}a</b>', '<b class="x">a</b>'],
    ['{{#none}}<a href="x">{{/none}}a{{#none}}</a>{{/none}}', 'a'],
    ['<p>{{#each words}}{{this}}{{#unless @last}}</p><p>{{/unless}}{{/each}}</p>', '<p>x</p><p>y</p>'],
    ['{{#unnamed}}[{{name}}]{{/unnamed}}', '[]'],
    ['{{#teas}}{{tea}} {{/teas}}{{^none}}-{{/none}}', 'Assam Sencha Keemun -'],
    ['{{#each words}}{{@index}}{{this}}{{#unless @last}},{{/unless}}{{/each}}', '0x,1y'],
    ['{{#each town}}{{@key}}={{this}} {{../name}}{{/each}}', 'name=Oslo Ada'],
    ['{{#if none}}a{{else}}b{{/if}}{{#each none}}c{{else}}d{{/each}}{{#with town}}{{name}}{{/with}}', 'bdOslo'],
    ['<ul>\n  {{#words}}\n  <li>{{.}}</li>\n  {{/words}}\n</ul>', '<ul>\n  <li>x</li>\n  <li>y</li>\n</ul>'],
    ['<style>a{b:c}p{{ margin: 0; }}</style>{{name}} {name}', '<style>a{b:c}p{{ margin: 0; }}</style>Ada {name}'],
  ])('%s', async (template, expected) => expect(await filled(template)).toBe(expected));
});

describe('in Word', () => {
  const CASES = [
    [p('Hi {na', bold('me}'), '{#words} {.}{/', 'words}!'), 'Hi Ada x y!¶'],
    [p('{#words}') + p('{.}') + p('{/words}'), 'x¶y¶'],
    [p('{#yes}{#words}') + p('{.}') + p('{/words}{/yes}'), 'x¶y¶'],
    [p('A {#words}{.}') + p('{/words}Z'), 'A x¶y¶Z¶'],
    [p('A {#yes}b') + p(bold('c{/yes} d')), 'A b¶c d¶'],
    [p('A {#none}b') + table(row('c')) + p('{/none}d'), 'A d¶'],
    [table(row(cell(p('{#yes}a{/yes} {#words}{.}'), p('-{/words}')))), '[a x¶-y¶-|]'],
    [p('A {#yes}{#words}{.}') + p('{/words}{/yes}Z'), 'A x¶y¶Z¶'],
    [p('A {#none}b') + p('c{/none}{^none}d') + p('e{/none} f'), 'A d¶e f¶'],
    [p('A {#yes}b') + p('{/yes}{#words}') + table(row('{.}{/words}')), 'A ¶b¶[x|][y|]'],
    [p('{-w:p words}{.}{/words}'), 'x¶y¶'],
    [table(row('{-w:tr words}{.}{/words}', 'b')), '[x|b|][y|b|]'],
    [table(row('H', 'I'), row('{#teas}{tea}', '{packs}{/teas}')), '[H|I|][Assam|2|][Sencha|1|][Keemun|3|]'],
    [table(row('{#none}a', 'b'), row('c', 'd{/none}')) + p('z'), 'z¶'],
    [table(row(cell('{#none}', 'x', '{/none}'))), '[|]'],
    [p('{#words}') + table(row('{.}{/words}')), '[x|][y|]'],
  ];

  it.each(CASES)('%#', async (body, expected) =>
    expect(await outlineOf((await render(await doc(body), data)).content)).toBe(expected),
  );

  it('reads Mustache that is cut between its braces', async () => {
    const template = await doc(table(row(p('{', '{#each words}}{{this}', '}'), '{{/each}}')));
    expect(await outlineOf((await render(template, data)).content)).toBe('[x||][y||]');
  });

  it('gives valid files', async () => {
    const { content } = await render(await doc(...CASES.map(([body]) => body + p())), data);
    expect(await validationErrors(content, 'docx')).toEqual([]);
  });
});

it('inspects both, with a sample that renders without a warning', async () => {
  for (const source of [
    '{name}{#paid}!{/}{#teas|sort:"tea"}{#sorted}{tea}{price * packs}{/}{/}',
    '{{name}}{{#if paid}}{{/if}}{{#each teas}}{{tea}}{{price:formatC}}{{/each}}',
    '{{name}}{{#if paid}}{{/if}}{{#each teas as |each|}}{{each.tea}}{{each.price:formatC}}{{/each}}',
  ]) {
    const template = await compile(Buffer.from(source), { extension: 'txt' });
    const { sample, schema } = template.inspect();
    expect(sample).toMatchObject({ name: 'name', paid: true, teas: [{ tea: 'tea 1', price: 1 }, { price: 2 }] });
    expect((await template.render(sample, { schema })).warnings).toEqual([]);
  }
});
