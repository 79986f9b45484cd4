import { dirname, extname, join, parse, relative } from 'node:path';
import { dryRun, type Rehearsal } from '../../lib/batch/dry-run.js';
import { runBatch, type Summary } from '../../lib/batch/run.js';
import { openStore } from '../../lib/store/store.js';
import { sourceOf, withEngine } from '../terminal/engine.js';
import { counted, UsageError } from '../terminal/messages.js';
import { engineOptionsOf } from '../terminal/options.js';
import { writeWhole } from '../terminal/output.js';
import { type BatchFlags, batchOptionsOf } from './options.js';
import { duration, Progress } from './progress.js';

/** The others are in failed.json, which a dry run does not write. */
const FAILURES_SHOWN = 10;

export async function batchCommand(template: string, rows: string, flags: BatchFlags): Promise<void> {
  const { output = '' } = flags;
  if (!flags.dryRun && (output === '' || output === '-')) {
    throw new UsageError('Say where the documents go: -o documents.zip, -o folder/ or -o all.pdf.');
  }
  const progress = new Progress(process.stderr, flags.dryRun ? Number.POSITIVE_INFINITY : FAILURES_SHOWN);
  if (template === '-') throw new UsageError('A batch reads its template from a file. Only the rows can be "-".');
  await sourceOf(template);
  const engineOptions = await engineOptionsOf(flags);
  const store = flags.verify && !flags.dryRun ? await openStore({ data: flags.data }) : undefined;
  try {
    const options = await batchOptionsOf(template, rows, flags, store);
    const outcome = await withEngine<Rehearsal | Summary>(engineOptions, (engine) => {
      const work = flags.dryRun ? dryRun(engine, options, progress) : runBatch(engine, options, output, progress);
      return work.finally(() => progress.clear());
    });
    const lines = 'rows' in outcome ? await rehearsalLines(outcome, template, output) : summaryLines(outcome, output);
    for (const line of lines) console.log(line.replace(/\p{Cc}/gu, '\uFFFD'));
    if (outcome.failed > 0) process.exitCode = 1;
  } finally {
    await store?.close();
  }
}

function summaryLines({ rendered, kept, failed, mailed, failures }: Summary, output: string): string[] {
  const earlier = kept > 0 ? `, ${kept.toLocaleString('en')} of them from an earlier run` : '';
  const made = `${counted(rendered + kept, 'document')} in ${output}${earlier} (${duration(performance.now())}).`;
  return [
    rendered + kept > 0 ? made : 'No document was made.',
    mailed > 0 && `${counted(mailed, 'mail')} sent.`,
    failed > 0 &&
      `${counted(failed, 'row')} failed: see ${relative('.', failures)}. Mend them, and run the same command again.`,
  ].filter((line) => line !== false);
}

/** Also writes the sample, beside where the output would go. */
async function rehearsalLines(
  { rows, failed, sample }: Rehearsal,
  template: string,
  output: string,
): Promise<string[]> {
  const matches = [
    ...rows.columns.map(({ header, key, reading }) => [
      header,
      key ? `d.${key}${reading ? ` (${reading})` : ''}` : 'not used',
    ]),
    ...rows.missing.map((key) => ['(no column)', `d.${key}`]),
  ];
  const width = Math.max(...matches.map(([header = '']) => header.length));
  const lines = [
    `${counted(rows.count, 'row')}: ${rows.description}`,
    ...matches.map(([header = '', use]) => `  ${header.padEnd(width)}  →  ${use}`),
    failed > 0 ? `${counted(failed, 'row')} would fail.` : 'Every row is good.',
  ];
  if (!sample) return lines;
  const path = join(dirname(output), `${parse(template).name}.sample${extname(sample.name)}`);
  await writeWhole(path, sample.result.content);
  lines.push(`Line ${sample.line} would be ${sample.name}. A sample of it is in ${path}.`);
  if (sample.letter)
    lines.push(`It would be mailed to ${sample.letter.to}, with the subject "${sample.letter.subject}".`);
  return lines;
}
