import type { Command } from 'commander';
import {
  addConvertFlags,
  addDataFlags,
  addRenderFlags,
  addTemplateFlags,
  type ConvertFlags,
  type DataFlags,
  type RenderFlags,
  type TemplateFlags,
} from './terminal/flags.js';
import { printWarnings } from './terminal/messages.js';

interface Flags extends TemplateFlags, ConvertFlags, RenderFlags, DataFlags {
  output: string;
  reportName?: string;
  schema?: string;
}

export function register(program: Command): void {
  const command = program
    .command('render')
    .description('fill a template with data')
    .argument('<template>', 'a Word, Excel, PowerPoint, LibreOffice, HTML or text file')
    .argument('[data]', 'a JSON, YAML, CSV or XLSX file, or - for standard input')
    .requiredOption('-o, --output <file>', 'its extension picks the format; also a folder, or - for standard output')
    .option('--report-name <name>', "the result's name in an output folder; it may hold tags")
    .option('--schema <json>', 'a JSON Schema that the data must satisfy')
    .action(render);
  for (const add of [addRenderFlags, addConvertFlags, addDataFlags, addTemplateFlags]) add(command);
}

async function render(templatePath: string, dataPath: string | undefined, flags: Flags): Promise<void> {
  const { destinationOf } = await import('./terminal/output.js');
  const { engineOptionsOf, renderOptionsOf } = await import('./terminal/options.js');
  const { readStructured } = await import('./terminal/input.js');
  const { readData } = await import('./terminal/data.js');
  const { sourceOf, withEngine } = await import('./terminal/engine.js');

  const destination = await destinationOf(flags.output, [templatePath, dataPath]);
  const options = await renderOptionsOf(flags, destination.format);
  if (flags.reportName !== undefined) options.reportName = flags.reportName;
  if (flags.schema !== undefined) options.schema = (await readStructured(flags.schema, '--schema')) as object;
  const source = await sourceOf(templatePath, dataPath);

  const result = await withEngine(await engineOptionsOf(flags), async (engine) => {
    const template = await engine.compile(source, options);
    const { data, warnings } = await readData(dataPath, flags, () => template.inspect().schema);
    printWarnings(warnings);
    return template.render(data);
  });
  printWarnings(result.warnings);
  await destination.save(result);
}
