import type { RunSettings, SharedCache } from '../executor/run.js';
import type { Limits } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import type { RenderOptions } from './api.js';
import { Lru } from './lru.js';
import { TranslationFiles } from './translations.js';

const normalLang = (lang: string): string => lang.toLowerCase().replaceAll('_', '-');

/** Fills a render's options in, and keeps what formatters share for each language and zone. */
export class RunSettingsFactory {
  private readonly shared = new Lru<string, SharedCache>(64);
  private readonly services: SharedCache = new Map();
  private readonly translationFiles = new TranslationFiles();

  constructor(private readonly limits: Limits) {}

  /** `folder` is where to look for `lang/`, if the template translates. */
  create(options: RenderOptions, extension: string, folder: string | undefined, deadline: number): RunSettings {
    const lang = normalLang(options.lang || 'en');
    const timezone = options.timezone || 'UTC';
    const translations = folder === undefined ? {} : { ...this.translationFiles.load(folder, lang) };
    for (const [language, texts] of Object.entries(options.translations ?? {})) {
      const fromFile = Object.hasOwn(translations, normalLang(language)) && translations[normalLang(language)];
      Object.defineProperty(translations, normalLang(language), {
        value: fromFile ? { ...fromFile, ...texts } : texts,
        enumerable: true,
        configurable: true,
      });
    }
    return {
      lang,
      timezone,
      extension,
      translations,
      enum: options.enum ?? {},
      complement: options.complement ?? {},
      currencySource: options.currencySource?.toUpperCase() || undefined,
      currencyTarget: options.currencyTarget?.toUpperCase() || undefined,
      currencyRates: Object.fromEntries(
        Object.entries(options.currencyRates ?? {}).map(([code, rate]) => [code.toUpperCase(), Number(rate)]),
      ),
      useHighPrecisionArithmetic: options.useHighPrecisionArithmetic === true,
      exportFormattedValuesAsText: options.exportFormattedValuesAsText === true,
      allowHosts: options.allowHosts ?? [],
      signal: options.signal,
      deadline,
      limits: this.limits,
      shared: this.sharedFor(lang, timezone),
      service: (create) => this.service(create),
    };
  }

  /** What `create` returns, built once for the engine. Renders reach it as `run.service`. */
  service<T>(create: (limits: Limits) => T): T {
    if (!this.services.has(create)) this.services.set(create, create(this.limits));
    return this.services.get(create) as T;
  }

  private sharedFor(lang: string, timezone: string): SharedCache {
    const known = this.shared.get(`${lang} ${timezone}`);
    if (known) return known;
    try {
      if (timezone !== 'UTC') new Intl.DateTimeFormat('en', { timeZone: timezone });
    } catch (cause) {
      const message = `The timezone "${timezone}" is not known. Use a name such as "Europe/Paris".`;
      throw new PlatenError({ code: 'invalid-option', message }, { cause });
    }
    return this.shared.set(`${lang} ${timezone}`, new Map());
  }
}
