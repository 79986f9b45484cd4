import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TranslationFiles } from '../../lib/engine/translations.js';
import { folderWith } from './platen.js';

const TEMPLATES = {
  'a.txt': "{t(Total)} <t('Due, net')> {t(10)} {t(9)}",
  'mail/b.html': '<p>{d.paid:ourOwn:show(t(Paid))}</p>',
  '~$a.docx': "an editor's lock file",
  'notes.md': 'Write {d.x:yourFormatter} like this.',
};

test('writes the keys sorted, keeps translations, and prunes on request', async () => {
  const { platen, read } = folderWith({ ...TEMPLATES, 'lang/fr-FR.json': '\ufeff{"Total":"Somme","Old":"Vieux"}' });
  const first = await platen('translate --lang fr-fr --path .');
  expect([first.code, first.stderr]).toEqual([0, '']);
  expect(first.stdout).toMatch(/New \(4\):[\s\S]*"Paid"\nUnused \(1\):\n {2}"Old"\n/);
  expect(read('lang/fr-FR.json')).toBe(
    '{\n  "10": "",\n  "9": "",\n  "Due, net": "",\n  "Old": "Vieux",\n  "Paid": "",\n  "Total": "Somme"\n}\n',
  );
  expect((await platen('render a.txt --lang fr-fr -o -')).stdout).toBe('Somme Due, net 10 9');
  expect((await platen('translate --lang fr-fr --prune')).stdout).toContain('Removed (1)');
  expect(read('lang/fr-FR.json')).not.toContain('Old');
});

test('--check writes nothing, and fails until every key has a text', async () => {
  const { platen, folder } = folderWith({
    'a.txt': '{t(Total)} {t(Tax)}',
    'lang/fr.json': '{"Total":"Total","Tax":""}',
  });
  expect(await platen('translate -l fr-ca --check')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/\(1\):\n {2}"Tax"/),
  });
  expect(existsSync(join(folder, 'lang/fr-ca.json'))).toBe(false);
  writeFileSync(join(folder, 'lang/fr-ca.json'), '{"Tax":"TPS"}');
  expect((await platen('translate -l fr-ca --check')).code).toBe(0);
});

test('a damaged file is reported and left alone', async () => {
  const { platen, read } = folderWith({ ...TEMPLATES, 'lang/fr.json': '{"Total": "Somme",}' });
  expect(await platen('translate -l fr')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/fr\.json.*line 1, column 19/),
  });
  expect(read('lang/fr.json')).toBe('{"Total": "Somme",}');
});

test('nothing is pruned while a template cannot be read', async () => {
  const { platen, read } = folderWith({
    'a.txt': '{t(New)}',
    'cut.docx': 'PK\x03\x04',
    'lang/fr.json': '{"Old":"Vieux"}',
  });
  expect(await platen('translate -l fr --prune')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cut.docx'),
  });
  expect(JSON.parse(read('lang/fr.json'))).toEqual({ New: '', Old: 'Vieux' });
});

test('a template in a subfolder takes the texts of the folder above', async () => {
  const { platen } = folderWith({
    'mail/a.txt': '{t(Total)}',
    'lang/fr.json': '{"Total":"Somme"}',
    'lang/de.json': '{"app":{}}',
  });
  expect((await platen('render mail/a.txt -l fr -o -')).stdout).toBe('Somme');
  expect((await platen('render mail/a.txt -l de -o -')).stdout).toBe('Total');
});

test('a language cannot name a path', async () => {
  expect((await folderWith({}).platen('translate -l ../fr')).code).toBe(2);
});

test('a render sees a file that was added or changed', () => {
  const { folder } = folderWith({});
  const files = new TranslationFiles();
  expect(files.load(folder, 'de-at')).toEqual({});
  mkdirSync(join(folder, 'lang'));
  for (const text of ['eins', 'zwei', 'drei']) {
    writeFileSync(join(folder, 'lang/DE.json'), JSON.stringify({ n: text }));
    expect(files.load(folder, 'de-at')).toEqual({ de: { n: text } });
  }
  writeFileSync(join(folder, 'lang/de_AT.json'), '["n"]');
  expect(() => files.load(folder, 'de-at')).toThrow(/de_AT\.json must hold one object/);
});
