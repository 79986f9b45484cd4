import type { Limits } from '../problems/limits.js';
import type { ConvertOptions } from './api.js';
import type { Conversion, Document, Finished } from './conversion.js';
import { type Candidate, Joining } from './joining.js';

interface Job {
  document: Document;
  /** Undefined when it is to be converted alone. */
  joinable: Candidate['joinable'] | undefined;
  /** The size of the largest group that it may be in. */
  company: number;
  resolve(finished: Finished): void;
  reject(error: unknown): void;
}

/** LibreOffice's time for each section of a document grows with their number. */
const GROUP_SIZE = 100;
/** A smaller group costs more than its documents do alone, when one of them has to be checked. */
const MIN_GROUP = 4;
/** Characters of markup. Larger documents make smaller groups. */
const GROUP_WEIGHT = 1_000_000;
/** How long a group that is not full waits for another document, in milliseconds. */
const PATIENCE = 25;

/**
 * The conversions of one `renderMany`. Documents wait here until a converter is free, so that a row's `timeout` does
 * not run while it waits, and so that those that can be joined go together.
 */
export class ConversionQueue {
  /** How many documents keep every converter busy. */
  readonly capacity: number;
  private readonly joining: Joining;
  private waiting: Job[] = [];
  private running = 0;
  private timer: NodeJS.Timeout | undefined;
  private patient = false;

  constructor(
    private readonly conversion: Conversion,
    template: object,
    limits: Limits,
    private readonly options: ConvertOptions,
  ) {
    this.joining = new Joining(conversion, limits, conversion.verdictsOf(template));
    this.capacity = GROUP_SIZE * (conversion.processes + 2);
  }

  /** Resolves once the document is queued, with the promise of its result. */
  async add(document: Document): Promise<{ finished: Promise<Finished> }> {
    const joinable = await this.joining.read(document, this.options);
    const finished = new Promise<Finished>((resolve, reject) => {
      this.waiting.push({ document, joinable, company: GROUP_SIZE, resolve, reject });
    });
    // Others may be waiting for this one, so it must not count as unhandled meanwhile.
    finished.catch(() => {});
    this.patient = true;
    this.timer ??= setTimeout(() => this.hurry(), PATIENCE);
    this.timer.refresh();
    this.dispatch();
    return { finished };
  }

  /** No more documents are coming for now. */
  hurry(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.patient = false;
    this.dispatch();
  }

  private dispatch(): void {
    // One more than there are converters, so that none idles while a result is split.
    while (this.waiting.length > 0 && this.running < this.conversion.processes + (this.waiting[0]?.joinable ? 1 : 0)) {
      const group = this.nextGroup();
      if (!group) return;
      this.waiting = this.waiting.filter((job) => !group.includes(job));
      this.running++;
      void (group.length > 1 ? this.convertTogether(group) : this.convertAlone(group[0] as Job)).finally(() => {
        this.running--;
        this.dispatch();
      });
    }
  }

  /** The oldest job and its kin. Undefined while more of them are worth waiting for. */
  private nextGroup(): Job[] | undefined {
    const [first] = this.waiting as [Job];
    if (!first.joinable || !this.joining.accepts(first.joinable)) return [first];
    const size = Math.min(first.company, Math.floor(GROUP_WEIGHT / first.joinable.weight));
    if (this.patient && this.waiting.length < size) return undefined;
    const group = this.waiting.filter((job) => job.joinable?.kin === first.joinable?.kin).slice(0, size);
    return group.length >= MIN_GROUP ? group : [first];
  }

  private convertAlone({ document, resolve, reject }: Job): Promise<void> {
    return this.conversion.finish(document, this.options).then(resolve, reject);
  }

  private async convertTogether(group: Job[]): Promise<void> {
    // Alone, a document that broke the group fails with its own error, and the others come out.
    const results = await this.joining.convert(group as Candidate[], this.options).catch(() => []);
    const left = group.filter((_, place) => !results[place]);
    for (const [place, result] of results.entries()) if (result) group[place]?.resolve(result);
    for (const job of left) job.company = left.length < group.length ? Math.floor(group.length / 2) : 1;
    this.waiting = [...left, ...this.waiting];
  }
}
