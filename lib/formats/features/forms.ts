import { isEmpty } from '../../../formatters/values.js';
import type { Tag } from '../../compiler/plan.js';
import { computed, type Dynamic } from '../../executor/binder.js';

const UNTICKED = /^(?:false|0|no?|off|☐)$/i;

/** A node that writes one of two pieces of markup, by whether the tag ticks its box. The tag is silent from now on. */
export function ticked(tag: Tag, yes: string, no: string): Dynamic {
  tag.silent = true;
  tag.example ??= true;
  return computed((binder) => {
    const value = binder.value(tag);
    return (run) => {
      const given = value(run);
      const tested = run.context.stopPropagation ? null : run.context.isConditionTrue;
      return (tested ?? !(isEmpty(given) || UNTICKED.test(String(given).trim()))) ? yes : no;
    };
  });
}
