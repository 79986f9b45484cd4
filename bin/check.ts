import { type Command, Option } from 'commander';
import { CompileError } from '../lib/compiler/compile-error.js';
import type { Inspection, Template } from '../lib/engine/api.js';
import { PlatenError, type Problem } from '../lib/problems/problem.js';
import { typesOf } from './check/types.js';
import {
  addDataFlags,
  addRenderFlags,
  addTemplateFlags,
  type DataFlags,
  type RenderFlags,
  type TemplateFlags,
} from './terminal/flags.js';
import { counted, describeProblem, isWrongCall, printWarnings } from './terminal/messages.js';

const FORMS = {
  json: 'print the problems, tags, translation keys, schema and sample as JSON',
  schema: 'print a JSON Schema of the data that the template reads',
  types: 'print that as a TypeScript type',
  sample: 'print data that renders without a warning',
} as const;

interface Flags extends TemplateFlags, RenderFlags, DataFlags, Partial<Record<keyof typeof FORMS, boolean>> {}

interface Findings {
  /** Absent if the template does not compile. */
  inspection?: Inspection;
  errors: Problem[];
  warnings: Problem[];
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description("list a template's problems, and the keys that data lacks")
    .argument('<template>')
    .argument('[data]', 'a JSON, YAML, CSV or XLSX file, or - for standard input')
    .action(check);
  for (const [form, description] of Object.entries(FORMS)) {
    command.addOption(
      new Option(`--${form}`, description).conflicts(Object.keys(FORMS).filter((other) => other !== form)),
    );
  }
  for (const add of [addRenderFlags, addDataFlags, addTemplateFlags]) add(command);
}

async function check(templatePath: string, dataPath: string | undefined, flags: Flags): Promise<void> {
  const { writeWhole } = await import('./terminal/output.js');
  const { engineOptionsOf, renderOptionsOf } = await import('./terminal/options.js');
  const { compileToExamine, sourceOf } = await import('./terminal/engine.js');

  // Nothing is converted, and strictness must not stop the search at the first stage that has a problem.
  const { convertTo, hardRefresh, watermark, strict, ...options } = await renderOptionsOf(flags);
  const [source, engineOptions] = [await sourceOf(templatePath, dataPath), await engineOptionsOf(flags)];
  const findings = await examine(() => compileToExamine(source, options, engineOptions), dataPath, flags);
  const { inspection, errors, warnings } = findings;
  const passes = errors.length === 0 && !(strict && warnings.length > 0);
  if (!passes) process.exitCode = 1;

  if (flags.json) {
    const problems = [
      ...errors.map((problem) => ({ severity: 'error', ...problem })),
      ...warnings.map((problem) => ({ severity: 'warning', ...problem })),
    ];
    return writeWhole('-', json({ ok: passes, ...inspection, problems }));
  }
  if (!(flags.schema || flags.types || flags.sample)) return writeWhole('-', report(templatePath, findings));
  printWarnings(warnings);
  if (!inspection || errors.length > 0) throw new PlatenError(errors);
  const { schema, sample } = inspection;
  return writeWhole('-', flags.types ? typesOf(schema, templatePath) : json(flags.schema ? schema : sample));
}

async function examine(
  compile: () => Promise<{ template: Template; unknownFormatters: Problem[] }>,
  dataPath: string | undefined,
  flags: Flags,
): Promise<Findings> {
  const { readData } = await import('./terminal/data.js');
  const findings: Findings = { errors: [], warnings: [] };
  const note = (problems: Problem[]): void => {
    const known = new Set(findings.warnings.map(({ message }) => message));
    findings.warnings.push(...problems.filter(({ message }) => !known.has(message)));
  };
  try {
    const { template, unknownFormatters } = await compile();
    findings.errors.push(...unknownFormatters);
    const inspection = template.inspect();
    findings.inspection = inspection;
    findings.warnings.push(...inspection.problems);
    if (dataPath !== undefined) {
      const { data, warnings } = await readData(dataPath, flags, () => inspection.schema);
      note(warnings);
      note((await template.render(data)).warnings);
    }
  } catch (error) {
    if (!(error instanceof PlatenError) || isWrongCall(error)) throw error;
    findings.errors.push(...error.problems);
    if (error instanceof CompileError) note(error.warnings);
  }
  return findings;
}

function report(templatePath: string, { inspection, errors, warnings }: Findings): string {
  const counts = [
    inspection && counted(inspection.tags.length, 'tag'),
    errors.length > 0 && counted(errors.length, 'error'),
    warnings.length > 0 && counted(warnings.length, 'warning'),
    errors.length + warnings.length === 0 && 'no problems',
  ];
  return [
    ...errors.map((problem) => describeProblem('error', problem)),
    ...warnings.map((problem) => describeProblem('warning', problem)),
    `${templatePath}: ${counts.filter(Boolean).join(', ')}\n`,
  ].join('\n');
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
