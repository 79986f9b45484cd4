import { basename, dirname, extname } from 'node:path';
import { mediaTypeOf } from '../convert/media-types.js';
import { Run, timeoutError } from '../executor/run.js';
import type { Target } from '../formats/format.js';
import type { Limits } from '../problems/limits.js';
import { type Problem, TemplateError } from '../problems/problem.js';
import type { ConverterOptions, ConvertOptions, RenderOptions, RenderResult } from './api.js';
import type { Compiled } from './compiled.js';
import type { Conversion, Document } from './conversion.js';
import { fileName } from './file-name.js';
import { Lru } from './lru.js';
import { RunSettingsFactory } from './run-settings.js';
import type { Validate } from './schema.js';

/** A compiled template, and the file that it came from. */
export interface Loaded {
  compiled: Compiled;
  path: string | undefined;
}

/** A filled document that has not been converted yet. */
export interface Draft extends Document {
  /** The file's name, without its extension. */
  name: string;
  warnings: Problem[];
  /** With what the template's own `o.` tags set. */
  options: RenderOptions;
  /** By `performance.now()`. */
  deadline: number;
}

export const stemOf = (path: string | undefined): string => (path ? basename(path, extname(path)) : '');

export const deadlineOf = ({ timeout }: ConvertOptions): number =>
  performance.now() + (timeout ?? Number.POSITIVE_INFINITY);

function targetOf({ convertTo }: ConvertOptions): Target | undefined {
  if (!convertTo) return undefined;
  const { formatName, formatOptions } =
    typeof convertTo === 'string' ? { formatName: convertTo, formatOptions: {} } : convertTo;
  return { formatName: formatName.replace(/^\./, '').toLowerCase(), formatOptions: formatOptions ?? {} };
}

export function needsConversion(extension: string, options: ConvertOptions): boolean {
  const target = targetOf(options);
  const changes = target && (target.formatName !== extension || Object.keys(target.formatOptions).length > 0);
  return Boolean(changes || options.hardRefresh || options.watermark);
}

/** The two halves of a render: filling, then converting. */
export class Renderer {
  private readonly settings: RunSettingsFactory;
  private readonly validators = new Lru<string, Validate>(64);
  private loading: Promise<Conversion> | undefined;

  constructor(
    readonly limits: Limits,
    private readonly converters: ConverterOptions,
  ) {
    this.settings = new RunSettingsFactory(limits);
  }

  /** The converters' code loads on first use. */
  conversion(): Promise<Conversion> {
    this.loading ??= Promise.all([import('./conversion.js'), import('../formats/features/media.js')]).then(
      ([{ Conversion }, { createMedia }]) =>
        new Conversion(this.converters, this.limits, this.settings.service(createMedia).fetcher),
    );
    return this.loading;
  }

  async close(): Promise<void> {
    const { loading } = this;
    this.loading = undefined;
    await (await loading)?.close();
  }

  async fill(
    { compiled, path }: Loaded,
    data: unknown,
    given: RenderOptions,
    deadline = deadlineOf(given),
  ): Promise<Draft> {
    const options: RenderOptions = { ...given, ...compiled.compilation.options };
    options.signal?.throwIfAborted();
    if (options.schema) await this.validate(options.schema, data);
    const faults = compiled.validate?.(data ?? {});
    if (faults?.length) throw new TemplateError(faults);
    const translates = path !== undefined && (compiled.translates || /\bt\(|:\s*t\b/.test(options.reportName ?? ''));
    const run = new Run(
      data ?? {},
      this.settings.create(options, compiled.extension, translates ? dirname(path) : undefined, deadline),
    );
    compiled.assign(run);
    const { content, convertedTo, remaining } = await compiled.fill(run, targetOf(options));
    const name = options.reportName ? compiled.name(options.reportName, run) : stemOf(path);
    const warnings = [
      ...compiled.warnings.map((each) => ({ ...each })),
      ...new Map(run.warnings.map((each) => [each.message, each])).values(),
    ];
    if (options.strict && warnings.length > 0) throw new TemplateError(warnings);
    if (convertedTo) Object.assign(options, { convertTo: remaining, hardRefresh: false });
    return { content, extension: convertedTo ?? compiled.extension, name, warnings, options, deadline };
  }

  /** Converts a draft, if its options ask for that. */
  async finish(draft: Draft): Promise<RenderResult> {
    const { options, deadline } = draft;
    options.signal?.throwIfAborted();
    const timeLeft = deadline - performance.now();
    if (timeLeft <= 0) throw timeoutError();
    if (!needsConversion(draft.extension, options)) return resultOf(draft, { ...draft, warnings: [] });
    const timeout = Number.isFinite(timeLeft) ? Math.ceil(timeLeft) : undefined;
    return resultOf(draft, await (await this.conversion()).finish(draft, { ...options, timeout }));
  }

  private async validate(schema: object, data: unknown): Promise<void> {
    const key = JSON.stringify(schema);
    const validate =
      this.validators.get(key) ?? this.validators.set(key, (await import('./schema.js')).compileSchema(schema));
    const problems = validate(data);
    if (problems.length > 0) throw new TemplateError(problems);
  }
}

/** `finished` is what became of the draft, with the warnings that arose on the way. */
export function resultOf(draft: Draft, finished: Document & { warnings: Problem[]; mediaType?: string }): RenderResult {
  if (draft.options.strict && finished.warnings.length > 0) throw new TemplateError(finished.warnings);
  return {
    content: finished.content,
    filename: fileName(draft.name, finished.extension),
    mediaType: finished.mediaType ?? mediaTypeOf(finished.extension),
    warnings: [...draft.warnings, ...finished.warnings],
  };
}
