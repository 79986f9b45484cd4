// One target for each parser that is ours. Each takes a random source and gives an input and the way to run it.
import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { XMLValidator } from 'fast-xml-parser';
import sharp from 'sharp';
import { readAllRows } from '../../dist/lib/batch/rows/open.js';
import { createEngine } from '../../dist/lib/index.js';
import { doc, p, row, table } from '../support/docx.js';
import { unzip, zip } from '../support/zip.js';
import { mutate } from './mutate.mjs';

const engine = createEngine({ limits: { repetitions: 100_000, outputSize: 50e6, pixels: 4e6 } });
const file = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const words = (list) => list.split(/\s+/).concat(' ', '\n');
const cases = ['aggregators', 'conditions', 'formatters', 'loops', 'paths'].flatMap((name) =>
  JSON.parse(file(`test/language/cases/${name}.json`)),
);

const DATA = { a: 'x<&"', n: 1.5, yes: true, e: [], o: { k: 1 }, l: [{ n: 1, s: [1, 2] }, null, { n: 'b', s: [] }] };
const WHOLE_TAGS =
  words(`{d.a} {d.l[i].n} {d.l[i+1]} {d.l[i].s[i]} {d.l[i].s[i+1]} {d.l[i+1].s[i+1]} {d.e[i]} {d.e[i+1]} {d.yes:hideBegin}
  {d.yes:hideEnd} {d.yes:drop(row)} {d.yes:drop(col)} {d.yes:drop(p,2)} {d.yes:drop(table)} {d.a:html} {d.a:color(row)} {d.l[].n:aggSum}`);
const TAGS = WHOLE_TAGS.concat(
  words(`{ } < > d. c. [ ] [i] [i+1] [] ( ) : , ' " ‘ . .. .i $a {#a= t( = != * - 1e99 -1 null __proto__ length
  :set(c.x) :set(.y) :set(d.l[].z) :set(c.g[k=.n].l[]) :aggStr :cumSum :ifEQ( :show( :and( :add( :formatD( :formatN( :substr( :padl( :formatI( :formatC(`),
);
const SECTIONS = words(
  '{ } {{ }} {#l} {/l} {^e} {/} {.} {@a} {{#each {{/each}} {{else}} {{#if ../ | : " ( ) [ ] => ? + * . |sort:"n" |group:2 |loop .map( .repeat( ` ${',
);
const MARKUP = WHOLE_TAGS.concat(
  words(`< > </ /> = " ' & &amp; &#x110000; &#0; <!-- --> <![CDATA[ ]]> <? <!DOCTYPE <p> </p> <tr> <td> </table> <li> <ul> <ol> <table> <br>
  <script> </script> <style> <a href= <img src= colspan=9 rowspan=0 style=" <d.a> | ** # - \`\`\` [a](b)`),
);
const FORMULAS = words(`A1 $B$2 C:C 3:3 A1:XFD1048576 : ! ' " [ ] [#All] # #REF! ( ) , SUM( LOG10( 0 1048577 R1C1 { }`);
const JSON_WORDS = words('{ } [ ] " : , null -1 0 1e9 1e-9 true "" "x" [] {} $ {d.a} __proto__ % mm');

function checkWellFormed(xml) {
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) throw new Error(`The result is not well-formed: ${verdict.err.msg}`);
}

async function fill(template, data, options) {
  const compiled = await engine.compile(template, options);
  compiled.inspect();
  return (await compiled.render(data)).content;
}

async function fillPackage(template, data) {
  for (const [name, content] of Object.entries(await unzip(await fill(template, data)))) {
    if (/\.(xml|rels)$/.test(name) && content) checkWellFormed(content);
  }
}

const textTarget = (seeds, grammar, options) => (random) => {
  const input = mutate(random.pick(seeds), grammar, random);
  return { input, run: () => fill(Buffer.from(input), DATA, options) };
};

/** `change` gives a part anew and says what it did. The package itself stays readable. */
const packageTarget = (examples, change) => {
  const load = async (name) => ({
    files: await unzip(file(`examples/${parse(name).name}/${name}`)),
    data: JSON.parse(file(`examples/${parse(name).name}/${parse(name).name}.json`)),
  });
  let loaded;
  return async (random) => {
    loaded ??= examples.map(load);
    const { files, data } = await random.pick(loaded);
    const changes = [];
    const changed = Object.entries(files).map(([name, content]) => [
      name,
      typeof content === 'string' ? change(content, random, (what) => changes.push(`${name}: ${what}`)) : content,
    ]);
    return {
      input: changes.join('\n'),
      run: async () => fillPackage(await zip(Object.fromEntries(changed), {}, 'STORE'), { ...DATA, ...data }),
    };
  };
};

/** Changes some of the texts that `pattern` finds. */
const someTexts = (pattern, change) => (xml, random, say) =>
  xml.replace(pattern, (whole, open, text) => {
    if (random.below(12) > 0) return whole;
    const next = change(text, random)
      .replace(/&(?!\w+;)/g, '&amp;')
      .replaceAll('<', '&lt;')
      .replace(/[^\n -\uD7FF]|"/g, '');
    say(`${open}${text} → ${next}`);
    return open + next;
  });

/** Leaves out or doubles elements, and leaves out or spoils attributes, as a careless writer of files might. */
function someMarkup(xml, random, say) {
  if (random.below(3) > 0) return xml;
  let changed = xml;
  for (let round = 1 + random.below(3); round > 0; round--) {
    const isAttribute = random.below(2) === 0;
    const pattern = isAttribute ? /( (?!xmlns|version|encoding|standalone)[\w:]+)="[^"]*"/g : /<([\w:]+)(?: [^>]*)?>/g;
    const found = random.pick([...changed.matchAll(pattern)].slice(isAttribute ? 0 : 1));
    if (!found) continue;
    const end = isAttribute || found[0].endsWith('/>') ? found.index + found[0].length : endOfElement(changed, found);
    const old = changed.slice(found.index, end);
    const spoilt = isAttribute ? `${found[1]}="${random.pick(['', '0', '-1', '1.5', '99999999999', 'x'])}"` : old + old;
    const next = random.below(2) ? spoilt : '';
    say(`${old.slice(0, 60)} → ${next.slice(0, 60)}`);
    changed = changed.slice(0, found.index) + next + changed.slice(end);
  }
  return changed;
}

function endOfElement(xml, start) {
  let depth = 0;
  for (const { 0: tag, index } of xml.slice(start.index).matchAll(new RegExp(`</?${start[1]}(?: [^>]*)?>`, 'g'))) {
    if (!tag.endsWith('/>')) depth += tag[1] === '/' ? -1 : 1;
    if (depth === 0) return start.index + index + tag.length;
  }
}

const PACKAGES = ['invoice.docx', 'letter.odt', 'report.xlsx', 'deck.pptx'];
const pixels = () => sharp({ create: { width: 9, height: 7, channels: 3, background: 'red' } });
const BMP = Buffer.concat([
  Buffer.from('424d460000000000000036000000280000000200000002000000010018', 'hex'),
  Buffer.alloc(41),
]);
const pictures = Promise.all([
  ...['png', 'jpeg', 'gif'].map((type) => pixels().toFormat(type).toBuffer()),
  ...['png', 'jpeg'].map((type) => pixels().withMetadata({ orientation: 6 }).toFormat(type).toBuffer()),
  BMP,
]);
const withTags = (text, random) =>
  [text + random.pick(WHOLE_TAGS), random.pick(WHOLE_TAGS) + random.pick(WHOLE_TAGS), ''][random.below(3)];
const small = doc(p('{d.a}'), table(row('{d.l[i].n}'), row('{d.l[i+1]}')));
const rich = doc(p('a {d.v:html} b'), table(row('{d.v:markdown}')));
const svg =
  '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" viewBox="0 0 9 9"><style>a{fill:red}</style><g transform="scale(2)"><use href="#a"/><text>a&amp;b</text></g></svg>';

export const targets = {
  tags(random) {
    const { template, data, options } = random.pick(cases);
    const input = mutate(template + (random.below(3) ? '' : random.pick(cases).template), TAGS, random);
    return { input, run: () => fill(Buffer.from(input), random.below(4) ? data : DATA, options) };
  },
  sections: textTarget(
    [
      '<p>{#l|filter:"n":">":0}</p><p>{#filtered}{n * 2 | formatN:1}{/}</p>{/l}{l.map(x => x.n).join("-")}',
      '{{#each l}}\n{{@index}} {{../a}}{{else}}{{{a}}}\n{{/each}}',
    ],
    SECTIONS,
    { extension: 'html' },
  ),
  xml: textTarget(
    [
      '<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "x">]><r a="{d.a}"><i>&e;<d.a>{d.l[i].n}</i><![CDATA[{d.a}]]><i>{d.l[i+1]}</i></r>',
    ],
    MARKUP,
    { extension: 'xml' },
  ),
  html: textTarget(
    [
      '<!doctype html><style>p{color:{d.a}}</style><script>a="{d.a}"</script><table><tr><td colspan=2><a href={d.a}>{d.l[i].n}<tr><td>{d.l[i+1]}<td>x</table><p>&nbsp;',
    ],
    MARKUP,
    { extension: 'html' },
  ),
  csv: textTarget(['a,"b {d.a}"\r\n{d.l[i].n},x{d.l[i].s[i]};{d.l[i].s[i+1]}\r\n{d.l[i+1]}\r\n'], TAGS, {
    extension: 'csv',
  }),
  async zip(random) {
    const bytes = Buffer.from(
      mutate((await small).toString('latin1'), ['\0', '\xFF\xFF\xFF\xFF', 'PK\x01\x02'], random),
      'latin1',
    );
    const input = random.below(2) ? bytes : (await small).map((byte) => (random.below(400) ? byte : random.below(256)));
    return { input: input.toString('base64'), run: () => fill(input, DATA) };
  },
  packages: packageTarget(PACKAGES, someTexts(/(<(?:w:t|a:t|t|text:p|text:span)(?: [^<>]*[^/])?>)([^<]*)/g, withTags)),
  parts: packageTarget([...PACKAGES, 'sales.xlsx', 'charts.docx'], someMarkup),
  formulas: packageTarget(
    ['sales.xlsx', 'report.xlsx'],
    someTexts(/(<(?:f|formula|c:f|definedName)(?: [^<>]*[^/])?>| s?q?ref=")([^<"]*)/g, (text, random) =>
      mutate(text, FORMULAS, random),
    ),
  ),
  async pictures(random) {
    const seed = random.pick(await pictures);
    const bytes = random.below(2)
      ? Buffer.from(mutate(seed.toString('latin1'), ['\0', '\xFF\xFF', '\xFF\xC0'], random), 'latin1')
      : seed.map((byte) => (random.below(40) ? byte : random.below(256)));
    const v = `data:image/png;base64,${bytes.toString('base64')}`;
    return { input: v, run: () => fill(Buffer.from('{%v}'), { v }, { extension: 'html' }) };
  },
  'rich-text'(random) {
    const v = mutate(
      random.pick([
        '<h1>a</h1><ol start=3><li>b<ul><li><b style="color:red">c</b></ul></ol><table><tr><td rowspan=2>d<td>e<tr><td><a href="https://example.com">f</a></table>',
        '# a\n\n1. b\n   - *c*\n\n|d|e|\n|-|-|\n|f|g|',
      ]),
      MARKUP,
      random,
    );
    return { input: v, run: async () => fillPackage(await rich, { v }) };
  },
  svg(random) {
    const v = mutate(svg, MARKUP, random);
    return {
      input: v,
      run: () =>
        fill(
          Buffer.from('{%v}'),
          { v: `data:image/svg+xml;base64,${Buffer.from(v).toString('base64')}` },
          { extension: 'html' },
        ),
    };
  },
  layouts(random) {
    const input = mutate(
      String(file(random.pick(['examples/label/template.json', 'examples/badge/template.json']))),
      JSON_WORDS,
      random,
    );
    const run = async () => {
      const template = await engine.compile(Buffer.from(input), { extension: 'json' });
      await template.render(template.inspect().sample);
    };
    return { input, run };
  },
  rows(random) {
    const [name, seed] = random.pick([
      ['rows.csv', 'Title\r\n\r\nname;day;score\r\n"A;B";01/02/2024;1.234,5\r\nC;13/02/2024;007\r\n'],
      ['rows.json', '[{"name": "A\\"]", "tags": [1, {"a": 2}]}, {"name": "B"}]'],
      ['rows.jsonl', '{"name": "A"}\n\n{"name": "B"}\n'],
    ]);
    const input = mutate(seed, JSON_WORDS.concat(';', '\t', '\r', 'sep=,', '\uFEFF'), random);
    return { input, run: () => readAllRows({ bytes: Buffer.from(input), name }) };
  },
};
