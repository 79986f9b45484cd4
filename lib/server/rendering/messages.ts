// What the server and its render processes say to each other.
import type { Split } from '../../batch/split.js';
import type { RenderOptions, RenderResult } from '../../engine/api.js';
import { messageOf, PlatenError, type Problem, TemplateError } from '../../problems/problem.js';

export interface Row {
  data: unknown;
  complement?: unknown;
}

export type LayoutEdit =
  { kind: 'patch' | 'extend'; changes: unknown } | { kind: 'import' } | { kind: 'export'; plain: boolean | undefined };

export interface EditedLayout {
  content: Buffer;
  name: string | undefined;
}

export type Work =
  | { action: 'editLayout'; edit: LayoutEdit }
  | { action: 'identify' }
  | { action: 'checkSchema'; schema: object }
  | { action: 'checkOptions' }
  | { action: 'inspect' }
  | { action: 'convert' }
  /** `body` is the JSON text of a request, and stands in for `data`. */
  | { action: 'render'; data?: unknown; body?: string; split?: Split }
  | { action: 'renderMany'; rows: Row[] };

export type Task = Work & { key: string; extension: string | undefined; options: RenderOptions };

export type ToWorker = { kind: 'task'; task: Task } | { kind: 'template'; content: Uint8Array } | { kind: 'cancel' };

export type FromWorker =
  | { kind: 'ready' }
  | { kind: 'need-template' }
  /** One more row is done, so the clock starts again. */
  | { kind: 'progress' }
  | { kind: 'done'; value: unknown }
  | { kind: 'failed'; failure: Failure };

export type RowOutcome = { index: number; result: RenderResult } | { index: number; failure: Failure };

/** An error in a form that crosses between processes. */
export interface Failure {
  name: string;
  message: string;
  problems?: Problem[];
  stack?: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof PlatenError) return { name: error.name, message: error.message, problems: error.problems };
  const { name = 'Error', stack } = error instanceof Error ? error : ({} as Partial<Error>);
  return { name, message: messageOf(error), stack };
}

export function errorFrom({ name, message, problems, stack }: Failure): Error {
  if (problems) return name === 'TemplateError' ? new TemplateError(problems) : new PlatenError(problems);
  return Object.assign(new Error(message), { name, stack });
}
