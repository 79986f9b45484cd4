import { type Command, InvalidArgumentError, Option } from 'commander';
import { addTemplateFlags } from './terminal/flags.js';
import type { TranslateFlags } from './translate/update.js';

function languageTag(value: string): string {
  if (!/^[a-z]{2,8}(?:[-_][a-z\d]{1,8})*$/i.test(value))
    throw new InvalidArgumentError('Give a tag such as fr or de-at.');
  return value.toLowerCase().replaceAll('_', '-');
}

export function register(program: Command): void {
  const command = program
    .command('translate')
    .description("collect the t() keys of a folder's templates in lang/<tag>.json")
    .requiredOption('-l, --lang <tag>', 'such as fr or de-at', languageTag)
    .option('-p, --path <folder>', 'the folder of templates, searched with its subfolders', '.')
    .addOption(new Option('--prune', 'remove the keys that no template uses').conflicts('check'))
    .option('--check', 'write nothing, and fail if a key has no translation')
    .action(async (flags: TranslateFlags) => (await import('./translate/update.js')).updateTranslations(flags));
  addTemplateFlags(command);
}
