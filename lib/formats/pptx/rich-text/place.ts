import type { Binder } from '../../../executor/binder.js';
import type { Step } from '../../../executor/run.js';
import { Element, type Node } from '../../../markup/tree.js';
import { bindColors, type Paint } from '../../features/colors.js';
import type { RichTextTag } from '../../features/rich-text.js';
import { isNotesPage } from '../elements.js';
import type { Floats } from '../floats.js';
import { bindReopening, CLOSE_RUN, runOf } from '../runs.js';
import type { Surface } from '../surface.js';
import { BlockWriter, LEVELS, readParagraphStyle } from './blocks.js';
import { bindRunStyle, type Pen, writeInlines } from './runs.js';

interface Prepared {
  bind(binder: Binder, children: readonly Node[]): Step;
  /** It must be the first of those children: the look of the tag's run, before any `:color`. */
  style: Node;
}

export function prepareRichText(
  rich: RichTextTag,
  { part, inheritance }: Surface,
  floats: Floats,
  paints: ReadonlyMap<Element, Paint[]>,
): Prepared {
  const run = runOf(rich.tag) as Element;
  const paragraph = run.closest('a:p') as Element;
  const colorTags = (type: string): Paint['tags'] => paints.get(run)?.find((each) => each.type === type)?.tags ?? [];
  const place = {
    style: readParagraphStyle(paragraph),
    look: inheritance.lookOf(part, paragraph),
    levels: Array.from({ length: LEVELS }, (_, level) => inheritance.lookOf(part, paragraph, level)),
    floats: !rich.isInline && !isNotesPage(part) && floats.open(rich.tag) ? floats : undefined,
    // A table cannot stand in a cell or a group.
    holdsTables: !rich.tag.closest(({ name }) => name === 'a:tc' || name === 'p:grpSp'),
  };
  const bind = (binder: Binder, [style]: readonly Node[]): Step => {
    const [blocksOf, checkLink] = [rich.bind(binder), rich.bindLinks(binder)];
    const [color, highlight] = [bindColors(binder, colorTags('text')), bindColors(binder, colorTags('highlight'))];
    const runStyle = bindRunStyle(binder, style as Element);
    const reopen = rich.isInline && bindReopening(binder, runOf(rich.tag) as Element);
    return (state, out) => {
      const blocks = blocksOf(state);
      const base = { color: color(state), highlight: highlight(state) };
      const pen: Pen = { run: state, out, runStyle, base, checkLink };
      const [first] = blocks;
      if (!reopen) new BlockWriter(pen, place, rich).write(blocks);
      else if (first?.kind === 'paragraph') {
        out.write(CLOSE_RUN);
        writeInlines(pen, first.inlines);
        reopen(state, out);
      }
    };
  };
  return { bind, style: run.element('a:rPr')?.clone() ?? new Element('a:rPr') };
}
