// `:html` and `:markdown`. Claim them after the part is structured.
import type { Compilation } from '../../compiler/compilation.js';
import { literal, type Tag } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { sizePicture } from '../../media/pictures/fit.js';
import type { Accept } from '../../media/pictures/picture.js';
import { flattenBlocks } from '../../media/rich-text/flatten.js';
import type { Block, PictureInline } from '../../media/rich-text/model.js';
import type { RichTextReader } from '../../media/rich-text/reader.js';
import type { Call } from '../../parser/ast.js';
import { suggestion } from '../../problems/nearest.js';
import { PlatenError } from '../../problems/problem.js';
import { placingCall, takePlacing } from './formatters.js';
import { type CheckAddress, claimDefaultUrl } from './links.js';
import { PictureQueue } from './media.js';
import type { Shown } from './pictures.js';

const OPTIONS = ['inline', 'nospace', 'headingtheme', 'tabletheme'];

/** A claimed tag. It prints nothing itself: put a node beside it that writes what `bind` gives. */
export class RichTextTag {
  readonly syntax: 'html' | 'markdown';
  /** `inline`, `nospace`, `headingtheme:prefix` and `tabletheme:style`, each with what follows its colon. */
  readonly options = new Map<string, string>();
  /** Each link's address must pass through this. */
  readonly bindLinks: (binder: Binder) => CheckAddress;

  constructor(
    readonly tag: Tag,
    compilation: Compilation,
    readonly reader: RichTextReader,
  ) {
    const call = takePlacing(tag, compilation, 'html', 'markdown') as Call;
    this.syntax = call.name === 'html' ? 'html' : 'markdown';
    this.bindLinks = claimDefaultUrl([tag], compilation);
    tag.silent = true;
    call.args.forEach((_, index) => {
      const [name = '', value = ''] = (literal(call, index) ?? '').split(':').map((each) => each.trim());
      if (OPTIONS.includes(name.toLowerCase())) this.options.set(name.toLowerCase(), value);
      else
        compilation.warn(tag.site, 'bad-argument', `${call.name} has no option "${name}".${suggestion(name, OPTIONS)}`);
    });
  }

  /** With `inline`, it gives one paragraph at most, whose content belongs in the tag's own. */
  get isInline(): boolean {
    return this.options.has('inline');
  }

  bind(binder: Binder): Evaluate<Block[]> {
    const options = { nospace: this.options.has('nospace') };
    return this.bindReading(binder, (source): Block[] => {
      const blocks = this.reader[this.syntax](source, options);
      return this.isInline && blocks.length > 0
        ? [{ kind: 'paragraph', inlines: flattenBlocks(blocks, 'spaces') }]
        : blocks;
    });
  }

  /** What `read` makes of the tag's text. Its error gains the tag and its place. */
  bindReading<T>(binder: Binder, read: (source: string, run: Run) => T): Evaluate<T> {
    const text = binder.text(this.tag);
    const lineBreak = this.tag.call('convCRLF') && (this.syntax === 'html' ? '<br>' : '  \n');
    return (run) => {
      const source = lineBreak ? text(run).replace(/\r\n|[\n\r]/g, lineBreak) : text(run);
      try {
        return read(source, run);
      } catch (error) {
        if (!(error instanceof PlatenError)) throw error;
        return run.fail(this.tag.site, error.code, error.message, error);
      }
    };
  }

  /** One of its pictures, sized in pixels to fit the `available` width. Write it with `out.later`. */
  async picture(run: Run, inline: PictureInline, accept: Accept, available?: number): Promise<Shown> {
    const picture = await PictureQueue.of(run).load(inline.source, { site: this.tag.site, accept });
    return { picture, layout: { alt: inline.alt }, ...sizePicture(picture, inline, available) };
  }
}

/** Takes the rich-text tags among these. Those that a format leaves print their words as plain text. */
export async function claimRichText(tags: readonly Tag[], compilation: Compilation): Promise<RichTextTag[]> {
  const rich = tags.filter((tag) => !tag.silent && placingCall(tag, compilation, 'html', 'markdown'));
  if (rich.length === 0) return [];
  const { RichTextReader } = await import('../../media/rich-text/reader.js');
  const reader = new RichTextReader(compilation.settings.limits);
  return rich.map((tag) => new RichTextTag(tag, compilation, reader));
}
