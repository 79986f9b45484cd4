// Carbone's batch options: one request, a document for each item of a list, one file back.
import { buffer } from 'node:stream/consumers';
import type { RenderOptions, RenderResult, Template } from '../engine/api.js';
import { mergePdfs } from '../engine/pdf.js';
import { PlatenError, type Problem, TemplateError } from '../problems/problem.js';
import { causeOf } from './failure.js';
import { extensionOf, numberedStem, safeStem, uniqueStem } from './names.js';
import { onceEach } from './once.js';
import { isBag, setValue, valueAt } from './rows/fields.js';
import { type ZipFile, zipStream } from './zip-stream.js';

export interface Split {
  /** `d` or a path such as `d.items`. */
  batchSplitBy: string;
  /** `zip` or `pdf`. */
  batchOutput?: string;
  batchReportName?: string;
}

const invalid = (message: string): PlatenError => new PlatenError({ code: 'invalid-option', message });

/**
 * The data of each document. Its item's keys stand at the top, over those of the whole request, and the list holds
 * that item alone: so `{d.name}`, `{d.company}` and `{d.items[0].name}` all work.
 */
export function splitData(data: unknown, { batchSplitBy, batchOutput = 'zip' }: Split): unknown[] {
  if (!/^(zip|pdf)$/.test(batchOutput)) throw invalid(`batchOutput must be "zip" or "pdf", not "${batchOutput}".`);
  const [root, ...path] = batchSplitBy
    .trim()
    .replace(/^\{|\}$|\[i?\]\}?$/g, '')
    .split('.');
  const items = root === 'd' ? valueAt(data, path) : undefined;
  if (!Array.isArray(items) || items.length === 0) {
    const found = Array.isArray(items) ? 'is empty' : 'is not a list in the data';
    throw invalid(`batchSplitBy must name a list, such as "d" or "d.items". "${batchSplitBy}" ${found}.`);
  }
  const narrowed = (value: unknown, [key, ...rest]: string[], item: unknown): unknown => {
    if (key === undefined) return [item];
    const copy = { ...(value as object) };
    setValue(copy, [key], narrowed(valueAt(value, [key]), rest, item));
    return copy;
  };
  if (path.length === 0) return items;
  return items.map((item) => ({ ...(narrowed(data, path, item) as object), ...(isBag(item) ? item : {}) }));
}

export async function renderSplit(
  template: Template,
  data: unknown,
  options: RenderOptions,
  split: Split,
): Promise<RenderResult> {
  const rows = splitData(data, split);
  const { batchOutput: output = 'zip', batchReportName } = split;
  const warnings: Problem[] = [];
  const warn = onceEach((problem) => warnings.push(problem));
  const uses = new Map<string, number>();
  const count = (key: string): number => uses.set(key, (uses.get(key) ?? 0) + 1).get(key) as number;
  // A name with tags can only be filled for each document; one without names the whole.
  const namesEach = /[{<]/.test(options.reportName ?? '');
  const reportName = batchReportName ?? (namesEach ? options.reportName : undefined);

  async function* files(): AsyncIterable<ZipFile> {
    const complement = options.complement as object | undefined;
    const convertTo = options.convertTo ?? (output === 'pdf' ? 'pdf' : undefined);
    for await (const { index, result, error } of template.renderMany(rows, {
      ...options,
      convertTo,
      complement,
      reportName,
    })) {
      if (!result) {
        const { code, message } = causeOf(error);
        throw new TemplateError(
          { code, message: `Item ${index + 1} of ${split.batchSplitBy}: ${message}` },
          { cause: error },
        );
      }
      result.warnings.forEach(warn);
      const extension = extensionOf(result.filename);
      if (output === 'pdf' && extension !== 'pdf') throw invalid('batchOutput "pdf" needs convertTo "pdf".');
      const stem = safeStem(reportName ? result.filename : '', extension, numberedStem(index, rows.length));
      yield { name: `${uniqueStem(stem, count)}.${extension}`, content: result.content };
    }
  }
  async function* contents(): AsyncIterable<Buffer> {
    for await (const { content } of files()) yield content;
  }

  const whole = namesEach ? '' : (options.reportName ?? '').replace(/\.[a-z]{3,4}$/i, '');
  return {
    content: await buffer(output === 'pdf' ? mergePdfs(contents()) : zipStream(files())),
    filename: `${safeStem(whole, output, 'documents')}.${output}`,
    mediaType: `application/${output}`,
    warnings,
  };
}
