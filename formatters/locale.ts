import type { Locale } from './formatter.js';

/** The tag to hand to `Intl`. Left to itself, `Intl` answers an unknown language with the host's. */
export function intlLocale({ lang }: Pick<Locale, 'lang'>): string {
  for (const tag of fallbackTags(lang)) {
    try {
      const [supported] = Intl.NumberFormat.supportedLocalesOf(tag);
      if (supported) return supported;
    } catch {
      // Not a well-formed tag; a shorter one may be.
    }
  }
  return 'en';
}

/** `zh-hant-tw`, then `zh-hant`, then `zh`. */
export function fallbackTags(lang: string): string[] {
  const subtags = lang.toLowerCase().split(/[-_]/);
  return subtags.map((_, dropped) => subtags.slice(0, subtags.length - dropped).join('-'));
}
