import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { translate } from '../../formatters/translation.js';
import { readTranslationFile, TranslationFiles, translationFilesIn } from '../../lib/engine/translations.js';
import { PlatenError } from '../../lib/problems/problem.js';
import type { TemplateFlags } from '../terminal/flags.js';
import { counted, describeProblem } from '../terminal/messages.js';
import { engineOptionsOf, renderOptionsOf } from '../terminal/options.js';
import { writeWhole } from '../terminal/output.js';
import { findKeys } from './keys.js';

export interface TranslateFlags extends TemplateFlags {
  lang: string;
  path: string;
  prune?: boolean;
  check?: boolean;
}

export async function updateTranslations({
  lang,
  path: folder,
  prune,
  check,
  ...flags
}: TranslateFlags): Promise<void> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new PlatenError({ code: 'unreadable-file', message: `There is no folder ${folder}.` });
  }
  const langFolder = join(folder, 'lang');
  const existing = existsSync(langFolder) ? translationFilesIn(langFolder).get(lang) : undefined;
  const file = existing ?? join(langFolder, `${lang}.json`);
  const texts = new Map(Object.entries(existing ? readTranslationFile(existing) : {}));

  const found = await findKeys(folder, await renderOptionsOf(flags), await engineOptionsOf(flags));
  for (const problem of found.problems) process.stderr.write(describeProblem('error', problem));
  const sawAll = found.problems.length === 0;

  const keys = sorted(found.keys);
  const added = keys.filter((key) => !texts.has(key));
  // A template that could not be read may use any key.
  const unused = sawAll ? sorted(texts.keys()).filter((key) => !found.keys.has(key)) : [];
  // As in a render, `de-at` may leave a key to `de`.
  const translations = new TranslationFiles().load(folder, lang, 0);
  const isTranslated = (key: string): boolean =>
    Object.values(translations).some((each) => each[key] === key) || translate({ lang, translations }, key) !== key;
  const untranslated = keys.filter((key) => !isTranslated(key));

  if (!check) {
    for (const key of added) texts.set(key, '');
    if (prune) for (const key of unused) texts.delete(key);
    await writeWhole(file, serialize(texts));
  }
  const lines = [
    ...(check ? listed('Not translated', untranslated) : listed('New', added)),
    ...listed(prune ? 'Removed' : 'Unused', unused),
    ...(found.hasDynamicKeys && unused.length > 0
      ? ['A template takes keys from its data, with :t, and may need these.']
      : []),
    ...(prune && !sawAll ? ['Nothing was removed, since a template could not be read.'] : []),
    `${file}: ${counted(keys.length, 'key')} in ${counted(found.templates, 'template')}, ${untranslated.length} to translate`,
  ];
  await writeWhole('-', `${lines.join('\n')}\n`);
  if (!sawAll || (check && untranslated.length > 0)) process.exitCode = 1;
}

/** By code unit, so that the file is the same on every machine. */
function sorted(keys: Iterable<string>): string[] {
  return [...keys].sort();
}

function listed(title: string, keys: string[]): string[] {
  return keys.length === 0 ? [] : [`${title} (${keys.length}):`, ...keys.map((key) => `  ${JSON.stringify(key)}`)];
}

/** An object would move keys such as "10" to its front. */
function serialize(texts: Map<string, string>): string {
  const lines = sorted(texts.keys()).map((key) => `  ${JSON.stringify(key)}: ${JSON.stringify(texts.get(key))}`);
  return lines.length === 0 ? '{}\n' : `{\n${lines.join(',\n')}\n}\n`;
}
