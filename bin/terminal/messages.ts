// Everything but a command's result goes to standard error.
import { messageOf, PlatenError, type Problem } from '../../lib/problems/problem.js';

/** The command was called wrongly. It ends with exit code 2, where any other error ends with 1. */
export class UsageError extends Error {}

/** Text from a template or its data must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function describeProblem(level: 'error' | 'warning', { code, message, excerpt }: Problem): string {
  const shown = excerpt ? `${excerpt.replace(/^/gm, '    ')}\n` : '';
  return printable(`${level}: ${message} [${code}]\n${shown}`);
}

export function printWarnings(warnings: readonly Problem[]): void {
  for (const warning of warnings) process.stderr.write(describeProblem('warning', warning));
}

/** Prints what was thrown, with no stack trace unless PLATEN_DEBUG is set, and gives the exit code. */
export function printError(error: unknown): number {
  if (error instanceof PlatenError) {
    for (const problem of error.problems) process.stderr.write(describeProblem('error', problem));
  } else {
    process.stderr.write(printable(`error: ${messageOf(error)}\n`));
  }
  if (process.env.PLATEN_DEBUG) console.error(error);
  return isWrongCall(error) ? 2 : 1;
}

export function isWrongCall(error: unknown): boolean {
  return (
    error instanceof UsageError || (error instanceof PlatenError && /^(?:unknown|invalid)-option$/.test(error.code))
  );
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
