import { createHash } from 'node:crypto';
import type { Limits } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import type { BarcodeRequest } from './barcodes/draw.js';
import type { ChartRequest } from './charts/draw.js';
import { Fetcher, type Resolver } from './fetch/fetcher.js';
import { displayUrl } from './fetch/request.js';
import { PictureCache } from './pictures/cache.js';
import { adaptSvg, convertPicture, usableAsIs } from './pictures/decode.js';
import type { Accept, Picture } from './pictures/picture.js';
import { drawPlaceholder } from './pictures/placeholder.js';
import { readSource } from './pictures/source.js';

export interface PictureOptions {
  /** `office` by default. */
  accept?: Accept;
  allowHosts?: readonly string[] | undefined;
  signal?: AbortSignal | undefined;
}

const LONGEST_REUSE = 300_000;
const ACCEPT_HEADER = { accept: 'image/png,image/jpeg,image/svg+xml,image/*;q=0.8,*/*;q=0.5' };

/**
 * Pictures, barcodes and charts for one engine. Each library loads on first use.
 * What cannot be had or drawn is a `PlatenError`; a format then warns with its code and shows `placeholder`.
 */
export class Media {
  readonly fetcher: Fetcher;
  readonly #limits: Limits;
  readonly #cache = new PictureCache();
  #placeholder: Picture | undefined;
  #barcodes: Promise<typeof import('./barcodes/draw.js')> | undefined;

  constructor(limits: Limits, resolver?: Resolver) {
    this.#limits = limits;
    this.fetcher = new Fetcher(limits, resolver);
  }

  get placeholder(): Picture {
    this.#placeholder ??= drawPlaceholder();
    return this.#placeholder;
  }

  /** Takes a data URI, base64, an http or https address, SVG text or bytes. */
  async picture(source: unknown, options: PictureOptions = {}): Promise<Picture> {
    const accept = options.accept ?? 'office';
    const content = readSource(source);
    if (typeof content !== 'string') return this.#decode(content, accept);
    const key = JSON.stringify([content, accept, options.allowHosts]);
    const kept = this.#cache.get(key);
    if (kept) return kept;
    const { allowHosts, signal } = options;
    const { ok, status, headers, body } = await this.fetcher.fetch(content, {
      allowHosts,
      signal,
      headers: ACCEPT_HEADER,
    });
    if (!ok)
      throw new PlatenError({
        code: 'fetch-failed',
        message: `${displayUrl(content)} answered with status ${status}.`,
      });
    return this.#cache.set(key, await this.#decode(body, accept), reusableFor(headers['cache-control'] ?? ''));
  }

  async barcode(request: BarcodeRequest, options: PictureOptions = {}): Promise<Picture> {
    this.#barcodes ??= import('./barcodes/draw.js');
    const { drawBarcode } = await this.#barcodes;
    const loadPicture = (source: unknown): Promise<Picture> => this.picture(source, { ...options, accept: 'raster' });
    return drawBarcode(request, options.accept ?? 'office', this.#limits, loadPicture);
  }

  async chart(request: ChartRequest, { accept = 'office' }: PictureOptions = {}): Promise<Picture> {
    const { drawChart } = await import('./charts/draw.js');
    const svg = drawChart(request, this.#limits);
    const key = `${accept} ${svg.hash}`;
    return this.#cache.get(key) ?? this.#cache.set(key, await adaptSvg(svg, accept, this.#limits));
  }

  async #decode(bytes: Buffer, accept: Accept): Promise<Picture> {
    const usable = usableAsIs(bytes, accept, this.#limits);
    if (usable) return usable;
    const key = `${accept} ${createHash('sha256').update(bytes).digest('hex')}`;
    return this.#cache.get(key) ?? this.#cache.set(key, await convertPicture(bytes, accept, this.#limits));
  }
}

/** Milliseconds for which a server lets its picture be used again. Without its word, each render asks anew. */
function reusableFor(cacheControl: string): number {
  if (/no-store|no-cache|private/i.test(cacheControl)) return 0;
  return Math.min(LONGEST_REUSE, 1000 * Number(/max-age=(\d+)/i.exec(cacheControl)?.[1] ?? 0));
}
