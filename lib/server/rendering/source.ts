import { createHash } from 'node:crypto';
import type { Store } from '../../store/store.js';
import type { TemplateVersion } from '../../store/templates/version.js';

/** A template whose bytes are loaded only for a render process that does not have them yet. */
export interface TemplateSource {
  /** The same key always means the same bytes. */
  key: string;
  extension: string | undefined;
  load(): Promise<Uint8Array>;
  /** Bytes that this object keeps in memory. */
  held?: number;
}

export function sourceOf(store: Store, version: TemplateVersion): TemplateSource {
  // A version's id also hashes a payload that the client chooses, so only the file's key is sure to be unique.
  return { key: version.file, extension: version.type, load: () => store.templates.content(version) };
}

export function inlineSource(content: Uint8Array, extension: string | undefined): TemplateSource {
  const key = createHash('sha256').update(content).digest('hex');
  return { key, extension, load: async () => content, held: content.length };
}
