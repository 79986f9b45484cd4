// More of the short notation for Word documents: drawings, links and form controls.
import sharp from 'sharp';
import { docxWith, escaped, run } from './docx.js';

export const solid = (background, width = 40, height = 20) =>
  sharp({ create: { width, height, channels: 3, background } })
    .png()
    .toBuffer();
export const dataUri = (png) => `data:image/png;base64,${png.toString('base64')}`;

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CM = 360_000;
const FILL = '<a:blip r:embed="placeholder"/><a:srcRect l="5"/><a:stretch><a:fillRect/></a:stretch>';
let lastId = 0;

function drawing(alt, [width, height], uri, content) {
  const size = `cx="${width * CM}" cy="${height * CM}"`;
  const frame = `<a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>`;
  const description = `<wp:docPr id="${++lastId}" name="Drawing" descr="${escaped(alt)}"/>`;
  return `<w:drawing><wp:inline distL="0" distR="0"><wp:extent ${size}/>${description}<a:graphic><a:graphicData uri="${uri}">${content(frame)}</a:graphicData></a:graphic></wp:inline></w:drawing>`;
}

/** Sizes are in centimetres. */
export function picture(alt, size = [4, 4]) {
  const content = (frame) =>
    `<pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Picture" descr="${escaped(alt)}"/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill>${FILL}</pic:blipFill><pic:spPr>${frame}</pic:spPr></pic:pic>`;
  return `<w:r>${drawing(alt, size, 'http://schemas.openxmlformats.org/drawingml/2006/picture', content)}</w:r>`;
}

/** `fill` is a colour, or `picture`. As in Word, it has a fallback copy. */
export function shape(alt, { fill = '00FFFF', text = '', size = [4, 2] } = {}) {
  const paint =
    fill === 'picture' ? `<a:blipFill>${FILL}</a:blipFill>` : `<a:solidFill><a:srgbClr val="${fill}"/></a:solidFill>`;
  const box = text && `<wps:txbx><w:txbxContent>${text}</w:txbxContent></wps:txbx>`;
  const content = (frame) =>
    `<wps:wsp><wps:cNvSpPr/><wps:spPr>${frame}${paint}</wps:spPr>${box}<wps:bodyPr/></wps:wsp>`;
  const choice = drawing(alt, size, 'http://schemas.microsoft.com/office/word/2010/wordprocessingShape', content);
  const old = `<w:pict><v:rect alt="${escaped(alt)}">${fill === 'picture' ? '<v:fill r:id="placeholder"/>' : ''}</v:rect></w:pict>`;
  return `<w:r><mc:AlternateContent><mc:Choice Requires="wps">${choice}</mc:Choice><mc:Fallback>${old}</mc:Fallback></mc:AlternateContent></w:r>`;
}

export const link = (id, text) => `<w:hyperlink r:id="${id}">${run(text)}</w:hyperlink>`;

export function field(instructions, result) {
  const mark = (type) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
  const pieces = instructions.map(
    (each) => `<w:r><w:instrText xml:space="preserve">${escaped(each)}</w:instrText></w:r>`,
  );
  return mark('begin') + pieces.join('') + mark('separate') + run(result) + mark('end');
}

export const control = (title, properties, content) =>
  `<w:sdt><w:sdtPr><w:alias w:val="${title}"/><w:tag w:val="${title}"/>${properties}</w:sdtPr><w:sdtContent>${content}</w:sdtContent></w:sdt>`;

/** As `docxWith`, with a grey placeholder picture for the body and the header. `addresses` are links by id. */
export async function wordFile({ body, addresses = {}, links = [], files = {}, ...parts }) {
  const image = `<Relationship Id="placeholder" Type="${OFFICE}/image" Target="media/placeholder.png"/>`;
  const has = (markup) => markup?.includes('"placeholder"');
  const text = [body].flat().join('');
  return docxWith({
    body: text,
    ...parts,
    links: [
      ...links,
      ...(has(text) ? [{ id: 'placeholder', kind: 'image', target: 'media/placeholder.png' }] : []),
      ...Object.entries(addresses).map(([id, target]) => ({ id, kind: 'hyperlink', target, external: true })),
    ],
    files: {
      ...files,
      ...((has(text) || has(parts.header)) && { 'word/media/placeholder.png': await solid('silver') }),
      ...(has(parts.header) && {
        'word/_rels/header.xml.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${image}</Relationships>`,
      }),
    },
  });
}

/** The first group of each match. */
export const all = (text, pattern) => [...text.matchAll(new RegExp(pattern, 'g'))].map((match) => match[1]);
