import fc from 'fast-check';
import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';

it('prints every number as JavaScript does', async () => {
  const amounts = fc.integer({ min: -10, max: 2 ** 32 }).map((cents) => cents / 100);
  const numbers = fc.sample(fc.oneof(amounts, fc.nat(1100), fc.double({ noNaN: true, noDefaultInfinity: true })), {
    seed: 1,
    numRuns: 20_000,
  });
  const { content } = await render(Buffer.from('{d[i]}\n{d[i+1]}'), [-0, ...numbers], { extension: 'txt' });
  expect(content.toString()).toBe(`0\n${numbers.join('\n')}\n`);
});
