// Each document is written once, as a function of how a value and a loop are spelt, and comes with data for any round.
import { contentTypes, paragraph, picture, relationships, row, table, zip } from './docx.mjs';

/** Carbone's tags. */
export const CARBONE = {
  value: (name) => `{d.${name}}`,
  rows: (list, names) =>
    row(...names.map((name) => `{d.${list}[i].${name}}`)) + row(`{d.${list}[i+1].${names[0]}}`, '', '', ''),
};

/** The tags of docxtemplater and easy-template-x. */
export const SECTIONS = {
  value: (name) => `{${name}}`,
  rows: (list, [first, second, third, last]) =>
    row(`{#${list}}{${first}}`, `{${second}}`, `{${third}}`, `{${last}}{/${list}}`),
};

/** No tags, but the data itself: the text that every engine must arrive at. */
export function filled(data) {
  const text = (value) => String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const [a, b, c, d, e] = row('\0', '\0', '\0', '\0').split('\0');
  return {
    value: (name) => text(data[name]),
    rows: (list, [first, second, third, last]) => {
      let xml = '';
      for (const item of data[list])
        xml += a + text(item[first]) + b + text(item[second]) + c + text(item[third]) + d + text(item[last]) + e;
      return xml;
    },
  };
}

const PRODUCTS = [
  'Oak shelf',
  'Brass hinge',
  'Nuts & bolts',
  'Wall anchor',
  'Linseed oil',
  'Sanding block',
  'Drawer rail',
];
const FIRST_NAMES = ['Amara', 'Björn', 'Chloé', 'Dmitri', 'Esra', 'Farid', 'Greta', 'Hugo', 'Inés', 'Jamal', 'Kaia'];
const LAST_NAMES = ['Example', 'Sample', 'Muster', 'Exemple', 'Ejemplo', 'Voorbeeld', 'Przykład'];
const pick = (list, number) => list[number % list.length];
const person = (round) => `${pick(FIRST_NAMES, round)} ${pick(LAST_NAMES, round)}`;

export const invoice = ({ value, rows }) =>
  paragraph(`Invoice ${value('number')}`, { style: 'Title' }) +
  paragraph(`Issued on ${value('date')} to ${value('customer')}`) +
  paragraph(value('address')) +
  table(row('Item', 'Quantity', 'Price', 'Amount'), rows('items', ['name', 'quantity', 'price', 'amount'])) +
  paragraph(`Total: ${value('total')}`, { align: 'right', before: 240 }) +
  paragraph('Please pay within thirty days, and quote the invoice number.');

export function invoiceData(round, count) {
  const items = Array.from({ length: count }, (_, index) => {
    const quantity = 1 + ((round + index) % 9);
    const price = 5 + ((round * 7 + index * 13) % 4000) / 4;
    const sold = new Date(Date.UTC(2025, 0, 1) + (round * 977 + index * 53) * 60_000).toISOString();
    return {
      name: `${pick(PRODUCTS, round + index)} ${round}-${index}`,
      quantity,
      price,
      amount: quantity * price,
      sold,
    };
  });
  const total = items.reduce((sum, item) => sum + item.amount, 0);
  return {
    number: `A-${round}`,
    date: '3 March 2025',
    customer: person(round),
    address: `${round} Sample Street`,
    items,
    total,
  };
}

/** The invoice, with a date in a zone, a currency and a condition in each row. */
export const FORMATTED = {
  ...CARBONE,
  rows: (list) =>
    CARBONE.rows(list, [
      'name',
      "sold:formatD('YYYY-MM-DD HH:mm')",
      'price:formatC',
      "quantity:ifGT(4):show('bulk'):elseShow('single')",
    ]),
};

const CLAUSE_WORDS =
  `the supplier shall deliver goods and services agreed in each order within period stated customer may inspect them
on arrival notify any defect writing neither party is liable for delay caused by events beyond its reasonable control fees are due
thirty days after invoice this clause survives end of agreement confidential information remains property disclosing`.split(
    /\s+/,
  );

function prose(seed, words) {
  let state = seed;
  return Array.from({ length: words }, () => {
    state = (state * 48271) % 2147483647;
    return pick(CLAUSE_WORDS, state);
  }).join(' ');
}

const TERMS = Array.from({ length: 50 }, (_, index) => `term${index}`);

/** Fifty clauses of two pages, with one tag in each. */
export const contract = ({ value }) =>
  TERMS.map(
    (term, clause) =>
      paragraph(`Clause ${clause + 1}`, { style: 'Heading1' }) +
      paragraph(`The parties agree on ${value(term)}.`) +
      Array.from({ length: 17 }, (_, index) => paragraph(`${prose(clause * 100 + index + 1, 76)}.`)).join(''),
  ).join('');

export const contractData = (round) =>
  Object.fromEntries(TERMS.map((term, index) => [term, `schedule ${round}.${index}`]));

export const certificate = ({ value }, { code = false } = {}) =>
  paragraph('Certificate of Completion', { style: 'Title', align: 'center', before: 900 }) +
  paragraph('This certifies that', { align: 'center', size: 14, before: 400 }) +
  paragraph(value('name'), { align: 'center', size: 32 }) +
  paragraph(`has completed ${value('course')} on ${value('date')}.`, { align: 'center', size: 14 }) +
  (code ? picture('{d.url:barcode(qrcode)}') : '') +
  paragraph(`Certificate ${value('id')}`, { align: 'center', size: 9, before: 600 });

export const certificateData = (round) => ({
  name: person(round),
  course: `Joinery, level ${1 + (round % 5)}`,
  date: `${1 + (round % 28)} June 2025`,
  id: `C-${100_000 + round}`,
  url: `https://example.com/verify/C-${100_000 + round}`,
});

export const webCertificate = ({ value }) => `<!DOCTYPE html><html><head><meta charset="utf-8"><style>
@page { size: A4 landscape; margin: 0 }
body { margin: 15mm; height: 176mm; border: 2mm double #0f4761; font-family: "Liberation Serif", serif; text-align: center }
h1 { margin-top: 40mm; font-size: 32pt; color: #0f4761 }
</style></head><body><h1>Certificate of Completion</h1><p>This certifies that</p><h2>${value('name')}</h2>
<p>has completed ${value('course')} on ${value('date')}.</p><p>Certificate ${value('id')}</p></body></html>`;

export function ledger() {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const texts = [
    ['Item', 'Quantity', 'Price', 'Amount'],
    ['name', 'quantity', 'price', 'amount'].map((name) => `{d.items[i].${name}}`),
    ['{d.items[i+1].name}'],
  ];
  let shared = 0;
  const cell = (line) => (_, column) => `<c r="${'ABCD'[column]}${line + 1}" t="s"><v>${shared++}</v></c>`;
  const rows = texts.map((cells, line) => `<row r="${line + 1}">${cells.map(cell(line)).join('')}</row>`);
  return zip({
    '[Content_Types].xml': contentTypes([
      ['xl/workbook.xml', 'spreadsheetml.sheet.main'],
      ['xl/worksheets/sheet1.xml', 'spreadsheetml.worksheet'],
      ['xl/sharedStrings.xml', 'spreadsheetml.sharedStrings'],
    ]),
    '_rels/.rels': relationships([['rId1', 'officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook ${main} xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="Ledger" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ['rId1', 'worksheet', 'worksheets/sheet1.xml'],
      ['rId2', 'sharedStrings', 'sharedStrings.xml'],
    ]),
    'xl/worksheets/sheet1.xml': `<worksheet ${main}><sheetData>${rows.join('')}</sheetData></worksheet>`,
    'xl/sharedStrings.xml': `<sst ${main}>${texts
      .flat()
      .map((text) => `<si><t>${text}</t></si>`)
      .join('')}</sst>`,
  });
}
