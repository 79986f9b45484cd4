import { messageOf, PlatenError, type Problem } from '../problems/problem.js';

/** A row that gave no document, or whose mail did not leave. This is an item of `failed.json`. */
export interface Failure extends Pick<Problem, 'code' | 'message'> {
  line: number;
  row: Record<string, unknown>;
}

export function causeOf(thrown: unknown): Pick<Problem, 'code' | 'message'> {
  const message = messageOf(thrown);
  return thrown instanceof PlatenError ? { code: thrown.code, message } : { code: 'render-failed', message };
}
