import type { FormatterContext, FormatterSettings, Locale } from '../../formatters/formatter.js';
import { problemAt, type Site } from '../compiler/site.js';
import { type Limits, limitError } from '../problems/limits.js';
import { PlatenError, type Problem, TemplateError } from '../problems/problem.js';
import { type Budget, Output } from './output.js';

/** Things that are costly to build, kept by the function that builds them. */
export type SharedCache = Map<unknown, unknown>;

export interface RunSettings extends FormatterSettings {
  readonly exportFormattedValuesAsText: boolean;
  readonly allowHosts: readonly string[];
  readonly signal: AbortSignal | undefined;
  /** When the render must have ended, by `performance.now()`. */
  readonly deadline: number;
  readonly limits: Limits;
  /** For this engine, language and zone. */
  readonly shared: SharedCache;
  /** Builds a thing once for this engine. */
  readonly service: <T>(create: (limits: Limits) => T) => T;
}

export type Evaluate<T = unknown> = (run: Run) => T;
export type Step = (run: Run, out: Output) => void;

export function timeoutError(): PlatenError {
  return new PlatenError({ code: 'timeout', message: 'The render took longer than its timeout allows.' });
}

/** All that changes during one render. A plan holds none of it, so renders can overlap. */
export class Run implements Budget {
  /** For each loop's slot: its current item, that item's index in the data, and its place among the printed ones. */
  readonly items: unknown[] = [];
  readonly indexes: number[] = [];
  readonly positions: number[] = [];
  /** For each loop's slot: the length of its array. */
  readonly counts: number[] = [];
  /** What `d.` and `c.` read. `set` replaces them with copies. */
  readonly roots: { d: unknown; c: unknown };
  readonly context: Context;
  readonly limits: Limits;
  readonly warnings: Problem[] = [];
  written = 0;
  /** The turns that loops have taken. A format that walks a loop twice takes the first walk off again. */
  repetitions = 0;
  private readonly spares: Output[] = [];
  private readonly warned = new Map<Site | undefined, Set<string>>();
  private readonly states = new Map<unknown, unknown>();

  constructor(
    data: unknown,
    readonly settings: RunSettings,
  ) {
    this.roots = { d: data, c: settings.complement };
    this.limits = settings.limits;
    this.context = new Context(this);
  }

  /** What `create` returns, built once for this render. The function is the key, so define it once. */
  state<T>(create: (run: Run) => T): T {
    let state = this.states.get(create) as T | undefined;
    if (state === undefined) {
      state = create(this);
      this.states.set(create, state);
    }
    return state;
  }

  /** What `create` returns, built once for the engine. */
  service<T>(create: (limits: Limits) => T): T {
    return this.settings.service(create);
  }

  /** With a name, it is a file of a package, and is deflated. */
  output(name?: string): Output {
    return new Output(this, name);
  }

  /** What a step writes, as a string. */
  capture(step: Step): string {
    const spare = this.spares.pop() ?? this.output();
    step(this, spare);
    const text = spare.text();
    this.written -= Buffer.byteLength(text);
    this.spares.push(spare);
    return text;
  }

  /** Only a tag's first warning of each code is kept. Pass a function if the message is costly to build. */
  warn(site: Site | undefined, code: string, message: string | (() => string | undefined)): void {
    const codes = this.warned.get(site) ?? new Set();
    if (codes.has(code)) return;
    const text = typeof message === 'string' ? message : message();
    if (text === undefined) return;
    this.warned.set(site, codes.add(code));
    this.warnings.push(site ? problemAt(site, code, text) : { code, message: text });
  }

  fail(site: Site | undefined, code: string, message: string, cause?: unknown): never {
    throw new TemplateError(site ? problemAt(site, code, message) : { code, message }, { cause });
  }

  /** Counts one turn of a loop against the limits. */
  repeat(): void {
    if (++this.repetitions > this.limits.repetitions)
      throw limitError('repetitions', this.limits, 'The number of repetitions');
    if ((this.repetitions & 0x3ff) === 0 && performance.now() > this.settings.deadline) throw timeoutError();
  }
}

/** The `this` of formatters. One serves a whole render. */
class Context implements FormatterContext {
  isConditionTrue: boolean | null = null;
  isAndOperator = false;
  stopPropagation = false;
  convertedCurrency: string | undefined;
  site: Site | undefined;
  readonly lang: string;
  readonly timezone: string;
  readonly extension: string;
  readonly translations: FormatterSettings['translations'];
  readonly enum: FormatterSettings['enum'];
  readonly complement: unknown;
  readonly currencySource: string | undefined;
  readonly currencyTarget: string | undefined;
  readonly currencyRates: FormatterSettings['currencyRates'];
  readonly useHighPrecisionArithmetic: boolean;
  readonly #run: Run;

  constructor(run: Run) {
    const { settings } = run;
    this.#run = run;
    this.lang = settings.lang;
    this.timezone = settings.timezone;
    this.extension = settings.extension;
    this.translations = settings.translations;
    this.enum = settings.enum;
    this.complement = settings.complement;
    this.currencySource = settings.currencySource;
    this.currencyTarget = settings.currencyTarget;
    this.currencyRates = settings.currencyRates;
    this.useHighPrecisionArithmetic = settings.useHighPrecisionArithmetic;
  }

  warn(code: string, message: string): void {
    this.#run.warn(this.site, code, message);
  }

  fail(code: string, message: string): never {
    return this.#run.fail(this.site, code, message);
  }

  shared<T>(create: (locale: Locale) => T): T {
    const cache = this.#run.settings.shared;
    let value = cache.get(create) as T | undefined;
    if (value === undefined) {
      value = create({ lang: this.lang, timezone: this.timezone });
      cache.set(create, value);
    }
    return value;
  }
}
