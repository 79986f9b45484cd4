import { Stretch } from './output.js';
import type { Step } from './run.js';

const SHORTEST_STRETCH = 1500;

/** Builds one step out of static markup and other steps. */
export class Sequence {
  /** Whether it already tells the output that something visible was written. */
  countsVisible = false;
  private pending = '';
  private readonly leads: (Uint8Array | undefined)[] = [];
  private readonly steps: Step[] = [];

  /** What runs only once in a render may be deflated ahead. */
  constructor(private readonly runsOnce: boolean) {}

  text(markup: string): void {
    this.pending += markup;
  }

  step(step: Step): void {
    const lead = this.takePending();
    this.leads.push(lead);
    this.steps.push(step);
  }

  finish(): Step {
    const tail = this.takePending();
    const { leads, steps } = this;
    const [only] = steps;
    if (!only) return tail ? (_, out) => out.bytes(tail) : () => {};
    if (steps.length === 1 && !leads[0] && !tail) return only;
    return (run, out) => {
      for (let at = 0; at < steps.length; at++) {
        const lead = leads[at];
        if (lead) out.bytes(lead);
        (steps[at] as Step)(run, out);
      }
      if (tail) out.bytes(tail);
    };
  }

  private takePending(): Uint8Array | undefined {
    const bytes = this.pending ? new TextEncoder().encode(this.pending) : undefined;
    this.pending = '';
    if (!bytes || !this.runsOnce || bytes.length < SHORTEST_STRETCH) return bytes;
    const stretch = new Stretch(bytes);
    this.leads.push(undefined);
    this.steps.push((_, out) => out.stretch(stretch));
    return undefined;
  }
}
