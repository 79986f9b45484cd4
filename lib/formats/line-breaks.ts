import type { Escaper } from '../compiler/dialect.js';
import type { Tag } from '../compiler/plan.js';

/** With `convCRLF` in the tag, each line end of its value becomes this markup. */
export function withLineBreaks(tag: Tag, escaped: Escaper, lineBreak: string): Escaper {
  return tag.call('convCRLF')
    ? (text) =>
        text
          .split(/\r\n|[\n\r]/)
          .map(escaped)
          .join(lineBreak)
    : escaped;
}
