import { Marked } from 'marked';
import { defaultTreeAdapter, html as htmlNames, parseFragment } from 'parse5';
import { type Limits, limitError } from '../../problems/limits.js';
import { readBlocks } from './blocks.js';
import { plainText } from './flatten.js';
import type { Block, RichTextOptions } from './model.js';

/** Reads HTML and Markdown from data. Both calls may throw a `PlatenError`. */
export class RichTextReader {
  readonly #limits: Limits;
  readonly #marked = new Marked({ gfm: true });

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  html(source: string, options: RichTextOptions = {}): Block[] {
    let depth = 0;
    // Counted while parsing, since the parser's time grows with the square of the depth.
    const treeAdapter = {
      ...defaultTreeAdapter,
      onItemPush: (): void => {
        if (++depth > this.#limits.nesting) throw this.#tooDeep();
      },
      onItemPop: (): void => {
        depth--;
      },
    };
    const body = defaultTreeAdapter.createElement('body', htmlNames.NS.HTML, []);
    return readBlocks(parseFragment(body, source, { treeAdapter }).childNodes, options);
  }

  markdown(source: string, options: RichTextOptions = {}): Block[] {
    try {
      return this.html(this.#marked.parse(source, { async: false }), options);
    } catch (error) {
      throw error instanceof RangeError ? this.#tooDeep() : error;
    }
  }

  /** For places that hold only plain text. */
  words(source: string, syntax: 'html' | 'markdown', joint: 'lines' | 'spaces'): string {
    return plainText(this[syntax](source), joint);
  }

  #tooDeep(): Error {
    return limitError('nesting', this.#limits, 'The depth of elements in rich text');
  }
}
