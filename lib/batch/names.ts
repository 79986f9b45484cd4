// File names that Windows, macOS and Linux all accept, and that none of them confuses.
import { fileName } from '../engine/file-name.js';

/** A name without its extension. `fallback` stands in when nothing of the text is left. */
export function safeStem(text: string, extension: string, fallback: string): string {
  const suffix = `.${extension}`;
  // Characters that nobody sees go, but for the joiners that some scripts spell with. So does a leading dash,
  // which a shell would take for an option.
  const plain = text
    .normalize()
    .replace(/\s+/g, ' ')
    .replace(/(?!\u200C|\u200D)\p{Cf}/gu, '')
    .replace(/^[\s.-]+| $/g, '');
  const stem = fileName(plain, extension).slice(0, -suffix.length);
  return plain === '' || /^[_\s.-]*$/.test(stem) ? fallback : stem;
}

/** Equal for any two names that some file system takes for the same. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').toUpperCase().toLowerCase();
}

/** Takes `stem`, or else `stem-2`, `stem-3` and so on. `count` counts one more use of a key and gives the total. */
export function uniqueStem(stem: string, count: (key: string) => number): string {
  for (;;) {
    const uses = count(nameKey(stem));
    if (uses === 1) return stem;
    if (count(nameKey(`${stem}-${uses}`)) === 1) return `${stem}-${uses}`;
  }
}

export function extensionOf(filename: string): string {
  return /\.([^.]+)$/.exec(filename)?.[1]?.toLowerCase() ?? 'bin';
}

/** The name of a document whose own name comes to nothing. It sorts in the order of the rows. */
export function numberedStem(index: number, total: number): string {
  return String(index + 1).padStart(String(total).length, '0');
}
