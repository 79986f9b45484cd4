import type { Formatters } from '../../formatters/formatter.js';
import type { Aliases } from '../parser/aliases.js';
import type { Delimiters } from '../parser/find-tags.js';
import type { Reporter } from './reporter.js';
import type { Site } from './site.js';

/** What the reader of a tag syntax needs from a compilation. */
export interface Collector extends Reporter {
  settings: { formatters: Formatters; delimiters?: Delimiters; variableStr?: string };
  aliases: Aliases;
  options: Record<string, string | boolean>;
  register(site: Site): void;
}
