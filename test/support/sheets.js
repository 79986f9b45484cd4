// A short notation for workbooks, and ways to read a result: as it is stored, and as LibreOffice calculates it.
import { escaped } from './docx.js';
import { unzip, zip } from './zip.js';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument';
const PLACEHOLDER = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

/** The numbers of the cell formats that every workbook here has. */
export const STYLE = { date: 1, time: 2, money: 3, bold: 4, magenta: 5, percent: 6 };
const STYLES = `<styleSheet xmlns="${MAIN}"><fonts count="2"><font><sz val="11"/><name val="Carlito"/></font><font><b/><sz val="11"/><name val="Carlito"/></font></fonts><fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill><fill><patternFill patternType="solid"><fgColor rgb="FFFF00FF"/></patternFill></fill></fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="7">${[[0], [14], [21], [4], [0, 1], [0, 0, 2], [9]].map(([format, font = 0, fill = 0]) => `<xf numFmtId="${format}" fontId="${font}" fillId="${fill}" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/>`).join('')}</cellXfs><dxfs count="1"><dxf><fill><patternFill><bgColor rgb="FFFFC7CE"/></patternFill></fill></dxf></dxfs></styleSheet>`;

export const letters = (column) =>
  (column > 26 ? letters(Math.floor((column - 1) / 26)) : '') + String.fromCharCode(65 + ((column - 1) % 26));
const numberOf = (name) => [...name].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
/** Column and row, from 0. */
const cornerOf = (name) => [numberOf(name.match(/[A-Z]+/)[0]) - 1, Number(name.match(/\d+/)[0]) - 1];

export const styled = (value, style) => ({ value, style });
/** The attributes and the inside of a cell, as they are. */
export const rawCell = (attributes, inside) => ({ attributes, inside });

/** A formula starts with `=`, and is given a stale result. Other text is a shared string. */
function cellOf(given, name, strings) {
  if (given === null || given === undefined) return '';
  if (given.inside !== undefined) return `<c r="${name}"${given.attributes}>${given.inside}</c>`;
  const { value, style = 0 } = typeof given === 'object' ? given : { value: given };
  const start = `<c r="${name}" s="${style}"`;
  if (value === null) return `${start}/>`;
  if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
  if (value[0] === '=') return `${start}><f>${escaped(value.slice(1))}</f><v>999</v></c>`;
  const item = value.startsWith('<r>') ? value : `<t xml:space="preserve">${escaped(value)}</t>`;
  return `${start} t="s"><v>${strings.push(item) - 1}</v></c>`;
}

function anchorOf(range, inside) {
  const [from, to] = range.split(':').map(cornerOf);
  const corner = (name, [column, row], offset) =>
    `<xdr:${name}><xdr:col>${column}</xdr:col><xdr:colOff>${offset}</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>${offset / 4}</xdr:rowOff></xdr:${name}>`;
  return `<xdr:twoCellAnchor>${corner('from', from, 0)}${corner('to', to, 540000)}${inside}<xdr:clientData/></xdr:twoCellAnchor>`;
}

const GEOMETRY =
  '<a:xfrm><a:off x="0" y="0"/><a:ext cx="540000" cy="135000"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>';

function drawingOf({ at, picture, text, chart, description = picture ?? '' }, id, relate) {
  const properties = `<xdr:cNvPr id="${id}" name="Drawing ${id}" descr="${escaped(description)}"/>`;
  if (chart) {
    const range = (kind, formula) =>
      `<c:${kind}Ref><c:f>${escaped(formula)}</c:f><c:${kind}Cache><c:ptCount val="1"/><c:pt idx="0"><c:v>999</c:v></c:pt></c:${kind}Cache></c:${kind}Ref>`;
    const axis = (kind, own, other, side) =>
      `<c:${kind}Ax><c:axId val="${own}"/><c:scaling/><c:delete val="0"/><c:axPos val="${side}"/><c:crossAx val="${other}"/></c:${kind}Ax>`;
    const space = `<c:chartSpace xmlns:c="${DRAWING}/chart"><c:chart><c:plotArea><c:barChart><c:barDir val="col"/><c:grouping val="clustered"/><c:ser><c:idx val="0"/><c:order val="0"/><c:cat>${range('str', chart.labels)}</c:cat><c:val>${range('num', chart.values)}</c:val></c:ser><c:axId val="1"/><c:axId val="2"/></c:barChart>${axis('cat', 1, 2, 'b')}${axis('val', 2, 1, 'l')}</c:plotArea></c:chart></c:chartSpace>`;
    const reference = `<c:chart xmlns:c="${DRAWING}/chart" r:id="${relate('chart', 'charts/chart', space, 'drawingml.chart')}"/>`;
    return anchorOf(
      at,
      `<xdr:graphicFrame><xdr:nvGraphicFramePr>${properties}<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="${DRAWING}/chart">${reference}</a:graphicData></a:graphic></xdr:graphicFrame>`,
    );
  }
  if (text !== undefined) {
    return anchorOf(
      at,
      `<xdr:sp><xdr:nvSpPr>${properties}<xdr:cNvSpPr/></xdr:nvSpPr><xdr:spPr>${GEOMETRY}</xdr:spPr><xdr:txBody><a:bodyPr/><a:p><a:r><a:t>${escaped(text)}</a:t></a:r></a:p></xdr:txBody></xdr:sp>`,
    );
  }
  return anchorOf(
    at,
    `<xdr:pic><xdr:nvPicPr>${properties}<xdr:cNvPicPr/></xdr:nvPicPr><xdr:blipFill><a:blip r:embed="${relate('image', 'media/placeholder.png')}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill><xdr:spPr>${GEOMETRY}</xdr:spPr></xdr:pic>`,
  );
}

function noteBox(name, at) {
  const [column, row] = cornerOf(name);
  return `<v:shape id="_x0000_s${1025 + at}" type="#_x0000_t202" style="position:absolute;visibility:hidden"><v:textbox/><x:ClientData ObjectType="Note"><x:Anchor>${column + 1}, 15, ${row}, 2, ${column + 3}, 15, ${row + 3}, 16</x:Anchor><x:Row>${row}</x:Row><x:Column>${column}</x:Column></x:ClientData></v:shape>`;
}

/**
 * A sheet is its rows, or `{ name, rows, rowAttributes, before, middle, after, links, comments, drawings, tables }`.
 * `before` stands before the rows, `middle` before the links and `after` behind them. `names` are defined names.
 */
export function xlsxWith({
  sheets,
  names = '',
  properties = '',
  end = '',
  active = 0,
  title,
  parts = [],
  styles = STYLES,
}) {
  const files = { 'xl/media/placeholder.png': PLACEHOLDER };
  const [types, relations, strings, counts] = [[], {}, [], {}];
  const relater = (owner) => (kind, stem, content, type) => {
    counts[stem] = (counts[stem] ?? 0) + 1;
    const isExternal = kind === 'hyperlink';
    const name = stem.includes('.') || isExternal ? stem : `${stem}${counts[stem]}.xml`;
    if (content) files[`xl/${name}`] = typeof content === 'function' ? content(relater(`xl/${name}`)) : content;
    if (type) types.push(`<Override PartName="/xl/${name}" ContentType="${TYPE}.${type}+xml"/>`);
    relations[owner] ??= [];
    const target = isExternal ? `${escaped(name)}" TargetMode="External` : `/xl/${name}`;
    return `rId${relations[owner].push(`<Relationship Id="rId${relations[owner].length + 1}" Type="${OFFICE}/${kind}" Target="${target}"/>`)}`;
  };
  const worksheet =
    (
      {
        rows,
        rowAttributes = {},
        before = '',
        middle = '',
        after = '',
        links,
        comments,
        drawings,
        tables,
        parts: own = [],
      },
      index,
    ) =>
    (relate) => {
      const data = rows.map((cells, at) =>
        cells.length === 0 && !rowAttributes[at + 1]
          ? ''
          : `<row r="${at + 1}"${rowAttributes[at + 1] ?? ''}>${cells.map((cell, column) => cellOf(cell, letters(column + 1) + (at + 1), strings)).join('')}</row>`,
      );
      const linked = Object.entries(links ?? {}).map(
        ([name, address]) =>
          `<hyperlink ref="${name}" ${address[0] === '#' ? `location="${escaped(address.slice(1))}"` : `r:id="${relate('hyperlink', address)}"`}/>`,
      );
      let rest = '';
      if (drawings) {
        const drawn = (inner) =>
          `<xdr:wsDr xmlns:xdr="${DRAWING}/spreadsheetDrawing" xmlns:a="${DRAWING}/main" xmlns:r="${OFFICE}">${drawings.map((each, at) => drawingOf(each, at + 2, inner)).join('')}</xdr:wsDr>`;
        rest += `<drawing r:id="${relate('drawing', 'drawings/drawing', drawn, 'drawing')}"/>`;
      }
      if (comments) {
        const list = Object.entries(comments).map(
          ([name, text]) => `<comment ref="${name}" authorId="0"><text><t>${escaped(text)}</t></text></comment>`,
        );
        relate(
          'comments',
          'comments',
          `<comments xmlns="${MAIN}"><authors><author/></authors><commentList>${list.join('')}</commentList></comments>`,
          'spreadsheetml.comments',
        );
        const boxes = `<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:x="urn:schemas-microsoft-com:office:excel">${Object.keys(comments).map(noteBox).join('')}</xml>`;
        rest += `<legacyDrawing r:id="${relate('vmlDrawing', `drawings/vmlDrawing${index + 1}.vml`, boxes)}"/>`;
      }
      const mentions = (tables ?? []).map(({ name, ref, columns, totals }) => {
        const list = columns.map((column, at) => `<tableColumn id="${at + 1}" name="${escaped(column)}"/>`).join('');
        const filtered = totals ? ref.replace(/\d+$/, (row) => row - 1) : ref;
        const table = `<table xmlns="${MAIN}" id="${(counts['tables/table'] ?? 0) + 1}" name="${name}" displayName="${name}" ref="${ref}"${totals ? ' totalsRowCount="1"' : ''}><autoFilter ref="${filtered}"/><tableColumns count="${columns.length}">${list}</tableColumns></table>`;
        return `<tablePart r:id="${relate('table', 'tables/table', table, 'spreadsheetml.table')}"/>`;
      });
      if (tables) rest += `<tableParts count="${mentions.length}">${mentions.join('')}</tableParts>`;
      for (const part of own) relate(...part);
      return `<worksheet xmlns="${MAIN}" xmlns:r="${OFFICE}">${before}<sheetData>${data.join('')}</sheetData>${middle}${links ? `<hyperlinks>${linked.join('')}</hyperlinks>` : ''}${after}${rest}</worksheet>`;
    };
  const relate = relater('xl/workbook.xml');
  const entries = sheets.map((given, at) => {
    const sheet = Array.isArray(given) ? { rows: given } : given;
    const id = relate('worksheet', 'worksheets/sheet', worksheet(sheet, at), 'spreadsheetml.worksheet');
    return `<sheet name="${escaped(sheet.name ?? `Sheet${at + 1}`)}" sheetId="${at + 1}"${sheet.hidden ? ' state="hidden"' : ''} r:id="${id}"/>`;
  });
  relate('styles', 'styles.xml', styles, 'spreadsheetml.styles');
  relate(
    'sharedStrings',
    'sharedStrings.xml',
    `<sst xmlns="${MAIN}">${strings.map((each) => `<si>${each}</si>`).join('')}</sst>`,
    'spreadsheetml.sharedStrings',
  );
  for (const part of parts) relate(...part);
  const core = 'http://schemas.openxmlformats.org/package/2006';
  const list = (inside) => `<Relationships xmlns="${core}/relationships">${inside}</Relationships>`;
  for (const [owner, each] of Object.entries(relations))
    files[owner.replace(/[^/]+$/, '_rels/$&.rels')] = list(each.join(''));
  return zip({
    '[Content_Types].xml': `<Types xmlns="${core}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="png" ContentType="image/png"/><Default Extension="vml" ContentType="${TYPE}.vmlDrawing"/><Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.spreadsheetml.sheet.main+xml"/>${types.join('')}</Types>`,
    '_rels/.rels': list(
      `<Relationship Id="main" Type="${OFFICE}/officeDocument" Target="xl/workbook.xml"/><Relationship Id="core" Type="${core}/relationships/metadata/core-properties" Target="docProps/core.xml"/>`,
    ),
    'docProps/core.xml': `<cp:coreProperties xmlns:cp="${core}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${escaped(title ?? '')}</dc:title></cp:coreProperties>`,
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}">${properties}<bookViews><workbookView activeTab="${active}"/></bookViews><sheets>${entries.join('')}</sheets>${names && `<definedNames>${names}</definedNames>`}${end}</workbook>`,
    ...files,
  });
}

export const xlsx = (...sheets) => xlsxWith({ sheets });

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'" };
const decoded = (text) => text.replace(/&(#?\w+);/g, (all, name) => ENTITIES[name] ?? all);
const words = (markup) => decoded(markup.replace(/<[^>]*>/g, ''));
const attribute = (markup, name) => markup.match(new RegExp(` ${name}="([^"]*)"`))?.[1];

/** The values of one attribute, on each element of this name. */
export const attributes = (markup, element, name) =>
  [...markup.matchAll(new RegExp(`<${element}(?= )[^>]*>`, 'g'))]
    .flatMap(([tag]) => attribute(tag, name) ?? [])
    .map(decoded);
/** The texts of the elements of this name. */
export const texts = (markup, element) =>
  [...markup.matchAll(new RegExp(`<${element}(?: [^>]*[^/])?>(.*?)</${element}>`, 'gs'))].map(([, inside]) =>
    words(inside),
  );

/** The parts that one points at, by the last word of their type. */
export function related(files, part, kind) {
  const list = files[part.replace(/[^/]+$/, '_rels/$&.rels')] ?? '';
  return [...list.matchAll(/<Relationship [^>]*>/g)]
    .filter(([tag]) => attribute(tag, 'Type').endsWith(`/${kind}`))
    .map(([tag]) => {
      const target = decoded(attribute(tag, 'Target'));
      return {
        id: attribute(tag, 'Id'),
        target: tag.includes('External') ? target : new URL(target, `file:///${part}`).pathname.slice(1),
      };
    });
}

/** An XLSX as it is stored: for each sheet its name, part, markup and cells by address. A formula starts with `=`. */
export async function readXlsx(content) {
  const files = await unzip(content);
  const strings = [...(files['xl/sharedStrings.xml'] ?? '').matchAll(/<si>(.*?)<\/si>/gs)].map(([, inside]) =>
    words(inside),
  );
  const targets = related(files, 'xl/workbook.xml', 'worksheet');
  const sheets = [...files['xl/workbook.xml'].matchAll(/<sheet [^>]*>/g)].map(([tag]) => {
    const part = targets.find(({ id }) => id === attribute(tag, 'r:id')).target;
    const cells = {};
    for (const [, start, inside] of files[part].matchAll(/<c( [^>]*[^/])>(.*?)<\/c>/gs)) {
      const [type, text] = [attribute(start, 't'), words(inside)];
      const value = { s: strings[text], b: text === '1', inlineStr: text, str: text }[type] ?? Number(text);
      cells[attribute(start, 'r')] = inside.includes('<f') ? `=${texts(inside, 'f')}` : value;
    }
    return { name: decoded(attribute(tag, 'name')), part, xml: files[part], cells };
  });
  return { files, sheets, ...sheets[0] };
}

/** The sheets of a flat or packaged ODS, with their values and formulas by address. */
export async function readOds(content) {
  const xml = content[0] === 0x50 ? (await unzip(content))['content.xml'] : content.toString();
  const bare = xml.replace(/<(draw:frame|draw:custom-shape|office:annotation)[ >].*?<\/\1>/gs, '');
  const sheets = [...bare.matchAll(/<table:table ([^>]*)>(.*?)<\/table:table>/gs)].map(([, start, rows]) => {
    const [cells, formulas, merges] = [{}, {}, []];
    let line = 1;
    for (const [, own, inside] of rows.matchAll(/<table:table-row((?: [^>]*)?)>(.*?)<\/table:table-row>/gs)) {
      const height = Number(attribute(own, 'table:number-rows-repeated') ?? 1);
      let column = 1;
      for (const [, tag, body = ''] of inside.matchAll(
        /<table:(?:covered-)?table-cell([^>]*?)(?:\/>|>(.*?)<\/table:(?:covered-)?table-cell>)/gs,
      )) {
        const width = Number(attribute(tag, 'table:number-columns-repeated') ?? 1);
        const [formula, value] = [attribute(tag, 'table:formula'), odsValue(tag, body)];
        const [down, across] = ['rows', 'columns'].map((each) =>
          Number(attribute(tag, `table:number-${each}-spanned`) ?? 1),
        );
        if (down * across > 1)
          merges.push(`${letters(column)}${line}:${letters(column + across - 1)}${line + down - 1}`);
        for (let at = 0; (formula || value !== '') && at < width * height; at++) {
          const name = letters(column + (at % width)) + (line + Math.floor(at / width));
          if (formula) formulas[name] = decoded(formula);
          if (value !== '') cells[name] = value;
        }
        column += width;
      }
      line += height;
    }
    return { name: decoded(attribute(` ${start}`, 'table:name')), cells, formulas, merges };
  });
  return { sheets, ...sheets[0], xml };
}

function odsValue(tag, body) {
  const stored = (name) => attribute(tag, `office:${name}`);
  if (stored('value') !== undefined && stored('value-type') !== 'string') return Number(stored('value'));
  if (stored('boolean-value')) return stored('boolean-value') === 'true';
  const lines = body.replace(/<text:s(?: text:c="(\d+)")?\/>/g, (_, count = 1) => ' '.repeat(count));
  return stored('date-value') ?? stored('time-value') ?? texts(lines, 'text:p').join('\n');
}

/** What LibreOffice makes of a workbook, once it has calculated it. */
export const calculated = async (engine, content) =>
  readOds((await engine.convert(content, { convertTo: 'fods' })).content);

/** The workbook itself, or what LibreOffice saves of it in another format. */
export const savedAs = async (engine, format, content) =>
  format === 'xlsx' ? content : (await engine.convert(content, { convertTo: format })).content;

/** Cells by address, from rows in which null is an empty cell. */
export function grid(...rows) {
  return Object.fromEntries(
    rows.flatMap((cells, row) =>
      cells.flatMap((value, column) => (value === null ? [] : [[letters(column + 1) + (row + 1), value]])),
    ),
  );
}
