import type { Command } from 'commander';
import { addConvertFlags, type ConvertFlags } from './terminal/flags.js';
import { printWarnings, UsageError } from './terminal/messages.js';

interface Flags extends ConvertFlags {
  output: string;
  extension?: string;
}

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('convert a document to another format, without reading tags')
    .argument('<document>', 'a file, or - for standard input')
    .requiredOption('-o, --output <file>', 'its extension picks the format; also a folder, or - for standard output')
    .option('--extension <format>', 'the format of a text document whose name does not tell, such as html')
    .action(convert);
  addConvertFlags(command);
}

async function convert(path: string, flags: Flags): Promise<void> {
  const { destinationOf } = await import('./terminal/output.js');
  const { renderOptionsOf } = await import('./terminal/options.js');
  const { sourceOf, withEngine } = await import('./terminal/engine.js');

  const destination = await destinationOf(flags.output, [path]);
  const options = await renderOptionsOf(flags, destination.format);
  if (options.convertTo === undefined) {
    throw new UsageError('Name the format to convert to: with an extension, as in -o result.pdf, or with --to pdf.');
  }
  const source = await sourceOf(path);
  const result = await withEngine({}, (engine) => engine.convert(source, options));
  printWarnings(result.warnings);
  await destination.save(result);
}
