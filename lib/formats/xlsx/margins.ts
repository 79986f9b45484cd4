// The header and the footer of the printed page.
import { tagsIn } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { type Element, Raw } from '../../markup/tree.js';
import { escapeCellText, wordsOf } from './strings.js';

/** Excel repairs a file with a longer one. */
const LONGEST_MARGIN = 255;
const VALUE_START = '\0';
/** A digit right after the code for a font size would change that size. */
const DIGIT_AFTER_SIZE = new RegExp(`(?<=&amp;\\d+)${VALUE_START}+(?=\\d)`, 'g');

export function settleMargin(margin: Element): void {
  const tags = tagsIn(margin);
  if (tags.length === 0) return;
  for (const tag of tags) tag.before(new Raw(VALUE_START));
  const limited = new Dynamic((binder, children) => {
    const step = binder.nodes(children);
    return (run, out) => {
      const markup = run.capture(step).replace(DIGIT_AFTER_SIZE, ' ').replaceAll(VALUE_START, '');
      const text = wordsOf(markup);
      if (text.length <= LONGEST_MARGIN) return out.write(markup);
      run.warn(tags[0]?.site, 'limit-exceeded', 'a header or footer holds 255 characters, so its end was cut off.');
      out.write(escapeCellText(text.slice(0, LONGEST_MARGIN).replace(/&+$/, '')));
    };
  }, margin.setChildren([]));
  margin.setChildren([limited]);
}
