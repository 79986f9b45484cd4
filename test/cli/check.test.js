import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from './platen.js';

const ORDER = "{d.customer.name} {d.'due date':formatD(L)}\n{d.items[i].price:formatN}\n{d.items[i+1]}\n";

test('lists all errors at once, as text and as JSON', async () => {
  const { platen } = folderWith({ 't.txt': '{d.a:uperCase}\n{d.b:ifEM:showBegin}' });
  const stdout = expect.stringMatching(/upperCase[\s\S]*\^[\s\S]*showBegin[\s\S]*t\.txt: 2 errors\n$/);
  expect(await platen('check t.txt')).toEqual({ code: 1, stdout, stderr: '' });
  const asJson = await platen('check t.txt --json');
  expect(asJson.code).toBe(1);
  expect(JSON.parse(asJson.stdout)).toMatchObject({
    ok: false,
    problems: [
      { severity: 'error', tag: '{d.a:uperCase}' },
      { severity: 'error', tag: '{d.b:ifEM:showBegin}' },
    ],
  });
});

test('with data, names each missing key and the nearest one', async () => {
  const { platen } = folderWith({ 't.txt': '{d.custmer.name} {d.totl}', 'a.json': '{"customer":{},"total":1}' });
  const stdout = expect.stringMatching(/custmer.*"customer"[\s\S]*totl.*"total"[\s\S]*2 tags, 2 warnings\n$/);
  expect(await platen('check t.txt a.json')).toEqual({ code: 0, stdout, stderr: '' });
  expect((await platen('check t.txt a.json --strict')).code).toBe(1);
});

test('an unknown formatter does not hide a missing key', async () => {
  const { platen } = folderWith({ 't.txt': '{d.a:uperCase} {d.totl}', 'a.json': '{"a":1,"total":1}' });
  const stdout = expect.stringMatching(/upperCase[\s\S]*"total"[\s\S]*1 error, 1 warning\n$/);
  expect(await platen('check t.txt a.json')).toEqual({ code: 1, stdout, stderr: '' });
});

test('an error does not hide a warning', async () => {
  const { platen } = folderWith({ 't.txt': '{d.a:showBegin} {$nope}' });
  expect((await platen('check t.txt')).stdout).toMatch(/showBegin[\s\S]*no alias "nope"[\s\S]*1 error, 1 warning\n$/);
});

test('an empty template is called that', async () => {
  const { code, stderr } = await folderWith({ 't.txt': '' }).platen('check t.txt');
  expect([code, stderr]).toEqual([1, 'error: t.txt is empty. [empty-file]\n']);
});

test('the sample satisfies the template, the schema and the types', async () => {
  const { platen, folder } = folderWith({ 'sales-order.txt': ORDER });
  const form = async (flag) => (await platen(`check sales-order.txt ${flag}`)).stdout;
  const [sample, schema, types] = [await form('--sample'), await form('--schema'), await form('--types')];
  const rendered = await platen(['render', 'sales-order.txt', '-', '-o', '-', '--strict', '--schema', schema], {
    input: sample,
  });
  expect([rendered.code, rendered.stderr]).toEqual([0, '']);

  const wrong = JSON.stringify({ ...JSON.parse(sample), items: 3 });
  const uses = `const good: SalesOrderData = ${sample};\n// @ts-expect-error\nconst bad: SalesOrderData = ${wrong};\n`;
  writeFileSync(join(folder, 'use.ts'), types + uses);
  const tsc = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
  const compiled = spawnSync(process.execPath, [tsc, '--noEmit', '--strict', 'use.ts'], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect([compiled.stdout, compiled.status]).toEqual(['', 0]);
});
