// Finds the translation keys of all templates in a folder.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { EngineOptions, RenderOptions } from '../../lib/engine/api.js';
import { PlatenError, type Problem } from '../../lib/problems/problem.js';
import { compileToExamine } from '../terminal/engine.js';

const PACKAGED = /\.(?:(?:doc|dot|xls|xlt|ppt|pot|pps)[xm]|f?od[tspg]|ot[tspg]|idml)$/i;
const TEXT = /\.(?:xml|x?html?|svg|md|markdown|[ct]sv|txt)$/i;

export interface FoundKeys {
  templates: number;
  keys: Set<string>;
  /** Whether a tag takes its key from the data, with `:t`. */
  hasDynamicKeys: boolean;
  /** Why some templates could not be read. */
  problems: Problem[];
}

async function* templatesIn(folder: string): AsyncIterable<string> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    // Editors keep lock files beside an open document, named `~$…` and `.~lock…`.
    if (/^(?:\.|~\$|node_modules$)/.test(entry.name)) continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* templatesIn(path);
    else if (await isTemplate(path)) yield path;
  }
}

/** A text file with no `t` in a tag may be anything, such as data or notes, and need not compile. */
async function isTemplate(path: string): Promise<boolean> {
  if (!PACKAGED.test(path) && !TEXT.test(path)) return false;
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  return PACKAGED.test(path) || /\bt\s*\(|:\s*t\b/.test((await readFile(path, 'latin1')).replaceAll('\0', ''));
}

export async function findKeys(
  folder: string,
  options: RenderOptions,
  engineOptions: EngineOptions,
): Promise<FoundKeys> {
  const found: FoundKeys = { templates: 0, keys: new Set(), hasDynamicKeys: false, problems: [] };
  for await (const path of templatesIn(folder)) {
    try {
      const { translationKeys, tags } = (await compileToExamine(path, options, engineOptions)).template.inspect();
      found.templates++;
      for (const key of translationKeys) found.keys.add(key);
      found.hasDynamicKeys ||= tags.some(({ tag }) => /:\s*t\s*[:(}>]/.test(tag));
    } catch (error) {
      if (!(error instanceof PlatenError)) throw error;
      const name = relative(folder, path);
      found.problems.push(...error.problems.map((problem) => ({ ...problem, message: `${name}: ${problem.message}` })));
    }
  }
  return found;
}
