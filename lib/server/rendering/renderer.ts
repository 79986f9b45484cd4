import type { Split } from '../../batch/split.js';
import type { Inspection, RenderManyItem, RenderOptions, RenderResult } from '../../engine/api.js';
import { needsConversion } from '../../engine/renderer.js';
import { TemplateError } from '../../problems/problem.js';
import { LONGEST_TIMER, type Settings } from '../settings.js';
import { type EditedLayout, errorFrom, type LayoutEdit, type Row, type RowOutcome, type Work } from './messages.js';
import { Pool } from './pool.js';
import { inlineSource, type TemplateSource } from './source.js';

const NO_TEMPLATE = inlineSource(Buffer.alloc(0), 'txt');

/** What Carbone's render routes take beside the engine's options. */
export interface CarboneOptions {
  split?: Split;
  failOn?: 'IMAGE_URL_ERROR'[];
}

const PICTURE_FAULT = /^(fetch|picture)-/;

/** The text of a request whose `data` is to be rendered. Text is cheaper to hold and to send than objects. */
export class RequestData {
  constructor(readonly body: string) {}
}

/** The engine's calls, run in other processes under the server's limits on time and memory. */
export class Renderer {
  // A conversion takes a hundred times as long as a plain render, so each kind has its own queue and processes.
  private readonly filling: Pool;
  private readonly converting: Pool;

  constructor(private readonly settings: Settings) {
    this.filling = new Pool(settings);
    this.converting = new Pool(settings);
  }

  /** Starts the first process, which shows a broken configuration at once. */
  async start(): Promise<void> {
    await this.inspect(NO_TEMPLATE);
  }

  count(what: 'waiting' | 'running' | 'size'): number {
    return this.filling[what] + this.converting[what];
  }

  /** Without `data` it only converts, and reads no tags. */
  async render(
    source: TemplateSource,
    data: unknown,
    { split, failOn, ...options }: RenderOptions & CarboneOptions,
    signal?: AbortSignal,
  ): Promise<RenderResult> {
    const given = data instanceof RequestData ? { body: data.body } : { data };
    const work: Work = data === undefined ? { action: 'convert' } : { action: 'render', split, ...given };
    const result = await this.run<RenderResult>(source, work, options, signal);
    const faults = failOn?.length ? result.warnings.filter(({ code }) => PICTURE_FAULT.test(code)) : [];
    if (faults.length > 0) throw new TemplateError(faults);
    return result;
  }

  /** The time limit holds for each row. */
  async renderMany(
    source: TemplateSource,
    rows: Row[],
    options: RenderOptions,
    signal?: AbortSignal,
  ): Promise<RenderManyItem[]> {
    const outcomes = await this.run<RowOutcome[]>(source, { action: 'renderMany', rows }, options, signal);
    return outcomes.map((row) => ('failure' in row ? { index: row.index, error: errorFrom(row.failure) } : row));
  }

  inspect(source: TemplateSource, signal?: AbortSignal, options: RenderOptions = {}): Promise<Inspection> {
    const { extension, variableStr, delimiters, syntax } = options;
    return this.run(source, { action: 'inspect' }, { extension, variableStr, delimiters, syntax }, signal);
  }

  /** Rejects a JSON Schema that could not be applied. */
  checkSchema(schema: object): Promise<void> {
    return this.run(NO_TEMPLATE, { action: 'checkSchema', schema }, {}, undefined);
  }

  /** Rejects options with which no document could be made, such as an impossible `convertTo`. */
  checkOptions(source: TemplateSource, options: RenderOptions): Promise<void> {
    return this.run(source, { action: 'checkOptions' }, { ...options, timeout: undefined }, undefined);
  }

  /** The file's format, as an extension. Mistakes in its tags do not matter here. */
  identify(source: TemplateSource): Promise<string> {
    return this.run(source, { action: 'identify' }, {}, undefined);
  }

  editLayout(source: TemplateSource, edit: LayoutEdit): Promise<EditedLayout> {
    return this.run(source, { action: 'editLayout', edit }, {}, undefined);
  }

  async close(): Promise<void> {
    await Promise.all([this.filling.close(), this.converting.close()]);
  }

  private run<Value>(
    source: TemplateSource,
    work: Work,
    { timeout = Number.POSITIVE_INFINITY, extension, ...options }: RenderOptions,
    signal: AbortSignal | undefined,
  ): Promise<Value> {
    const split = work.action === 'render' ? work.split : undefined;
    // Layouts are drawn without a converter.
    const converts =
      work.action !== 'checkOptions' &&
      source.extension !== 'json' &&
      (needsConversion(source.extension ?? '', options) || split?.batchOutput === 'pdf');
    const limit = Math.min(timeout, this.settings.renderTimeout);
    // The engine stops by itself just after the server has given up, which saves the process from being killed.
    const timed =
      work.action === 'renderMany' || split ? options : { ...options, timeout: Math.min(limit + 250, LONGEST_TIMER) };
    return (converts ? this.converting : this.filling).run({
      task: { ...work, key: source.key, extension: extension ?? source.extension, options: timed },
      load: source.load,
      timeout: limit,
      weight: (source.held ?? 0) + (work.action === 'render' ? (work.body?.length ?? 0) : 0),
      signal,
    }) as Promise<Value>;
  }
}
