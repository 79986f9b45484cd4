// Small workbooks that break other engines, each as it is and as LibreOffice saves it.
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { attributes, calculated, grid, readOds, readXlsx, savedAs } from '../support/sheets.js';
import { newValidationErrors } from '../support/validator.js';

const engine = createEngine();
afterAll(() => engine.close());

const file = (name) => readFileSync(new URL(`reports/${name}`, import.meta.url));

describe.each(['xlsx', 'ods'])('%s', (format) => {
  async function filled(name) {
    const template = await savedAs(engine, format, file(`${name}.xlsx`));
    const { content } = await engine.render(template, JSON.parse(file(`${name}.json`)));
    if (format === 'xlsx') expect(await newValidationErrors(template, content, format)).toEqual([]);
    return { stored: await (format === 'xlsx' ? readXlsx : readOds)(content), ...(await calculated(engine, content)) };
  }

  test('a lone cell keeps its address', async () => {
    expect((await filled('lone-cell')).stored.cells).toEqual({ D6: 'hi' });
  });

  test('numbers are numbers, and 007 is text', async () => {
    expect((await filled('number-cells')).stored.cells).toEqual({ A2: 7, B2: '007', A3: 2.5 });
  });

  test('a total below a loop covers it', async () => {
    const { cells, formulas } = await filled('total-below-a-loop');
    expect(cells).toEqual(grid([], [1], [2], [3], [4], [10], [20]));
    expect(formulas.A6).toBe('of:=SUM([.A2:.A5])');
  });

  test('each copy of a formula reads its own row and the fixed rate', async () => {
    expect((await filled('formula-in-a-loop')).cells).toEqual(
      grid([null, null, 10], [1, 10], [2, 20], [3, 30], [4, 40]),
    );
  });

  test('merges repeat and move', async () => {
    expect((await filled('merges')).merges).toEqual(['A2:B2', 'A3:B3', 'A4:B4', 'A5:B5', 'A6:C6']);
  });

  test('a conditional format moves with its cell', async () => {
    const { cells, xml } = await filled('conditional-format-below');
    expect(cells.B8).toBe(9);
    expect(attributes(xml, 'calcext:conditional-format', 'calcext:target-range-address')).toEqual(['One.B8:One.B8']);
  });

  test('a table grows', async () => {
    const { xml } = await filled('named-table');
    expect(attributes(xml, 'table:database-range', 'table:target-range-address')).toEqual(['One.A1:One.B5']);
  });

  test('an ISO date in a cell with a date format is a date', async () => {
    const { cells, stored } = await filled('date-cell');
    expect([stored.cells.A1, cells.A1]).toEqual([format === 'xlsx' ? 45356 : '2024-03-05', '2024-03-05']);
  });
});
