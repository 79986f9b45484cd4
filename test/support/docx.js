// A short notation for Word documents. A string that starts with `<w:` or `<mc:` is markup; any other is text.
import { unzip, zip } from './zip.js';

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const WORD_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml';
export const NAMESPACES = Object.entries({
  w: 'http://schemas.openxmlformats.org/wordprocessingml/2006/main',
  r: OFFICE,
  wp: 'http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing',
  a: 'http://schemas.openxmlformats.org/drawingml/2006/main',
  pic: 'http://schemas.openxmlformats.org/drawingml/2006/picture',
  mc: 'http://schemas.openxmlformats.org/markup-compatibility/2006',
  wps: 'http://schemas.microsoft.com/office/word/2010/wordprocessingShape',
  w14: 'http://schemas.microsoft.com/office/word/2010/wordml',
  v: 'urn:schemas-microsoft-com:vml',
})
  .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
  .join(' ');

const isMarkup = (content) => /^<(w|mc):/.test(content);
export const escaped = (text) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');

export const run = (text, properties = '') =>
  `<w:r>${properties && `<w:rPr>${properties}</w:rPr>`}<w:t xml:space="preserve">${escaped(text)}</w:t></w:r>`;
export const bold = (text) => run(text, '<w:b/>');
export const br = '<w:r><w:br/></w:r>';
export const p = (...runs) => `<w:p>${runs.map((each) => (isMarkup(each) ? each : run(each))).join('')}</w:p>`;
export const cell = (...blocks) => `<w:tc>${blocks.map((each) => (isMarkup(each) ? each : p(each))).join('')}</w:tc>`;
export const row = (...cells) =>
  `<w:tr>${cells.map((each) => (each.startsWith('<w:tc>') ? each : cell(each))).join('')}</w:tr>`;

export function table(...rows) {
  const columns = rows[0].replace(/<w:tbl>.*<\/w:tbl>/, '').split('<w:tc>').length - 1;
  return `<w:tbl><w:tblPr/><w:tblGrid>${'<w:gridCol w:w="2000"/>'.repeat(columns)}</w:tblGrid>${rows.join('')}</w:tbl>`;
}

const relationships = (list) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${list
    .map(
      ({ id, kind, target, external }) =>
        `<Relationship Id="${id}" Type="${kind.includes('/') ? kind : `${OFFICE}/${kind}`}" Target="${escaped(target)}"${external ? ' TargetMode="External"' : ''}/>`,
    )
    .join('')}</Relationships>`;

const ROOTS = { header: 'hdr', footer: 'ftr', footnotes: 'footnotes', endnotes: 'endnotes', comments: 'comments' };

/**
 * `header`, `footer`, `footnotes`, `endnotes` and `comments` give the inside of those parts. `links` are more
 * relationships of the body, `{ id, kind, target, external }`, and `files` more files.
 */
export function docxWith({ body, main = 'word/document.xml', title, links = [], files = {}, ...parts }) {
  const kinds = Object.keys(parts);
  const margins = kinds.filter((kind) => kind === 'header' || kind === 'footer');
  const section = `<w:sectPr>${margins.map((kind) => `<w:${kind}Reference w:type="default" r:id="${kind}"/>`).join('')}</w:sectPr>`;
  const override = (name, type) => `<Override PartName="/${name}" ContentType="${type}"/>`;
  const core = 'http://schemas.openxmlformats.org/package/2006';
  return zip({
    '[Content_Types].xml': `<Types xmlns="${core}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="png" ContentType="image/png"/>${override(main, `${WORD_TYPE}.document.main+xml`)}${kinds.map((kind) => override(`word/${kind}.xml`, `${WORD_TYPE}.${kind}+xml`)).join('')}${title ? override('docProps/core.xml', 'application/vnd.openxmlformats-package.core-properties+xml') : ''}</Types>`,
    '_rels/.rels': relationships([
      { id: 'main', kind: 'officeDocument', target: main },
      ...(title
        ? [{ id: 'core', kind: `${core}/relationships/metadata/core-properties`, target: 'docProps/core.xml' }]
        : []),
    ]),
    [main]: `<w:document ${NAMESPACES}><w:body>${body}${section}</w:body></w:document>`,
    [main.replace(/[^/]+$/, '_rels/$&.rels')]: relationships([
      ...kinds.map((kind) => ({ id: kind, kind, target: `/word/${kind}.xml` })),
      ...links,
    ]),
    ...Object.fromEntries(
      kinds.map((kind) => [`word/${kind}.xml`, `<w:${ROOTS[kind]} ${NAMESPACES}>${parts[kind]}</w:${ROOTS[kind]}>`]),
    ),
    ...(title && {
      'docProps/core.xml': `<cp:coreProperties xmlns:cp="${core}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${title}</dc:title></cp:coreProperties>`,
    }),
    ...files,
  });
}

export const doc = (...blocks) => docxWith({ body: blocks.join('') });

/** A part as a reader sees it: `¶` ends a paragraph, `↵` a line, `|` a cell, and `[…]` is a row. */
export function outline(xml) {
  const signs = { '</w:p>': '¶', '<w:p/>': '¶', '<w:br/>': '↵', '</w:tc>': '|', '<w:tr>': '[', '</w:tr>': ']' };
  const entities = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' };
  return xml
    .replace(/<[^>]*>/g, (tag) => signs[tag] ?? '')
    .replace(/&\w+;/g, (entity) => entities[entity])
    .replaceAll('¶|', '|');
}

export const outlineOf = async (content, part = 'word/document.xml') => outline((await unzip(content))[part]);
