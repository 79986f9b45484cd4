import type { Site } from './site.js';

/** Where the compiler's stages send their problems. */
export interface Reporter {
  /** Throws if blocks or sections are nested deeper than the limit. */
  checkDepth(depth: number): void;
  warn(site: Site, code: string, message: string): void;
  error(site: Site, code: string, message: string): void;
}
