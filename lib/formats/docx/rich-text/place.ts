import type { Compilation } from '../../../compiler/compilation.js';
import { tagsIn, When } from '../../../compiler/plan.js';
import { type Binder, Dynamic } from '../../../executor/binder.js';
import type { Output } from '../../../executor/output.js';
import type { Run } from '../../../executor/run.js';
import { branchOf, Element, type Node } from '../../../markup/tree.js';
import { flattenBlocks } from '../../../media/rich-text/flatten.js';
import { cutParagraph } from '../../features/paragraphs.js';
import { claimRichText, type RichTextTag } from '../../features/rich-text.js';
import type { OoxmlPackage } from '../../ooxml/package.js';
import { named } from '../../roles.js';
import { docxDialect } from '../dialect.js';
import type { Drawings } from '../drawings.js';
import type { Page } from '../page.js';
import { bindProperties, RUN_ORDER, writeProperties } from '../properties.js';
import { writeBlocks } from './blocks.js';
import { Numbering } from './numbering.js';
import { type Writing, writeInlines } from './runs.js';
import { Styles } from './styles.js';

const isMark = named('w:bookmarkStart w:bookmarkEnd w:commentRangeStart w:commentRangeEnd w:permStart w:permEnd');
/** These cannot be cut in two, so rich text inside them stays within its paragraph. */
const isWhole = named('w:hyperlink w:sdt w:fldSimple w:ins w:moveTo w:customXml w:ruby m:oMath');

/** Turns the `:html` and `:markdown` tags of one template into paragraphs, lists and tables. */
export class RichTextPlacer {
  private readonly styles: Styles;
  private readonly numbering: Numbering;

  constructor(
    template: OoxmlPackage,
    private readonly page: Page,
    private readonly drawings: Drawings,
  ) {
    this.styles = new Styles(template);
    this.numbering = new Numbering(template);
    drawings.prepare();
  }

  async place(part: Node, compilation: Compilation): Promise<void> {
    const inText = tagsIn(part).filter((tag) => tag.closest(() => true)?.name === 'w:t');
    const blocks = new Map<Element, RichTextTag[]>();
    for (const rich of await claimRichText(inText, compilation)) {
      const paragraph = rich.tag.closest('w:p');
      const isInline = rich.isInline || rich.tag.closest((each) => each === paragraph || isWhole(each)) !== paragraph;
      if (!paragraph || isInline || isInField(rich.tag, paragraph)) rich.tag.after(this.inlineNode(rich));
      else blocks.set(paragraph, [...(blocks.get(paragraph) ?? []), rich]);
    }
    // A paragraph in a text box is cut before the one that holds the box.
    const deepestFirst = [...blocks].sort(([one], [other]) => other.ancestors().length - one.ancestors().length);
    for (const [paragraph, inside] of deepestFirst) this.cut(paragraph, inside);
  }

  finish(run: Run): void {
    this.styles.finish(run);
    this.numbering.finish(run);
  }

  private bindWriting(binder: Binder, rich: RichTextTag, mayLink: boolean): (run: Run, out: Output) => Writing {
    const { styles, numbering, drawings } = this;
    const checkAddress = mayLink ? rich.bindLinks(binder) : undefined;
    return (run, out) => ({ run, out, rich, checkAddress, styles, numbering, drawings });
  }

  /** Ends the tag's run, writes its own, and starts the tag's again. */
  private inlineNode(rich: RichTextTag): Dynamic {
    const original = rich.tag.closest('w:r')?.element('w:rPr');
    const width = this.page.widthAt(rich.tag);
    const mayLink = !rich.tag.closest(({ name }) => ['w:hyperlink', 'w:ins', 'w:moveTo'].includes(name));
    return new Dynamic((binder) => {
      const [read, baseOf] = [rich.bind(binder), bindProperties(binder, original)];
      const writing = this.bindWriting(binder, rich, mayLink);
      return (run, out) => {
        const [inlines, base] = [flattenBlocks(read(run)), baseOf(run)];
        if (inlines.length === 0) return;
        out.write('</w:t></w:r>');
        writeInlines(writing(run, out), inlines, base, width);
        out.write(`<w:r>${writeProperties('w:rPr', RUN_ORDER, base)}<w:t xml:space="preserve">`);
      };
    });
  }

  private cut(paragraph: Element, tags: readonly RichTextTag[]): void {
    const keepsEnd = docxDialect.isKept?.(paragraph) === true;
    const properties = paragraph.element('w:pPr');
    const piece = (isLast: boolean): Element => {
      const copy = properties?.clone();
      for (const once of copy?.findAll('w:sectPr', 'w:pPrChange', 'w:rPrChange', 'w:ins', 'w:del') ?? []) once.remove();
      const own = isLast ? properties?.clone() : copy;
      return new Element('w:p', {}, own ? [own] : []);
    };
    let pieces: Element[] = [];
    const nodes = tags.map((rich) => {
      const node = this.blockNode(rich, piece(false), () => pieces);
      rich.tag.after(node);
      return node;
    });
    pieces = cutParagraph(paragraph, nodes, { piece, survives: isMark, keepsEnd });
  }

  /** Its child is the paragraph that stays when the value is empty and nothing else is left of the template's. */
  private blockNode(rich: RichTextTag, empty: Element, piecesOf: () => readonly Element[]): Dynamic {
    const original = rich.tag.closest('w:r')?.element('w:rPr');
    const width = this.page.widthAt(rich.tag);
    const node: Dynamic = new Dynamic(
      (binder, children) => {
        const [read, writing, writeEmpty] = [
          rich.bind(binder),
          this.bindWriting(binder, rich, true),
          binder.nodes(children),
        ];
        // The tag's run may have gone with an empty piece, and only nodes in a part can be bound.
        const adopted = original?.clone();
        if (adopted) adopted.parent = node;
        const [paragraphOf, runOf] = [bindProperties(binder, empty.element('w:pPr')), bindProperties(binder, adopted)];
        const isAlone = piecesOf().length === 0;
        const isFollowed =
          !(node.parent instanceof When) && piecesOf().includes(node.parent?.children[node.index + 1] as Element);
        return (run, out) => {
          const blocks = read(run);
          if (blocks.length === 0) {
            if (isAlone) writeEmpty(run, out);
            return;
          }
          const paragraph = new Map(paragraphOf(run));
          paragraph.delete('w:pageBreakBefore');
          writeBlocks(writing(run, out), blocks, { paragraph, run: runOf(run), width, depth: 0 }, isFollowed);
          out.need = 'met';
          out.visible++;
        };
      },
      [empty],
    );
    return node;
  }
}

function isInField(node: Node, paragraph: Element): boolean {
  const before = paragraph
    .findAll('w:fldChar')
    .filter((mark) => branchOf(mark, paragraph).index < branchOf(node, paragraph).index);
  const count = (type: string): number => before.filter((mark) => mark.get('w:fldCharType') === type).length;
  return count('begin') > count('end');
}
