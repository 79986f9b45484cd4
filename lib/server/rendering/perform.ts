import type { Engine, EngineOptions, Template } from '../../engine/api.js';
import { isLayout } from '../../layout/detect.js';
import { identify } from './identify.js';
import { failureOf, type Row, type RowOutcome, type Task } from './messages.js';
import type { TemplateCache } from './template-cache.js';

export interface Workshop {
  engine: Engine;
  engineOptions: EngineOptions;
  templates: TemplateCache;
  reportProgress(): void;
}

/** Does one task, inside a render process. */
export async function perform(task: Task, signal: AbortSignal, workshop: Workshop): Promise<unknown> {
  const { engine, engineOptions, templates } = workshop;
  // The compiled template holds these already.
  const { variableStr, delimiters, syntax, ...options } = { ...task.options, signal };
  switch (task.action) {
    case 'identify':
      return identify(await templates.content(task), task.extension, engineOptions.limits);
    case 'checkSchema':
      return void (await import('../../engine/schema.js')).compileSchema(task.schema);
    case 'checkOptions': {
      const content = await templates.content(task);
      const format = isLayout(content) ? 'layout' : await identify(content, task.extension, engineOptions.limits);
      return (await import('./check-options.js')).checkOptions(engine, format, options);
    }
    case 'editLayout':
      return (await import('./layout-work.js')).editLayout(
        await templates.content(task),
        task.edit,
        engineOptions,
        signal,
      );
    case 'inspect':
      return { ...(await templates.template(task)).inspect(), layout: isLayout(await templates.content(task)) };
    case 'convert': {
      const content = await templates.content(task);
      // To convert a layout is to draw it. Nobody wants its JSON printed.
      if (isLayout(content)) return (await templates.template(task)).render({}, options);
      return engine.convert(content, { ...options, extension: task.extension });
    }
    case 'render': {
      const template = await templates.template(task);
      const data = task.body === undefined ? task.data : JSON.parse(task.body).data;
      if (!task.split) return template.render(data, options);
      return (await import('../../batch/split.js')).renderSplit(template, data, options, task.split);
    }
    case 'renderMany':
      return renderRows(await templates.template(task), task.rows, options, workshop);
  }
}

async function renderRows(
  template: Template,
  rows: Row[],
  options: Task['options'],
  { reportProgress }: Workshop,
): Promise<RowOutcome[]> {
  const outcomes: RowOutcome[] = [];
  const data = rows.map((row) => row.data);
  const complement = (_data: unknown, index: number): unknown => rows[index]?.complement ?? options.complement;
  for await (const { index, result, error } of template.renderMany(data, { ...options, complement })) {
    outcomes.push(result ? { index, result } : { index, failure: failureOf(error) });
    reportProgress();
  }
  return outcomes;
}
