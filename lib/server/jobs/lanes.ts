/** Does one kind of work, a bounded number at a time, for as long as there is any. */
export class Lanes<Work> {
  readonly #running = new Set<Promise<void>>();
  #woken = false;
  #stopped = false;

  constructor(
    private readonly width: number,
    private readonly take: () => Promise<Work | undefined>,
    private readonly perform: (work: Work) => Promise<void>,
    private readonly report: (error: unknown) => void,
  ) {}

  wake(): void {
    this.#woken = true;
    if (this.#stopped || this.#running.size >= this.width) return;
    const lane: Promise<void> = this.#drain()
      .catch(this.report)
      .finally(() => this.#running.delete(lane));
    this.#running.add(lane);
  }

  async whenFree(): Promise<void> {
    while (this.#running.size >= this.width) await Promise.race(this.#running);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all(this.#running);
  }

  async #drain(): Promise<void> {
    while (!this.#stopped) {
      this.#woken = false;
      const work = await this.take();
      // A call that came during the search may be about work that the search missed.
      if (!work && !this.#woken) return;
      if (!work) continue;
      this.wake();
      await this.perform(work);
    }
  }
}
