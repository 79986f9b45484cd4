import { setMaxListeners } from 'node:events';
import type { RenderManyItem, RenderManyOptions, RenderResult } from './api.js';
import type { ConversionQueue } from './conversion-queue.js';
import { ReadAhead } from './read-ahead.js';
import { type Draft, type Loaded, needsConversion, type Renderer, resultOf } from './renderer.js';

/** Rows that are filled at once, so that one can go on while another waits for a picture. */
const PARALLEL_FILLS = 8;
/** Bytes of documents that wait for a converter or for the caller. */
const MAX_HELD = 96 * 1024 * 1024;

export async function* renderMany<Row>(
  renderer: Renderer,
  template: Loaded,
  rows: Iterable<Row> | AsyncIterable<Row>,
  options: RenderManyOptions<Row>,
): AsyncGenerator<RenderManyItem> {
  options.signal?.throwIfAborted();
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const abort = (): void => stop.abort(options.signal?.reason);
  options.signal?.addEventListener('abort', abort);
  try {
    yield* new Series(renderer, template, { ...options, signal: stop.signal }).items(rows);
  } finally {
    options.signal?.removeEventListener('abort', abort);
    // A caller who leaves early has no use for the conversions under way.
    stop.abort();
  }
}

/** One call of `renderMany`. It reads rows ahead of its caller, as far as keeps the converters busy. */
class Series<Row> {
  private readonly ahead: ReadAhead<RenderManyItem>;
  private queue: Promise<ConversionQueue> | undefined;
  private capacity = PARALLEL_FILLS;
  private filling = 0;
  private held = 0;
  /** Until a row is filled, it is not known how large rows are. */
  private largest = MAX_HELD / 2;
  private measured = false;

  constructor(
    private readonly renderer: Renderer,
    private readonly template: Loaded,
    private readonly options: RenderManyOptions<Row> & { signal: AbortSignal },
  ) {
    this.ahead = new ReadAhead(options.signal);
  }

  async *items(rows: Iterable<Row> | AsyncIterable<Row>): AsyncGenerator<RenderManyItem> {
    void this.read(rows).then(
      () => this.ahead.end(),
      (error) => this.ahead.end({ error }),
    );
    for await (const item of this.ahead.results()) {
      this.held -= item.result?.content.length ?? 0;
      yield item;
    }
  }

  private async read(rows: Iterable<Row> | AsyncIterable<Row>): Promise<void> {
    const { ahead } = this;
    const hasRoom = (share: number): boolean =>
      ahead.length === 0 ||
      (ahead.length < this.capacity * share && this.held + this.filling * this.largest < MAX_HELD * share);
    let index = 0;
    for await (const row of rows) {
      this.options.signal.throwIfAborted();
      ahead.push(this.item(row, index++));
      await ahead.until(() => this.filling < PARALLEL_FILLS && (this.filling === 0 || hasRoom(1)));
      // Rows that came in one by one, as the caller made room, could not be converted together.
      if (!hasRoom(1)) await ahead.until(() => hasRoom(0.7));
    }
    await ahead.until(() => this.filling === 0);
    (await this.queue)?.hurry();
  }

  private async item(row: Row, index: number): Promise<RenderManyItem> {
    let size = 0;
    try {
      this.filling++;
      const started = await this.start(row, index).finally(() => {
        this.filling--;
        this.ahead.notify();
      });
      size = started.size;
      const result = await started.result;
      this.held += result.content.length;
      return { index, result };
    } catch (error) {
      return { index, error: error as Error };
    } finally {
      this.held -= size;
    }
  }

  private async start(row: Row, index: number): Promise<{ size: number; result: Promise<RenderResult> }> {
    const { options } = this;
    const complement = typeof options.complement === 'function' ? options.complement(row, index) : options.complement;
    const draft = await this.renderer.fill(this.template, row, { ...options, complement });
    const size = draft.content.length;
    this.largest = this.measured ? Math.max(this.largest, size) : size;
    this.measured = true;
    let result: Promise<RenderResult>;
    if (needsConversion(draft.extension, draft.options)) {
      this.queue ??= this.openQueue(draft);
      const { finished } = await (await this.queue).add({ content: draft.content, extension: draft.extension });
      result = finished.then((document) => resultOf(draft, document));
    } else result = Promise.resolve(resultOf(draft, { ...draft, warnings: [] }));
    // It is awaited only after a few more turns.
    result.catch(() => {});
    this.held += size;
    return { size, result };
  }

  /** The options that concern conversion are the same for every row. */
  private async openQueue({ options }: Draft): Promise<ConversionQueue> {
    const [conversion, { ConversionQueue }] = await Promise.all([
      this.renderer.conversion(),
      import('./conversion-queue.js'),
    ]);
    const queue = new ConversionQueue(conversion, this.template.compiled, this.renderer.limits, options);
    this.capacity = queue.capacity;
    return queue;
  }
}
