// Only parse5's tokenizer is used: its tree builder adds elements, and moves text out of tables, where tags may stand.
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { type Token, Tokenizer, TokenizerMode } from 'parse5';
import { DEFAULT_LIMITS, type Limits, limitError } from '../problems/limits.js';
import { checkNodesIn } from './node-count.js';
import { Attribute, Container, Element, type Node, Raw, Text, textNodes } from './tree.js';

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const VOID = words('area base br col embed hr img input link meta source track wbr');
const RAW_TEXT = words('script style xmp iframe noembed noframes');
const ESCAPED_TEXT = words('textarea title');
const ENDS_PARAGRAPH = words(
  'address article aside blockquote details div dl fieldset figure footer form h1 h2 h3 h4 h5 h6 header hr main nav ol p pre section table ul',
);
const SCOPES = words('table td th caption button template ul ol dl select');
const SECTION_ENDS = words('thead tbody tfoot tr td th caption colgroup');
const ENDED_BY: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ['li', words('li')],
  ['dt', words('dt dd')],
  ['dd', words('dt dd')],
  ['option', words('option')],
  ['body', words('head')],
  ['td', words('td th')],
  ['th', words('td th')],
  ['tr', words('tr td th caption colgroup')],
  ['thead', SECTION_ENDS],
  ['tbody', SECTION_ENDS],
  ['tfoot', SECTION_ENDS],
  ...[...ENDS_PARAGRAPH].map((name): [string, ReadonlySet<string>] => [name, words('p')]),
]);

export const decodeHtmlEntity = (entity: string): string => decodeHTML(entity);

export function parseHtml(source: string, limits: Limits = DEFAULT_LIMITS): Container {
  checkNodesIn(source, limits);
  return new HtmlReader(source, limits).read();
}

class HtmlReader {
  private readonly root = new Container();
  private readonly open: Element[] = [];
  private readonly tokenizer: Tokenizer;
  private at = 0;

  constructor(
    private readonly source: string,
    private readonly limits: Limits,
  ) {
    const ignore = (): void => {};
    this.tokenizer = new Tokenizer(
      { sourceCodeLocationInfo: true },
      {
        onStartTag: (token) => this.start(token),
        onEndTag: (token) => this.end(token),
        onComment: (token) => this.keep(token, readComment),
        onDoctype: (token) => this.keep(token, (markup) => new Raw(markup)),
        onCharacter: ignore,
        onNullCharacter: ignore,
        onWhitespaceCharacter: ignore,
        onEof: ignore,
      },
    );
  }

  read(): Container {
    this.tokenizer.write(this.source, true);
    this.readTextUpTo(this.source.length);
    return this.root;
  }

  private get current(): Container {
    return this.open.at(-1) ?? this.root;
  }

  private readTextUpTo(end: number): void {
    const text = this.source.slice(this.at, end);
    const isRaw = RAW_TEXT.has(this.open.at(-1)?.name ?? '');
    for (const node of isRaw ? [new Text(text, text)] : textNodes(text, decodeHtmlEntity)) this.current.append(node);
  }

  /** Adds the text before a token, and returns the token's own source. */
  private take(token: Token.Token): string {
    const { startOffset, endOffset } = token.location as Token.Location;
    this.readTextUpTo(startOffset);
    this.at = endOffset;
    return this.source.slice(startOffset, endOffset);
  }

  private keep(token: Token.Token, read: (markup: string) => Node): void {
    this.current.append(read(this.take(token)));
  }

  private start(token: Token.TagToken): void {
    const name = token.tagName;
    const element = readStartTag(token, this.take(token));
    this.closeImplied(name);
    this.current.append(element);
    if (VOID.has(name) || token.selfClosing) return;
    if (this.open.push(element) > this.limits.nesting)
      throw limitError('nesting', this.limits, 'The depth of elements');
    if (name === 'script') this.tokenizer.state = TokenizerMode.SCRIPT_DATA;
    else if (RAW_TEXT.has(name)) this.tokenizer.state = TokenizerMode.RAWTEXT;
    else if (ESCAPED_TEXT.has(name)) this.tokenizer.state = TokenizerMode.RCDATA;
  }

  /** HTML lets authors leave out the end tags of paragraphs, items, rows and cells. */
  private closeImplied(name: string): void {
    const ended = ENDED_BY.get(name);
    for (let depth = this.open.length - 1; ended && depth >= 0; depth--) {
      const other = (this.open[depth] as Element).name;
      if (ended.has(other)) this.open.length = depth;
      else if (SCOPES.has(other)) return;
    }
  }

  private end(token: Token.TagToken): void {
    const closing = this.take(token);
    const depth = this.open.findLastIndex((element) => element.name === token.tagName);
    const element = this.open[depth];
    if (!element) {
      this.current.append(new Raw(closing));
      return;
    }
    element.closing = closing;
    this.open.length = depth;
  }
}

/** Tags count in a comment too: mail programs read the conditional ones, and authors keep end markers there. */
function readComment(markup: string): Node {
  const text = /^<!--(.*)-->$/s.exec(markup)?.[1];
  if (!text?.includes('{')) return new Raw(markup);
  const comment = new Element('#comment', {}, textNodes(text, decodeHtmlEntity));
  return Object.assign(comment, { opening: '<!--', ending: '', closing: '-->' });
}

const ATTRIBUTE = /([\s/]*)(?:(\{+[^{}]*\}+)|([^\s/>][^\s/>={]*)(?:(\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?)/gy;

function readStartTag(token: Token.TagToken, source: string): Element {
  const element = new Element(token.tagName);
  element.opening = source.slice(0, token.tagName.length + 1);
  element.closing = '';
  const rest = source.slice(element.opening.length);
  const found = [...rest.matchAll(ATTRIBUTE)];
  const isTag = ([, , tag]: RegExpExecArray): boolean => tag !== undefined;
  const [first, last] = [found.findIndex(isTag), found.findLastIndex(isTag)];
  found.forEach((match, at) => {
    if (at === first) element.addAttribute(readTagged(found.slice(first, last + 1)));
    else if (at < first || at > last) element.addAttribute(readAttribute(match));
  });
  element.ending = rest.slice(found.reduce((length, [whole]) => length + whole.length, 0));
  return element;
}

function readAttribute([, space, , name = '', equals = '', double, single, bare]: RegExpExecArray): Attribute {
  const quote = double !== undefined ? '"' : single !== undefined ? "'" : '';
  const value = double ?? single ?? bare ?? '';
  return new Attribute(name.toLowerCase(), decodeHTMLAttribute(value), value, space + name + equals + quote, quote);
}

/** Tags may stand among the attributes, as in `<input {{#on}}checked{{/on}}>`. That stretch is one with no name. */
function readTagged(matches: readonly RegExpExecArray[]): Attribute {
  const stretch = new Attribute('', '', '', '', '');
  stretch.setChildren(
    matches.map((match) => {
      const attribute = readAttribute(match);
      return attribute.value.includes('{') ? attribute : new Text(match[0], match[0]);
    }),
  );
  return stretch;
}
