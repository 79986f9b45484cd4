import { type Container, Text } from '../../markup/tree.js';

/** Drops the runs that cut tags left empty, and keeps the spaces of the others. */
export function tidyRuns(part: Container): void {
  for (const text of part.findAll('w:t', 'w:instrText')) {
    const run = text.parent;
    if (text.children.length > 0) {
      const mayHaveEdgeSpace = !text.children.every((child) => child instanceof Text) || text.text !== text.text.trim();
      if (mayHaveEdgeSpace) text.set('xml:space', 'preserve');
    } else if (run === text.closest('w:r') && text.name === 'w:t' && run) {
      text.remove();
      if (run.children.length === run.elements('w:rPr').length) run.remove();
    }
  }
}
