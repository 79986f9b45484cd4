// A short notation for native charts, with their sheets stored as Office stores them.
import { escaped } from './docx.js';
import { frame, p, relationships } from './pptx.js';
import { unzip, zip } from './zip.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const TYPE = 'application/vnd.openxmlformats-officedocument';
const CHART = `xmlns:c="${SCHEMAS}/drawingml/2006/chart" xmlns:r="${SCHEMAS}/officeDocument/2006/relationships"`;
const SHEET = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${SCHEMAS}/officeDocument/2006/relationships"`;
const letter = (x) => String.fromCharCode(65 + x);

function workbook(rows) {
  const strings = [...new Set(rows.flat().filter((value) => typeof value === 'string' && value[0] !== '='))];
  const cell = (value, x, y) => {
    const inside =
      typeof value === 'number'
        ? `><v>${value}</v>`
        : value[0] === '='
          ? `><f>${value.slice(1)}</f><v>0</v>`
          : ` t="s"><v>${strings.indexOf(value)}</v>`;
    return value === '' ? '' : `<c r="${letter(x)}${y + 1}"${inside}</c>`;
  };
  const data = rows.map((row, y) => `<row r="${y + 1}">${row.map((value, x) => cell(value, x, y)).join('')}</row>`);
  const area = `A1:${letter(rows[0].length - 1)}${rows.length}`;
  const columns = rows[0].map((name, x) => `<tableColumn id="${x + 1}" name="${escaped(String(name))}"/>`);
  const types = {
    workbook: 'sheet.main',
    'worksheets/sheet1': 'worksheet',
    sharedStrings: 'sharedStrings',
    styles: 'styles',
    'tables/table1': 'table',
  };
  return zip({
    'xl/styles.xml': `<styleSheet ${SHEET}><fonts><font/></fonts><fills><fill/></fills><borders><border/></borders><cellXfs count="1"><xf/></cellXfs></styleSheet>`,
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${Object.entries(
      types,
    )
      .map(([name, type]) => `<Override PartName="/xl/${name}.xml" ContentType="${TYPE}.spreadsheetml.${type}+xml"/>`)
      .join('')}</Types>`,
    '_rels/.rels': relationships([{ id: 'main', kind: 'officeDocument', target: 'xl/workbook.xml' }]),
    'xl/workbook.xml': `<workbook ${SHEET}><sheets><sheet name="Sheet1" sheetId="1" r:id="sheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      { id: 'sheet', kind: 'worksheet', target: 'worksheets/sheet1.xml' },
      { id: 'styles', kind: 'styles', target: 'styles.xml' },
      { id: 'strings', kind: 'sharedStrings', target: 'sharedStrings.xml' },
    ]),
    'xl/worksheets/sheet1.xml': `<worksheet ${SHEET}><dimension ref="${area}"/><sheetData>${data.join('')}</sheetData><tableParts count="1"><tablePart r:id="table"/></tableParts></worksheet>`,
    'xl/worksheets/_rels/sheet1.xml.rels': relationships([
      { id: 'table', kind: 'table', target: '../tables/table1.xml' },
    ]),
    'xl/tables/table1.xml': `<table ${SHEET} id="1" name="Table1" displayName="Table1" ref="${area}"><tableColumns>${columns.join('')}</tableColumns></table>`,
    'xl/sharedStrings.xml': `<sst ${SHEET}>${strings.map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`).join('')}</sst>`,
  });
}

/** `cells` are `[x, y]` from 0. Office keeps text in a range of numbers as 0. */
function range(rows, cells, kind, format = 'General') {
  const address = [...new Set([cells[0], cells.at(-1)].map(([x, y]) => `$${letter(x)}$${y + 1}`))].join(':');
  const points = cells.map(([x, y], index) => {
    const value = rows[y][x] ?? '';
    return `<c:pt idx="${index}"><c:v>${kind === 'num' ? Number(value) || 0 : escaped(String(value))}</c:v></c:pt>`;
  });
  const code = kind === 'num' ? `<c:formatCode>${format}</c:formatCode>` : '';
  return `<c:${kind}Ref><c:f>Sheet1!${address}</c:f><c:${kind}Cache>${code}<c:ptCount val="${cells.length}"/>${points.join('')}</c:${kind}Cache></c:${kind}Ref>`;
}

const fill = (index) => `<a:solidFill><a:schemeClr val="accent${(index % 6) + 1}"/></a:solidFill>`;
const AXIS_IDS = '<c:axId val="1"/><c:axId val="2"/>';
const GREY_LINE = '<c:spPr><a:ln w="6350"><a:solidFill><a:srgbClr val="D9E0E7"/></a:solidFill></a:ln></c:spPr>';
const axis = (kind, id, side, format) =>
  `<c:${kind}Ax><c:axId val="${id}"/><c:scaling/><c:delete val="0"/><c:axPos val="${side}"/>${id === 2 ? `<c:majorGridlines>${GREY_LINE}</c:majorGridlines>` : ''}<c:numFmt formatCode="${format}" sourceLinked="0"/><c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>${GREY_LINE}<c:crossAx val="${3 - id}"/>${id === 2 ? '<c:crossBetween val="between"/>' : ''}</c:${kind}Ax>`;
const PLOTS = {
  bar: (series) =>
    `<c:barChart><c:barDir val="col"/><c:grouping val="clustered"/><c:varyColors val="0"/>${series}<c:gapWidth val="70"/>${AXIS_IDS}</c:barChart>`,
  line: (series) =>
    `<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>${series}${AXIS_IDS}</c:lineChart>`,
  scatter: (series) =>
    `<c:scatterChart><c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>${series}${AXIS_IDS}</c:scatterChart>`,
  pie: (series) => `<c:pieChart><c:varyColors val="1"/>${series}</c:pieChart>`,
};

/**
 * The first of the `rows` names the series, and the first column the categories; `across` swaps the two. `points`
 * are those with a colour of their own. Returns `files`, `types` and a `link` for the package, and the markup of a
 * `slideFrame` and a `wordFrame`.
 */
export async function chart(rows, options = {}) {
  const {
    kind = 'bar',
    title,
    across,
    points = [],
    format = 'General',
    folder = 'ppt',
    number = 1,
    hasWorkbook = true,
  } = options;
  const at = (series, point) => (across ? [point, series] : [series, point]);
  const [seriesCount, pointCount] = across ? [rows.length, rows[0].length] : [rows[0].length, rows.length];
  const along = (series) => Array.from({ length: pointCount - 1 }, (_, point) => at(series, point + 1));
  const [x, y] = kind === 'scatter' ? ['xVal', 'yVal'] : ['cat', 'val'];
  const series = Array.from({ length: seriesCount - 1 }, (_, index) => {
    const look =
      { bar: `<c:spPr>${fill(index)}</c:spPr><c:invertIfNegative val="0"/>`, pie: '' }[kind] ??
      `<c:spPr><a:ln w="31750">${fill(index)}</a:ln></c:spPr><c:marker><c:symbol val="none"/></c:marker>`;
    const own = points.map((point) => `<c:dPt><c:idx val="${point}"/><c:spPr>${fill(point)}</c:spPr></c:dPt>`);
    const smooth = kind === 'line' || kind === 'scatter' ? '<c:smooth val="0"/>' : '';
    return `<c:ser><c:idx val="${index}"/><c:order val="${index}"/><c:tx>${range(rows, [at(index + 1, 0)], 'str')}</c:tx>${look}${own.join('')}<c:${x}>${range(rows, along(0), 'str')}</c:${x}><c:${y}>${range(rows, along(index + 1), 'num', format)}</c:${y}>${smooth}</c:ser>`;
  });
  const axes =
    kind === 'pie' ? '' : axis(kind === 'scatter' ? 'val' : 'cat', 1, 'b', 'General') + axis('val', 2, 'l', format);
  const heading = title
    ? `<c:title><c:tx><c:rich><a:bodyPr/>${p('<a:pPr><a:defRPr sz="1600" b="1"/></a:pPr>', title)}</c:rich></c:tx><c:overlay val="0"/></c:title>`
    : '';
  const [name, book] = [`${folder}/charts/chart${number}.xml`, `${folder}/embeddings/book${number}.xlsx`];
  const text =
    '<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="1300"/></a:pPr><a:endParaRPr lang="en-US"/></a:p></c:txPr>';
  const id = `chart${number}`;
  const inside = `<c:chart ${CHART} r:id="${id}"/>`;
  return {
    files: {
      [name]: `<c:chartSpace ${CHART} xmlns:a="${SCHEMAS}/drawingml/2006/main"><c:roundedCorners val="0"/><c:chart>${heading}<c:autoTitleDeleted val="${title ? 0 : 1}"/><c:plotArea>${PLOTS[kind](series.join(''))}${axes}</c:plotArea><c:legend><c:legendPos val="b"/><c:overlay val="0"/></c:legend></c:chart>${text}${hasWorkbook ? '<c:externalData r:id="book"/>' : ''}</c:chartSpace>`,
      ...(hasWorkbook && {
        [`${folder}/charts/_rels/chart${number}.xml.rels`]: relationships([
          { id: 'book', kind: 'package', target: `/${book}` },
        ]),
        [book]: await workbook(rows),
      }),
    },
    types: { [name]: `${TYPE}.drawingml.chart+xml`, ...(hasWorkbook && { [book]: `${TYPE}.spreadsheetml.sheet` }) },
    link: { id, kind: 'chart', target: `/${name}` },
    slideFrame: (frameOptions) => frame('chart', inside, frameOptions),
    wordFrame: `<w:r><w:drawing><wp:inline><wp:extent cx="5400000" cy="2700000"/><wp:docPr id="${number}" name="Chart"/><a:graphic><a:graphicData uri="${SCHEMAS}/drawingml/2006/chart">${inside}</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`,
  };
}

/** Each series as its ranges, such as `B1=Sales; A2:A3=a,b; B2:B3=1,2`. */
export function seriesOf(xml) {
  return (xml.match(/<c:ser>.*?<\/c:ser>/g) ?? []).map((series) =>
    [...series.matchAll(/<c:f>Sheet1!(.*?)<\/c:f>(.*?)Cache><\/c:\w+Ref>/g)]
      .map(([, address, cache]) => {
        const values = Array(Number(/ptCount val="(\d+)"/.exec(cache)[1])).fill('');
        for (const [, index, value] of cache.matchAll(/idx="(\d+)"><c:v>(.*?)</g)) values[index] = value;
        return `${address.replaceAll('$', '')}=${values}`;
      })
      .join('; '),
  );
}

/** The cells of a filled workbook, by their address. */
export async function cellsOf(bytes) {
  const sheet = (await unzip(bytes))['xl/worksheets/sheet1.xml'];
  const cells = [...sheet.matchAll(/<c r="(\w+)".*?(?:<v>(.*?)<|<t [^>]*>(.*?)<)/g)];
  return Object.fromEntries(cells.map(([, address, number, text]) => [address, text ?? Number(number)]));
}
