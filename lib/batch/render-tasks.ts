import type { RenderManyItem, RenderOptions, Template } from '../engine/api.js';
import type { Task } from './plan.js';

/** Renders tasks as they come, and gives each back beside its outcome. */
export async function* renderTasks<Each extends Task>(
  template: Template,
  tasks: AsyncIterable<Each>,
  options: RenderOptions,
): AsyncIterable<[Each, RenderManyItem]> {
  const underWay = new Map<number, Each>();
  async function* rows(): AsyncIterable<unknown> {
    let index = 0;
    for await (const task of tasks) {
      underWay.set(index++, task);
      yield task.row.data;
    }
  }
  const complement = (_: unknown, index: number): unknown => underWay.get(index)?.complement;
  for await (const item of template.renderMany(rows(), { ...options, complement })) {
    yield [underWay.get(item.index) as Each, item];
    underWay.delete(item.index);
  }
}
