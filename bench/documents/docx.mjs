// Word documents with the parts that Word itself saves: a theme, settings, fonts, and many styles that go unused.
import JSZip from 'jszip';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const NAMESPACES = Object.entries({
  w: 'wordprocessingml/2006/main',
  r: 'officeDocument/2006/relationships',
  wp: 'drawingml/2006/wordprocessingDrawing',
  a: 'drawingml/2006/main',
  pic: 'drawingml/2006/picture',
})
  .map(([prefix, path]) => `xmlns:${prefix}="${SCHEMAS}/${path}"`)
  .join(' ');
const root = (name, inside) => `${DECLARATION}<${name} ${NAMESPACES}>${inside}</${name}>`;
const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

export function paragraph(text, { style, align, size, before } = {}) {
  const properties = [
    style && `<w:pStyle w:val="${style}"/>`,
    before && `<w:spacing w:before="${before}"/>`,
    align && `<w:jc w:val="${align}"/>`,
  ];
  const look = size ? `<w:rPr><w:sz w:val="${size * 2}"/></w:rPr>` : '';
  const head = properties.some(Boolean) ? `<w:pPr>${properties.filter(Boolean).join('')}</w:pPr>` : '';
  return `<w:p>${head}<w:r>${look}<w:t xml:space="preserve">${text}</w:t></w:r></w:p>`;
}

export const row = (...texts) =>
  `<w:tr>${texts.map((text) => `<w:tc><w:tcPr><w:tcW w:w="2250" w:type="dxa"/></w:tcPr>${paragraph(text)}</w:tc>`).join('')}</w:tr>`;

export const table = (...rows) =>
  `<w:tbl><w:tblPr><w:tblStyle w:val="TableGrid"/><w:tblW w:w="9000" w:type="dxa"/></w:tblPr><w:tblGrid>${'<w:gridCol w:w="2250"/>'.repeat(4)}</w:tblGrid>${rows.join('')}</w:tbl>`;

/** A square placeholder, three centimetres wide, with a tag in its alternative text. */
export const picture = (tag) =>
  `<w:p><w:pPr><w:jc w:val="center"/></w:pPr><w:r><w:drawing><wp:inline><wp:extent cx="1080000" cy="1080000"/><wp:docPr id="1" name="Code" descr="${tag}"/><a:graphic><a:graphicData uri="${SCHEMAS}/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Code"/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip r:embed="picture"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="1080000" cy="1080000"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>`;
const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==';

function styles() {
  const style = (type, name, inside = '', standard = '') =>
    `<w:style w:type="${type}" ${standard}w:styleId="${name.replace(/(?:^| )(.)/g, (_, letter) => letter.toUpperCase())}"><w:name w:val="${name}"/>${inside}</w:style>`;
  const lines = ['top', 'left', 'bottom', 'right', 'insideH', 'insideV']
    .map((side) => `<w:${side} w:val="single" w:sz="4" w:space="0" w:color="auto"/>`)
    .join('');
  const heading = (level) =>
    `<w:basedOn w:val="Normal"/><w:link w:val="Heading${level}Char"/><w:pPr><w:keepNext/><w:spacing w:before="240"/><w:outlineLvl w:val="${level - 1}"/></w:pPr>${look(34 - 2 * level)}`;
  const look = (size) => `<w:rPr><w:b/><w:color w:val="0F4761"/><w:sz w:val="${size}"/></w:rPr>`;
  const latent = range(376).map(
    (number) => `<w:lsdException w:name="Built-in ${number}" w:uiPriority="${number % 100}"/>`,
  );
  return root(
    'w:styles',
    [
      '<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri"/><w:sz w:val="22"/><w:lang w:val="en-GB"/></w:rPr></w:rPrDefault><w:pPrDefault><w:pPr><w:spacing w:after="120"/></w:pPr></w:pPrDefault></w:docDefaults>',
      `<w:latentStyles w:count="376">${latent.join('')}</w:latentStyles>`,
      style('paragraph', 'Normal', '', 'w:default="1" '),
      style('character', 'Default Paragraph Font', '', 'w:default="1" '),
      style(
        'table',
        'Normal Table',
        '<w:tblPr><w:tblCellMar><w:left w:w="108" w:type="dxa"/><w:right w:w="108" w:type="dxa"/></w:tblCellMar></w:tblPr>',
        'w:default="1" ',
      ),
      ...range(9).map((level) => style('paragraph', `heading ${level}`, heading(level))),
      ...range(9).map((level) => style('character', `Heading ${level} Char`, look(34 - 2 * level))),
      ...['Title', 'Subtitle', 'Quote', 'Intense Quote', 'List Paragraph'].flatMap((name) => [
        style('paragraph', name, `<w:basedOn w:val="Normal"/>${look(name === 'Title' ? 56 : 28)}`),
        style('character', `${name} Char`, look(28)),
      ]),
      style(
        'table',
        'Table Grid',
        `<w:basedOn w:val="NormalTable"/><w:tblPr><w:tblBorders>${lines}</w:tblBorders></w:tblPr>`,
      ),
    ].join(''),
  );
}

function theme() {
  const names = ['dk1', 'lt1', 'dk2', 'lt2', ...range(6).map((number) => `accent${number}`), 'hlink', 'folHlink'];
  const colours = names.map(
    (name) => `<a:${name}><a:srgbClr val="${name.startsWith('lt') ? 'FFFFFF' : '0E2841'}"/></a:${name}>`,
  );
  const font = (name) => `<a:${name}><a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/></a:${name}>`;
  const fill = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>';
  const list = (name, item) => `<a:${name}>${item.repeat(3)}</a:${name}>`;
  const formats =
    list('fillStyleLst', fill) +
    list('lnStyleLst', `<a:ln>${fill}</a:ln>`) +
    list('effectStyleLst', '<a:effectStyle><a:effectLst/></a:effectStyle>') +
    list('bgFillStyleLst', fill);
  return root(
    'a:theme',
    `<a:themeElements><a:clrScheme name="Bench">${colours.join('')}</a:clrScheme><a:fontScheme name="Bench">${font('majorFont')}${font('minorFont')}</a:fontScheme><a:fmtScheme name="Bench">${formats}</a:fmtScheme></a:themeElements>`,
  );
}

export const relationships = (list) =>
  `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list.map(([id, kind, target]) => `<Relationship Id="${id}" Type="${SCHEMAS}/officeDocument/2006/relationships/${kind}" Target="${target}"/>`).join('')}</Relationships>`;

export const contentTypes = (overrides) =>
  `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/><Default Extension="png" ContentType="image/png"/>${overrides.map(([part, type]) => `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.${type}+xml"/>`).join('')}</Types>`;

export function zip(files) {
  const archive = new JSZip();
  for (const [name, content] of Object.entries(files)) archive.file(name, content, { createFolders: false });
  return archive.generateAsync({ type: 'nodebuffer', compression: 'DEFLATE' });
}

export function documentXml(body, { landscape = false } = {}) {
  const size = landscape ? 'w:w="16838" w:h="11906" w:orient="landscape"' : 'w:w="11906" w:h="16838"';
  const margins =
    'w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="708" w:footer="708" w:gutter="0"';
  return root('w:document', `<w:body>${body}<w:sectPr><w:pgSz ${size}/><w:pgMar ${margins}/></w:sectPr></w:body>`);
}

export function docx(body, page) {
  const parts = ['styles', 'settings', 'fontTable'];
  const pictured = body.includes('r:embed');
  return zip({
    '[Content_Types].xml': contentTypes([
      ['word/document.xml', 'wordprocessingml.document.main'],
      ['word/theme/theme1.xml', 'theme'],
      ...parts.map((name) => [`word/${name}.xml`, `wordprocessingml.${name}`]),
    ]),
    '_rels/.rels': relationships([['rId1', 'officeDocument', 'word/document.xml']]),
    'word/document.xml': documentXml(body, page),
    'word/_rels/document.xml.rels': relationships([
      ...parts.map((name, index) => [`rId${index + 1}`, name, `${name}.xml`]),
      ['rId4', 'theme', 'theme/theme1.xml'],
      ...(pictured ? [['picture', 'image', 'media/image1.png']] : []),
    ]),
    'word/styles.xml': styles(),
    'word/settings.xml': root(
      'w:settings',
      '<w:defaultTabStop w:val="720"/><w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>',
    ),
    'word/fontTable.xml': root('w:fonts', '<w:font w:name="Calibri"><w:family w:val="swiss"/></w:font>'),
    'word/theme/theme1.xml': theme(),
    ...(pictured && { 'word/media/image1.png': Buffer.from(PIXEL, 'base64') }),
  });
}
