import type { ConvertOptions, RenderOptions, RenderResult, Source, Template } from './engine/api.js';
import { createEngine } from './engine/engine.js';

export type { Formatter, FormatterContext, Formatters } from '../formatters/formatter.js';
export type {
  ConverterOptions,
  ConvertOptions,
  Engine,
  EngineOptions,
  Inspection,
  RenderManyItem,
  RenderManyOptions,
  RenderOptions,
  RenderResult,
  Source,
  Template,
} from './engine/api.js';
export type { Limits } from './problems/limits.js';
export { PlatenError, type Problem, TemplateError } from './problems/problem.js';
export { createEngine };

const defaultEngine = createEngine();

/** Fills a template with data, and converts the result if `options.convertTo` says so. */
export function render(template: Source, data?: unknown, options?: RenderOptions): Promise<RenderResult> {
  return defaultEngine.render(template, data, options);
}

/** Compiles a template once, for many renders. `options` become their defaults. */
export function compile(template: Source, options?: RenderOptions): Promise<Template> {
  return defaultEngine.compile(template, options);
}

/** Converts a document. No tags are read. */
export function convert(document: Source, options: ConvertOptions): Promise<RenderResult> {
  return defaultEngine.convert(document, options);
}
