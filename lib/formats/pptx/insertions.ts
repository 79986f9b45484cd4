// Tags in running text that give more than text: rich text, pictures and barcodes.
import type { Compilation } from '../../compiler/compilation.js';
import { partOf } from '../../compiler/dialect.js';
import { Repeat, tagsIn } from '../../compiler/plan.js';
import { type Binder, Dynamic } from '../../executor/binder.js';
import type { Step } from '../../executor/run.js';
import { Element, type Node } from '../../markup/tree.js';
import type { Paint } from '../features/colors.js';
import { cutParagraph } from '../features/paragraphs.js';
import { claimLoosePicture } from '../features/pictures.js';
import { claimRichText } from '../features/rich-text.js';
import { isNotesPage } from './elements.js';
import { Floats } from './floats.js';
import { runOf } from './runs.js';
import type { Surface } from './surface.js';

/**
 * Call it before the part is painted, since rich text takes its colours from `paints`, and call what it returns
 * afterwards, since that cuts runs in two.
 */
export async function claimInsertions(
  surface: Surface,
  compilation: Compilation,
  paints: ReadonlyMap<Element, Paint[]>,
): Promise<() => void> {
  const { part, inheritance } = surface;
  const tags = tagsIn(part).filter((tag) => partOf(tag) === part && runOf(tag)?.name === 'a:r');
  const floats = new Floats(surface);
  const blocks = new Map<Element, Node[]>();
  const addBlock = (
    beside: Node,
    bind: (binder: Binder, children: readonly Node[]) => Step,
    children: Node[] = [],
  ): void => {
    // It may or may not write a paragraph, so the text body must ask at render time whether it has one.
    const block = new Dynamic(bind, [...children, new Repeat([], [new Element('a:p')])]);
    const paragraph = beside.closest('a:p') as Element;
    beside.after(block);
    blocks.set(paragraph, [...(blocks.get(paragraph) ?? []), block]);
  };

  for (const rich of await claimRichText(tags, compilation)) {
    const { prepareRichText } = await import('./rich-text/place.js');
    const { bind, style } = prepareRichText(rich, surface, floats, paints);
    if (rich.isInline) rich.tag.after(new Dynamic(bind, [style]), new Dynamic(() => () => {}));
    else addBlock(rich.tag, bind, [style]);
  }
  for (const tag of isNotesPage(part) ? [] : tags) {
    const slot =
      tag.closest(({ name }) => name === 'p:sp' || name === 'a:tc') &&
      claimLoosePicture(tag, compilation, { accept: 'office' });
    if (!slot || !floats.open(tag)) continue;
    const { align } = inheritance.lookOf(part, tag.closest('a:p') as Element);
    addBlock(tag, (binder) => {
      const shown = slot.bind(binder);
      return (run, out) => floats.addPicture(run, out, shown(run), align);
    });
  }

  return () => {
    for (const [paragraph, nodes] of blocks) {
      const piece = (): Element =>
        new Element(
          'a:p',
          {},
          paragraph.elements('a:pPr').map((each) => each.clone()),
        );
      cutParagraph(paragraph, nodes, { piece });
    }
    floats.settle();
  };
}
