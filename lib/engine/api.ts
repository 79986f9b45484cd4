// The types of the public surface.
import type { Formatters } from '../../formatters/formatter.js';
import type { Limits } from '../problems/limits.js';
import type { Problem } from '../problems/problem.js';

/** A path, a file URL, bytes or a readable stream. */
export type Source = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

export type ConvertTo = string | { formatName: string; formatOptions?: Record<string, unknown> };

export interface ConvertOptions {
  convertTo?: ConvertTo;
  /** Names the format of a text template, which its bytes cannot tell. */
  extension?: string;
  /** `L` for LibreOffice, `C` for Chromium. */
  converter?: 'L' | 'C';
  /** Text to draw across every page of a PDF. */
  watermark?: string;
  /** Passes the document through LibreOffice, to store computed values and refresh indexes. */
  hardRefresh?: boolean;
  /** Private hosts that pictures may be fetched from, as `host` or `host:port`. */
  allowHosts?: string[];
  signal?: AbortSignal;
  /** In milliseconds. */
  timeout?: number;
}

export interface RenderOptions extends ConvertOptions {
  lang?: string;
  timezone?: string;
  translations?: Record<string, Record<string, string>>;
  /** What `c.` tags read. */
  complement?: unknown;
  enum?: Record<string, unknown>;
  currencySource?: string;
  currencyTarget?: string;
  currencyRates?: Record<string, number>;
  /** The result's file name. It may hold tags. */
  reportName?: string;
  /** Alias declarations, as if they stood in the template. */
  variableStr?: string;
  useHighPrecisionArithmetic?: boolean;
  exportFormattedValuesAsText?: boolean;
  /** Turns warnings into errors. */
  strict?: boolean;
  /** A JSON Schema that the data must satisfy. */
  schema?: object;
  delimiters?: 'braces' | 'angles';
  syntax?: 'carbone' | 'sections' | 'mustache';
}

export interface RenderManyOptions<Row = unknown> extends Omit<RenderOptions, 'complement'> {
  /** One complement for all rows, or a function that gives each row its own. */
  complement?: object | ((row: Row, index: number) => unknown);
}

export interface RenderResult {
  content: Buffer;
  filename: string;
  mediaType: string;
  warnings: Problem[];
}

export type RenderManyItem =
  { index: number; result: RenderResult; error?: undefined } | { index: number; error: Error; result?: undefined };

export interface TagInfo {
  /** As its author wrote it. */
  tag: string;
  part: string;
  /** Where a person finds it, such as `sheet Costs, cell B7`. */
  place: string;
  excerpt: string;
}

export interface Inspection {
  /** The template's format, such as `docx`. */
  format: string;
  tags: TagInfo[];
  translationKeys: string[];
  /** Warnings that need no data. A template with errors does not compile. */
  problems: Problem[];
  /** A JSON Schema of the data that the template reads. */
  schema: Record<string, unknown>;
  /** Data that renders without a warning. */
  sample: unknown;
}

export interface Template {
  render(data?: unknown, options?: RenderOptions): Promise<RenderResult>;
  /** Yields one item for each row, in order. A row that fails does not stop the others. */
  renderMany<Row>(
    rows: Iterable<Row> | AsyncIterable<Row>,
    options?: RenderManyOptions<Row>,
  ): AsyncIterable<RenderManyItem>;
  inspect(): Inspection;
}

export interface ConverterOptions {
  /** How many processes of each converter may run at once. */
  processes?: number;
  /** Tries for a conversion whose process dies or freezes. */
  attempts?: number;
  /** Milliseconds after which a process counts as frozen. */
  jobTimeout?: number;
  /** The path of `soffice`. */
  libreOffice?: string;
  /** The path of Chromium or Chrome. */
  chromium?: string;
  /** Lets scripts in HTML templates run in Chromium. */
  allowScripts?: boolean;
}

export interface EngineOptions {
  formatters?: Formatters;
  /** Options for every call, unless the call gives its own. */
  defaults?: RenderOptions;
  limits?: Partial<Limits>;
  converters?: ConverterOptions;
  /** Font files, or folders of them, for JSON layouts. */
  fonts?: string[];
  /** The one folder in which JSON layouts may name pictures by path. */
  assets?: string;
}

export interface Engine {
  render(template: Source, data?: unknown, options?: RenderOptions): Promise<RenderResult>;
  /** `options` become the defaults of the template's renders. */
  compile(template: Source, options?: RenderOptions): Promise<Template>;
  convert(document: Source, options: ConvertOptions): Promise<RenderResult>;
  /** Stops the converters. A script that has its result also exits without this. */
  close(): Promise<void>;
}
