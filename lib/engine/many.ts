import type { RenderManyItem, RenderManyOptions } from './api.js';
import type { Loaded, Renderer } from './renderer.js';

export async function* renderMany<Row>(
  renderer: Renderer,
  template: Loaded,
  rows: Iterable<Row> | AsyncIterable<Row>,
  options: RenderManyOptions<Row>,
): AsyncGenerator<RenderManyItem> {
  let index = -1;
  for await (const row of rows) {
    options.signal?.throwIfAborted();
    index++;
    let item: RenderManyItem;
    try {
      const complement = typeof options.complement === 'function' ? options.complement(row, index) : options.complement;
      item = { index, result: await renderer.finish(await renderer.fill(template, row, { ...options, complement })) };
    } catch (error) {
      item = { index, error: error as Error };
    }
    yield item;
  }
}
