// The flags that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';

export type DataFormat = 'json' | 'yaml' | 'csv';

export interface TemplateFlags {
  extension?: string;
  delimiters?: 'braces' | 'angles';
  syntax?: 'carbone' | 'sections' | 'mustache';
  formatters?: string;
}

export interface ConvertFlags {
  to?: string;
  formatOptions?: string;
  converter?: 'L' | 'C';
  watermark?: string;
  hardRefresh?: boolean;
  allowHost?: string[];
  timeout?: number;
}

export interface LayoutFlags {
  font?: string[];
  assets?: string;
}

export interface RenderFlags extends LayoutFlags {
  lang?: string;
  timezone?: string;
  translations?: string;
  complement?: string;
  enum?: string;
  currencySource?: string;
  currencyTarget?: string;
  currencyRates?: string;
  variableStr?: string;
  strict?: boolean;
  options?: string;
}

export interface TableFlags {
  encoding?: string;
  separator?: string;
  sheet?: string;
  dates?: 'dmy' | 'mdy';
  decimal?: '.' | ',';
}

export interface DataFlags extends TableFlags {
  dataFormat?: DataFormat;
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function milliseconds(value: string): number {
  const found = /^(\d+(?:\.\d+)?)(ms|s|m)?$/.exec(value);
  const time = Math.ceil(Number(found?.[1]) * (found?.[2] === 's' ? 1000 : found?.[2] === 'm' ? 60_000 : 1));
  if (!(time > 0)) throw new InvalidArgumentError('Give milliseconds, or a time such as 30s or 2m.');
  return time;
}

export function allowHostOption(): Option {
  return new Option('--allow-host <host>', 'a private host that pictures may come from (repeatable)').argParser(
    repeated,
  );
}

export function addLayoutFlags(command: Command): Command {
  return command
    .option('--font <path>', 'a font file or folder for JSON layouts (repeatable)', repeated)
    .option('--assets <folder>', 'the folder in which JSON layouts may name pictures by path');
}

export function addTemplateFlags(command: Command): Command {
  return command
    .optionsGroup('Template:')
    .option('--extension <format>', 'the format of a text template whose name does not tell, such as html')
    .addOption(new Option('--delimiters <kind>', 'read only one kind of tag').choices(['braces', 'angles']))
    .addOption(new Option('--syntax <name>', 'the tag language').choices(['carbone', 'sections', 'mustache']))
    .option('--formatters <module>', 'a JavaScript module that exports your own formatters');
}

export function addConvertFlags(command: Command): Command {
  return command
    .optionsGroup('Conversion:')
    .option('--to <format>', "the result's format, where the output's name does not tell")
    .option('--format-options <json>', 'export settings, such as {"SelectPdfVersion":2}')
    .addOption(new Option('--converter <name>', 'L for LibreOffice, C for Chromium').choices(['L', 'C']))
    .option('--watermark <text>', 'draw this across every page of a PDF')
    .option('--hard-refresh', 'pass the document through LibreOffice, to store computed values')
    .addOption(allowHostOption())
    .option('--timeout <time>', 'give up after this long: milliseconds, or 30s or 2m', milliseconds);
}

export function addRenderFlags(command: Command): Command {
  command
    .optionsGroup('Rendering (<json> is JSON, or the name of a JSON or YAML file):')
    .option('-l, --lang <tag>', 'the language of numbers, dates and translations (default: en)')
    .option('--timezone <zone>', 'such as Europe/Paris (default: UTC)')
    .option('--translations <json>', 'texts by language, which win over lang/<tag>.json')
    .option('--complement <json>', 'what c. tags read')
    .option('--enum <json>', 'the lists that convEnum reads')
    .option('--currency-source <code>', 'the currency of the amounts in the data')
    .option('--currency-target <code>', 'the currency to print')
    .option('--currency-rates <json>', 'such as {"EUR":1,"USD":1.1}')
    .option('--variable-str <aliases>', 'alias declarations, as if they stood in the template')
    .option('--strict', 'turn warnings into errors')
    .option('--options <json>', 'any options of render(); flags win over them');
  return addLayoutFlags(command);
}

export function addDataFlags(command: Command): Command {
  const format = new Option('--data-format <format>', 'where the name does not tell').choices(['json', 'yaml', 'csv']);
  return addTableFlags(command).addOption(format);
}

export function addTableFlags(command: Command): Command {
  return command
    .optionsGroup('Data:')
    .option('--encoding <name>', 'for data that is not Unicode, such as windows-1250')
    .option('--separator <character>', "a CSV file's separator, such as ; or tab")
    .option('--sheet <name>', 'the sheet of a workbook that holds the rows')
    .addOption(new Option('--dates <order>', 'how a table writes 03/05/2024').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', "a table's decimal mark").choices(['.', ',']));
}
