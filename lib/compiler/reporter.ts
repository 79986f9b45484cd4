import type { Site } from './site.js';

/** Where the compiler's stages send their problems. */
export interface Reporter {
  warn(site: Site, code: string, message: string): void;
  error(site: Site, code: string, message: string): void;
}
