// The deliberate differences, as [name, whether it explains a pair of results]. docs/migration.md gives their reasons.
import { parseXml } from '../../dist/lib/markup/xml.js';

const BROKEN = /NaN|Infinity|Invalid Date|undefined|null|\[object Object\]|C_ERROR|^ERROR/;

const textOf = (xml) => xml.replace(/<[^>]*>/g, '');
const digitsOf = (xml) => textOf(xml).replace(/\D/g, '');
const numberOf = (xml) => Number(textOf(xml).replace(',', '.'));
const isNumeric = (value) => typeof value !== 'boolean' && Number.isFinite(Number.parseFloat(value));
const rowsOf = (xml) => xml.match(/<([rh])>.*?<\/\1>/g) ?? [];

function isWellFormed(xml) {
  try {
    return Boolean(parseXml(xml));
  } catch {
    return false;
  }
}

function isSubsequence(part, whole) {
  let at = 0;
  for (const each of whole) if (each === part[at]) at++;
  return at === part.length;
}

/** Each test of the tag, with the two values that it compares. */
function testsOf({ template, data }) {
  let value = data.v;
  return [...template.matchAll(/:(and|or|if\w+)(?:\(([^,)]*))?/g)].flatMap(([, name, written]) => {
    const argument = written === '.w' ? data.w : written === 'null' ? null : written?.replaceAll("'", '');
    if (name.startsWith('if')) return [{ name, value, argument }];
    value = argument;
    return [];
  });
}

const inFamilies = (names, explains) => (found) => names.includes(found.family) && explains(found);

export const differences = [
  ['where Carbone prints NaN or fails', ({ ours, theirs }) => BROKEN.test(theirs) && !BROKEN.test(ours)],
  ["where Carbone's XML is broken", ({ ours, theirs }) => !isWellFormed(theirs) && isWellFormed(ours)],
  ['by a no-break space', ({ ours, theirs }) => ours.replaceAll('\u00a0', ' ') === theirs],
  [
    'by text formatters on other values',
    inFamilies(
      ['text'],
      ({ template, data }) =>
        /(?:len|substr|slice|md5|padl|padr|prepend)/.test(template) &&
        (typeof data.v !== 'string' || /len:|\.w/.test(template)),
    ),
  ],
  [
    'past 15 digits',
    inFamilies(
      ['arithmetic', 'currencies'],
      ({ ours, theirs }) =>
        Math.abs(numberOf(ours) - numberOf(theirs)) <= 1e-10 * Math.max(1, Math.abs(numberOf(ours))),
    ),
  ],
  [
    'by rounding a half',
    inFamilies(
      ['arithmetic', 'numbers', 'currencies'],
      ({ template, ours, theirs }) =>
        /round|toFixed|format[NC]/.test(template) && Math.abs(digitsOf(ours) - digitsOf(theirs)) === 1,
    ),
  ],
  [
    'by null or text that is no number',
    inFamilies(['arithmetic'], ({ template, data }) => !isNumeric(data.v) || template.includes('toFR:')),
  ],
  ['by CLDR', inFamilies(['numbers', 'currencies'], ({ ours, theirs }) => digitsOf(ours) === digitsOf(theirs))],
  [
    'by a date with no zone',
    inFamilies(['dates'], ({ data, options }) => data.v.length === 10 && options.timezone !== 'UTC'),
  ],
  [
    "by the zone's calendar",
    inFamilies(
      ['dates'],
      ({ template, options }) => /OfD|(?:add|sub)D\(.*(?:month|year)/.test(template) && options.timezone !== 'UTC',
    ),
  ],
  [
    'by the order of values that are not numbers',
    inFamilies(['conditions'], (found) =>
      testsOf(found).some(
        ({ name, value, argument }) => /^if[GL]T/.test(name) && !(isNumeric(value) && isNumeric(argument)),
      ),
    ),
  ],
  [
    'by equality as text',
    inFamilies(['conditions', 'older conditions'], (found) =>
      testsOf(found).some(
        ({ name, value, argument }) =>
          /^if(?:EQ|NE|N?IN|Equal|Contain)$/.test(name) &&
          (typeof value !== 'string' || typeof argument !== 'string' || value === ''),
      ),
    ),
  ],
  [
    'by rows that a filter leaves out',
    inFamilies(
      ['loops', 'nested loops'],
      ({ template, ours, theirs }) =>
        /[=;]/.test(template) &&
        rowsOf(ours).length < rowsOf(theirs).length &&
        isSubsequence(rowsOf(ours), rowsOf(theirs)),
    ),
  ],
  [
    'by currency names in plain English',
    inFamilies(['currencies'], ({ template, options }) => options.lang === 'en' && template.includes('(M)')),
  ],
  [
    'where Carbone miscounts a Unix time or a week in a zone',
    inFamilies(['dates'], ({ template, options }) => /\([XW]\)/.test(template) && options.timezone !== 'UTC'),
  ],
  [
    'where Carbone counts rows that it does not print',
    inFamilies(
      ['loops', 'nested loops'],
      ({ template, ours, theirs }) =>
        template.includes(':count') &&
        isSubsequence(rowsOf(ours.replace(/\d+/g, '')), rowsOf(theirs.replace(/\d+/g, ''))),
    ),
  ],
  [
    "where Carbone sorts a flattened loop's items by their parent's keys",
    inFamilies(['nested loops'], ({ template }) => template.startsWith('<t>') && /\[[nk]/.test(template)),
  ],
  [
    'where Carbone mixes in the lists of parents that a distinct loop skips',
    inFamilies(
      ['nested loops'],
      ({ template, data }) =>
        /d\.l\[k(?!, i[,\]])/.test(template) && new Set(data.l.map(({ k }) => k)).size < data.l.length,
    ),
  ],
];
