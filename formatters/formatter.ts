/** The options of a render, with defaults filled in. */
export interface FormatterSettings {
  /** In lower case, such as `de-at`. */
  readonly lang: string;
  readonly timezone: string;
  /** The template's format, such as `docx`. */
  readonly extension: string;
  /** By language tag in lower case. */
  readonly translations: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly enum: Readonly<Record<string, unknown>>;
  readonly complement: unknown;
  readonly currencySource: string | undefined;
  readonly currencyTarget: string | undefined;
  readonly currencyRates: Readonly<Record<string, number>>;
  readonly useHighPrecisionArithmetic: boolean;
}

export interface Locale {
  readonly lang: string;
  readonly timezone: string;
}

/** The `this` of a formatter. */
export interface FormatterContext extends FormatterSettings {
  /** The outcome of the tests so far in this chain, or null before the first. */
  isConditionTrue: boolean | null;
  /** Whether the next test joins with `and`. */
  isAndOperator: boolean;
  /** Set it to end the chain for all but the formatters marked `afterShow`. */
  stopPropagation: boolean;
  /** The currency that a `convCurr` earlier in this chain gave the value. */
  convertedCurrency?: string | undefined;
  /** Adds a warning. The engine adds the tag and its place to the message. */
  warn(code: string, message: string): void;
  /** Stops the render with an error. The engine adds the tag and its place to the message. */
  fail(code: string, message: string): never;
  /** What `create` returns, built once for each engine, language and zone: the place for `Intl` objects. */
  shared<T>(create: (locale: Locale) => T): T;
}

/** Takes the values of one partition, in order. `result` may be called after each of them. */
export interface Accumulator {
  add(value: unknown): void;
  result(): unknown;
}

export interface Aggregation {
  /** Gives the result so far in each row, in place of the result over all rows. */
  cumulative?: boolean;
  /** How many leading arguments go to `start`. The others partition the rows. */
  parameters?: number;
  start(this: FormatterContext, ...parameters: unknown[]): Accumulator;
}

/** What the compiler may know about a formatter. All of it is optional. */
export interface FormatterTraits {
  /** The result is markup, and is written without escaping. */
  canInjectXML?: boolean;
  /** It tests or replaces its input, so a key that is absent is no mistake. */
  acceptsAbsent?: boolean;
  /** It still runs after a `show` has ended the chain. */
  afterShow?: boolean;
  /** Its unquoted arguments may hold `+ - * /` between paths and numbers. */
  arithmetic?: boolean;
  /** It only dresses a number, so a spreadsheet cell takes the number and keeps its own format. */
  dressesNumber?: boolean;
  /** The kind of value that it reads, for `inspect`'s schema and sample. */
  reads?: 'number' | 'date' | 'text' | 'array';
  /** Arguments that it can read, for `inspect`'s sample where a tag takes them from the data. */
  sampleArguments?: readonly unknown[];
  /** It reduces many rows to one value; the function itself is then never called. */
  aggregation?: Aggregation;
}

/** Arguments written in the tag arrive as text or null; those that are paths arrive as the data has them. */
// biome-ignore lint/suspicious/noExplicitAny: users annotate their own parameters, which `unknown` would refuse
export type Formatter = ((this: FormatterContext, value: any, ...args: any[]) => unknown) & FormatterTraits;

export type Formatters = Readonly<Record<string, Formatter>>;

export function withTraits(traits: FormatterTraits, formatter: Formatter): Formatter {
  return Object.assign(formatter, traits);
}
