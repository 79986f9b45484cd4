import { PlatenError } from '../../problems/problem.js';
import type { Plan, Task } from '../plan.js';

export interface Letter {
  to: string;
  subject: string;
  body: string;
}

export type LetterTemplates = NonNullable<Plan['letter']>;

const ADDRESS = /^[^\s@<>(),;:"\\[\]\p{Cc}]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)+$/u;

/** The bare address of `ann@example.org` or `Ann <ann@example.org>`. A list is refused: a cell names one person. */
export function addressOf(text: string): string | undefined {
  const address = (/^[^<>@\r\n]*<([^<>]*)>$/.exec(text.trim())?.[1] ?? text).trim().replace(/^mailto:/i, '');
  return ADDRESS.test(address) ? address : undefined;
}

export async function writeLetter(templates: LetterTemplates, { row, complement }: Task): Promise<Letter> {
  const typed = (await templates.to.fill(row.data, complement)).trim();
  const to = addressOf(typed);
  if (!to) {
    const message = typed ? `${JSON.stringify(typed)} is not one mail address.` : 'The mail address is empty.';
    throw new PlatenError({ code: 'invalid-address', message });
  }
  const subject = (await templates.subject.fill(row.data, complement)).replace(/\s+/g, ' ').trim();
  return { to, subject, body: await templates.body.fill(row.data, complement) };
}
