// A short notation for OpenDocument files. A string that starts with a prefixed element is markup; any other is text.
import { escaped } from './docx.js';
import { unzip, zip } from './zip.js';

const oasis = (name) => `urn:oasis:names:tc:opendocument:xmlns:${name}:1.0`;
export const NAMESPACES = Object.entries({
  ...Object.fromEntries('office style text table chart form meta presentation'.split(' ').map((n) => [n, oasis(n)])),
  draw: oasis('drawing'),
  number: oasis('datastyle'),
  fo: oasis('xsl-fo-compatible'),
  svg: oasis('svg-compatible'),
  of: 'urn:oasis:names:tc:opendocument:xmlns:of:1.2',
  xlink: 'http://www.w3.org/1999/xlink',
  dc: 'http://purl.org/dc/elements/1.1/',
  ooo: 'http://openoffice.org/2004/office',
})
  .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
  .join(' ');

const isMarkup = (content) => /^<[a-z]{2,}:/.test(content);
const inline = (contents) => contents.map((each) => (isMarkup(each) ? each : escaped(each))).join('');
const blocks = (contents) => contents.map((each) => (isMarkup(each) ? each : p(each))).join('');

export const p = (...runs) => `<text:p>${inline(runs)}</text:p>`;
export const h = (...runs) => `<text:h text:outline-level="1">${inline(runs)}</text:h>`;
export const span = (...runs) => `<text:span>${inline(runs)}</text:span>`;
export const link = (address, ...runs) =>
  `<text:a xlink:type="simple" xlink:href="${escaped(address)}">${inline(runs)}</text:a>`;
export const br = '<text:line-break/>';
export const list = (...items) =>
  `<text:list>${items.map((item) => `<text:list-item>${blocks([item].flat())}</text:list-item>`).join('')}</text:list>`;
export const cell = (...contents) => `<table:table-cell>${blocks(contents)}</table:table-cell>`;
export const row = (...cells) =>
  `<table:table-row>${cells.map((each) => (/^<table:(covered-)?table-cell/.test(each) ? each : cell(each))).join('')}</table:table-row>`;

export function table(...rows) {
  const columns = rows[0].replace(/<table:table .*<\/table:table>/, '').match(/<table:(covered-)?table-cell/g).length;
  return `<table:table table:name="Table"><table:table-column table:number-columns-repeated="${columns}"/>${rows.join('')}</table:table>`;
}

/** `description` is its alternative text. Lengths are in centimetres. */
export const frame = (inside, { description, name = 'Frame', width = 4, height = 2, x = 1, y = 1 } = {}) =>
  `<draw:frame draw:name="${name}" text:anchor-type="as-char" svg:x="${x}cm" svg:y="${y}cm" svg:width="${width}cm" svg:height="${height}cm">${inside}${description ? `<svg:desc>${escaped(description)}</svg:desc>` : ''}</draw:frame>`;
export const textBox = (contents, options) =>
  frame(`<draw:text-box>${blocks([contents].flat())}</draw:text-box>`, { width: 18, ...options });
export const picture = (description, options) =>
  frame('<draw:image xlink:href="Pictures/placeholder.png" xlink:type="simple"/>', { description, ...options });
export const slide = (...shapes) =>
  `<draw:page draw:name="Slide" draw:master-page-name="Standard">${shapes.map((each) => (isMarkup(each) ? each : textBox(each))).join('')}</draw:page>`;

const PLACEHOLDER = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

/**
 * `kind` is `text`, `spreadsheet`, `presentation` or `graphics`. `automatic` and `styles` are the insides of the two
 * lists of styles, and `files` more files. With `flat`, the result is one XML file.
 */
export function odfWith({ kind = 'text', body, automatic = '', styles = '', header, footer, title, files, flat }) {
  const mimetype = `application/vnd.oasis.opendocument.${kind}`;
  const root = (name, inside, attributes = '') =>
    `<?xml version="1.0" encoding="UTF-8"?><office:${name} ${NAMESPACES} office:version="1.3"${attributes}>${inside}</office:${name}>`;
  const holder = `office:${kind === 'graphics' ? 'drawing' : kind}`;
  const content = `<office:body><${holder}>${body}</${holder}></office:body>`;
  const margins = Object.entries({ header, footer }).map(
    ([name, xml]) => xml && `<style:${name}>${xml}</style:${name}>`,
  );
  const masters = `<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="Page">${margins.join('')}</style:master-page></office:master-styles>`;
  const named = `<office:styles>${styles}</office:styles>`;
  const automatics = (inside) => `<office:automatic-styles>${inside}</office:automatic-styles>`;
  const layout =
    '<style:page-layout style:name="Page"><style:page-layout-properties fo:page-width="21cm" fo:page-height="29.7cm" fo:margin="1cm"/></style:page-layout>';
  const meta = `<office:meta><dc:title>${escaped(title ?? '')}</dc:title></office:meta>`;
  if (flat) {
    const inside = meta + named + automatics(layout + automatic) + masters + content;
    const embedded = `><office:binary-data>${PLACEHOLDER.toString('base64')}</office:binary-data></draw:image>`;
    const whole = inside.replaceAll(' xlink:href="Pictures/placeholder.png" xlink:type="simple"/>', embedded);
    return Buffer.from(root('document', whole, ` office:mimetype="${mimetype}"`));
  }
  const objects = {};
  const linked = content.replace(
    /<draw:object><office:document .*?<\/office:meta>(.*?)<\/office:document>/g,
    (_, xml) => {
      const folder = `Object ${Object.keys(objects).length + 1}`;
      objects[`${folder}/content.xml`] = root('document-content', xml);
      return `<draw:object xlink:href="./${folder}">`;
    },
  );
  const parts = {
    ...objects,
    'content.xml': root('document-content', automatics(automatic) + linked),
    'styles.xml': root('document-styles', named + automatics(layout) + masters),
    'meta.xml': root('document-meta', meta),
    ...((body + header + footer).includes('placeholder.png') && { 'Pictures/placeholder.png': PLACEHOLDER }),
    ...files,
  };
  const entry = (name, type) => `<manifest:file-entry manifest:full-path="${name}" manifest:media-type="${type}"/>`;
  const entries = Object.keys(parts).map((name) => entry(name, name.endsWith('.png') ? 'image/png' : 'text/xml'));
  for (const name of Object.keys(objects))
    entries.push(entry(name.replace('content.xml', ''), 'application/vnd.oasis.opendocument.chart'));
  const manifest = `<manifest:manifest xmlns:manifest="${oasis('manifest')}" manifest:version="1.3">${entry('/', mimetype)}${entries.join('')}</manifest:manifest>`;
  return zip({ mimetype, ...parts, 'META-INF/manifest.xml': manifest });
}

export const odt = (...contents) => odfWith({ body: blocks(contents) });
export const odp = (...slides) => odfWith({ kind: 'presentation', body: slides.join('') });

/**
 * Markup as a reader sees it, with white space collapsed: `¶` ends a paragraph, `↵` a line and `|` a cell, `→` is a
 * tab, `•` starts a list item, `[…]` is a row and `«…»` a slide.
 */
export function outline(xml) {
  const signs = {
    '/text:p': '¶',
    '/text:h': '¶',
    'text:line-break': '↵',
    'text:tab': '→',
    'text:list-item': '•',
    '/table:table-cell': '|',
    'table:table-row': '[',
    '/table:table-row': ']',
    'draw:page': '«',
    '/draw:page': '»',
  };
  const entities = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" };
  return xml
    .replace(/^.*?<office:body>|<(office:binary-data|office:forms)[ >].*?<\/\1>/gs, '')
    .replace(/<(text:p|table:table-cell)( [^>]*)?\/>/g, '<$1></$1>')
    .replace(/<text:s(?: text:c="(\d+)")?\/>/g, (_, count = 1) => '␣'.repeat(count))
    .replace(/<([^\s>]+?)(?:\s[^>]*|\/)?>/g, (_, name) => (/^text:[ph]$/.test(name) ? '⟨' : (signs[name] ?? '')))
    .replace(/[ \t\r\n]+/g, ' ')
    .replace(/⟨ ?/g, '')
    .replaceAll('␣', ' ')
    .replace(/&\w+;/g, (entity) => entities[entity])
    .replaceAll('¶|', '|');
}

export const outlineOf = async (content, part = 'content.xml') =>
  outline(content[0] === 0x50 ? (await unzip(content))[part] : content.toString());

/**
 * A chart in its frame. `rows` are its data table, where numbers are values. Each column but the
 * first is a series, or with `byRows` each row.
 */
export function chart(rows, { title = '', type = 'bar', byRows, ...options } = {}) {
  const at = (x, y) => `$${'ABCDEFG'[x]}$${y + 1}`;
  const [right, bottom] = [rows[0].length - 1, rows.length - 1];
  const range = (n, from) =>
    `local-table.${byRows ? `${at(from, n)}:.${at(right, n)}` : `${at(n, from)}:.${at(n, bottom)}`}`;
  const series = Array.from({ length: byRows ? bottom : right }, (_, n) => {
    const label = `local-table.${byRows ? at(0, n + 1) : at(n + 1, 0)}`;
    return `<chart:series chart:values-cell-range-address="${range(n + 1, 1)}" chart:label-cell-address="${label}"/>`;
  });
  const value = (each) =>
    typeof each === 'number'
      ? `<table:table-cell office:value-type="float" office:value="${each}">${p(`${each}`)}</table:table-cell>`
      : `<table:table-cell office:value-type="string">${p(each)}</table:table-cell>`;
  const [head, ...body] = rows.map((cells) => row(...cells.map(value)));
  const axes = `<chart:axis chart:dimension="x" chart:name="primary-x" chart:style-name="a"><chart:categories table:cell-range-address="${range(0, 1)}"/></chart:axis><chart:axis chart:dimension="y" chart:style-name="a"/>`;
  const styles = `<office:automatic-styles><style:style style:name="a" style:family="chart"><style:chart-properties chart:display-label="true"/></style:style><style:style style:name="p" style:family="chart"><style:chart-properties chart:series-source="${byRows ? 'rows' : 'columns'}" chart:auto-position="true" chart:auto-size="true"/></style:style></office:automatic-styles>`;
  const data = `<table:table table:name="local-table"><table:table-header-columns><table:table-column/></table:table-header-columns><table:table-columns><table:table-column table:number-columns-repeated="${right}"/></table:table-columns><table:table-header-rows>${head}</table:table-header-rows><table:table-rows>${body.join('')}</table:table-rows></table:table>`;
  const drawn = `<chart:chart xlink:href="." chart:class="chart:${type}" svg:width="9cm" svg:height="5cm"><chart:title>${p(title)}</chart:title><chart:legend chart:legend-position="end"/><chart:plot-area chart:style-name="p" table:cell-range-address="local-table.$A$1:.${at(right, bottom)}" chart:data-source-has-labels="both">${axes}${series.join('')}</chart:plot-area>${data}</chart:chart>`;
  const whole = `<office:document office:mimetype="application/vnd.oasis.opendocument.chart" office:version="1.3"><office:meta><meta:generator>LibreOffice/7.4</meta:generator></office:meta>${styles}<office:body><office:chart>${drawn}</office:chart></office:body></office:document>`;
  return frame(`<draw:object>${whole}</draw:object>`, { width: 9, height: 5, name: 'Chart', ...options });
}

export const shape = (contents, { x = 1, y = 1 } = {}) =>
  `<draw:rect text:anchor-type="as-char" svg:x="${x}cm" svg:y="${y}cm" svg:width="6cm" svg:height="2cm">${blocks([contents].flat())}</draw:rect>`;
