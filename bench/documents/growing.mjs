// Jobs that grow in one way. Each gives, for a size, a template and its data, and prints `VALUE` that many times.
import * as word from '../../test/support/docx.js';
import * as odf from '../../test/support/odf.js';
import * as slides from '../../test/support/pptx.js';
import { xlsx } from '../../test/support/sheets.js';

export const VALUE = 987654321;
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const list = (size) => ({ l: many(size, (at) => ({ v: VALUE, name: `S${at}` })) });
const one = { v: VALUE };

const headers = (size) =>
  word.docxWith({
    body: word.p('Text'),
    links: many(size, (at) => ({ id: `h${at}`, kind: 'header', target: `h${at}.xml` })),
    files: Object.fromEntries(
      many(size, (at) => [`word/h${at}.xml`, `<w:hdr ${word.NAMESPACES}>${word.p('{d.v}')}</w:hdr>`]),
    ),
  });

const loopedSheets = (size) => [
  xlsx({ name: '{$a}', rows: [['{d.l[i].v}', '{#a=d.l[i].name}{#z=d.l[i+1]}']] }, { name: '{$z}', rows: [] }),
  list(size),
];
const loopedSlides = (size) => [slides.deck(slides.box('{d.l[i].v}'), slides.box('{d.l[i+1]}')), list(size)];

/** By name: the usual size, and the job of a size. */
export const GROWING = {
  'DOCX rows': [
    10_000,
    (size) => [word.doc(word.table(word.row('{d.l[i].v}', '{d.l[i].name}'), word.row('{d.l[i+1]}'))), list(size)],
  ],
  'DOCX tags': [2000, (size) => [word.doc(word.p('{d.v:ifGT(0):showBegin}{d.v}{d.v:showEnd}').repeat(size)), one]],
  'DOCX parts': [200, (size) => [headers(size), one]],
  'ODT tags': [2000, (size) => [odf.odt(...many(size, () => odf.p('{d.v}'))), one]],
  'HTML tags': [2000, (size) => [Buffer.from('<p>{d.v}</p>\n'.repeat(size)), one]],
  'XLSX rows': [10_000, (size) => [xlsx({ rows: [['{d.l[i].v}', '=A1*2'], ['{d.l[i+1]}']] }), list(size)]],
  'XLSX tags': [2000, (size) => [xlsx({ rows: many(size, () => ['{d.v}']) }), one]],
  'XLSX sheets in the template': [
    100,
    (size) => [xlsx(...many(size, (at) => ({ name: `S${at}`, rows: [['{d.v}']] }))), one],
  ],
  'XLSX sheets from a loop': [200, loopedSheets],
  'XLSX sheets from a long loop': [2000, loopedSheets],
  'PPTX slides in the template': [100, (size) => [slides.deck(...many(size, () => slides.box('{d.v}'))), one]],
  'PPTX slides from a loop': [200, loopedSlides],
  'PPTX slides from a long loop': [2000, loopedSlides],
};
