import { dirname } from 'node:path';
import type { RenderOptions } from '../engine/api.js';
import { TranslationFiles } from '../engine/translations.js';

/** The translations that a render of this file has, for a template that the engine gets without a path. */
export function translationsBeside(
  path: string,
  { lang, translations = {} }: RenderOptions,
): RenderOptions['translations'] {
  const normal = (tag: string): string => tag.toLowerCase().replaceAll('_', '-');
  const texts = new Map(Object.entries(new TranslationFiles().load(dirname(path), normal(lang || 'en'))));
  for (const [tag, given] of Object.entries(translations))
    texts.set(normal(tag), { ...texts.get(normal(tag)), ...given });
  return texts.size > 0 ? Object.fromEntries(texts) : undefined;
}
