import { availableParallelism } from 'node:os';
import { Browser } from '../convert/chromium/browser.js';
import { photoSettings, printSettings, readChromiumOptions, viewportOf } from '../convert/chromium/settings.js';
import { withDeadline } from '../convert/deadline.js';
import type { FormatOptions } from '../convert/format-options.js';
import { mediaTypeOf } from '../convert/media-types.js';
import { exportOf, pictureOptions } from '../convert/office/filter-options.js';
import { Office } from '../convert/office/office.js';
import { PageRequests } from '../convert/page-requests.js';
import { drawWithPoppler } from '../convert/pdf/first-page.js';
import { planPdf } from '../convert/pdf/plan.js';
import { convertPicture, pictureToPdf, RASTER_FORMATS } from '../convert/pictures.js';
import { Pool } from '../convert/pool.js';
import { findChromium, findProgram, missingProgramError } from '../convert/programs.js';
import { type Request, readRequest } from '../convert/request.js';
import { type TargetFormat, targetFormat } from '../convert/targets.js';
import type { OfficeInputs } from '../formats/conversion/office-input.js';
import { seemsLocked } from '../formats/conversion/old-passwords.js';
import { decodeText } from '../markup/decode.js';
import { Fetcher } from '../media/fetch/fetcher.js';
import type { Limits } from '../problems/limits.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import type { ConverterOptions, ConvertOptions } from './api.js';

export interface Document {
  content: Buffer;
  extension: string;
}

export type Finished = Document & { mediaType: string; warnings: Problem[] };

/** One document on its way through a converter. */
interface Task {
  request: Request;
  content: Buffer;
  options: FormatOptions;
  requests: PageRequests;
  warnings: Problem[];
  signal: AbortSignal;
}

/** All that happens to a document after it is filled. */
export class Conversion {
  /** How many conversions run at once. */
  readonly processes: number;
  private readonly office: Office;
  private readonly browsers: Pool<Browser>;
  private readonly verdicts = new WeakMap<object, Map<string, boolean>>();
  private inputs: Promise<OfficeInputs> | undefined;
  private chromium: string | undefined;

  constructor(
    private readonly options: ConverterOptions,
    private readonly limits: Limits,
    private readonly fetcher = new Fetcher(limits),
  ) {
    const { processes = Math.min(availableParallelism(), 4), attempts = 2, jobTimeout } = options;
    this.processes = processes;
    this.office = new Office(options.libreOffice, { processes, attempts, jobTimeout: jobTimeout ?? 300_000 });
    const settings = { name: 'Chromium', processes, attempts, jobTimeout: jobTimeout ?? 120_000 };
    this.browsers = new Pool(() => this.createBrowser(), settings);
  }

  /** Starts the converter that `finish` will need. Whatever is wrong is left for `finish` to say. */
  warmUp(extension: string, options: ConvertOptions, count = 1): void {
    try {
      const { route } = this.read(extension, options);
      if (route === 'office') this.office.warmUp(count);
      if (route === 'chromium') this.browsers.warmUp(count);
    } catch {
      // See above.
    }
  }

  finish(document: Document, options: ConvertOptions): Promise<Finished> {
    return withDeadline(options, async (signal) => {
      const request = this.read(document.extension, options);
      const warnings: Problem[] = [];
      const plan = planPdf(request, options.watermark, warnings);
      const requests = new PageRequests(this.fetcher, { allowHosts: options.allowHosts, signal }, warnings);
      this.warmUp(document.extension, options);
      let content = await this.convert({
        request,
        content: document.content,
        options: plan.options,
        requests,
        warnings,
        signal,
      });
      if (plan.amendments) content = await (await import('../convert/pdf/amend.js')).amendPdf(content, plan.amendments);
      const extension = request.target === request.source ? document.extension : extensionOf(request);
      const distinct = [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
      return { content, extension, mediaType: mediaTypeOf(extension), warnings: distinct };
    });
  }

  /** What `finish` would do with such a document. Throws if it is impossible. */
  read(extension: string, options: ConvertOptions): Request {
    return readRequest(extension, options, () => this.findChromium() !== undefined);
  }

  /** What has been learnt about joining a template's documents. It lasts as long as the template. */
  verdictsOf(template: object): Map<string, boolean> {
    const verdicts = this.verdicts.get(template) ?? new Map<string, boolean>();
    this.verdicts.set(template, verdicts);
    return verdicts;
  }

  async close(): Promise<void> {
    await Promise.all([this.office.close(), this.browsers.close()]);
  }

  private async convert(task: Task): Promise<Buffer> {
    const { request, content, warnings } = task;
    if (request.route === 'none') return content;
    if (content.length === 0 && !['txt', 'csv', 'tsv', 'html', 'md'].includes(request.source)) {
      throw new PlatenError({ code: 'empty-file', message: 'The file is empty.' });
    }
    if (request.route === 'retype') {
      const { retype } = await import('../formats/conversion/retype.js');
      return retype(content, mediaTypeOf(request.source), mediaTypeOf(request.target), packageLimits(this.limits));
    }
    if (request.route === 'markdown') return Buffer.from(await this.webPage(task));
    if (request.route === 'chromium') return this.withChromium(task);
    if (request.route === 'office') return this.withOffice(task);
    if (request.target === 'pdf') return pictureToPdf(content, this.limits, task.signal);
    const options = pictureOptions(task.options, this.limits, warnings);
    if (request.route === 'picture') return convertPicture(content, request.target, options, this.limits);
    const poppler = findProgram('pdftoppm');
    const page = poppler && (await drawWithPoppler(poppler, content, options, task.signal));
    if (page) return request.target === 'png' ? page : convertPicture(page, request.target, options, this.limits);
    // This says what is wrong with a file that Poppler refused.
    await (await import('../convert/pdf/load.js')).loadPdf(content);
    return this.withOffice(task);
  }

  private async webPage({ request, content }: Task): Promise<string> {
    const text = decodeText(content, `The ${request.source.toUpperCase()} file`);
    return request.source === 'md' ? (await import('../formats/conversion/web-page.js')).markdownToHtml(text) : text;
  }

  private async withChromium(task: Task): Promise<Buffer> {
    const { request, requests, warnings } = task;
    const { limits } = this;
    const { pageForChromium } = await import('../formats/conversion/web-page.js');
    const page = await pageForChromium(await this.webPage(task), requests.inline, limits, warnings);
    const printed = request.target === 'pdf';
    const own = printed ? readChromiumOptions(page.options, warnings) : {};
    const options = { ...own, ...readChromiumOptions(task.options, warnings) };
    const output = printed ? { print: printSettings(options) } : { photo: photoSettings(options, request.target) };
    const job = { html: page.html, output, viewport: viewportOf(options, limits), limits, fetch: requests.fetch };
    return this.browsers.run((browser) => browser.convert(job), task.signal);
  }

  private async withOffice(task: Task): Promise<Buffer> {
    const { request, warnings } = task;
    const exports = request.kinds.map((kind) => {
      const format = targetFormat(kind, request.target) as TargetFormat;
      return [kind, exportOf(format, task.options, this.limits, warnings)];
    });
    const markdown = request.source === 'md';
    const extension = markdown ? 'html' : request.source.replace(/\W/g, '');
    this.inputs ??= import('../formats/conversion/office-input.js').then(
      ({ OfficeInputs }) => new OfficeInputs(packageLimits(this.limits)),
    );
    const input = await (await this.inputs).prepare(
      markdown ? Buffer.from(await this.webPage(task)) : task.content,
      extension,
      {
        final: ['pdf', 'png', 'jpg', 'webp'].includes(request.target),
        spreadsheet: request.kinds[0] === 'spreadsheet',
        inline: task.requests.inline,
        warnings,
      },
    );
    const job = { ...input, extension, exports: Object.fromEntries(exports), targetExtension: extensionOf(request) };
    const content = await this.office.convert(job, task.signal).catch((error) => {
      if (error?.code !== 'unreadable-document' || !seemsLocked(task.content)) throw error;
      const message = 'The file has a password. Remove it, and save the file again.';
      throw new PlatenError({ code: 'password-protected', message });
    });
    // LibreOffice's pictures can be a pixel off the size that was asked for.
    const sized = RASTER_FORMATS.includes(request.target) && (task.options.PixelWidth || task.options.PixelHeight);
    return sized
      ? convertPicture(content, request.target, pictureOptions(task.options, this.limits, []), this.limits)
      : content;
  }

  private findChromium(): string | undefined {
    this.chromium ??= findChromium(this.options.chromium);
    return this.chromium;
  }

  private createBrowser(): Browser {
    const program = this.findChromium();
    if (!program) throw missingProgramError('Chromium', this.options.chromium);
    return new Browser(program, this.options.allowScripts === true);
  }
}

/** What a render has made may be larger than any template. */
function packageLimits(limits: Limits): Limits {
  return { ...limits, unpackedSize: Math.max(limits.unpackedSize, limits.outputSize), entries: 0xffff };
}

function extensionOf({ kinds: [kind], target }: Request): string {
  return (kind && targetFormat(kind, target)?.extension) ?? target;
}
