// fast-xml-parser cannot tell `<a/>` from `<a></a>` and respells attributes and entities, so the tree is read here.
import { DEFAULT_LIMITS, type Limits, limitError } from '../problems/limits.js';
import { PlatenError } from '../problems/problem.js';
import { decodeXml, decodeXmlEntity } from './escape.js';
import { checkNodesIn } from './node-count.js';
import { Attribute, Container, Element, type Node, Raw, Text, textNodes } from './tree.js';

export const CDATA = '#cdata';

const NAME = /[A-Za-z_:\u00C0-\uFDCF][^\s<>/="']*/y;
const ATTRIBUTE = /(\s+([^\s<>/="']+)\s*=\s*)(?:"([^"]*)"|'([^']*)')/y;
const START_TAG_END = /\s*\/?>/y;
const END_TAG = /<\/([^\s<>]+)\s*>/y;
const DOCTYPE = /<![^[>]*(?:\[[\s\S]*?\]\s*)?>/y;

/** `part` names the file in messages. Several roots, or none, are allowed. */
export function parseXml(source: string, part = 'the XML', limits: Limits = DEFAULT_LIMITS): Container {
  checkNodesIn(source, limits);
  return new XmlReader(source, part, limits).read();
}

/** Nodes from markup that the program itself wrote. */
export function xmlNodes(source: string): Node[] {
  return parseXml(source).setChildren([]);
}

class XmlReader {
  private readonly root = new Container();
  private current: Container = this.root;
  private readonly openedAt: number[] = [];
  private at = 0;

  constructor(
    private readonly source: string,
    private readonly part: string,
    private readonly limits: Limits,
  ) {}

  read(): Container {
    const { source } = this;
    while (this.at < source.length) {
      if (source[this.at] !== '<') this.readText();
      else if (source[this.at + 1] === '/') this.readEndTag();
      else if (source[this.at + 1] === '?') this.current.append(new Raw(this.takeThrough('?>')));
      else if (source[this.at + 1] === '!') this.readDeclaration();
      else this.readStartTag();
    }
    if (this.current instanceof Element) this.fail(`<${this.current.name}> is never closed`, this.openedAt.pop());
    return this.root;
  }

  private readText(): void {
    const next = this.source.indexOf('<', this.at + 1);
    const end = next === -1 ? this.source.length : next;
    for (const node of textNodes(this.source.slice(this.at, end), decodeXmlEntity)) this.current.append(node);
    this.at = end;
  }

  private readDeclaration(): void {
    if (this.source.startsWith('<!--', this.at)) {
      this.current.append(new Raw(this.takeThrough('-->')));
    } else if (this.source.startsWith('<![CDATA[', this.at)) {
      const text = this.takeThrough(']]>').slice(9, -3);
      const section = new Element(CDATA, {}, [new Text(text, text)]);
      this.current.append(Object.assign(section, { opening: '<![CDATA[', ending: '', closing: ']]>' }));
    } else {
      this.current.append(new Raw(this.match(DOCTYPE)?.[0] ?? this.fail('a declaration is never closed')));
    }
  }

  private readStartTag(): void {
    const start = this.at++;
    const name = this.match(NAME)?.[0];
    if (name === undefined) {
      // People write filters such as [a<2] by hand, unescaped.
      this.current.append(new Text('<'));
      return;
    }
    const element = new Element(name);
    for (let found = this.match(ATTRIBUTE); found; found = this.match(ATTRIBUTE)) {
      const quote = found[3] === undefined ? "'" : '"';
      const value = found[3] ?? found[4] ?? '';
      element.addAttribute(new Attribute(found[2] as string, decodeXml(value), value, found[1] + quote, quote));
    }
    element.ending = this.match(START_TAG_END)?.[0] ?? this.fail(`the start tag <${name}> is damaged`);
    this.current.append(element);
    if (element.ending.endsWith('/>')) return;
    this.current = element;
    if (this.openedAt.push(start) > this.limits.nesting) {
      throw limitError('nesting', this.limits, `The depth of elements in ${this.part}`);
    }
  }

  private readEndTag(): void {
    const start = this.at;
    const [closing, name] = this.match(END_TAG) ?? this.fail('an end tag is damaged');
    const element = this.current;
    if (!(element instanceof Element)) this.fail(`</${name}> closes nothing`, start);
    if (element.name !== name) this.fail(`</${name}> stands where </${element.name}> is due`, start);
    if (closing.length !== element.name.length + 3) element.closing = closing;
    this.current = element.parent as Container;
    this.openedAt.pop();
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private takeThrough(end: string): string {
    const found = this.source.indexOf(end, this.at);
    if (found === -1) this.fail(`"${end}" is missing`);
    const taken = this.source.slice(this.at, found + end.length);
    this.at += taken.length;
    return taken;
  }

  private fail(cause: string, at = this.at): never {
    const lines = this.source.slice(0, at).split('\n');
    const place = `line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
    const message = `In ${this.part}, ${place}: ${cause}, so this is not well-formed XML.`;
    throw new PlatenError({ code: 'malformed-xml', message, part: this.part });
  }
}
