import { computed, type Dynamic } from '../executor/binder.js';
import type { Run } from '../executor/run.js';
import { escapeAttribute } from '../markup/escape.js';

/** An id or a name that must differ in each copy that a loop makes. The first copy keeps the template's. */
export class Renewal {
  private readonly state = (): { copies: number; value: string } => ({
    copies: 0,
    value: escapeAttribute(this.original),
  });

  constructor(
    private readonly original: string,
    /** `copy` is 2 for the second. */
    private readonly fresh: (run: Run, copy: number) => string,
  ) {}

  /** For an id that even the first copy does not keep. */
  static always(fresh: (run: Run) => string): Dynamic {
    return computed(() => (run) => escapeAttribute(fresh(run)));
  }

  /** For the attribute that starts each copy. */
  next(): Dynamic {
    return computed(() => (run) => {
      const state = run.state(this.state);
      if (++state.copies > 1) state.value = escapeAttribute(this.fresh(run, state.copies));
      return state.value;
    });
  }

  /** For the attributes after it that must match. */
  current(): Dynamic {
    return computed(() => (run) => run.state(this.state).value);
  }
}

/** Gives the numbers above `highest`, each once in a render. */
export function numbersAbove(highest: number): (run: Run) => string {
  const counter = (): { last: number } => ({ last: highest });
  return (run) => String(++run.state(counter).last);
}
