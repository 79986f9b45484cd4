// Random sheets of loops, drops and formulas. What LibreOffice calculates must be what the data says.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { calculated, grid, letters, savedAs, xlsxWith } from '../support/sheets.js';

const engine = createEngine();
afterAll(() => engine.close());

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const item = fc.record({ v: fc.integer({ min: -50, max: 99 }), hidden: fc.constantFrom(false, false, true) });
const section = fc.record({
  kind: fc.constantFrom('list', 'groups', 'columns'),
  groups: fc.array(fc.record({ rate: fc.integer({ min: 1, max: 9 }), r: fc.array(item, { maxLength: 4 }) }), {
    maxLength: 3,
  }),
  gap: fc.nat(2),
  isSpaced: fc.boolean(),
  drops: fc.boolean(),
  range: fc.constantFrom('both', 'first', 'fixed', 'heading'),
});

/** Builds a template and its right result side by side. Each method adds a section, and gives its total. */
class Twin {
  rows = [];
  expected = [];
  constructor(indent) {
    this.pad = Array(indent).fill(null);
    [this.A, this.B, this.C, this.D] = [1, 2, 3, 4].map((column) => letters(indent + column));
  }

  /** Returns the row's number. */
  put(...cells) {
    return this.rows.push([...this.pad, ...cells]);
  }

  expect(...cells) {
    this.expected.push([...this.pad, ...cells]);
  }

  both(...cells) {
    this.expect(...cells);
    return this.put(...cells);
  }

  items(path, items, { isSpaced, drops, range }, rate) {
    const { A, B, D } = this;
    const heading = this.put('h', rate.tag, null, 0);
    this.expect('h', rate.value, null, 0);
    const row = heading + 1;
    const drop = drops ? `{${path}[i].hidden:drop(row)}` : '';
    this.put(
      `{${path}[i].v}${drop}`,
      `=${A}${row}*$${B}$${heading}`,
      `=SUM(${A}$${row}:${A}${row})`,
      `=${D}${heading}+${B}${row}`,
    );
    if (isSpaced) this.put();
    const example = this.put(`{${path}[i+1].v}`);
    const values = [];
    for (const { v, hidden } of items) {
      if (!drops || !hidden) this.expect(v, v * rate.value, sum([...values, v]), sum([...values, v]) * rate.value);
      if (!drops || !hidden) values.push(v);
      if (isSpaced) this.expect();
    }
    const ranges = {
      both: `${A}${row}:${A}${example}`,
      first: `${A}${row}:${A}${row}`,
      fixed: `$${A}$${row}:$${A}$${example}`,
      heading: `${A}${heading}:${A}${example}`,
    };
    this.expect(sum(values), values.length, sum(values.filter((v) => v > 0)));
    return {
      row: this.put(`=SUM(${ranges[range]})`, `=COUNT(${ranges[range]})`, `=SUMIF(${ranges[range]},">0")`),
      value: sum(values),
    };
  }

  list(path, shape) {
    const { row, value } = this.items(`${path}.all`, shape.all, shape, { tag: 3, value: 3 });
    return { cell: this.A + row, value };
  }

  groups(path, shape) {
    const start = this.rows.length;
    const printed = this.expected.length;
    const add = ({ r, rate }) => {
      this.rows.length = start;
      return this.items(`${path}.groups[i].r`, r, shape, { tag: `{${path}.groups[i].rate}`, value: rate });
    };
    const { row } = add({ r: [], rate: 0 });
    this.expected.length = printed;
    const value = sum(shape.groups.map((group) => add(group).value));
    this.put(`{${path}.groups[i+1].rate}`);
    this.expect(value);
    return { cell: this.A + this.put(`=SUM(${this.A}${row})`), value };
  }

  columns(path, { all, drops }) {
    const { B, C, D } = this;
    const values = all.filter(({ hidden }) => !drops || !hidden).map(({ v }) => v);
    const row = this.put(
      'c',
      `{${path}.all[i].v}${drops ? `{${path}.all[i].hidden:drop(col)}` : ''}`,
      `{${path}.all[i+1].v}`,
      `=SUM(${B}${this.rows.length + 1}:${C}${this.rows.length + 1})`,
    );
    this.put('c', `=SUM($${B}${row}:${B}${row})`, null, `=${D}${row}*2`);
    this.expect('c', ...values, sum(values));
    this.expect('c', ...values.map((_, at) => sum(values.slice(0, at + 1))), sum(values) * 2);
    return { cell: D + row, value: sum(values) };
  }
}

const samples = fc.sample(fc.tuple(fc.nat(2), fc.array(section, { minLength: 1, maxLength: 4 })), {
  seed: 4,
  numRuns: 30,
});
const data = {};
const summary = new Twin(0);
const twins = samples.map(([indent, sections], number) => {
  const twin = new Twin(indent);
  // Loops over the same columns line up with each other, so a sheet has one at most.
  const wide = sections.find(({ kind }) => kind === 'columns');
  sections.forEach((each, at) => {
    const shape = { ...each, all: each.groups.flatMap(({ r }) => r) };
    data[`s${number}_${at}`] = shape;
    const { cell, value } = twin[each.kind === 'columns' && each !== wide ? 'list' : each.kind](
      `d.s${number}_${at}`,
      shape,
    );
    for (let gap = 0; gap <= each.gap; gap++) twin.both();
    summary.put(`='Sheet ${number}'!${cell}`);
    summary.expect(value);
  });
  return twin;
});

test.each(['xlsx', 'ods'])('LibreOffice agrees with the data in 30 random sheets: %s', async (format) => {
  const all = [...twins, summary];
  const template = await savedAs(
    engine,
    format,
    await xlsxWith({ sheets: all.map(({ rows }, at) => ({ name: `Sheet ${at}`, rows })) }),
  );
  const { sheets } = await calculated(engine, (await engine.render(template, data, { strict: true })).content);
  for (const [at, { rows, expected }] of all.entries())
    expect(sheets[at].cells, JSON.stringify(rows)).toEqual(grid(...expected));
});
