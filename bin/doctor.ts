import type { Command } from 'commander';
import type { Finding } from '../lib/engine/diagnosis.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('show what is installed, try a conversion, and list the fonts that a template lacks')
    .argument('[template]', 'a template whose fonts to check, and to convert with sample data')
    .option('--json', 'print the findings as JSON')
    .action(doctor);
}

async function doctor(template: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const findings: Finding[] = [];
  for await (const finding of examine(template)) {
    findings.push(finding);
    // A font's name comes from the template, and must not steer the terminal.
    const line = `${finding.level.padEnd(8)}${finding.subject.padEnd(23)} ${finding.detail}`.replace(/\p{Cc}/gu, ' ');
    if (!json) console.log(line);
  }
  if (json) console.log(JSON.stringify(findings, null, 2));
  if (findings.some(({ level }) => level === 'error')) process.exitCode = 1;
}

async function* examine(path: string | undefined): AsyncGenerator<Finding> {
  const { examineFonts, examineSystem, trial } = await import('../lib/engine/diagnosis.js');
  const content = path && (await (await import('./terminal/input.js')).readInput(path));
  yield* examineSystem();
  if (!path || !content) return;
  yield* await examineFonts(content);
  const { compile } = await import('../lib/index.js');
  yield await trial('Template to PDF', async () => {
    const template = await compile(path === '-' ? content : path);
    return template.render(template.inspect().sample, { convertTo: 'pdf' });
  });
}
