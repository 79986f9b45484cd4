// What Carbone's calls do, as promises. index.ts gives them their callbacks.
import { isUtf8 } from 'node:buffer';
import { unlink } from 'node:fs/promises';
import { basename, extname, isAbsolute, relative, resolve, sep } from 'node:path';
import { type Formatter, withTraits } from '../../formatters/formatter.js';
import { builtInFormatters } from '../../formatters/index.js';
import { memo } from '../../formatters/memo.js';
import { toText } from '../../formatters/values.js';
import { formatId } from '../convert/targets.js';
import type { Engine, RenderOptions, RenderResult } from '../engine/api.js';
import { readSource } from '../engine/source.js';
import { TranslationFiles } from '../engine/translations.js';
import { detectFormat } from '../formats/detect.js';
import { lineBreakMarkup } from '../formats/text/fragment-breaks.js';
import { DEFAULT_LIMITS } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import { Engines } from './engines.js';
import { renderedFilePath, storeFile } from './rendered-files.js';
import {
  type CarboneOptions,
  changedSettings,
  converterOptions,
  convertOptions,
  defaultSettings,
  renderOptions,
  type SettingsChange,
} from './settings.js';

const TEXT_TYPE = /^text\/|(?:xml|json)(?:;|$)/;

export class Carbone {
  /** By name. Callers may add to it, or replace a built-in one. */
  readonly formatters: Record<string, Formatter> = { ...builtInFormatters };
  readonly #engines = new Engines(this.formatters);
  /** For `renderXML`, where `convCRLF` writes the line break of the format that `extension` names. */
  readonly #enginesBreakingWith = memo((markup: string) => {
    const convCRLF = withTraits({ canInjectXML: true }, (value) => toText(value).replace(/\r?\n/g, markup));
    return new Engines(this.formatters, { convCRLF });
  });
  readonly #translationFiles = new TranslationFiles();
  #settings = defaultSettings();

  set(change: SettingsChange): void {
    this.#settings = changedSettings(this.#settings, change);
    if (!change.startFactory) return;
    // If LibreOffice cannot start, the first real conversion says why.
    this.convert(Buffer.from('.'), { extension: 'txt', convertTo: 'pdf' }).catch(() => {});
  }

  reset(): void {
    this.#settings = defaultSettings();
  }

  /** The result is the document, or with `renderPrefix` the path of a file that holds it. */
  async render(path: string, data: unknown, given: CarboneOptions): Promise<[Buffer | string, string | undefined]> {
    const { templatePath, renderPath, renderPrefix } = this.#settings;
    const options = this.#renderOptions(given);
    const [result, reportName] = await this.#use(
      given,
      async (engine) =>
        [
          await engine.render(resolve(templatePath, path), data, options),
          await reportNameOf(engine, given.reportName, data, options),
        ] as const,
    );
    const prefix = given.renderPrefix ?? renderPrefix;
    if (typeof prefix !== 'string')
      return [asCarboneGivesIt(result, options.extension ?? extname(path), options), reportName];
    const file = renderedFilePath(renderPath, prefix, reportName || 'report', extname(result.filename).slice(1));
    await storeFile(file, result.content);
    return [file, reportName ?? basename(file)];
  }

  async renderXML(xml: string, data: unknown, given: CarboneOptions): Promise<string> {
    const options = { ...withoutConversion(this.#renderOptions(given)), extension: 'xml' };
    if (xml === '') return '';
    const markup = lineBreakMarkup(given.extension);
    const job = (engine: Engine): Promise<RenderResult> => engine.render(Buffer.from(xml), data, options);
    const { content } = await (markup ? this.#enginesBreakingWith(markup).use({}, given, job) : this.#use(given, job));
    return content.toString();
  }

  async convert(document: Uint8Array, given: CarboneOptions): Promise<Buffer> {
    return (await this.#use(given, (engine) => engine.convert(document, convertOptions(given)))).content;
  }

  async getFileExtension(path: string): Promise<string> {
    const bytes = await readSource(resolve(this.#settings.templatePath, path), DEFAULT_LIMITS);
    return (await detectFormat(bytes, extname(path), DEFAULT_LIMITS)).extension;
  }

  async addTemplate(name: string, content: string | Uint8Array): Promise<void> {
    await storeFile(this.#storedTemplate(name), content);
  }

  async removeTemplate(name: string): Promise<void> {
    await unlink(this.#storedTemplate(name));
  }

  /** Such names often come from a request, so they must not lead out of the folder. */
  #storedTemplate(name: string): string {
    const { templatePath } = this.#settings;
    const path = resolve(templatePath, name);
    const inside = relative(templatePath, path);
    if (inside !== '' && inside.split(sep)[0] !== '..' && !isAbsolute(inside)) return path;
    throw new PlatenError({ code: 'invalid-option', message: `"${name}" is not a file inside templatePath.` });
  }

  #renderOptions(given: CarboneOptions): RenderOptions {
    const options = renderOptions(this.#settings, given);
    options.translations ??= this.#translationFiles.load(this.#settings.templatePath, String(options.lang ?? 'en'), 0);
    return options;
  }

  #use<T>(call: CarboneOptions, job: (engine: Engine) => Promise<T>): Promise<T> {
    return this.#engines.use(converterOptions(this.#settings), call, job);
  }
}

function withoutConversion({ convertTo, hardRefresh, converter, watermark, ...rest }: RenderOptions): RenderOptions {
  return rest;
}

/** Carbone hands the name back as it was written, where the engine would make a safe file name of it. */
async function reportNameOf(
  engine: Engine,
  name: unknown,
  data: unknown,
  options: RenderOptions,
): Promise<string | undefined> {
  if (typeof name !== 'string') return undefined;
  if (!/[{<]/.test(name)) return name;
  const { content } = await engine.render(Buffer.from(name), data, { ...withoutConversion(options), extension: 'txt' });
  return content.toString();
}

/** A text template that is not converted gives a string. */
function asCarboneGivesIt(
  { content, mediaType }: RenderResult,
  extension: string,
  { convertTo }: RenderOptions,
): Buffer | string {
  const target = typeof convertTo === 'string' ? convertTo : convertTo?.formatName;
  const isConverted = target !== undefined && formatId(target) !== formatId(extension);
  return !isConverted && TEXT_TYPE.test(mediaType) && isUtf8(content) ? content.toString() : content;
}
