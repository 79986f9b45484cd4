import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BatchFlags } from './batch/options.js';
import { keepHeapSmall } from './heap.js';
import { dataOption } from './server-options.js';
import { addConvertFlags, addRenderFlags, addTableFlags, addTemplateFlags } from './terminal/flags.js';
import { UsageError } from './terminal/messages.js';

const UNITS: Record<string, number> = { s: 1, m: 60, h: 3600 };

function column(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, header] = /^(?:d\.)?([^=]+)=(.+)$/.exec(text) ?? [];
  if (!key || !header) throw new InvalidArgumentError('Give a key and a header, such as name="Full name".');
  return { ...earlier, [key]: header };
}

function rate(text: string): number {
  const [, count, unit = 's'] = /^(\d+(?:\.\d+)?)(?:\/([smh])[a-z]*)?$/.exec(text) ?? [];
  if (!Number(count)) throw new InvalidArgumentError('Give a rate such as 5/s, 100/m or 2000/h.');
  return Number(count) / (UNITS[unit] ?? 1);
}

function tries(text: string): number {
  if (!/^[1-9]\d?$/.test(text)) throw new InvalidArgumentError('Give a number from 1 to 99.');
  return Number(text);
}

function keys(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((key) => key.trim())].filter(Boolean);
}

export function register(program: Command): void {
  const command = program
    .command('batch')
    .description('make a document from each row of a spreadsheet')
    .argument('<template>', 'the template')
    .argument('<rows>', 'a CSV, TSV, XLSX, JSON or JSON Lines file, or - for standard input')
    .option('-o, --output <path>', 'a .zip file, a folder, or one .pdf file')
    .option('--name <text>', "each document's file name, such as '{d.id}' (default: its number)")
    .option('--column <key=header>', 'the column for a key whose name differs (repeatable)', column)
    .option('--thumbnail', 'add a picture of each first page')
    .option('--dry-run', 'check every row, show how the columns match, and render one sample')
    .optionsGroup('Verification:')
    .option('--verify', 'give each document a c.id, a c.verifyUrl and a record')
    .addOption(new Option('--verify-url <url>', 'where people reach "platen serve"').env('PLATEN_PUBLIC_URL'))
    .option('--public <keys>', 'what the public page shows, such as name,course', keys)
    .option('--issuer <name>', 'who the page says issued it')
    .option('--expires <date>', "the last valid day, such as 2030-12-31 or '{d.validUntil}'")
    .option('--series <name>', "keeps apart documents with equal rows (default: the template's name)")
    .addOption(dataOption())
    .optionsGroup('Mail:')
    .option('--mail-to <text>', "send each document to this address, such as '{d.email}'")
    .addOption(new Option('--mail-from <address>', 'the sender').env('PLATEN_MAIL_FROM'))
    .option('--mail-subject <text>', 'the subject, which may hold tags', 'Your document')
    .option('--mail-body <text>', 'the text, or the name of a .txt or .html file', 'Your document is attached.')
    .addOption(new Option('--smtp <url>', 'smtp://user:password@host:587').env('PLATEN_SMTP_URL'))
    .addOption(new Option('--mail-rate <rate>', 'at most so many, such as 100/m').argParser(rate).default(5, '5/s'))
    .option('--mail-tries <count>', 'tries for a message that is put off', tries, 4)
    .option('--resend-unconfirmed', 'also send what a killed run had handed over without hearing the answer');
  for (const add of [addTableFlags, addRenderFlags, addConvertFlags, addTemplateFlags]) add(command);
  command.action(async (template: string, rows: string, flags: BatchFlags) => {
    const mailFlag = command.options.find(
      (option) => option.helpGroupHeading === 'Mail:' && command.getOptionValueSource(option.attributeName()) === 'cli',
    );
    if (mailFlag && flags.mailTo === undefined) {
      throw new UsageError(`${mailFlag.long} needs an address to send to. Add --mail-to '{d.email}'.`);
    }
    keepHeapSmall();
    const { batchCommand } = await import('./batch/action.js');
    await batchCommand(template, rows, flags);
  });
}
