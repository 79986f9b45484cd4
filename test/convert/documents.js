// Documents for conversion tests, and ways to look at what comes out.
import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import JSZip from 'jszip';
import sharp from 'sharp';
import { Conversion } from '../../lib/engine/conversion.js';
import { DEFAULT_LIMITS } from '../../lib/problems/limits.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const declare = (namespaces) =>
  Object.entries(namespaces)
    .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
    .join(' ');
const WORD = declare({
  w: `${SCHEMAS}/wordprocessingml/2006/main`,
  r: `${SCHEMAS}/officeDocument/2006/relationships`,
  wp: `${SCHEMAS}/drawingml/2006/wordprocessingDrawing`,
  a: `${SCHEMAS}/drawingml/2006/main`,
  pic: `${SCHEMAS}/drawingml/2006/picture`,
});
const oasis = (name) => `urn:oasis:names:tc:opendocument:xmlns:${name}:1.0`;
const DUBLIN_CORE = 'http://purl.org/dc/elements/1.1/';
const ODF = declare({
  ...Object.fromEntries(
    ['office', 'text', 'style', 'table', 'form', 'meta', 'script'].map((name) => [name, oasis(name)]),
  ),
  draw: oasis('drawing'),
  fo: oasis('xsl-fo-compatible'),
  svg: oasis('svg-compatible'),
  of: 'urn:oasis:names:tc:opendocument:xmlns:of:1.2',
  xlink: 'http://www.w3.org/1999/xlink',
  dc: DUBLIN_CORE,
});

function zip(files) {
  const archive = new JSZip();
  for (const [name, content] of Object.entries(files)) archive.file(name, content, { createFolders: false });
  return archive.generateAsync({ type: 'nodebuffer' });
}

export const run = (text) => `<w:r><w:t xml:space="preserve">${text}</w:t></w:r>`;
export const p = (inside, properties = '') =>
  `<w:p><w:pPr>${properties}</w:pPr>${inside.startsWith('<') ? inside : run(inside)}</w:p>`;
const mark = (type) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
export const field = (code, shown = '9') =>
  `${mark('begin')}<w:r><w:instrText>${code}</w:instrText></w:r>${mark('separate')}${run(shown)}${mark('end')}`;
export const NEW_PAGE = '<w:pageBreakBefore/>';
export const NUMBERED = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>';
export const HEADING = '<w:pStyle w:val="Heading1"/>';
export const drawing = (blip) =>
  `<w:r><w:drawing><wp:inline><wp:extent cx="720000" cy="720000"/><wp:docPr id="1" name="P"/><a:graphic><a:graphicData uri="${SCHEMAS}/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="P"/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip ${blip}/><a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="720000" cy="720000"/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`;

/** `links` are outside relationships, as [id, kind, address]. `picture` has the id `picture`. */
export function docx(body, { footer, picture, title = '', links = [], styles = '' } = {}) {
  const parts = {
    styles: `<w:styles ${WORD}><w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style><w:style w:type="paragraph" w:styleId="Heading1"><w:name w:val="heading 1"/><w:basedOn w:val="Normal"/><w:pPr><w:spacing w:before="480"/><w:outlineLvl w:val="0"/></w:pPr><w:rPr><w:b/><w:sz w:val="36"/></w:rPr></w:style><w:style w:type="character" w:styleId="Hyperlink"><w:name w:val="Hyperlink"/></w:style>${styles}</w:styles>`,
    numbering: `<w:numbering ${WORD}><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="%1."/></w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
    ...(footer && { footer: `<w:ftr ${WORD}>${footer}</w:ftr>` }),
  };
  const related = (id, kind, target, mode = '') =>
    `<Relationship Id="${id}" Type="${SCHEMAS}/officeDocument/2006/relationships/${kind}" Target="${target}"${mode}/>`;
  const list = (items) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
  const typed = (name, type = name) =>
    `<Override PartName="/word/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.${type}+xml"/>`;
  const setup = `${footer ? '<w:footerReference w:type="default" r:id="footer"/>' : ''}<w:pgSz w:w="8391" w:h="11906"/><w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:footer="567"/>`;
  return zip({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="png" ContentType="image/png"/><Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>${typed('document', 'document.main')}${Object.keys(
      parts,
    )
      .map((name) => typed(name))
      .join('')}</Types>`,
    '_rels/.rels': list([
      related('main', 'officeDocument', 'word/document.xml'),
      `<Relationship Id="core" Type="${SCHEMAS}/package/2006/relationships/metadata/core-properties" Target="docProps/core.xml"/>`,
    ]),
    'docProps/core.xml': `<cp:coreProperties ${declare({ cp: `${SCHEMAS}/package/2006/metadata/core-properties`, dc: DUBLIN_CORE })}><dc:title>${title}</dc:title></cp:coreProperties>`,
    'word/document.xml': `<w:document ${WORD}><w:body>${body}<w:sectPr>${setup}</w:sectPr></w:body></w:document>`,
    'word/_rels/document.xml.rels': list([
      ...Object.keys(parts).map((name) => related(name, name, `${name}.xml`)),
      ...(picture ? [related('picture', 'image', 'media/picture.png')] : []),
      ...links.map((link) => related(...link, ' TargetMode="External"')),
    ]),
    ...Object.fromEntries(Object.entries(parts).map(([name, xml]) => [`word/${name}.xml`, xml])),
    ...(picture && { 'word/media/picture.png': picture }),
  });
}

const odfType = (kind) => `application/vnd.oasis.opendocument.${kind}`;
const odfRoot = (name, inside, more = '') =>
  `<?xml version="1.0" encoding="UTF-8"?><office:${name} ${ODF} office:version="1.2" ${more}>${inside}</office:${name}>`;

export const flatOdf = (kind, body, before = '') =>
  Buffer.from(
    odfRoot(
      'document',
      `${before}<office:body><office:${kind}>${body}</office:${kind}></office:body>`,
      `office:mimetype="${odfType(kind)}"`,
    ),
  );

export const frame = (address, anchor = 'text:anchor-type="as-char"') =>
  `<draw:frame draw:name="P" ${anchor} svg:width="2cm" svg:height="2cm"><draw:image xlink:href="${address}" xlink:type="simple"/></draw:frame>`;

/** Has the paragraph styles `Top` and `NewPage`, and the list style `Numbers`. `picture` is `Pictures/picture.png`. */
export function odt(body, { footer = '<text:p/>', picture, title = '' } = {}) {
  const automatic = `<style:style style:name="NewPage" style:family="paragraph"><style:paragraph-properties fo:break-before="page"/></style:style><text:list-style style:name="Numbers"><text:list-level-style-number text:level="1" style:num-suffix="." style:num-format="1"/></text:list-style>`;
  const files = {
    'content.xml': odfRoot(
      'document-content',
      `<office:automatic-styles>${automatic}</office:automatic-styles><office:body><office:text>${body}</office:text></office:body>`,
    ),
    'styles.xml': odfRoot(
      'document-styles',
      `<office:styles><style:style style:name="Top" style:family="paragraph"><style:paragraph-properties fo:margin-top="1cm"/></style:style></office:styles><office:automatic-styles><style:page-layout style:name="A5"><style:page-layout-properties fo:page-width="14.8cm" fo:page-height="21cm" fo:margin="2cm"/><style:footer-style/></style:page-layout></office:automatic-styles><office:master-styles><style:master-page style:name="Standard" style:page-layout-name="A5"><style:footer>${footer}</style:footer></style:master-page></office:master-styles>`,
    ),
    'meta.xml': odfRoot('document-meta', `<office:meta><dc:title>${title}</dc:title></office:meta>`),
    ...(picture && { 'Pictures/picture.png': picture }),
  };
  const entry = (path, type = '') =>
    `<manifest:file-entry manifest:full-path="${path}" manifest:media-type="${type}"/>`;
  const manifest = `<manifest:manifest xmlns:manifest="${oasis('manifest')}">${entry('/', odfType('text'))}${Object.keys(
    files,
  )
    .map((name) => entry(name))
    .join('')}</manifest:manifest>`;
  return zip({ mimetype: odfType('text'), ...files, 'META-INF/manifest.xml': manifest });
}

/** A plain picture. Tests tell pictures apart by their widths. */
export const png = (width, background = 'red') =>
  sharp({ create: { width, height: 20, channels: 3, background } })
    .png()
    .toBuffer();

const poppler = (program, pdf, ...args) =>
  execFileSync(program, args, { input: pdf, maxBuffer: 2 ** 28, stdio: 'pipe' });
export const pagesOf = (pdf, ...args) =>
  poppler('pdftotext', pdf, '-layout', ...args, '-', '-')
    .toString()
    .replace(/\f$/, '')
    .split('\f')
    .map((page) => page.replace(/\s+/g, ' ').trim());
export const textOf = (pdf, ...args) =>
  pagesOf(pdf, ...args)
    .join(' ')
    .trim();
export const infoOf = (pdf, ...args) => poppler('pdfinfo', pdf, ...args, '-').toString();
export const pixelsOf = (pdf, dpi = 96) => poppler('pdftoppm', pdf, '-r', String(dpi), '-');
export const pictureWidths = (pdf) =>
  [
    ...poppler('pdfimages', pdf, '-list', '-')
      .toString()
      .matchAll(/ image +(\d+)/g),
  ].map(([, width]) => Number(width));

export const format = (formatName, formatOptions) => ({ formatName, formatOptions });

/** A conversion with a shorter call: `convert(content, extension, convertTo, options)`. */
export function converter(options = {}, limits = {}) {
  const conversion = new Conversion(options, { ...DEFAULT_LIMITS, ...limits });
  const finish = async (content, extension, convertTo, more) =>
    conversion.finish({ content: Buffer.from(await content), extension }, { convertTo, ...more });
  return {
    conversion,
    finish,
    convert: async (...args) => (await finish(...args)).content,
    close: () => conversion.close(),
  };
}

/** A server on the loopback address, which records each connection and request. */
export async function loopback(answer) {
  const seen = { connections: 0, paths: [] };
  const server = createServer(async (request, response) => {
    seen.paths.push(request.url);
    await answer(request, response);
  });
  server.on('connection', () => seen.connections++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const host = `127.0.0.1:${server.address().port}`;
  return { seen, host, url: `http://${host}`, close: () => server.close().closeAllConnections() };
}
