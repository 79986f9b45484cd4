// Translations kept as `lang/<lang>.json` beside the templates.
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { fallbackTags } from '../../formatters/locale.js';
import { decodeText } from '../markup/decode.js';
import { parseJson } from '../problems/json.js';
import { messageOf, PlatenError } from '../problems/problem.js';
import { stampOf } from './file-stamp.js';
import { Lru } from './lru.js';

type Texts = Record<string, string>;

const FILES_KEPT = 200;
const LEVELS_UP = 3;

/** The files of a `lang` folder, by language tag in lower case. */
export function translationFilesIn(folder: string): Map<string, string> {
  const names = readdirSync(folder).filter((name) => /\.json$/i.test(name));
  const tagOf = (name: string): string => name.slice(0, -'.json'.length).toLowerCase().replaceAll('_', '-');
  return new Map(names.sort().map((name) => [tagOf(name), join(folder, name)]));
}

export function readTranslationFile(path: string): Texts {
  const what = `The translation file ${path}`;
  const damaged = (cause: string): PlatenError =>
    new PlatenError({ code: 'invalid-translations', message: `${what} ${cause}.` });
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw damaged(`cannot be read: ${messageOf(error)}`);
  }
  const texts = parseJson(decodeText(bytes, what), what);
  if (typeof texts !== 'object' || texts === null || Array.isArray(texts)) {
    throw damaged('must hold one object, such as { "Total": "Summe" }');
  }
  const wrong = Object.entries(texts).find(([, text]) => typeof text === 'object' && text !== null);
  if (wrong) throw damaged(`must give each key a text, but "${wrong[0]}" has a list or an object`);
  return texts as Texts;
}

/** What was read from each path, for as long as the file stays the same. */
class FileCache<T> {
  readonly #entries = new Lru<string, { stamp: string; content: T }>(FILES_KEPT);

  constructor(private readonly read: (path: string) => T) {}

  get(path: string, stats: Stats): T {
    const stamp = stampOf(stats);
    const known = this.#entries.get(path);
    if (known && known.stamp === stamp) return known.content;
    const content = this.read(path);
    if (stamp) this.#entries.set(path, { stamp, content });
    return content;
  }
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A path that cannot be looked at, such as one below a file, holds no translations.
    return undefined;
  }
}

export class TranslationFiles {
  readonly #folders = new FileCache(translationFilesIn);
  readonly #files = new FileCache(readTranslationFile);

  /**
   * The texts for `lang`, and for that language without its region, by language tag in lower case. They come from the
   * nearest `lang` folder, since `platen translate` keeps one for a folder of templates and all its subfolders.
   */
  load(templateFolder: string, lang: string, levelsUp = LEVELS_UP): Record<string, Texts> {
    const folder = join(templateFolder, 'lang');
    const folderStats = statOf(folder);
    if (folderStats?.isDirectory()) return this.#read(this.#folders.get(folder, folderStats), lang);
    if (levelsUp === 0) return {};
    try {
      return this.load(join(templateFolder, '..'), lang, levelsUp - 1);
    } catch (error) {
      // Further up, a folder that is closed to us, or JSON of another shape, belongs to some other program.
      if (error instanceof PlatenError && error.code !== 'invalid-translations') throw error;
      return {};
    }
  }

  #read(paths: Map<string, string>, lang: string): Record<string, Texts> {
    return Object.fromEntries(
      fallbackTags(lang).flatMap((tag) => {
        const path = paths.get(tag);
        const stats = path && statOf(path);
        return stats ? [[tag, this.#files.get(path, stats)]] : [];
      }),
    );
  }
}
