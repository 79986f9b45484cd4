import { extname } from 'node:path';
import { builtInFormatters } from '../../formatters/index.js';
import { detectFormat } from '../formats/detect.js';
import { createPlacingFormatters } from '../formats/features/formatters.js';
import { DEFAULT_LIMITS } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import type { Engine, EngineOptions, RenderOptions, Source, Template } from './api.js';
import { checkEngineOptions, checkRenderOptions } from './options.js';
import { deadlineOf, type Loaded, needsConversion, Renderer, stemOf } from './renderer.js';
import { pathOf, readSource } from './source.js';
import { TemplateCache } from './template-cache.js';

/** These decide what is a tag, so a compiled template cannot take them any more. */
const COMPILE_OPTIONS = ['extension', 'delimiters', 'syntax', 'variableStr'] as const;

export function createEngine(engineOptions?: EngineOptions): Engine {
  const {
    formatters,
    defaults,
    fonts,
    assets,
    converters = {},
    ...rest
  } = checkEngineOptions(engineOptions, Object.keys(DEFAULT_LIMITS));
  const limits = { ...DEFAULT_LIMITS, ...rest.limits };
  const cache = new TemplateCache({
    formatters: { ...builtInFormatters, ...createPlacingFormatters(limits), ...formatters },
    limits,
    fonts,
    assets,
    services: new Map(),
  });
  const renderer = new Renderer(limits, converters);

  async function load(source: Source, options: RenderOptions): Promise<Loaded> {
    options.signal?.throwIfAborted();
    const warmUp = async (extension: string): Promise<void> => {
      // JSON is mostly a layout, which draws itself.
      if (extension !== 'json' && needsConversion(extension, options))
        (await renderer.conversion()).warmUp(extension, options);
    };
    return { compiled: await cache.get(source, options, warmUp), path: pathOf(source) };
  }

  async function compile(source: Source, given?: RenderOptions): Promise<Template> {
    const own = { ...defaults, ...checkRenderOptions(given) };
    const template = await load(source, own);
    const { inspect } = await import('./inspect.js');
    const merged = <T extends RenderOptions>(options: T | undefined): T => {
      const all = { ...own, ...checkRenderOptions(options) };
      const late = COMPILE_OPTIONS.find((name) => all[name] !== own[name] && all[name] !== template.compiled.extension);
      if (late)
        throw new PlatenError({
          code: 'invalid-option',
          message: `Pass the option "${late}" to compile, not to render.`,
        });
      return all;
    };
    return {
      render: async (data, options) => renderer.finish(await renderer.fill(template, data, merged(options))),
      async *renderMany(rows, options) {
        yield* (await import('./many.js')).renderMany(renderer, template, rows, merged(options));
      },
      inspect: () => inspect(template.compiled, own),
    };
  }

  return {
    compile,
    async render(source, data, given) {
      const options = { ...defaults, ...checkRenderOptions(given) };
      const deadline = deadlineOf(options);
      return renderer.finish(await renderer.fill(await load(source, options), data, options, deadline));
    },
    async convert(source, given) {
      const options = { ...defaults, ...checkRenderOptions(given) };
      const deadline = deadlineOf(options);
      const path = pathOf(source);
      const file = await detectFormat(
        await readSource(source, limits),
        options.extension ?? extname(path ?? ''),
        limits,
      );
      return renderer.finish({
        content: file.bytes,
        extension: file.extension,
        name: stemOf(path),
        warnings: [],
        options,
        deadline,
      });
    },
    close: () => renderer.close(),
  };
}
