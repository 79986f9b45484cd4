import type { Failure } from '../../lib/batch/failure.js';
import type { Observer } from '../../lib/batch/options.js';
import type { Problem } from '../../lib/problems/problem.js';
import { describeProblem } from '../terminal/messages.js';

type Screen = Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'columns'>;

const BAR_WIDTH = 24;
/** Milliseconds between two reports: on a terminal, and in a log. */
const INTERVALS = { redrawn: 100, logged: 5000 };

export function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A bar that is redrawn on a terminal, and a line now and then anywhere else. */
export class Progress implements Observer {
  #stage = { name: '', total: 0, done: 0, worked: 0, started: 0 };
  #shownAt = 0;
  #failures = 0;

  constructor(
    private readonly screen: Screen,
    private readonly failuresShown: number,
  ) {}

  stage(name: string, total: number): void {
    this.#stage = { name, total, done: 0, worked: 0, started: performance.now() };
    this.#shownAt = this.#stage.started;
    if (this.screen.isTTY) this.#show();
  }

  step(skipped = false): void {
    this.#stage.done++;
    if (!skipped) this.#stage.worked++;
    if (performance.now() - this.#shownAt >= INTERVALS[this.screen.isTTY ? 'redrawn' : 'logged']) this.#show();
  }

  warn(problem: Problem): void {
    this.#print(describeProblem('warning', problem));
  }

  fail({ line, code, message }: Failure): void {
    if (++this.#failures > this.failuresShown) return;
    this.#print(describeProblem('error', { code, message: `Line ${line}: ${message}` }));
  }

  clear(): void {
    if (this.screen.isTTY) this.screen.write('\r\x1B[K');
  }

  #print(text: string): void {
    this.clear();
    this.screen.write(text);
  }

  #show(): void {
    const { name, total, done, worked, started } = this.#stage;
    this.#shownAt = performance.now();
    const rate = (worked * 1000) / (this.#shownAt - started);
    const pace =
      worked > 0 ? `  ${rate.toFixed(rate < 10 ? 1 : 0)}/s  ${duration(((total - done) / rate) * 1000)} left` : '';
    const figures = `${done.toLocaleString('en')}/${total.toLocaleString('en')}${pace}`;
    const bar = '█'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
    const { isTTY, columns } = this.screen;
    this.#print(isTTY ? `${name} ${bar} ${figures}`.slice(0, (columns || 80) - 1) : `${name} ${figures}\n`);
  }
}
