import { XMLParser } from 'fast-xml-parser';
import { type Limits, limitError } from '../../problems/limits.js';
import { messageOf } from '../../problems/problem.js';
import { pictureError } from '../pictures/picture.js';

/** Text and attribute values are decoded. */
export interface SvgElement {
  name: string;
  attributes: Map<string, string>;
  children: (SvgElement | string)[];
}

type ParsedNode = Record<string, unknown>;

const NAMED_CHARACTERS: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' };

export function parseSvg(source: string, limits: Limits): SvgElement {
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    trimValues: false,
    parseTagValue: false,
    processEntities: false,
    cdataPropName: '#cdata',
    maxNestedTags: limits.nesting + 1,
  });
  let nodes: ParsedNode[];
  try {
    // Starting at the root leaves out the document type, and with it every entity.
    nodes = parser.parse(source.slice(rootOffset(source)));
  } catch (error) {
    throw pictureError(`The SVG picture cannot be read: ${messageOf(error)}`);
  }
  const build = (node: ParsedNode, depth: number): SvgElement | string => {
    if (depth > limits.nesting) throw limitError('nesting', limits, 'The depth of elements in an SVG picture');
    if ('#text' in node) return decode(String(node['#text']));
    if ('#cdata' in node) return String((node['#cdata'] as ParsedNode[])[0]?.['#text'] ?? '');
    const name = Object.keys(node).find((key) => key !== ':@') ?? '';
    const attributes = Object.entries(node[':@'] ?? {}).map(
      ([key, value]) => [key.slice(1), decode(String(value))] as const,
    );
    const children = ((node[name] ?? []) as ParsedNode[]).map((child) => build(child, depth + 1));
    return { name: name.replace(/^svg:/, ''), attributes: new Map(attributes), children };
  };
  const root = nodes[0] && build(nodes[0], 0);
  if (typeof root !== 'object' || root.name !== 'svg') throw pictureError('The SVG picture has no svg element.');
  return root;
}

function rootOffset(source: string): number {
  for (const match of source.matchAll(/<!--.*?(?:-->|$)|<(?:svg:)?svg[\s>]/gs)) {
    if (!match[0].startsWith('<!--')) return match.index;
  }
  return source.length;
}

function decode(text: string): string {
  return text.replace(/&(?:#(\d{1,7})|#x([\da-fA-F]{1,6})|(amp|lt|gt|quot|apos|nbsp));/g, (_, decimal, hex, name) => {
    if (name) return NAMED_CHARACTERS[name] ?? '';
    const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : '';
  });
}

function encode(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function writeSvg(node: SvgElement | string): string {
  if (typeof node === 'string') return encode(node);
  let attributes = '';
  for (const [name, value] of node.attributes) attributes += ` ${name}="${encode(value)}"`;
  if (node.children.length === 0) return `<${node.name}${attributes}/>`;
  return `<${node.name}${attributes}>${node.children.map(writeSvg).join('')}</${node.name}>`;
}
