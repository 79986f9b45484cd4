// To add a test of the language, add a case to a file in cases/.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { render } from '../../lib/index.js';

const folder = new URL('cases/', import.meta.url);

describe.each(readdirSync(folder))('%s', (file) => {
  const cases = JSON.parse(readFileSync(new URL(file, folder), 'utf8'));

  test.each(cases.map((each) => [each.name, each]))('%s', async (_, { template, data, options, ...expected }) => {
    const rendering = render(Buffer.from(template), data, options);
    if (expected.error !== undefined) {
      await expect(rendering).rejects.toMatchObject({
        message: expect.stringContaining(expected.error),
        problems: expect.arrayContaining([expect.objectContaining({ code: expect.any(String) })]),
      });
      return;
    }
    const { content, warnings } = await rendering;
    expect(content.toString()).toBe(expected.expect);
    if (expected.warns !== undefined) expect(warnings.length > 0).toBe(expected.warns);
  });
});
