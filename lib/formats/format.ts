import type { Archive } from '../archive/archive.js';
import type { Compilation } from '../compiler/compilation.js';
import type { Binder } from '../executor/binder.js';
import type { Run } from '../executor/run.js';

export interface TemplateFile {
  bytes: Buffer;
  /** Such as `docx`. */
  extension: string;
  /** The bytes, opened, if they are a zip. */
  archive?: Archive;
}

export interface Target {
  formatName: string;
  formatOptions: Record<string, unknown>;
}

export interface Filled {
  content: Buffer;
  /** Given by a format that draws its target itself, so that nothing is left to convert. */
  convertedTo?: string;
  /** What such a format leaves to the converter, such as a password. */
  remaining?: Target;
}

/** A compiled template. `set` tags have run by the time it is called. */
export type Fill = (run: Run, target: Target | undefined) => Promise<Filled>;

/**
 * What a format's folder exports as `compile`. It reads its parts into trees, calls `compilation.findTags` once and
 * `compilation.structure` for each part, adds its own `Dynamic` nodes, and binds each part with `binder.nodes`.
 */
export type CompileFormat = (file: TemplateFile, compilation: Compilation, binder: Binder) => Fill | Promise<Fill>;
