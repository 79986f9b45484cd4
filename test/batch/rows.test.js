import fc from 'fast-check';
import JSZip from 'jszip';
import { describe, expect, test } from 'vitest';
import { openRows, readAllRows } from '../../lib/batch/rows/open.js';

const schemaOf = (properties) => [{ type: 'object', properties }];
const PEOPLE = schemaOf({ id: {}, fullName: {} });
const EXPECTED = [
  { id: '007', fullName: 'José O’Neil' },
  { id: '010', fullName: 'Zoë, Jr' },
];

async function read(content, options = { schemas: PEOPLE }, name = 'rows.csv') {
  const rows = await openRows({ bytes: Buffer.from(content), name }, options);
  const all = [];
  for await (const row of rows.read()) all.push(row);
  return { ...rows, all, data: all.map((row) => row.data) };
}

async function column(kind, values, options) {
  const schemas = schemaOf({ x: kind === 'date' ? { format: 'date-time' } : { type: kind } });
  const { all } = await read(`n;x\n${values.map((value) => `1;${value}`).join('\n')}`, { schemas, ...options });
  return all.map(({ data, problem }) => problem?.code ?? data.x);
}

async function workbook(sheets, { styles = '', strings = '', properties = '' } = {}) {
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="${type}/${kind}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const list = names.map((name, n) => `<x:sheet name="${name}" r:id="s${n}"/>`).join('');
  const links = names.map((_, n) => link(`s${n}`, 'worksheet', `${n}.xml`)).join('');
  const zip = new JSZip()
    .file('_rels/.rels', `<Relationships>${link('a', 'officeDocument', 'xl/book.xml')}</Relationships>`)
    .file('xl/book.xml', `<x:workbook>${properties}<x:sheets>${list}</x:sheets></x:workbook>`)
    .file('xl/styles.xml', `<styleSheet>${styles}</styleSheet>`)
    .file('xl/strings.xml', `<sst>${strings}</sst>`)
    .file(
      'xl/_rels/book.xml.rels',
      `<Relationships>${links}${link('b', 'styles', 'styles.xml')}${link('c', 'sharedStrings', 'strings.xml')}</Relationships>`,
    );
  for (const [n, name] of names.entries()) {
    zip.file(`xl/${n}.xml`, `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`);
  }
  return zip.generateAsync({ type: 'nodebuffer', compression: 'DEFLATE' });
}
const textRow = (...texts) => `<row>${texts.map((t) => `<c t="inlineStr"><is><t>${t}</t></is></c>`).join('')}</row>`;

describe('files as people save them', () => {
  const clean = 'id,fullName\n007,José O’Neil\n010,"Zoë, Jr"\n';
  const utf16 = Buffer.from(`\uFEFF${clean}`, 'utf16le');
  test.each([
    ['plain', clean],
    ['a byte order mark and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
    ['old Mac line ends', clean.replaceAll('\n', '\r')],
    ['UTF-16', utf16],
    ['UTF-16, big end first, unmarked', Buffer.from(utf16.subarray(2)).swap16()],
    ['Windows-1252', Buffer.from(clean.replace('’', '\x92'), 'latin1')],
    ['semicolons', 'ID;Full Name\n007;José O’Neil\n010;Zoë, Jr'],
    ['tabs', ' Id \tFULL_NAME\n007\tJosé O’Neil\n010\tZoë, Jr'],
    ['a declared separator', 'sep=|\nid|full-name\n007|José O’Neil\n010|Zoë, Jr'],
    ['a title and empty rows', 'Class of 2026, spring\n,\n\nid,full name\n007, José O’Neil\n,\n010, "Zoë, Jr"\n\n'],
    ['a repeated header', 'id,fullName\n007,José O’Neil\nid,fullName\n010,"Zoë, Jr"'],
    ['JSON', JSON.stringify(EXPECTED, null, 2)],
    ['wrapped JSON', JSON.stringify({ people: EXPECTED }).replace('[', '[\n')],
    ['JSON Lines', `${EXPECTED.map((row) => JSON.stringify(row)).join('\r\n\r\n')}`],
  ])('%s', async (_, content) => {
    expect((await read(content)).data).toEqual(EXPECTED);
  });

  test('a title is skipped when no keys are known', async () => {
    const { data } = await readAllRows({ bytes: Buffer.from('Export\nDate:;today\na;b;c\n1,5;2;3\n4,5;5;6') });
    expect(data[0]).toEqual({ a: '1,5', b: '2', c: '3' });
  });

  test('another code page is named, not guessed', async () => {
    const cyrillic = Buffer.from('id,fullName\n1,\xc8\xe2\xe0\xed', 'latin1');
    await expect(read(cyrillic)).rejects.toThrow(/line 2.*encoding/);
    expect((await read(cyrillic, { encoding: 'windows-1251' })).data[0].fullName).toBe('Иван');
  });

  test.each([
    ['', /is empty/],
    ['id,fullName\n1,"a\nb"\n2,"open\n3,c', /line 4: a double quote/],
    ['[{"id":1},\n{"id":', /line 2: the array never closes/],
    ['id,Full name,full_name\n1,a,b', /both match d.fullName/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old binary format/],
    ['%PDF-1.7', /holds no rows/],
  ])('a broken file is refused: %j', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test('bad rows carry their line, and the others go on', async () => {
    const summary = ({ all }) => all.map(({ line, problem }) => [line, problem?.code]);
    expect(summary(await read('id,fullName\r\n1,"two\r\nlines"\r\n\r\n2,Lee, Ann\r\n3,Bo\r\nTotal,'))).toEqual([
      [2, undefined],
      [5, 'invalid-row'],
      [6, undefined],
      [7, 'invalid-row'],
    ]);
    expect(summary(await read('{"id":1}\n{"id":\n7\n{"id":2}', {}, 'rows.jsonl'))).toEqual([
      [1, undefined],
      [2, 'invalid-json'],
      [3, 'invalid-row'],
      [4, undefined],
    ]);
  });

  test.each([
    ['[\n  {"id": 1}, {"id": x}]', 'line 2, column 21'],
    ['[{"id": 1},\n  {\n    "id": 2,\n  }]', 'line 4, column 3'],
    ['{"id":1}\n{"id":x}', 'line 2, column 7'],
  ])('a mistake in a row of %j has its place in the file', async (content, place) => {
    expect((await read(content)).all[1].problem.message).toContain(place);
  });

  test.each(['[ROW]', '{"rows": [ROW]}', 'ROW\nROW'])('a long number keeps its digits in %j', async (form) => {
    const { data } = await read(form.replaceAll('ROW', '{"id": 12345678901234567891}'));
    expect(data[0].id).toBe('12345678901234567891');
  });

  test.each(['tab', '\\t'])('the separator %s is a tab', async (separator) => {
    expect((await read('a,b\tc\n1,2\t3', { separator })).data).toEqual([{ 'a,b': '1,2', c: '3' }]);
  });

  test('any text survives CSV and JSON, across chunks', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a é😀",;\\\n[]{}') }).map((inner) => `<${inner}>`);
    const rows = fc.sample(fc.record({ id: text, fullName: text }), { seed: 8, numRuns: 4000 });
    const quoted = (value) => `"${value.replaceAll('"', '""')}"`;
    const csv = `id,fullName\n${rows.map((row) => `${quoted(row.id)},${quoted(row.fullName)}`).join('\n')}`;
    expect((await read(csv.replaceAll('\n', '\r\n'))).data).toEqual(rows);
    expect((await read(JSON.stringify(rows))).data).toEqual(rows);
  });
});

describe('columns', () => {
  test('nested keys, chosen columns and missing ones', async () => {
    const schemas = schemaOf({ address: { properties: { city: {} } }, name: {}, email: {}, fax: {} });
    schemas[0].required = ['email'];
    const rows = await read('Address City,Who,Work email,__proto__\nOslo,Ann,a,b', {
      schemas,
      columns: { name: 'who' },
    });
    expect(JSON.stringify(rows.data[0])).toBe(
      '{"address":{"city":"Oslo"},"name":"Ann","Work email":"a","__proto__":"b"}',
    );
    expect(rows.warnings).toEqual([{ code: 'missing-column', message: expect.stringMatching(/d.email.*Work email/) }]);
  });

  test('a required key without a value is a warning, or a bad row', async () => {
    const schemas = [{ ...PEOPLE[0], required: ['fullName'] }];
    const text = 'id,fullName\n,Ann\n2,\n3,';
    expect((await read(text, { schemas, blanks: 'warn' })).warnings).toMatchObject([
      { code: 'empty-value', message: '2 rows have no value for d.fullName. The first is on line 3.' },
    ]);
    const { all } = await read(text, { schemas, blanks: 'fail' });
    expect(all.map(({ problem }) => problem?.code)).toEqual([undefined, 'empty-value', 'empty-value']);
  });

  test('keys of JSON rows match loosely too', async () => {
    expect((await read('[{"ID":"1","Full Name":"Ann"}]')).data[0]).toMatchObject({ id: '1', fullName: 'Ann' });
  });

  test.each([
    [
      ['1,234.5', '1,234', '$12', '(3.5)', '12%', ''],
      [1234.5, 1234, 12, -3.5, 0.12, null],
    ],
    [
      ['1.234,5', '1.234', '1 234,50 €', '−2,5'],
      [1234.5, 1234, 1234.5, -2.5],
    ],
    [
      ['1,234', '7', 'n/a'],
      ['ambiguous-number', 7, 'invalid-number'],
    ],
    [
      ['1,5', '2.5', '1.234'],
      [1.5, 2.5, 'ambiguous-number'],
    ],
    [
      ['007', '12345678901234567890', '0.125'],
      ['007', '12345678901234567890', 0.125],
    ],
  ])('numbers %j', async (values, expected) => {
    expect(await column('number', values)).toEqual(expected);
  });

  test.each([
    [
      ['01/02/2026', '25/12/2026'],
      ['2026-02-01', '2026-12-25'],
    ],
    [
      ['1/2/26 3:05 PM', '12/25/2026'],
      ['2026-01-02T15:05:00', '2026-12-25'],
    ],
    [
      ['01/02/2026', '03/03/2026', '2026-02-30'],
      ['ambiguous-date', '2026-03-03', 'invalid-date'],
    ],
    [
      ['April 18, 2026', '18 févr. 2026', '3-Mar-26'],
      ['2026-04-18', '2026-02-18', '2026-03-03'],
    ],
    [
      ['2026-04-18T10:00:00+02:00', '20260418', '46130'],
      ['2026-04-18T10:00:00+02:00', '2026-04-18', 'invalid-date'],
    ],
  ])('dates %j', async (values, expected) => {
    expect(await column('date', values)).toEqual(expected);
  });

  test('options settle what the column cannot', async () => {
    expect(await column('date', ['01/02/2026', '25/12/2026'], { dates: 'mdy' })).toEqual([
      '2026-01-02',
      'invalid-date',
    ]);
    expect(await column('number', ['1,234'], { decimal: ',' })).toEqual([1.234]);
    expect(await column('string', ['01/02/2026', '1,234'])).toEqual(['01/02/2026', '1,234']);
  });
});

describe('XLSX', () => {
  test('formats tell dates and padded codes from numbers', async () => {
    const styles =
      '<numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="0.0&quot; days&quot;"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="165"/></cellXfs>';
    const strings = '<si><r><t xml:space="preserve">Ann </t></r><r><t>&amp; Bo</t></r><rPh><t>x</t></rPh></si>';
    const people = `${textRow('Graduates')}<row r="2"/>${textRow('ID', 'Full name', 'Day', 'Gap', 'Length')}
      <row r="5"><c s="1"><v>42</v></c><c t="s"><v>0</v></c><c s="2"><v>46130</v></c><c r="E5" s="3"><v>0.30000000000000004</v></c></row>
      <row r="6"><c t="e"><v>#N/A</v></c></row>`;
    const { all, description } = await read(
      await workbook({ Notes: textRow('Hello'), People: people }, { styles, strings }),
    );
    expect(description).toBe('XLSX, sheet "People", header on line 3');
    expect(all[0]).toEqual({
      line: 5,
      data: { id: '00042', fullName: 'Ann & Bo', Day: '2026-04-18', Gap: '', Length: 0.3 },
    });
    expect(all[1].problem.message).toMatch(/"ID" holds the error #N\/A/);
  });

  test('a large sheet is streamed', async () => {
    const rows = Array.from({ length: 12_000 }, (_, n) => textRow(n, `Zoë ${n}`)).join('');
    const { data } = await read(await workbook({ A: textRow('id', 'fullName') + rows }));
    expect(data.length).toBe(12_000);
    expect(data.every((row, n) => row.fullName === `Zoë ${n}`)).toBe(true);
  });

  test('a wrong sheet name lists the right ones', async () => {
    await expect(read(await workbook({ A: textRow('id') }), { sheet: 'B' })).rejects.toThrow('Its sheets: "A"');
  });
});

test('a cell written as ="007", to keep its zeros in Excel, is its text', async () => {
  const { data } = await read('id,fullName\n="007",José O’Neil\n"=""010""","Zoë, Jr"');
  expect(data).toEqual(EXPECTED);
});
