// The same document, packed as different writers pack it, gives the same text in every format.
import { readFileSync } from 'node:fs';
import JSZip from 'jszip';
import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { docxWith, outlineOf, p } from '../support/docx.js';
import { newValidationErrors } from '../support/validator.js';
import { unzip } from '../support/zip.js';

const EXAMPLES = ['invoice.docx', 'sales.xlsx', 'deck.pptx', 'letter.odt'];

function pack(files, { change = (text) => text, rename = (name) => name, ...options } = {}) {
  const zip = new JSZip();
  for (const [name, content] of files) {
    zip.file(rename(name), /\.(xml|rels)$/.test(name) ? change(content) : content, { createFolders: false });
  }
  return zip.generateAsync({ type: 'nodebuffer', compression: 'DEFLATE', ...options });
}

const inUtf16 = (xml) => Buffer.from(`\uFEFF${xml.replace(/encoding="utf-8"/i, 'encoding="UTF-16"')}`, 'utf16le');
const PREFIX = /(?<=<\/?| |xmlns:)(w|a|p|r|c|xdr|text|table|office|style|draw|fo)(?=:[\w-]+[\s=/>]|="(http|urn))/g;
const FORMS = {
  'data descriptors': (files) => pack(files, { streamFiles: true }),
  'no compression': (files) => pack(files, { compression: 'STORE' }),
  'the reverse order': (files) => pack(files.toReversed()),
  'a comment': (files) => pack(files, { comment: 'Made by a library' }),
  backslashes: (files) => pack(files, { rename: (name) => name.replaceAll('/', '\\') }),
  'byte order marks': (files) => pack(files, { change: (xml) => `\uFEFF${xml}` }),
  'UTF-16': (files) => pack(files, { change: inUtf16 }),
  'single quotes': (files) => pack(files, { change: (xml) => xml.replace(/(?<= [\w:-]+=)"([^"'<]*)"/g, "'$1'") }),
  'other prefixes': (files) => pack(files, { change: (xml) => xml.replace(PREFIX, 'ns$1') }),
};

describe.each(EXAMPLES)('%s', async (name) => {
  const [stem, extension] = name.split('.');
  const template = readFileSync(`examples/${stem}/${name}`);
  const data = JSON.parse(readFileSync(`examples/${stem}/${stem}.json`));
  const files = Object.entries(await unzip(template));

  /** The text and the formulas of the parts that depend on the data. */
  async function outcome(bytes, options) {
    const { content, filename, warnings } = await render(bytes, data, options);
    const parts = (await JSZip.loadAsync(content)).file(/^content\.xml|(document|sheet\d+|chart\d+|slide\d+)\.xml$/);
    const texts = [];
    for (const part of parts) {
      // A part without tags is copied in its own encoding.
      const xml = await part.async('nodebuffer');
      texts.push([part.name, xml.toString(xml[0] === 0xff ? 'utf16le' : 'utf8').replace(/<[^>]*>|\uFEFF/g, '')]);
    }
    return { texts: Object.fromEntries(texts), count: parts.length, type: filename.split('.').at(-1), warnings };
  }
  const expected = await outcome(template);

  it.each(Object.keys(FORMS))('with %s', async (form) => {
    expect(expected.count).toBeGreaterThan(0);
    expect(await outcome(await FORMS[form](files))).toEqual(expected);
  });

  it('with a wrong extension', async () => {
    expect(await outcome(template, { extension: 'doc' })).toEqual({ ...expected, type: extension });
  });

  it('says that it is cut off', async () => {
    for (const length of [4, template.length >> 1, template.length - 10])
      await expect(render(template.subarray(0, length), data)).rejects.toThrow(/cut off/);
  });
});

it.each([
  ['entête 1', 'ent%C3%AAte%201'],
  ['ent%C3%AAte%201', 'entête 1'],
  ['ent%C3%AAte%201', 'ent%c3%aate%201'],
])('fills a part that the zip names %s and its links %s', async (inZip, inLinks) => {
  const files = Object.entries(await unzip(await docxWith({ body: p('Text'), header: p('{d.a}') })));
  const template = await pack(files, {
    rename: (name) => name.replace('header.xml', `${inZip}.xml`),
    change: (xml) => xml.replace('/header.xml', `/${inLinks}.xml`),
  });
  const { content } = await render(template, { a: 'Filled' });
  expect(await outlineOf(content, `word/${inZip}.xml`)).toBe('Filled¶');
  expect(await newValidationErrors(template, content, 'docx')).toEqual([]);
});
