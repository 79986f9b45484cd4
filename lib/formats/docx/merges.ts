// A cell with a bare `w:vMerge` joins the one above it, so a merge whose first row is not printed must start at its next.
import { controlsOf } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { type Container, type Element, Raw } from '../../markup/tree.js';
import { gridSpanOf } from './page.js';

/** Call it once the part is structured. */
export function keepMergesApart(part: Container): void {
  for (const table of new Set(part.findAll('w:vMerge').flatMap((mark) => mark.closest('w:tbl') ?? []))) {
    for (const marks of mergesOf(table)) if (marks.length > 1) restartIfNeeded(marks, table);
  }
}

/** The `w:vMerge` elements of each merge, from the top. */
function mergesOf(table: Element): Element[][] {
  const merges: Element[][] = [];
  let above = new Map<number, Element[]>();
  for (const row of table.elements('w:tr')) {
    const current = new Map<number, Element[]>();
    let column = Number(row.element('w:trPr')?.element('w:gridBefore')?.get('w:val')) || 0;
    for (const cell of row.elements('w:tc')) {
      const mark = cell.element('w:tcPr')?.element('w:vMerge');
      const merge = mark && (mark.get('w:val') === 'restart' ? [] : above.get(column));
      if (mark && merge) {
        if (merge.push(mark) === 1) merges.push(merge);
        current.set(column, merge);
      }
      column += gridSpanOf(cell);
    }
    above = current;
  }
  return merges;
}

function restartIfNeeded(marks: readonly Element[], table: Element): void {
  const controls = controlsOf(marks[0]?.closest('w:tr') as Element).filter((control) => control.isWithin(table));
  if (controls.length === 0) return;
  const merge = (): { isOpen: boolean } => ({ isOpen: false });
  // Decided at the end, since a row may be taken back after it was written.
  const step = (opens: boolean, write: (wasOpen: boolean) => string): Dynamic =>
    new Dynamic(
      () => (run, out) => {
        out.later(() => {
          const state = run.state(merge);
          const markup = write(state.isOpen);
          state.isOpen = opens;
          return markup;
        });
      },
      [new Raw('')],
    );
  for (const control of controls) control.before(step(false, () => ''));
  marks.forEach((mark, at) => {
    mark.set(
      'w:val',
      step(true, (wasOpen) => (wasOpen && at > 0 ? 'continue' : 'restart')),
    );
  });
}
