import { mkdirSync } from 'node:fs';
import { dirname, parse, resolve } from 'node:path';
import type { Engine } from '../engine/api.js';
import { PlatenError, type Problem } from '../problems/problem.js';
import { isDiskFull } from '../store/disk-full.js';
import { causeOf, type Failure } from './failure.js';
import { sha256 } from './hash.js';
import { Journal } from './journal.js';
import { Outbox } from './mail/outbox.js';
import { extensionOf, nameKey, uniqueStem } from './names.js';
import { onceEach } from './once.js';
import type { BatchOptions, Observer } from './options.js';
import { assemble, writeFailures } from './outputs/assemble.js';
import { type Destination, destinationOf } from './outputs/destination.js';
import { Shelf } from './outputs/shelf.js';
import { makePlan, type Plan, type Task } from './plan.js';
import { renderTasks } from './render-tasks.js';
import { thumbnailOf } from './thumbnail.js';
import type { ZipFile } from './zip-stream.js';

export interface Summary {
  rendered: number;
  /** Documents that an earlier run had made. */
  kept: number;
  failed: number;
  mailed: number;
  /** The path of the list of failures, which exists if there are any. */
  failures: string;
}

/** Errors that no other row would escape. */
const FATAL =
  /^((libreoffice|chromium)-missing|unsupported-conversion|(invalid|unknown)-option|invalid-(schema|setting)|disk-full|engine-closed)$/;
const PARALLEL_THUMBNAILS = 4;

/** Makes a document of each row. Run again, it does only what is left or has changed. */
export async function runBatch(
  engine: Engine,
  options: BatchOptions,
  output: string,
  observer: Observer,
): Promise<Summary> {
  const destination = destinationOf(output);
  const render = destination.kind === 'pdf' ? { convertTo: 'pdf', ...options.render } : options.render;
  const warn = onceEach((problem) => observer.warn(problem));
  const plan = await makePlan(engine, { ...options, render }, warn);
  if (destination.kind === 'pdf' && (plan.extension !== 'pdf' || options.thumbnail)) {
    const message = 'One PDF holds neither other formats nor thumbnails. Write to a .zip file or a folder.';
    throw new PlatenError({ code: 'invalid-option', message });
  }
  let journal: Journal | undefined;
  try {
    mkdirSync(destination.state, { recursive: true });
    journal = await Journal.open(destination.state, output);
    return await new Run(engine, { ...options, render }, plan, destination, journal, observer, warn).complete();
  } catch (error) {
    throw explained(error, output);
  } finally {
    journal?.close();
  }
}

class Run {
  readonly #summary: Summary;
  readonly #shelf: Shelf;
  readonly #outbox: Outbox | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly options: BatchOptions,
    private readonly plan: Plan,
    private readonly destination: Destination,
    private readonly journal: Journal,
    private readonly observer: Observer,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.#summary = { rendered: 0, kept: 0, failed: 0, mailed: 0, failures: destination.failures };
    this.#shelf = new Shelf(destination, journal);
    this.#outbox = options.mail && new Outbox(options.mail, plan, journal);
  }

  async complete(): Promise<Summary> {
    const { destination, journal, observer } = this;
    await this.#outbox?.checkServer();
    this.#protectInputs();
    observer.stage('Rendering', this.plan.rows.count);
    await this.#renderAll();

    const documents = this.#summary.rendered + this.#summary.kept;
    if (destination.kind === 'folder') this.#mentionStrays();
    else if (documents > 0) {
      observer.stage('Packing', documents * (this.options.thumbnail ? 2 : 1));
      await assemble(destination, journal, this.#shelf, () => observer.step());
    }
    try {
      const fail = (position: number, failure: Failure): void => this.#fail(position, failure);
      this.#summary.mailed = (await this.#outbox?.send(this.#shelf, observer, fail)) ?? 0;
    } finally {
      await writeFailures(destination, journal);
    }
    // A document cannot be taken back out of one PDF, so those wait until every row has succeeded.
    if (destination.kind === 'zip' || this.#summary.failed === 0) this.#shelf.dropWaitingCopies();
    return this.#summary;
  }

  async #renderAll(): Promise<void> {
    const saving: Promise<void>[] = [];
    try {
      const outcomes = renderTasks(this.plan.template, this.#tasksLeft(), this.options.render ?? {});
      for await (const [task, { result, error }] of outcomes) {
        if (!result) this.#failRow(task, error);
        else {
          result.warnings.forEach(this.warn);
          const name = `${task.stem}.${extensionOf(result.filename)}`;
          const saved = this.#save(task, { name, content: result.content }, false);
          // Its error is thrown when its turn comes.
          saved.catch(() => {});
          if (saving.push(saved) >= (this.options.thumbnail ? PARALLEL_THUMBNAILS : 1)) await saving.shift();
        }
      }
      await Promise.all(saving);
    } finally {
      await Promise.allSettled(saving);
    }
  }

  async *#tasksLeft(): AsyncIterable<Task> {
    let next = 0;
    for await (const row of this.plan.rows.read()) {
      const position = next++;
      if (position % 50 === 0) await new Promise(setImmediate);
      const planned = await this.plan.taskOf(row, position).catch((error) => this.#failRow({ row, position }, error));
      if (!planned) continue;
      const task = { ...planned, stem: uniqueStem(planned.stem, (key) => this.journal.count(`name ${key}`)) };
      const earlier = this.#shelf.find(task.stem, task.fingerprint);
      if (earlier) await this.#save(task, earlier, true);
      else yield task;
    }
  }

  /** `isKept` says that an earlier run left the file. */
  async #save(task: Task, { name, content }: ZipFile, isKept: boolean): Promise<void> {
    const { stem, fingerprint, claim, position, row } = task;
    const thumbnail = this.options.thumbnail && `${stem}.${extensionOf(name) === 'png' ? 'jpg' : 'png'}`;
    if (thumbnail && !(isKept && this.#shelf.find(stem, `${fingerprint} thumbnail`))) {
      const picture = await thumbnailOf(this.engine, content, name, thumbnail).catch((error) =>
        this.#failRow(task, error),
      );
      if (!picture) return;
      this.#shelf.put(thumbnail, picture, `${fingerprint} thumbnail`);
    }
    // The record comes first, so that no document is ever seen whose page does not know it.
    if (claim) await this.options.verify?.record(claim, sha256(content));
    if (!isKept) this.#shelf.put(name, content, fingerprint);
    for (const [index, file] of [name, thumbnail].entries()) {
      if (file) this.journal.run('INSERT INTO contents (name, position) VALUES (?, ?)', file, position * 2 + index);
    }
    const problem = await this.#outbox?.add(task, name);
    if (problem) this.#fail(position, { line: row.line, ...problem, row: row.data });
    this.#summary[isKept ? 'kept' : 'rendered']++;
    this.observer.step(isKept);
  }

  #failRow({ row, position }: Pick<Task, 'row' | 'position'>, error: unknown): undefined {
    const cause = causeOf(error);
    if (FATAL.test(cause.code)) throw error;
    this.#fail(position, { line: row.line, ...cause, row: row.data });
    this.observer.step(true);
  }

  #fail(position: number, failure: Failure): void {
    this.journal.run('REPLACE INTO failures VALUES (?, ?)', JSON.stringify(failure), position);
    this.#summary.failed++;
    this.observer.fail(failure);
  }

  /** No document may take the name of the template, the rows or the list of failures. */
  #protectInputs(): void {
    for (const path of [this.options.template, this.options.rows, this.destination.failures]) {
      if (typeof path !== 'string' || dirname(resolve(path)) !== this.destination.documents) continue;
      const { name, ext } = parse(path);
      if (ext.toLowerCase() === `.${this.plan.extension}`) this.journal.count(`name ${nameKey(name)}`);
    }
  }

  #mentionStrays(): void {
    const strays = this.journal.get<{ count: number; name: string }>(
      'SELECT count(*) AS count, min(name) AS name FROM files WHERE name NOT IN (SELECT name FROM contents)',
    );
    if (!strays?.count) return;
    const message = `Earlier runs made files that these rows do not, such as ${strays.name} (${strays.count} in all). They were not removed.`;
    this.warn({ code: 'earlier-files', message });
  }
}

function explained(cause: unknown, output: string): unknown {
  const { code = '', syscall, message } = cause as NodeJS.ErrnoException;
  if (cause instanceof PlatenError || !(syscall || code.startsWith('SQLITE'))) return cause;
  const problem = isDiskFull(cause)
    ? { code: 'disk-full', message: `The disk of ${output} is full. Free some space, and run the same command again.` }
    : { code: 'unwritable-file', message: `${output} cannot be written: ${message}` };
  return new PlatenError(problem, { cause });
}
