import { type ChildProcess, fork } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { temporaryRoot } from '../../convert/temporary.js';
import { PlatenError } from '../../problems/problem.js';
import type { Settings } from '../settings.js';
import type { EngineSettings } from './engine-options.js';
import { errorFrom, type FromWorker, type Task, type ToWorker } from './messages.js';

/** How long a process has to obey before it is killed. Obeying keeps its converter and templates warm. */
const CANCEL_GRACE = 1000;
const CLOSE_GRACE = 5000;
const MEMORY_CHECK = 250;
const SECRETS = /^(PLATEN_(API_KEY|WEBHOOK_SECRET|\w+_URL)$|AWS_|PG)/;

export interface Assignment {
  task: Task;
  load(): Promise<Uint8Array>;
  timeout: number;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export interface WorkerEvents {
  /** It has started, or has ended its task. */
  free(): void;
  /** `startError` is set when it never became ready. */
  gone(startError: Error | undefined): void;
}

/**
 * The server's handle on one render process. A process, unlike a thread, can run out of memory
 * or be killed inside native code without harm to the server, and its converters end with it.
 */
export class Worker {
  readonly exited: Promise<void>;
  ready = false;
  assignment: Assignment | undefined;
  private readonly child: ChildProcess;
  private dying = false;
  private cancelled = false;
  private startedAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private startError: Error | undefined;
  private outOfMemory = false;

  constructor(
    private readonly settings: Settings,
    private readonly events: WorkerEvents,
  ) {
    const { config, allowHosts, fonts, assets, renderMemory } = settings;
    const forEngine = JSON.stringify({ config, allowHosts, fonts, assets } satisfies EngineSettings);
    const scratch = mkdtempSync(join(temporaryRoot(), 'platen-'));
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRETS.test(name)));
    this.child = fork(new URL('./child.js', import.meta.url), [forEngine, scratch], {
      execArgv: [`--max-old-space-size=${renderMemory}`],
      env: { ...env, TMPDIR: scratch, TEMP: scratch, TMP: scratch },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // Ctrl+C reaches the terminal's whole process group, but renders must go on while the server drains.
      detached: process.platform !== 'win32',
    });
    this.child.stderr?.on('data', (text: Buffer) => {
      this.outOfMemory ||= /out of memory|invalid (size|table size)/i.test(text.toString());
    });
    this.child.on('message', (message: FromWorker) => this.receive(message));
    const watch = setInterval(() => void this.watchMemory(), MEMORY_CHECK).unref();
    this.exited = new Promise<void>((resolve) => {
      // Its last words on stderr may come after its exit, but a converter can hold that pipe open for longer.
      this.child.once('close', resolve).once('exit', () => setTimeout(resolve, 100));
      this.child.on('error', () => this.child.pid === undefined && resolve());
    }).then(async () => {
      clearInterval(watch);
      this.ended();
      await rm(scratch, { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
    });
  }

  get idle(): boolean {
    return this.ready && !this.assignment && !this.dying && this.child.connected;
  }

  start(assignment: Assignment): void {
    try {
      this.send({ kind: 'task', task: assignment.task });
    } catch (cause) {
      const tooDeep = new PlatenError({ code: 'limit-exceeded', message: 'The request is nested too deeply.' });
      assignment.reject(cause instanceof RangeError ? tooDeep : cause);
      return;
    }
    this.assignment = assignment;
    this.cancelled = false;
    this.startedAt = performance.now();
    this.timer = setTimeout(() => this.cancel(timeoutError(assignment.timeout)), assignment.timeout);
  }

  /** The caller gets `reason` at once. The process stays taken until it stops. */
  cancel(reason: unknown): void {
    if (!this.assignment || this.cancelled) return;
    this.cancelled = true;
    this.assignment.reject(reason);
    this.send({ kind: 'cancel' });
    this.killAfter(CANCEL_GRACE);
  }

  close(): Promise<void> {
    this.dying = true;
    if (this.ready && this.child.connected) this.child.disconnect();
    this.killAfter(this.ready ? CLOSE_GRACE : 0);
    return this.exited;
  }

  private receive(message: FromWorker): void {
    const { assignment } = this;
    if (message.kind === 'ready') {
      this.ready = true;
      this.events.free();
    } else if (message.kind === 'need-template') void this.sendTemplate();
    else if (message.kind === 'progress') {
      if (!this.cancelled) this.timer?.refresh();
    } else if (assignment) {
      if (!this.dying) clearTimeout(this.timer);
      this.assignment = undefined;
      if (message.kind === 'done') assignment.resolve(message.value);
      else assignment.reject(errorFrom(message.failure));
      this.events.free();
    } else if (message.kind === 'failed') {
      this.startError = errorFrom(message.failure);
      this.kill();
    }
  }

  private async sendTemplate(): Promise<void> {
    const { assignment } = this;
    try {
      const content = await assignment?.load();
      if (content && this.assignment === assignment) this.send({ kind: 'template', content });
    } catch (error) {
      if (this.assignment === assignment) this.cancel(error);
    }
  }

  /** V8 bounds the heap alone. Buffers and pictures lie outside it, and Linux tells the total. */
  private async watchMemory(): Promise<void> {
    const isLong = this.assignment && performance.now() - this.startedAt > MEMORY_CHECK / 2;
    if (!isLong || process.platform !== 'linux') return;
    const status = await readFile(`/proc/${this.child.pid}/status`, 'latin1').catch(() => '');
    if (Number(/RssAnon:\s*(\d+)/.exec(status)?.[1]) / 1024 > this.settings.renderMemory * 1.25 + 64) {
      this.outOfMemory = true;
      this.kill();
    }
  }

  private ended(): void {
    this.dying = true;
    clearTimeout(this.timer);
    const error = this.outOfMemory
      ? memoryError(this.settings.renderMemory)
      : new PlatenError({ code: 'worker-lost', message: 'The render process ended unexpectedly. Try again.' });
    this.assignment?.reject(error);
    this.assignment = undefined;
    this.events.gone(this.ready ? undefined : (this.startError ?? error));
  }

  private send(message: ToWorker): void {
    // A process that has died is noticed by its exit.
    this.child.send(message, () => {});
  }

  private killAfter(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.kill(), delay);
  }

  private kill(): void {
    this.dying = true;
    this.child.kill('SIGKILL');
  }
}

function timeoutError(timeout: number): PlatenError {
  return new PlatenError({
    code: 'timeout',
    message: `The render took longer than its time limit of ${timeout} ms. The server's PLATEN_RENDER_TIMEOUT sets the most that a request may take.`,
  });
}

function memoryError(megabytes: number): PlatenError {
  return new PlatenError({
    code: 'limit-exceeded',
    message: `The render needs more memory than the limit of ${megabytes} MB. To allow more, raise the server's PLATEN_RENDER_MEMORY.`,
  });
}
