// A run holds one `a:t`, and a line break stands between runs.
import type { Part } from '../../compiler/dialect.js';
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Step } from '../../executor/run.js';
import { escapeText } from '../../markup/escape.js';
import type { Element } from '../../markup/tree.js';
import { ownElements } from '../ooxml/copies.js';

export const CLOSE_RUN = '</a:t></a:r>';

/** The run in whose text the tag stands. */
export function runOf(tag: Tag): Element | undefined {
  const holder = tag.closest(() => true);
  return holder?.name === 'a:t' ? holder.closest((each) => each.name === 'a:r' || each.name === 'a:fld') : undefined;
}

/** A step that opens another run like this one, up to its text. */
export function bindReopening(binder: Binder, run: Element): Step {
  const properties = binder.nodes(run.elements('a:rPr'));
  return (state, out) => {
    out.write('<a:r>');
    properties(state, out);
    out.write('<a:t>');
  };
}

/** Does the work of `convCRLF`. */
export function breakLines(part: Part): void {
  for (const element of ownElements(part).filter(({ name }) => name === 'a:r')) {
    for (const tag of tagsIn(element)) {
      if (tag.silent || !tag.call('convCRLF') || runOf(tag) !== element) continue;
      tag.silent = true;
      tag.after(
        new Dynamic((binder) => {
          const [text, reopen] = [binder.text(tag), bindReopening(binder, element)];
          const size = Number(element.element('a:rPr')?.get('sz'));
          const lineBreak = CLOSE_RUN + (size ? `<a:br><a:rPr sz="${size}"/></a:br>` : '<a:br/>');
          return (run, out) => {
            for (const [at, line] of text(run)
              .split(/\r\n|[\n\r]/)
              .entries()) {
              if (at > 0) {
                out.write(lineBreak);
                reopen(run, out);
              }
              out.write(escapeText(line));
            }
          };
        }),
      );
    }
  }
}

/** Drops the runs that cut tags left empty. A paragraph's last one stays, since it gives the line its height. */
export function tidyRuns(part: Part): void {
  for (const paragraph of ownElements(part).filter(({ name }) => name === 'a:p')) {
    const runs = paragraph.elements('a:r');
    const empty = runs.filter((run) => run.children.length === run.elements().length && isEmpty(run));
    for (const run of empty.slice(empty.length === runs.length ? 1 : 0)) run.remove();
  }
}

const isEmpty = (run: Element): boolean => run.element('a:t')?.children.length === 0 && tagsIn(run).length === 0;
