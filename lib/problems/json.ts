import { createRequire } from 'node:module';
import type { ParseError } from 'jsonc-parser';
import { messageOf, PlatenError } from './problem.js';

const ADVICE: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON; names and text need straight double quotes',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'a name in double quotes is expected; the last property takes no comma after it',
  ValueExpected: 'a value is expected; the last item takes no comma after it',
  ColonExpected: 'a colon is expected',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a } is expected',
  CloseBracketExpected: 'a ] is expected',
  EndOfFileExpected: 'there is more after the end of the value',
  InvalidCommentToken: 'JSON has no comments',
  UnexpectedEndOfString: 'this text has no closing quote on its line',
  InvalidEscapeCharacter: 'a backslash in text must be written twice',
  InvalidCharacter: 'this text holds a raw tab or control character; write \\t for a tab',
};

/** `what` starts the message, such as "The layout". A mistake gives its line and column. */
export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === '') throw new PlatenError({ code: 'invalid-json', message: `${what} is empty.` });
    const mistake = firstMistake(text);
    if (!mistake) throw new PlatenError({ code: 'invalid-json', message: `${what} is not JSON: ${messageOf(error)}.` });
    const before = text.slice(0, mistake.offset).split(/\r\n?|\n/);
    const start = before.at(-1) ?? '';
    const shown = start.slice(-60).replaceAll('\t', ' ');
    const rest = /^.*/.exec(text.slice(mistake.offset, mistake.offset + 40))?.[0];
    const advice = mistake.offset >= text.trimEnd().length ? 'it ends too early, and may be cut off' : mistake.advice;
    throw new PlatenError({
      code: 'invalid-json',
      message: `${what} has a mistake at line ${before.length}, column ${start.length + 1}: ${advice}.`,
      excerpt: `${shown}${rest}\n${' '.repeat(shown.length)}^`,
    });
  }
}

// V8 gives a position for only some mistakes, and words it differently in each version.
function firstMistake(text: string): { offset: number; advice: string } | undefined {
  const jsonc: typeof import('jsonc-parser') = createRequire(import.meta.url)('jsonc-parser');
  const errors: Pick<ParseError, 'error' | 'offset'>[] = [];
  try {
    jsonc.visit(
      text,
      { onError: (error, offset) => errors.length === 0 && errors.push({ error, offset }) },
      { disallowComments: true },
    );
  } catch {
    // Nested deeper than the stack allows: what was found before that still counts.
  }
  const [first] = errors;
  return (
    first && { offset: first.offset, advice: ADVICE[jsonc.printParseErrorCode(first.error)] ?? 'this is not JSON' }
  );
}
