// Runs the examples of the manual: rows of tables with a "Result" column, and code blocks marked as template and result.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { marked } from 'marked';
import { describe, expect, onTestFinished, test } from 'vitest';
import { builtInFormatters } from '../../formatters/index.js';
import { render } from '../../lib/index.js';

const codeIn = (cell) => /^`(.*)`/.exec(cell ?? '')?.[1];

function examplesOfTable({ header, rows }, data) {
  const names = header.map(({ text }) => text);
  if (!names.includes('Result') || !['Template', 'Value'].includes(names[0])) return [];
  return rows.map((cells) => {
    const row = Object.fromEntries(cells.map(({ text }, index) => [names[index], text]));
    return {
      template: row.Template ? codeIn(row.Template) : `{d.value:${codeIn(row.Formatters)}}`,
      data: row.Template ? data : { value: JSON.parse(codeIn(row.Value)) },
      options: { extension: 'txt', ...JSON.parse(codeIn(row.Options) ?? '{}') },
      result: row.Result.startsWith('nothing') ? '' : codeIn(row.Result),
      warns: row.Result.endsWith('with a warning'),
    };
  });
}

function examplesOf(page) {
  const examples = [];
  let data;
  for (const token of marked.lexer(readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8'))) {
    if (token.type === 'table') examples.push(...examplesOfTable(token, data));
    if (token.type !== 'code') continue;
    const [language, role] = token.lang.split(' ');
    const options = { extension: language === 'text' ? 'txt' : language };
    if (role === 'data') data = JSON.parse(token.text);
    else if (role === 'template') examples.push({ template: `${token.text}\n`, data, options, warns: false });
    else if (role === 'result') examples.at(-1).result = `${token.text}\n`;
    else throw new Error(`${page} has a code block that is not data, a template or a result: ${token.text}`);
  }
  return examples;
}

describe.each(['templates.md', 'formatters.md', 'syntaxes.md'])('%s', (page) => {
  test.each(examplesOf(page).map((each) => [each.template, each]))('%s', async (template, example) => {
    const { content, warnings } = await render(Buffer.from(template), example.data, example.options);
    // The manual shows a no-break space as a space.
    expect(content.toString().replaceAll('\u00a0', ' ')).toBe(example.result);
    expect(warnings.length > 0, JSON.stringify(warnings)).toBe(example.warns);
  });
});

test('the reference has an example of every formatter', () => {
  const used = examplesOf('formatters.md').flatMap(({ template }) => template.match(/(?<=:)\w+/g));
  expect(Object.keys(builtInFormatters).filter((name) => !used.includes(name))).toEqual([]);
});

test('the scripts of the API page run', () => {
  const page = marked.lexer(readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8'));
  const cwd = mkdtempSync(join(tmpdir(), 'platen-docs-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  copyFileSync(new URL('../../examples/invoice/invoice.docx', import.meta.url), join(cwd, 'invoice.docx'));
  const built = new URL('../../dist/lib/index.js', import.meta.url);
  const printed = page
    .filter(({ lang }) => lang === 'js')
    .map(({ text }) => text.replace("from 'platen'", `from '${built}'`))
    .map((input) => execFileSync(process.execPath, ['--input-type=module'], { cwd, input, encoding: 'utf8' }));
  expect(printed).toEqual(['', '0 invoice.docx\n1 invoice.docx\n', expect.stringMatching(/^missing-key /), '12.5%\n']);
  expect(readFileSync(join(cwd, 'invoice.pdf'), 'latin1')).toMatch(/^%PDF/);
});
