// Generators of { template, data, options }, in the part of the language that carbone@3.8.2 has.
import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary) => fc.oneof(fc.constant(''), arbitrary);
const small = fc.integer({ min: -3, max: 9 });

/** Fills each hole of a template literal from its arbitrary. */
const text = (pieces, ...holes) =>
  fc.tuple(...holes).map((values) => pieces.map((piece, index) => piece + (values[index] ?? '')).join(''));

const words = fc
  .array(pick('oak', 'Ash', 'élan', 'ÉTÉ', 'a&b', '<i>', '12', ' ', '-', "it's"), { maxLength: 4 })
  .map((all) => all.join(''));
const numbers = fc.oneof(
  small,
  fc.integer({ min: -9_999_999, max: 9_999_999 }).map((n) => n / 100),
);
const scalars = fc.oneof(words, numbers, numbers.map(String), pick(null, true, false, undefined));
const instants = fc
  .date({ min: new Date('1975-01-01Z'), max: new Date('2036-01-01Z'), noInvalidDate: true })
  .map((date) => date.toISOString());
const dates = fc.oneof(
  instants,
  instants.map((iso) => iso.slice(0, 10)),
  instants.map((iso) => `${iso.slice(0, 19)}+05:30`),
);
const unit = pick('day', 'days', 'week', 'month', 'year', 'hour', 'minute');

const textFormatter = fc.oneof(
  pick(
    'lowerCase',
    'upperCase',
    'ucFirst',
    'ucWords',
    'unaccent',
    'len',
    'md5',
    "print('a, b')",
    'print(.w)',
    'prepend(x)',
  ),
  text`${pick('substr', 'slice')}(${small}${maybe(text`, ${small}`)})`,
  text`${pick('padl', 'padr')}(${small}${pick('', ", '0'", ', xy')})`,
);
const arithmetic = fc.oneof(
  text`${pick('add', 'sub', 'mul', 'div')}(${fc.oneof(numbers, pick('.w', '.w + 2', '.w * .w - 1'))})`,
  text`${pick('round', 'toFixed')}(${pick(0, 1, 2)})`,
  pick('int', 'toEN', 'toFR'),
);
const argument = pick('1', '-2', '2.5', 'oak', "'Ash'", "''", 'true', 'null', '.w');
const test = fc.oneof(
  text`${pick('ifEQ', 'ifNE', 'ifGT', 'ifGTE', 'ifLT', 'ifLTE', 'ifIN', 'ifNIN')}(${argument})`,
  pick('ifEM', 'ifNEM'),
);
const tested = fc.oneof(
  pick(1, -2, 2.5, 0, '1', 'oak', 'Ash', '', true, false, null, undefined),
  pick([], ['oak', '1'], {}),
);
const chainOf = (formatter) => fc.array(formatter, { minLength: 1, maxLength: 2 }).map((all) => all.join(':'));

function onValue(chain, value, options = fc.constant({}), other = value) {
  return fc.record({ template: text`<p>{d.v:${chain}}</p>`, data: fc.record({ v: value, w: other }), options });
}

const item = (more) => fc.record({ n: pick('a', 'b', 'c', 'd'), k: fc.integer({ min: 0, max: 3 }), ...more });
const list = (more) => fc.array(item(more), { maxLength: 4 });
const nested = fc.record({
  top: pick('T', ''),
  l: list({ s: list() }),
  m: list(),
  o: fc.dictionary(pick('x', 'y', 'z'), small),
});
const filter = pick('k&gt;1', 'k&lt;2', 'k=2', 'k!=0', "n='a'", 'n!=b', 'k&gt;0, k&lt;3', 'i&lt;2', 'i&gt;0', 'i=1');
const iterators = fc
  .tuple(pick(['i'], ['i'], ['k', 'i'], ['k'], ['n', 'k', 'i']), maybe(text`, ${filter}`))
  .map(([keys, filters]) => ({
    first: keys.join(', ') + filters,
    next: keys.map((key) => `${key}+1`).join(', ') + filters,
  }));
const block = (path, body) =>
  fc
    .tuple(pick('show', 'hide'), pick('ifGT(1)', 'ifEQ(0)', 'ifNEM'), body)
    .map(([kind, condition, inner]) => `{${path}:${condition}:${kind}Begin}${inner}{${path}:${kind}End}`);
const cell = (path) =>
  fc.oneof(
    pick(
      `{${path}.n}`,
      `{${path}.k:add(.k)}`,
      `{${path}.n}-{${path}.k}`,
      `{${path}.n}{d.top}`,
      `{${path}.n:count}`,
      `{${path}.n:prepend(..top)}`,
    ),
    block(`${path}.k`, fc.constant('!')).map((mark) => `{${path}.n}${mark}`),
  );

const rows = iterators.chain(
  ({ first, next }) =>
    text`<t>${maybe(pick('<r>head</r>'))}<r><c>${cell(`d.l[${first}]`)}</c><c>${cell(`d.l[${first}]`)}</c></r>${maybe(pick('<hr/>'))}<r><c>${pick(`{d.l[${next}].n}`)}</c><c/></r>${maybe(pick('<r>foot</r>'))}</t>`,
);
const twoLevels = fc.tuple(iterators, iterators).chain(([outer, inner]) => {
  const [parent, child] = [`d.l[${outer.first}]`, `d.l[${outer.first}].s[${inner.first}]`];
  return fc.oneof(
    text`<x><h>${cell(parent)}</h><t><r>${cell(child)}</r><r>${pick(`{${parent}.s[${inner.next}].n}`)}</r></t><h>${pick(`{d.l[${outer.next}].n}`)}</h></x>`,
    text`<t><r>${pick(`{${parent}.n}`)}:${cell(child)}</r><r>${pick(`{d.l[${outer.next}].s[${inner.next}].n}`)}</r></t>`,
  );
});
const others = pick(
  '<t><r>{d.o[i].att}={d.o[i].val}</r><r>{d.o[i+1].att}</r></t>',
  '<x><p>{d.l[i].n}</p><p>{d.l[i+1].n}</p><q>{d.m[i].n}</q><q>{d.m[i+1].n}</q></x>',
  '<x><p>{d.l[i].n}</p><q>{d.m[i].n}</q><q>{d.m[i+1].n}</q><p>{d.l[i+1].n}</p></x>',
  '<t><r><c>{d.l[i].n}</c><c>{d.l[i+1].n}</c></r><r><c>{d.l[i].k}</c><c>{d.l[i+1].k}</c></r></t>',
  '<x><a h="{d.l[i].k}">{d.l[i].n}</a><a h="{d.l[i+1].k}">{d.l[i+1].n}</a></x>',
  '<x>{#row = d.l}<p>{$row[i].n}</p><p>{$row[i+1].n}</p></x>',
  '<x><p><r>{d.l[</r><r>i].</r><r>n}</r></p><p><r>{d.l[i+1]</r><r>.n}</r></p></x>',
  '<p>{d.l[i].n}, {d.l[i+1].n}</p>',
  '<p>{d.l:arrayMap} {d.l:arrayMap(;, =, n)} {d.l:len}</p>',
);
const search = text`<p>{d.l[${fc.oneof(filter, pick('0', '2', 'i=-1', 'i=-2'))}]${pick('.n', '.k:add(1)', '..top', '.s[0].n', '.s[k&gt;1].n', '.n:ifEM:show(none)')}}</p>`;
const inside = pick('B', 'B</p><p>C', '</p><p>{d.top}</p><p>', '</p><t><r>{d.m[i].n}</r><r>{d.m[i+1].n}</r></t><p>');
const blocks = text`<x><p>${pick('', 'A')}${block('d.l[0].k', fc.oneof(inside, block('d.m[0].k', inside)))}${pick('', 'Z')}</p></x>`;

const onLists = (template) => fc.record({ template, data: nested, options: fc.constant({}) });
const language = pick('en', 'en-us', 'en-gb', 'fr-fr', 'de-de', 'es-es', 'it-it', 'nl-nl', 'pt-br');
const rates = { EUR: 1, USD: 1.25, GBP: 0.8, BRL: 5, JPY: 160 };

export const families = {
  values: onValue(fc.constant('print(.v)'), fc.oneof(scalars, fc.array(small))),
  text: onValue(chainOf(textFormatter), scalars),
  arithmetic: onValue(
    chainOf(arithmetic),
    fc.oneof(numbers, numbers.map(String), pick(null, '', 'oak')),
    undefined,
    numbers,
  ),
  numbers: onValue(
    pick('formatN', 'formatN(0)', 'formatN(1)', 'formatN(2)'),
    fc.oneof(numbers, numbers.map(String), pick(null)),
    fc.record({ lang: language }),
  ),
  currencies: onValue(
    pick(
      'formatC',
      'formatC(0)',
      'formatC(L)',
      'formatC(LL)',
      'formatC(M)',
      'convCurr',
      'convCurr(GBP)',
      'convCurr(GBP, USD)',
    ),
    numbers,
    fc.record({
      lang: language,
      currencySource: pick('', 'EUR', 'USD'),
      currencyTarget: pick('', 'EUR', 'USD'),
      currencyRates: fc.constant(rates),
    }),
  ),
  dates: onValue(
    text`${maybe(fc.oneof(text`${pick('addD', 'subD')}(${small}, ${unit}):`, text`${pick('startOfD', 'endOfD')}(${unit}):`))}formatD(${pick('L', 'LL', 'LLLL', 'LTS', "'ddd D MMM YY'", "'YYYY-MM-DD HH:mm Z'", 'Q', 'W', 'X')})`,
    dates,
    fc.record({ lang: language, timezone: pick('UTC', 'Europe/Paris', 'America/New_York', 'Asia/Tokyo') }),
  ),
  conditions: onValue(
    text`${test}${maybe(text`:${pick('and', 'or')}(.w):${test}`)}:show(Y)${pick(':elseShow(N)', ':elseShow(N)', ':ifEQ(oak):show(O):elseShow(N)')}`,
    tested,
  ),
  'older conditions': onValue(
    text`${fc.oneof(pick('ifEmpty(y'), text`${pick('ifEqual', 'ifContain')}(${argument}, y`)}${pick('', ', true')}):upperCase`,
    tested,
  ),
  searches: onLists(search),
  loops: onLists(rows),
  'nested loops': onLists(twoLevels),
  'other loops': onLists(others),
  blocks: onLists(blocks),
};
