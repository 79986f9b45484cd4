// File names that Windows, macOS and Linux all accept, and that none of them confuses.

/** Leaves room for a counter, an extension and a folder within the usual 255 bytes and 260 characters. */
const MAX_STEM_BYTES = 150;
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³])(?= *(?:\.|$))/i;

/** A name without its extension. `fallback` stands in when nothing of the text is left. */
export function safeStem(text: string, extension: string, fallback: string): string {
  let stem = text
    .normalize()
    .replace(/\s+/g, ' ')
    .replace(/(?!\u200C|\u200D)[\p{Cc}\p{Cf}\p{Cs}]/gu, '')
    .trim();
  if (stem.toLowerCase().endsWith(`.${extension}`)) stem = stem.slice(0, -extension.length - 1);
  stem = stem.replace(/[<>:"/\\|?*]+/g, '_').replace(/^[.\s~-]+/, '');
  const cut = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_STEM_BYTES)).read;
  stem = stem.slice(0, cut).replace(/[.\s]+$/, '');
  return /[^_]/.test(stem) ? stem.replace(DEVICE, '$1_') : fallback;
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
