import { Marked } from 'marked';
import { defaultTreeAdapter, html as htmlNames, parseFragment } from 'parse5';
import { type Limits, limitError } from '../../problems/limits.js';
import { readBlocks } from './blocks.js';
import { type CleanOptions, cleanHtml } from './clean-html.js';
import { plainMarkup } from './editors.js';
import type { HtmlNode } from './element.js';
import { plainText } from './flatten.js';
import type { Block, RichTextOptions } from './model.js';

type Syntax = 'html' | 'markdown';

/** Reads HTML and Markdown from data. Each call may throw a `PlatenError`. */
export class RichTextReader {
  readonly #limits: Limits;
  readonly #marked = new Marked({ gfm: true });

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  html(source: string, options: RichTextOptions = {}): Block[] {
    return readBlocks(this.#parse(source, 'html'), options);
  }

  markdown(source: string, options: RichTextOptions = {}): Block[] {
    return readBlocks(this.#parse(source, 'markdown'), options);
  }

  /** For places that hold only plain text. */
  words(source: string, syntax: Syntax, joint: 'lines' | 'spaces'): string {
    return plainText(this[syntax](source), joint);
  }

  /** For a web page, which can keep more of the markup than the model holds. */
  clean(source: string, syntax: Syntax, options: CleanOptions): string {
    return cleanHtml(this.#parse(source, syntax), options).trim();
  }

  #parse(source: string, syntax: Syntax): HtmlNode[] {
    const tooDeep = (): Error => limitError('nesting', this.#limits, 'The depth of elements in rich text');
    let depth = 0;
    // Counted while parsing, since the parser's time grows with the square of the depth.
    const treeAdapter = {
      ...defaultTreeAdapter,
      onItemPush: (): void => {
        if (++depth > this.#limits.nesting) throw tooDeep();
      },
      onItemPop: (): void => {
        depth--;
      },
    };
    try {
      const html = syntax === 'html' ? source : this.#marked.parse(source, { async: false });
      const body = defaultTreeAdapter.createElement('body', htmlNames.NS.HTML, []);
      const nodes = parseFragment(body, html, { treeAdapter }).childNodes;
      return /mso-list|ql-|data-list/.test(html) ? plainMarkup(nodes) : nodes;
    } catch (error) {
      throw error instanceof RangeError ? tooDeep() : error;
    }
  }
}
