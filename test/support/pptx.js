// A short notation for presentations. A string that starts with `<a:` or `<p:` is markup; any other is text.
import { posix } from 'node:path';
import { escaped } from './docx.js';
import { unzip, zip } from './zip.js';

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument';
export const NAMESPACES = `xmlns:a="${DRAWING}/main" xmlns:r="${OFFICE}" xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main"`;
/** Places are given in hundredths of the slide's width. */
export const UNIT = 121_920;

const isMarkup = (content) => /^<[ap]:/.test(content);
const attributes = (values) =>
  Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escaped(String(value))}"`))
    .join('');

export const run = (text, properties = {}, inside = '') =>
  `<a:r><a:rPr${attributes(properties)}>${inside}</a:rPr><a:t>${escaped(text)}</a:t></a:r>`;
export const link = (text, id) => run(text, {}, `<a:hlinkClick r:id="${id}"/>`);
export const jump = (text, id) => run(text, {}, `<a:hlinkClick r:id="${id}" action="ppaction://hlinksldjump"/>`);
export const p = (...runs) => `<a:p>${runs.map((each) => (isMarkup(each) ? each : run(each))).join('')}</a:p>`;
export const item = (level, ...runs) => p(`<a:pPr lvl="${level}"/>`, ...runs);
const paragraphs = (list) => list.map((each) => (each.startsWith('<a:p>') ? each : p(each))).join('') || '<a:p/>';
const body = (prefix, list, properties = '<a:bodyPr/>') =>
  `<${prefix}:txBody>${properties}<a:lstStyle/>${paragraphs(list)}</${prefix}:txBody>`;

const transform = (prefix, [x, y, width, height] = [5, 14, 90, 36]) =>
  `<${prefix}:xfrm><a:off x="${Math.round(x * UNIT)}" y="${Math.round(y * UNIT)}"/><a:ext cx="${Math.round(width * UNIT)}" cy="${Math.round(height * UNIT)}"/></${prefix}:xfrm>`;
const RECTANGLE = '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>';
/** A shape with no `id` gets one when its slide is built. */
const description = ({ id = '#', alt }) => `<p:cNvPr${attributes({ id, name: 'Shape', descr: alt })}/>`;

/** `options` are `id`, `alt`, `at` (x, y, width, height), `look` (fill and outline) and `frame` (the `a:bodyPr`). */
export const shape = (options, ...text) =>
  `<p:sp><p:nvSpPr>${description(options)}<p:cNvSpPr/><p:nvPr/></p:nvSpPr><p:spPr>${transform('a', options.at)}${RECTANGLE}${options.look ?? ''}</p:spPr>${body('p', text, options.frame)}</p:sp>`;
export const box = (...text) => shape({}, ...text);
const placeholder = (kind, text, look = '', frame = undefined) =>
  `<p:sp><p:nvSpPr>${description({})}<p:cNvSpPr/><p:nvPr><p:ph ${kind}/></p:nvPr></p:nvSpPr><p:spPr>${look}</p:spPr>${body('p', text, frame)}</p:sp>`;
export const title = (...text) => placeholder('type="title"', text);
export const bullets = (...text) => placeholder('type="body" idx="1"', text);
export const picture = (alt, options = {}) =>
  `<p:pic><p:nvPicPr>${description({ ...options, alt })}<p:cNvPicPr/><p:nvPr/></p:nvPicPr><p:blipFill><a:blip r:embed="picture"/><a:stretch><a:fillRect/></a:stretch></p:blipFill><p:spPr>${transform('a', options.at ?? [5, 14, 30, 30])}${RECTANGLE}</p:spPr></p:pic>`;
export const group = (options, ...shapes) => {
  const place = transform('a', options.at).replace(/<a:off(.*?)><a:ext(.*?)>/, '$&<a:chOff$1><a:chExt$2>');
  return `<p:grpSp><p:nvGrpSpPr>${description(options)}<p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr>${place}</p:grpSpPr>${shapes.join('')}</p:grpSp>`;
};
export const connector = (from, to) =>
  `<p:cxnSp><p:nvCxnSpPr>${description({})}<p:cNvCxnSpPr><a:stCxn id="${from}" idx="0"/><a:endCxn id="${to}" idx="2"/></p:cNvCxnSpPr><p:nvPr/></p:nvCxnSpPr><p:spPr>${transform('a')}</p:spPr></p:cxnSp>`;
export const frame = (kind, inside, options = {}) =>
  `<p:graphicFrame><p:nvGraphicFramePr>${description(options)}<p:cNvGraphicFramePr/><p:nvPr/></p:nvGraphicFramePr>${transform('p', options.at)}<a:graphic><a:graphicData uri="${DRAWING}/${kind}">${inside}</a:graphicData></a:graphic></p:graphicFrame>`;

export const cell = (text, merges = {}, properties = '<a:tcPr/>') =>
  `<a:tc${attributes(merges)}>${body('a', [text].flat())}${properties}</a:tc>`;
export const row = (...cells) =>
  `<a:tr h="370840">${cells.map((each) => (each.startsWith('<a:tc') ? each : cell(each))).join('')}<a:extLst><a:ext uri="{0D108BD9-81ED-4DB2-BD59-A6C34878D82A}"><a16:rowId xmlns:a16="http://schemas.microsoft.com/office/drawing/2014/main" val="#"/></a:ext></a:extLst></a:tr>`;
/** `options` may also give the `widths` of the columns. */
export function tableWith(options, ...rows) {
  const count = rows[0].split(/<a:tc[ >]/).length - 1;
  const grid = (options.widths ?? Array(count).fill(90 / count)).map(
    (each) => `<a:gridCol w="${Math.round(each * UNIT)}"/>`,
  );
  return frame('table', `<a:tbl><a:tblPr/><a:tblGrid>${grid.join('')}</a:tblGrid>${rows.join('')}</a:tbl>`, options);
}
export const table = (...rows) => tableWith({}, ...rows);

function tree(shapes, background = '') {
  let id = 100;
  const numbered = shapes.replace(/(id|val)="#"/g, (_, name) => `${name}="${++id}"`);
  return `<p:cSld>${background}<p:spTree><p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr/>${numbered}</p:spTree></p:cSld>`;
}

export const relationships = (list) =>
  `<Relationships xmlns="${PACKAGE}/relationships">${list
    .map(({ id, kind, target, external }) => {
      const type = kind.includes('/') ? kind : `${OFFICE}/${kind}`;
      return `<Relationship${attributes({ Id: id, Type: type, Target: target, TargetMode: external ? 'External' : undefined })}/>`;
    })
    .join('')}</Relationships>`;

const PALETTE = {
  dk1: '1B2733',
  lt1: 'FFFFFF',
  dk2: '12355B',
  lt2: 'EEF3F8',
  accent1: '1F6FB2',
  accent2: 'F29E4C',
  accent3: '2A9D8F',
  accent4: '8E6BBF',
  accent5: 'D1495B',
  accent6: '7A8B99',
  hlink: '1F6FB2',
  folHlink: '1F6FB2',
};
const FILL = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>';
const FONT = '<a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/>';
const THEME = `<a:theme xmlns:a="${DRAWING}/main" name="Plain"><a:themeElements><a:clrScheme name="Plain">${Object.entries(
  PALETTE,
)
  .map(([name, color]) => `<a:${name}><a:srgbClr val="${color}"/></a:${name}>`)
  .join(
    '',
  )}</a:clrScheme><a:fontScheme name="Plain"><a:majorFont>${FONT}</a:majorFont><a:minorFont>${FONT}</a:minorFont></a:fontScheme><a:fmtScheme name="Plain"><a:fillStyleLst>${FILL.repeat(3)}</a:fillStyleLst><a:lnStyleLst>${`<a:ln w="9525">${FILL}</a:ln>`.repeat(3)}</a:lnStyleLst><a:effectStyleLst>${'<a:effectStyle><a:effectLst/></a:effectStyle>'.repeat(3)}</a:effectStyleLst><a:bgFillStyleLst>${FILL.repeat(3)}</a:bgFillStyleLst></a:fmtScheme></a:themeElements></a:theme>`;
const COLOR_MAP = `<p:clrMap bg1="lt1" tx1="dk1" bg2="lt2" tx2="dk2"${Object.keys(PALETTE)
  .slice(4)
  .map((name) => ` ${name}="${name}"`)
  .join('')}/>`;
const textStyle = (size, color, more = '') =>
  `<a:defRPr sz="${size}"${more}><a:solidFill><a:schemeClr val="${color}"/></a:solidFill><a:latin typeface="+mn-lt"/></a:defRPr>`;
const bodyLevel = (level) =>
  `<a:lvl${level}pPr marL="${level * 285750}" indent="-285750"><a:spcBef><a:spcPts val="600"/></a:spcBef><a:buFont typeface="Arial"/><a:buChar char="•"/>${textStyle(2200 - level * 200, 'tx1')}</a:lvl${level}pPr>`;
const TEXT_STYLES = `<p:txStyles><p:titleStyle><a:lvl1pPr algn="l">${textStyle(3200, 'tx2', ' b="1"')}</a:lvl1pPr></p:titleStyle><p:bodyStyle>${[1, 2, 3].map(bodyLevel).join('')}</p:bodyStyle><p:otherStyle/></p:txStyles>`;
const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mM8ceLEfwAHDgLZmgD2YQAAAABJRU5ErkJggg==',
  'base64',
);

/**
 * A slide is its shapes, or `{ shapes, notes, comment, links, timing, background }`. `links` are more relationships,
 * `{ id, kind, target, external }`. `master` and `layout` are more shapes for those; `end` goes last in the
 * presentation; `files` are more files, and `types` their content types.
 */
export function pptxWith({ slides, master = '', layout = '', end = '', properties, files = {}, types = {}, main }) {
  const all = { 'ppt/theme/theme1.xml': THEME, 'ppt/theme/theme2.xml': THEME, ...files };
  const typeOf = { 'ppt/theme/theme1.xml': `${TYPE}.theme+xml`, 'ppt/theme/theme2.xml': `${TYPE}.theme+xml`, ...types };
  const add = (name, kind, root, inside, links = []) => {
    all[`ppt/${name}.xml`] = `<p:${root} ${NAMESPACES}>${inside}</p:${root}>`;
    typeOf[`ppt/${name}.xml`] = `${TYPE}.presentationml.${kind}+xml`;
    if (links.length > 0) all[`ppt/${name}.xml`.replace(/[^/]+$/, '_rels/$&.rels')] = relationships(links);
  };
  const to = (kind, name) => ({ id: posix.basename(name), kind, target: `/ppt/${name}.xml` });
  const [toMaster, toLayout, toNotesMaster] = ['slideMaster', 'slideLayout', 'notesMaster'].map((kind) =>
    to(kind, `${kind}s/${kind}1`),
  );
  const frames =
    placeholder('type="title"', [], transform('a', [5, 3, 90, 8]) + RECTANGLE, '<a:bodyPr anchor="ctr"/>') +
    placeholder('type="body" idx="1"', [], transform('a') + RECTANGLE);
  const layouts = '<p:sldLayoutIdLst><p:sldLayoutId id="2147483649" r:id="slideLayout1"/></p:sldLayoutIdLst>';
  add(
    'slideMasters/slideMaster1',
    'slideMaster',
    'sldMaster',
    tree(frames + master) + COLOR_MAP + layouts + TEXT_STYLES,
    [toLayout, to('theme', 'theme/theme1')],
  );
  const named = tree(title() + bullets() + layout).replace('<p:cSld>', '<p:cSld name="Content">');
  add('slideLayouts/slideLayout1', 'slideLayout', 'sldLayout', named, [toMaster]);
  add('notesMasters/notesMaster1', 'notesMaster', 'notesMaster', tree('') + COLOR_MAP, [to('theme', 'theme/theme2')]);
  add(
    'commentAuthors',
    'commentAuthors',
    'cmAuthorLst',
    '<p:cmAuthor id="0" name="A" initials="A" lastIdx="99" clrIdx="0"/>',
  );

  const toSlides = slides.map((slide, index) => {
    const {
      shapes,
      notes,
      comment,
      links = [],
      timing = '',
      background,
    } = typeof slide === 'string' ? { shapes: slide } : slide;
    const number = index + 1;
    const [toSlide, own] = [to('slide', `slides/slide${number}`), [toLayout, ...links]];
    if (notes) {
      own.push(to('notesSlide', `notesSlides/notesSlide${number}`));
      add(`notesSlides/notesSlide${number}`, 'notesSlide', 'notes', tree(bullets(notes)), [toNotesMaster, toSlide]);
    }
    if (comment) {
      own.push(to('comments', `comments/comment${number}`));
      const text = `<p:cm authorId="0" idx="${number}"><p:pos x="0" y="0"/><p:text>${escaped(comment)}</p:text></p:cm>`;
      add(`comments/comment${number}`, 'comments', 'cmLst', text);
    }
    if (shapes.includes('r:embed="picture"')) {
      own.push({ id: 'picture', kind: 'image', target: '../media/placeholder.png' });
      all['ppt/media/placeholder.png'] ??= PIXEL;
    }
    add(`slides/slide${number}`, 'slide', 'sld', tree(shapes, background) + timing, own);
    return toSlide;
  });
  const list = toSlides.map(({ id }, index) => `<p:sldId id="${256 + index}" r:id="${id}"/>`).join('');
  const lists = `<p:sldMasterIdLst><p:sldMasterId id="2147483648" r:id="slideMaster1"/></p:sldMasterIdLst><p:notesMasterIdLst><p:notesMasterId r:id="notesMaster1"/></p:notesMasterIdLst><p:sldIdLst>${list}</p:sldIdLst>`;
  const sizes = '<p:sldSz cx="12192000" cy="6858000"/><p:notesSz cx="6858000" cy="9144000"/>';
  add('presentation', 'presentation.main', 'presentation', lists + sizes + end, [
    toMaster,
    toNotesMaster,
    to('commentAuthors', 'commentAuthors'),
    to('theme', 'theme/theme1'),
    ...toSlides,
  ]);
  if (main) typeOf['ppt/presentation.xml'] = main;
  const top = [to('officeDocument', 'presentation')];
  if (properties) {
    top.push({ id: 'app', kind: 'extended-properties', target: 'docProps/app.xml' });
    all['docProps/app.xml'] =
      `<Properties xmlns="http://schemas.openxmlformats.org/officeDocument/2006/extended-properties" xmlns:vt="http://schemas.openxmlformats.org/officeDocument/2006/docPropsVTypes">${properties}</Properties>`;
    typeOf['docProps/app.xml'] = `${TYPE}.extended-properties+xml`;
  }
  const overrides = Object.entries(typeOf).map(
    ([name, type]) => `<Override PartName="/${name}" ContentType="${type}"/>`,
  );
  return zip({
    '[Content_Types].xml': `<Types xmlns="${PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="png" ContentType="image/png"/>${overrides.join('')}</Types>`,
    '_rels/.rels': relationships(top.map((each) => ({ ...each, target: each.target.replace(/^\//, '') }))),
    ...all,
  });
}

export const deck = (...slides) => pptxWith({ slides });

/** A part as a reader sees it: `¶` stands between paragraphs, `↵` lines, `|` cells and ` / ` shapes; `[…]` is a row. */
export function outline(xml) {
  const signs = { '/a:p': '¶', 'a:p/': '¶', 'a:br': '↵', 'a:br/': '↵', '/a:tc': '|', 'a:tr': '[', '/a:tr': ']' };
  const ends = { '/p:sp': ' / ', '/p:graphicFrame': ' / ', '/p:pic': '▣ / ' };
  const entities = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' };
  return xml
    .replace(/<([^\s>]*)[^>]*>/g, (_, name) => signs[name] ?? ends[name] ?? '')
    .replace(/&\w+;/g, (entity) => entities[entity])
    .replace(/¶(?=\|| \/ )/g, '')
    .replaceAll('|]', ']')
    .replace(/ \/ $/, '');
}

/** The relationships of a part, as `{ id, kind, target }`, with the targets named from the package's root. */
export function relationsOf(files, name) {
  const xml = files[name.replace(/[^/]+$/, '_rels/$&.rels')] ?? '';
  return [...xml.matchAll(/Id="(.*?)" Type=".*?(\w+)" Target="(.*?)"( TargetMode)?/g)].map(
    ([, id, kind, target, outside]) => ({
      id,
      kind,
      target: outside ? target : posix.resolve('/', posix.dirname(name), target).slice(1),
    }),
  );
}

/** The slides in the order of the show: `{ name, xml, text, notes, related(kind) }`, and all `files`. */
export async function slidesOf(content) {
  const files = await unzip(content);
  const byId = new Map(relationsOf(files, 'ppt/presentation.xml').map(({ id, target }) => [id, target]));
  const slides = [...files['ppt/presentation.xml'].matchAll(/<p:sldId id="(\d+)" r:id="(.*?)"/g)].map(
    ([, id, reference]) => {
      const name = byId.get(reference);
      const related = (wanted) =>
        relationsOf(files, name).flatMap(({ kind, target }) => (kind === wanted ? target : []));
      const notes = related('notesSlide').map((each) => outline(files[each]))[0];
      return { id, reference, name, xml: files[name], text: outline(files[name]), notes, related };
    },
  );
  return Object.assign(slides, { files });
}

export const textsOf = async (content) => Array.from(await slidesOf(content), (slide) => slide.text);

/** What PowerPoint would repair and the validator does not look for. */
export function faultsOf(files) {
  const faults = [];
  const owners = new Map();
  for (const [name, xml] of Object.entries(files).filter(([each]) => /^(ppt|word)\/.*\.xml$/.test(each))) {
    const relations = relationsOf(files, name);
    for (const [, id] of xml.matchAll(/ r:\w+="([^"]+)"/g))
      if (!relations.some((each) => each.id === id)) faults.push(`${name} lacks the relationship ${id}`);
    for (const { kind, target } of relations) {
      if (kind !== 'hyperlink' && !(target in files)) faults.push(`${name} leads to the missing ${target}`);
      if (/^(notesSlide|comments|chart|package|diagramData|diagramDrawing)$/.test(kind) && owners.has(target))
        faults.push(`${target} is shared`);
      owners.set(target, name);
    }
    const ids = [...xml.matchAll(/<p:(?:cNvPr|sldId) id="(\d+)"/g)].map(([, id]) => id);
    const rows = [...xml.matchAll(/<a16:rowId [^>]*val="(\d+)"/g)].map(([, id]) => id);
    if (new Set(ids).size + new Set(rows).size < ids.length + rows.length) faults.push(`${name} repeats an id`);
    for (const [, id] of xml.matchAll(/(?: spid|Cxn id)="(\d+)"/g))
      if (!ids.includes(id)) faults.push(`${name} names the missing shape ${id}`);
    for (const [markup] of xml.matchAll(/<a:tbl>.*?<\/a:tbl>/g)) {
      const counts = markup.split('<a:tr ').map((each) => each.split(/<a:(?:gridCol|tc)[ >]/).length);
      if (counts.length < 2 || new Set(counts).size > 1) faults.push(`${name} has a table that is empty or ragged`);
    }
  }
  for (const name of Object.keys(files))
    if (/^ppt\/(?!presentation.xml|(.*\/)?_rels)/.test(name) && !owners.has(name)) faults.push(`nothing uses ${name}`);
  return faults;
}
