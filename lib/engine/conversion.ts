import { availableParallelism } from 'node:os';
import { mediaTypeOf } from '../convert/media-types.js';
import { exportOf } from '../convert/office/filter-options.js';
import { Office } from '../convert/office/office.js';
import { formatId, kindOf, targetFormat } from '../convert/targets.js';
import type { Limits } from '../problems/limits.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import type { ConverterOptions, ConvertOptions } from './api.js';

export interface Document {
  content: Buffer;
  extension: string;
}

export class Conversion {
  private readonly office: Office;

  constructor(
    options: ConverterOptions,
    private readonly limits: Limits,
  ) {
    const { processes = Math.min(availableParallelism(), 4), attempts = 2, jobTimeout = 300_000 } = options;
    this.office = new Office(options.libreOffice, { processes, attempts, jobTimeout });
  }

  warmUp(_extension: string, options: ConvertOptions): void {
    if (options.convertTo || options.hardRefresh) this.office.warmUp();
  }

  async finish(
    document: Document,
    options: ConvertOptions,
  ): Promise<Document & { mediaType: string; warnings: Problem[] }> {
    const { convertTo = document.extension } = options;
    const { formatName, formatOptions = {} } = typeof convertTo === 'string' ? { formatName: convertTo } : convertTo;
    const id = formatId(formatName);
    const warnings: Problem[] = [];
    if (id === formatId(document.extension) && !options.hardRefresh) {
      return { ...document, mediaType: mediaTypeOf(id), warnings };
    }
    const kind = kindOf(document.extension) ?? 'document';
    const target = targetFormat(kind, id);
    if (!target) throw new PlatenError({ code: 'unsupported-conversion', message: `Cannot convert to ${id}.` });
    const exports = { [kind === 'web' ? 'document' : kind]: exportOf(target, formatOptions, this.limits, warnings) };
    const content = await this.office.convert({ ...document, exports, targetExtension: id }, options.signal);
    return { content, extension: target.extension, mediaType: mediaTypeOf(target.extension), warnings };
  }

  close(): Promise<void> {
    return this.office.close();
  }
}
