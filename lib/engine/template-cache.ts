import { extname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { CompileSettings } from '../compiler/compilation.js';
import { detectFormat } from '../formats/detect.js';
import type { RenderOptions, Source } from './api.js';
import { Compiled } from './compiled.js';
import { stampOf } from './file-stamp.js';
import { Lru } from './lru.js';
import { checkedStats, pathOf, readSource } from './source.js';

const MOST_TEMPLATES = 200;
const MOST_BYTES = 64 * 1024 * 1024;

/** Compiled templates, found by their bytes. A path remembers which bytes it had. */
export class TemplateCache {
  private readonly byContent = new Lru<string, { bytes: Buffer; compiled: Promise<Compiled> }>(
    MOST_TEMPLATES,
    MOST_BYTES,
  );
  private readonly byPath = new Lru<string, { stamp: string; key: string }>(MOST_TEMPLATES * 4);

  constructor(private readonly settings: CompileSettings) {}

  /** `onFormat` is told the format of a template that is about to be compiled. */
  async get(source: Source, options: RenderOptions, onFormat: (extension: string) => void): Promise<Compiled> {
    const { limits } = this.settings;
    const path = pathOf(source);
    const { delimiters, variableStr, syntax, extension = extname(path ?? '') } = options;
    const variant = `${extension} ${delimiters} ${syntax} ${variableStr}`;
    const stamp = path === undefined ? undefined : stampOf(checkedStats(path, limits));
    const remembered = stamp && this.byPath.get(`${path} ${variant}`);
    const unchanged = remembered && remembered.stamp === stamp && this.byContent.get(remembered.key);
    if (unchanged) return unchanged.compiled;

    const given = await readSource(source, limits);
    let key = `${crc32(given)} ${given.length} ${variant}`;
    let entry = this.byContent.get(key);
    while (entry && !entry.bytes.equals(given)) {
      key += '+';
      entry = this.byContent.get(key);
    }
    if (stamp) this.byPath.set(`${path} ${variant}`, { stamp, key });
    if (entry) return entry.compiled;

    const bytes = path === undefined ? Buffer.from(given) : given;
    const compiled = detectFormat(bytes, extension, limits).then((file) => {
      onFormat(file.extension);
      // A plan takes memory by the size of the parts, however well they were packed.
      this.byContent.set(key, { bytes, compiled }, file.archive?.size ?? bytes.length);
      return Compiled.from(file, { ...this.settings, delimiters, variableStr, syntax });
    });
    this.byContent.set(key, { bytes, compiled }, bytes.length);
    compiled.catch(() => this.byContent.delete(key));
    return compiled;
  }
}
