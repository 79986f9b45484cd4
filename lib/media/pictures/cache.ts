import type { Picture } from './picture.js';

const MAX_BYTES = 32 * 1024 * 1024;
const MAX_ENTRIES = 500;

interface Entry {
  picture: Picture;
  bytes: number;
  expires: number;
}

/** Keeps the pictures last used, so that a logo in every document of a batch is converted once. */
export class PictureCache {
  readonly #entries = new Map<string, Entry>();
  #bytes = 0;

  get(key: string): Picture | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) return undefined;
    this.#delete(key);
    if (entry.expires <= Date.now()) return undefined;
    this.#add(key, entry);
    return entry.picture;
  }

  /** `lifetime` is in milliseconds. */
  set(key: string, picture: Picture, lifetime = Number.POSITIVE_INFINITY): Picture {
    const bytes = key.length + picture.bytes.length + (picture.fallback?.bytes.length ?? 0);
    this.#delete(key);
    if (lifetime > 0 && bytes <= MAX_BYTES) this.#add(key, { picture, bytes, expires: Date.now() + lifetime });
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes <= MAX_BYTES && this.#entries.size <= MAX_ENTRIES) break;
      this.#delete(oldest);
    }
    return picture;
  }

  #add(key: string, entry: Entry): void {
    this.#entries.set(key, entry);
    this.#bytes += entry.bytes;
  }

  #delete(key: string): void {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }
}
