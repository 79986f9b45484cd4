import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../lib/index.js';
import { attributes, calculated, savedAs } from '../support/sheets.js';
import { validationErrors } from '../support/validator.js';

const engine = createEngine();
afterAll(() => engine.close());

const example = (name) => readFileSync(new URL(`../../examples/sales/${name}`, import.meta.url));
const data = JSON.parse(example('sales.json'));
const revenues = data.regions.map(({ products }) => products.reduce((sum, { units, price }) => sum + units * price, 0));

test.each(['xlsx', 'ods'])('the sales report adds up: %s', async (format) => {
  const { content } = await engine.render(await savedAs(engine, format, example('sales.xlsx')), data, { strict: true });
  const { cells, xml } = await calculated(engine, content);
  expect([cells.D10, cells.D15, cells.D19, cells.D24]).toEqual(revenues);
  expect([cells.D26, cells.D29, cells.D32]).toEqual([
    revenues.reduce((sum, each) => sum + each),
    revenues[0],
    revenues[3],
  ]);
  expect(attributes(xml, 'chart:series', 'chart:values-cell-range-address')).toEqual([
    'Sales.D29:Sales.D32',
    'Sales.E29:Sales.E32',
  ]);
  if (format === 'xlsx') expect(await validationErrors(content, format)).toEqual([]);
});
