/** Results that one task starts and another takes, in order. Both stop waiting when the signal aborts. */
export class ReadAhead<T> {
  private readonly slots: { settled?: { value: T } }[] = [];
  private waiters: (() => void)[] = [];
  private ending: { error: unknown } | true | undefined;

  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener('abort', () => this.notify());
  }

  /** How many were started and not yet taken. */
  get length(): number {
    return this.slots.length;
  }

  /** `result` must not reject. */
  push(result: Promise<T>): void {
    const slot: (typeof this.slots)[number] = {};
    this.slots.push(slot);
    void result.then((value) => {
      slot.settled = { value };
      this.notify();
    });
  }

  /** A failure is thrown to the taker after the results that came before it. */
  end(failure?: { error: unknown }): void {
    this.ending = failure ?? true;
    this.notify();
  }

  async *results(): AsyncGenerator<T> {
    for (;;) {
      await this.until(() => (this.slots.length > 0 ? this.slots[0]?.settled : this.ending) !== undefined);
      const next = this.slots.shift()?.settled;
      if (!next) break;
      this.notify();
      yield next.value;
    }
    if (typeof this.ending === 'object') throw this.ending.error;
  }

  async until(condition: () => boolean): Promise<void> {
    this.signal.throwIfAborted();
    while (!condition()) {
      await new Promise<void>((resolve) => this.waiters.push(resolve));
      this.signal.throwIfAborted();
    }
  }

  /** Has those who wait look at their conditions again. */
  notify(): void {
    const { waiters } = this;
    this.waiters = [];
    for (const wake of waiters) wake();
  }
}
