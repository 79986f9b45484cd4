import type { Engine, RenderResult } from '../engine/api.js';
import { causeOf } from './failure.js';
import { writeLetter } from './mail/letter.js';
import { extensionOf } from './names.js';
import { onceEach } from './once.js';
import type { BatchOptions, Observer } from './options.js';
import { makePlan, type Task, withoutConversion } from './plan.js';
import { renderTasks } from './render-tasks.js';
import type { Rows } from './rows/open.js';
import type { Row } from './rows/row.js';

export interface Rehearsal {
  rows: Rows;
  failed: number;
  /** The first good row's document, and the mail that would carry it. */
  sample?: { line: number; name: string; result: RenderResult; letter?: { to: string; subject: string } };
}

/** Fills the template from every row, but converts only one. It stores, records and sends nothing. */
export async function dryRun(engine: Engine, options: BatchOptions, observer: Observer): Promise<Rehearsal> {
  const warn = onceEach((problem) => observer.warn(problem));
  const plan = await makePlan(engine, options, warn);
  const rehearsal: Rehearsal = { rows: plan.rows, failed: 0 };
  const fail = (row: Row, error: unknown): undefined => {
    rehearsal.failed++;
    observer.fail({ line: row.line, ...causeOf(error), row: row.data });
    observer.step();
  };
  async function* tasks(): AsyncIterable<Task> {
    let position = 0;
    for await (const row of plan.rows.read()) {
      const task = await plan.taskOf(row, position++).catch((error) => fail(row, error));
      if (task) yield task;
    }
  }

  observer.stage('Checking', plan.rows.count);
  for await (const [task, item] of renderTasks(plan.template, tasks(), withoutConversion(options.render ?? {}))) {
    let letter: { to: string; subject: string } | undefined;
    try {
      if (item.error) throw item.error;
      letter = plan.letter && (await writeLetter(plan.letter, task));
    } catch (error) {
      fail(task.row, error);
      continue;
    }
    item.result.warnings.forEach(warn);
    observer.step();
    if (rehearsal.sample) continue;
    const result = await plan.template.render(task.row.data, { ...options.render, complement: task.complement });
    rehearsal.sample = { line: task.row.line, name: `${task.stem}.${extensionOf(result.filename)}`, result, letter };
  }
  return rehearsal;
}
