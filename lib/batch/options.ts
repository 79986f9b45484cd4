import type { RenderOptions } from '../engine/api.js';
import type { Problem } from '../problems/problem.js';
import type { Failure } from './failure.js';
import type { RowOptions, RowSource } from './rows/row.js';
import type { Claim, Verification } from './verification.js';

export interface MailOptions {
  /** `smtp://user:password@host:587`, or `smtps://` for TLS from the start. */
  url: string;
  from: string;
  /** The next three may hold tags. */
  to: string;
  subject: string;
  body: string;
  isHtml?: boolean;
  /** Messages a second. */
  rate: number;
  tries: number;
  /** Milliseconds before the second try. Each further one waits twice as long. */
  retryDelay?: number;
  /** Also sends the messages that a killed run had handed over without hearing the answer. */
  resendUnconfirmed?: boolean;
}

export interface VerifyOptions extends Verification {
  publicUrl: string;
  secret: Buffer;
  /** Keeps the claim and the hash of its file. It may be called again with the same. */
  record(claim: Claim, sha256: string): Promise<void>;
}

export interface BatchOptions {
  /** The path of the template. */
  template: string;
  rows: RowSource;
  rowOptions?: Omit<RowOptions, 'schemas'>;
  render?: RenderOptions;
  /** Each document's file name. It may hold tags. */
  name?: string;
  thumbnail?: boolean;
  mail?: MailOptions;
  verify?: VerifyOptions;
}

/** Hears how a batch is getting on. */
export interface Observer {
  /** A stage of `total` steps begins. */
  stage(name: string, total: number): void;
  /** `skipped` says that the step took no work, and so says nothing of the rate. */
  step(skipped?: boolean): void;
  warn(problem: Problem): void;
  fail(failure: Failure): void;
}
